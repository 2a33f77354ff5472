//! What [`conflict!`](crate::conflict) does with each kind of circuit.

use crate::bandits::ImportanceWeighted;
use crate::circuit::Circuit;
use crate::conflict::Conflict;
use crate::error::Error;
use crate::games::{Conflicts, SelfPlay, Setup, Streamed};
use crate::node::{Choice, Geometry, Optimum, PriceList};
use crate::pacing::Paced;
use crate::scalar::Real;
use alloc::vec;
use bytemuck::Zeroable;

/// The inner type of a circuit that is wired, and not yet started.
#[diagnostic::on_unimplemented(message = "this circuit has no constraints that `conflict!` can look into")]
pub trait Diagnose {
    /// The first constraints that nothing meets, if there are any.
    ///
    /// # Errors
    ///
    /// A number is out of range.
    fn conflict(&mut self) -> Result<Option<Conflict>, Error>;
}

impl<T: Real, C: Geometry<T>, const N: usize, const COPIES: usize> Diagnose for Circuit<C, T, N, COPIES> {
    fn conflict(&mut self) -> Result<Option<Conflict>, Error> {
        if let Err(error @ Error::InvalidParameter(_)) = self.start() {
            return Err(error);
        }
        let (zeros, mut list) = (vec![T::ZERO; N], PriceList::new(&mut []));
        list.seeks_conflict = true;
        // The only error is that which comes with a conflict.
        let _ =
            self.root.price(Optimum { loss: &zeros, point: &zeros, reach: T::ONE, choice: Choice::Free }, &mut list);
        Ok(list.conflict)
    }
}

impl<T: Real, C: Geometry<T>, S, E: Zeroable, L: Zeroable, H: Zeroable, const N: usize, const M: usize> Diagnose
    for ImportanceWeighted<T, C, S, E, L, H, N, M>
{
    fn conflict(&mut self) -> Result<Option<Conflict>, Error> {
        self.circuit.conflict()
    }
}

impl<T: Real, C: Geometry<T>, B, const N: usize, const K: usize, const M: usize> Diagnose for Paced<T, C, B, N, K, M> {
    fn conflict(&mut self) -> Result<Option<Conflict>, Error> {
        self.circuit.conflict()
    }
}

impl<T: Real, G, const N: usize, const M: usize, const PROOFS: usize> Diagnose for SelfPlay<T, G, N, M, PROOFS>
where
    G: Setup<T, N, M, First: Geometry<T>, Second: Geometry<T>>,
{
    fn conflict(&mut self) -> Result<Option<Conflict>, Error> {
        self.first.circuit.conflict()?.map_or_else(|| self.second.circuit.conflict(), |found| Ok(Some(found)))
    }
}

impl<T: Real, G: Setup<T, A, B>, X, const A: usize, const B: usize, const TERMS: bool> Diagnose
    for Streamed<T, G, X, A, B, TERMS>
where
    Self: Conflicts,
{
    fn conflict(&mut self) -> Result<Option<Conflict>, Error> {
        self.first_conflict()
    }
}
