//! A player's constraints, locks and entropy, as a game of either kind lends them to the solver.

use super::constrained::{Constraints, Limits, Lists, Relaxation};
use super::measure::Measured;
use super::terminals::Terminals;
use super::terms::{Dealing, Terms};
use crate::checkpoint::Archive;
use crate::dual::Penalty;
use crate::scalar::Real;
use crate::sets::board_pass::Proportions;

/// What limits a player, and the learner of the multipliers if there are any.
type Opened<'a, T, P, M> = (Limits<'a, T>, Option<Relaxation<'a, T, P, M>>);

/// All that a player has besides the payoff.
pub struct Restrictions<'a, T: Real, P: Penalty<T>, L: Lists<T>> {
    /// What a `lagrangian` has, if the player stands in one.
    pub constraints: Option<&'a mut Constraints<T, P, L>>,
    /// The entropy, and the locks that were added at run time.
    pub other: Terms<'a, T>,
}

/// The methods, which all have the same parameters.
macro_rules! with_dealing {
    ($($(#[$doc:meta])* pub fn $name:ident$([$($generics:tt)*])?($($parameters:tt)*) $(-> $Result:ty)? $body:block)*) => {
        impl<T: Real, P: Penalty<T>, L: Lists<T>> Restrictions<'_, T, P, L> {$(
            $(#[$doc])*
            pub fn $name<$($($generics)*,)? K: Terminals<T, LANES>, const LANES: usize>($($parameters)*) $(-> $Result)? $body
        )*}
    };
}

with_dealing! {
    /// The player's terms.
    #[inline(always)]
    pub fn terms(&self, dealing: &Dealing<'_, T, K, LANES>) -> Terms<'_, T> {
        self.constraints.as_ref().map_or(self.other, |own| own.read(dealing.rows(), self.other).0)
    }

    /// The same with the trunk, and the learner of the multipliers.
    #[inline(always)]
    pub fn open(&mut self, dealing: &Dealing<'_, T, K, LANES>) -> Opened<'_, T, P, L::Multipliers> {
        let Some(own) = &mut self.constraints else { return (Limits::of(self.other), None) };
        let (limits, relaxation) = own.open(dealing.rows(), self.other);
        (limits, Some(relaxation))
    }

    /// The player in a measurement.
    #[inline(always)]
    pub fn measured[M](&mut self, dealing: &Dealing<'_, T, K, LANES>, masses: M, is_mended: bool) -> Measured<'_, T, M> {
        Measured { masses, limits: self.open(dealing).0, is_mended }
    }

    /// Works out what follows from new rows or locks, at the learners' `play`. If the game has learned under others, the
    /// payoffs have grown by a `factor`, and it returns the share of their past that the learners should keep.
    pub fn settle(&mut self, dealing: &Dealing<'_, T, K, LANES>, play: impl Proportions<T>, factor: Option<T>) -> T {
        let Some(own) = &mut self.constraints else { return T::ONE };
        // A run finds out again whether there is a strategy, and says so.
        let _ = own.settle(dealing, self.other, play);
        let (Limits { program: Some(program), .. }, Some(mut relaxation)) = self.open(dealing) else { return T::ONE };
        relaxation.follow_plan(&program, false);
        factor.map_or(T::ONE, |factor| relaxation.adopt(&program, factor))
    }

    /// Before a change, takes note of the rows at the learners' `play`.
    pub fn remember(&mut self, dealing: &Dealing<'_, T, K, LANES>, play: impl Proportions<T>) {
        if let (Limits { program: Some(mut program), .. }, Some(mut relaxation)) = self.open(dealing) {
            program.take_plan(dealing, Some(play));
            relaxation.remember(&program);
        }
    }

    /// The dual learner in a checkpoint, if the player has one. The checkpoint has this `count` of rows.
    pub fn transfer(&mut self, (archive, count): (&mut Archive<'_>, usize), dealing: &Dealing<'_, T, K, LANES>, play: impl Proportions<T>) {
        if archive.saves() {
            self.remember(dealing, play);
        }
        if let (Limits { program: Some(program), .. }, Some(mut relaxation)) = self.open(dealing) {
            relaxation.transfer(archive, &program, count);
        }
    }
}
