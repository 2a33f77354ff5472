//! Studying and locking a written game of fixed sizes, and finding its conflicts.

use super::terms::{BothTerms, SideTerms};
use super::{Streamed, answer, play};
use crate::circuit::Retune;
use crate::conflict::Conflict;
use crate::error::Error;
use crate::games::SelfPlay;
use crate::games::setup::Setup;
use crate::games::study::{StudyError, Subject};
use crate::games::written::payoff::Written;
use crate::games::written::study::{AddedLocks, Paths, Reader, written_subject};
use crate::games::written::terminals::StaticTerminals;
use crate::games::written::terms::Answer;
use crate::scalar::Real;
use crate::sets::InLanes;
use crate::sets::board_pass::Masses;
use crate::state::Array;
use crate::tree::StaticTree;
use alloc::boxed::Box;

/// A written game that is wired, and not yet started.
pub trait Conflicts {
    /// The first constraints that nothing meets, if there are any.
    ///
    /// # Errors
    ///
    /// A number is out of range.
    fn first_conflict(&mut self) -> Result<Option<Conflict>, Error>;
}

for_any! {
    impl [] {
        /// The tree with its names, and the locks that were added.
        fn added(&mut self) -> (Paths<'_, LANES>, AddedLocks<T>) {
            (self.game.payoff.paths(), self.terms.added.as_deref().cloned().unwrap_or_default())
        }

        fn reader(&mut self) -> Reader<'_, T, K, Masses<'_, T>, LANES> {
            let SelfPlay { first, second, payoff, .. } = &mut self.game;
            let masses = [answer(first), answer(second)];
            let answers = [0, 1].map(|player| self.terms.strategy((player, payoff.stride(player)), masses[player], true));
            payoff.reader(answers)
        }

        /// Takes other locks.
        fn relock(&mut self, mut added: AddedLocks<T>) -> Result<(), StudyError> {
            let written = [self.terms.first.held().map(|held| held.constraints.locks()), self.terms.second.held().map(|held| held.constraints.locks())];
            added.list_moves(&self.game.payoff.paths(), written)?;
            self.remember();
            self.terms.added = (!added.is_empty()).then(|| Box::new(added));
            let factor = self.game.adopt_players();
            self.settle(Some(factor));
            Ok(())
        }

        /// The lowest loss of the opponent of a `player` who follows some `locks`, and elsewhere the answer.
        fn lowest_against(&mut self, player: usize, locks: &AddedLocks<T>) -> Result<T, StudyError> {
            let reader = self.reader();
            let plays = reader.play.write_all(player, reader.play.paths.indexing, locks);
            let lowest = self.measure(|mut solver, [first, second]| {
                solver.lowest_payoff(1 - player, if player == 0 { second } else { first }, Answer::plain(Masses([&plays[..]; 2])))
            });
            Ok(lowest?)
        }
    }

    impl [Conflicts for] {
        fn first_conflict(&mut self) -> Result<Option<Conflict>, Error> {
            self.start()?;
            let (SelfPlay { first, second, payoff, .. }, (own, other)) = (&mut self.game, self.terms.lend());
            let solver = payoff.solver::<TERMS>();
            let found = own.constraints.and_then(|own| own.conflict((&solver.dealing(0), play(first)), F::WRITTEN));
            Ok(found.or_else(|| other.constraints?.conflict((&solver.dealing(1), play(second)), S::WRITTEN)))
        }
    }

    impl [Subject<T> for] {
        written_subject!();
    }
}
