use circuit_core::prelude::*;

fn wealth<const N: usize>(file: &str, mut learner: impl RegretMinimizer<N, Scalar = f64>) -> f64 {
    let text = crate::shared(&format!("portfolio/{file}"));
    csv::Reader::from_reader(text.as_bytes()).deserialize::<Vec<f64>>().fold(1.0, |wealth, day| {
        let day = SVector::<f64, N>::from_vec(day.unwrap());
        let growth = day.dot(learner.decide());
        learner.observe_convex(|x| -day / day.dot(x)).unwrap();
        wealth * growth
    })
}

#[test]
fn hedge_on_the_log_loss_is_exponentiated_gradient() {
    for (found, expected) in [
        (wealth("msci.csv", circuit!(hedge(0.05) on simplex(24))), 0.926_016),
        (wealth("djia.csv", circuit!(hedge(0.05) on simplex(30))), 0.810_030),
        (wealth("nyse_o.csv", circuit!(hedge(0.05) on simplex(36))), 27.094_890),
    ] {
        println!("wealth {found:.7}");
        assert!((found - expected).abs() <= 5e-7, "{found} for {expected}");
    }
}
