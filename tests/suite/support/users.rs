//! Types that a user might write.

use super::textbook::{Learner, Rule};
use circuit_core::{BestResponse, ConvexFunction, Error, prelude::*};

/// The textbook's `rm+`, as a user's simplex learner. It owns heap memory.
#[derive(Clone)]
pub struct Own<const N: usize>(Learner, SVector<f64, N>);

impl<const N: usize> Own<N> {
    pub fn new(rule: Rule) -> Self {
        Self(Learner::new(rule, N), SVector::zeros())
    }
}

impl<const N: usize> Default for Own<N> {
    fn default() -> Self {
        Self::new(Rule::RmPlus)
    }
}

impl<const N: usize> RegretMinimizer<N> for Own<N> {
    type Scalar = f64;

    fn decide(&mut self) -> &SVector<f64, N> {
        self.1.copy_from_slice(&self.0.play);
        &self.1
    }

    fn observe(&mut self, loss: &SVector<f64, N>) -> Result<(), Error> {
        self.0.observe(loss.as_slice());
        Ok(())
    }
}

impl<const N: usize> BestResponse<N> for Own<N> {
    fn best_response(&mut self, loss: &SVector<f64, N>, response: &mut SVector<f64, N>) -> f64 {
        let (best, lowest) = loss.argmin();
        *response = SVector::from_fn(|i, _| f64::from(i == best));
        lowest
    }
}

/// `|x|² - square <= 0`, or as a regulariser `|x|²` and a constant.
#[derive(Clone, Default)]
pub struct Norm {
    pub square: f64,
}

impl<const N: usize> ConvexFunction<f64, N> for Norm {
    fn evaluate(&self, x: &SVector<f64, N>, subgradient: &mut SVector<f64, N>) -> f64 {
        *subgradient = 2.0 * x;
        x.norm_squared() - self.square
    }
}
