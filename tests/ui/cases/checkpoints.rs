use circuit_core::{Checkpoint, Error, prelude::*};

#[derive(Default)]
struct Unsaved(SVector<f64, 1>);

impl RegretMinimizer<1> for Unsaved {
    type Scalar = f64;
    fn decide(&mut self) -> &SVector<f64, 1> {
        &self.0
    }
    fn observe(&mut self, _: &SVector<f64, 1>) -> Result<(), Error> {
        Ok(())
    }
}

circuit!(struct Panel = product(Unsaved, simplex(2)););

fn main() {
    let _ = Panel::new().save(&mut []);
    let _ = Checkpoint::restore(&mut Panel::new(), &[]);
}
