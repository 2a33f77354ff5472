//! A composite set learns online, while the losses turn around halfway.

use circuit_core::{Error, Measured, prelude::*};

circuit! {
    struct X = rm+ on simplex(2);
    struct Y = ogd on interval(0.0, 1.0);
}

fn main() -> Result<(), Error> {
    let mut learner = Measured::new(circuit!(hull(rm+ on simplex(3), product(X, Y))));
    println!(" round  decision              average regret");
    for round in 1..=10_000 {
        let trend = if round <= 5000 { [0.2, 0.5, 0.1] } else { [0.6, 0.1, -0.3] };
        let noise = SVector::from([0.7, 1.3, 2.1]).map(|speed| 0.5 * (f64::from(round) * speed).sin());
        learner.observe(&(SVector::from(trend) + noise))?;
        if [1, 10, 100, 1000, 5000, 5100, 10_000].contains(&round) {
            let decision = *learner.decide();
            println!("{round:6}  {:.3?}  {:+.5}", decision.as_slice(), learner.average_regret());
        }
    }
    Ok(())
}
