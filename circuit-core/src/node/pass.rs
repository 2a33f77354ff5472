//! The trips of a loss through a circuit: to ask the user's types, and then to learn.

use super::Node;
use crate::error::Error;
use crate::scalar::Real;

/// One trip of a loss through a circuit.
///
/// The library's parts cannot refuse a checked loss, but a user's types can. So those are
/// consulted first, in passes that change nothing else, and only then does the rest learn.
pub trait Pass {
    /// Whether the library's parts learn in this pass.
    const LEARNS: bool;
    /// Lets a user's type take the pass's step, unless one has refused already. `restores` says
    /// whether the type can take a step back.
    fn consult(&mut self, restores: bool, guest: impl FnOnce(Step) -> Result<(), Error>);
}

/// What a user's type is asked to do.
#[derive(Clone, Copy)]
pub enum Step {
    /// Say whether the loss is acceptable.
    Check,
    /// Observe it.
    Commit,
    /// Go back to the state at the check, because another type refused.
    Undo,
}

/// The pass in which the library's parts learn.
pub struct Learn;

impl Pass for Learn {
    const LEARNS: bool = true;
    #[inline(always)]
    fn consult(&mut self, _: bool, _: impl FnOnce(Step) -> Result<(), Error>) {}
}

/// A pass for the user's types alone.
pub struct Consult {
    step: Step,
    verdict: Result<(), Error>,
    /// Whether a type that cannot go back has observed.
    lasting: bool,
}

/// A user's type has refused.
#[derive(Clone, Copy)]
pub struct Refusal {
    /// Why.
    pub error: Error,
    /// Whether another has observed for good, so that the round must not be offered again.
    pub lasting: bool,
}

impl Consult {
    /// Takes one step at every user's type in `node`, up to the first refusal.
    #[inline]
    pub fn all<T: Real, C: Node<T>>(step: Step, node: &mut C, loss: &[T]) -> Result<(), Refusal> {
        let mut pass = Self { step, verdict: Ok(()), lasting: false };
        if C::FACTS.guests {
            node.observe(loss, &mut pass);
        }
        pass.verdict.map_err(|error| Refusal { error, lasting: pass.lasting })
    }
}

impl Pass for Consult {
    const LEARNS: bool = false;
    #[inline]
    fn consult(&mut self, restores: bool, guest: impl FnOnce(Step) -> Result<(), Error>) {
        if self.verdict.is_ok() {
            self.verdict = guest(self.step);
            self.lasting |= matches!(self.step, Step::Commit) && self.verdict.is_ok() && !restores;
        }
    }
}
