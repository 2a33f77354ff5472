//! Reading the strategies and the values of a written game of fixed sizes.

use super::terms::{BothTerms, SideTerms};
use super::{Streamed, StreamedSide};
use crate::games::Player;
use crate::games::SelfPlay;
use crate::games::payoff::Payoff;
use crate::games::setup::Setup;
use crate::games::written::payoff::Written;
use crate::games::written::terminals::StaticTerminals;
use crate::games::written::terms::Answer;
use crate::kernel::as_vector;
use crate::labelled::{Likelihoods, Overrides, Strategy, Values};
use crate::measure::Average;
use crate::scalar::Real;
use crate::sets::InLanes;
use crate::sets::board_pass::Masses;
use crate::state::Array;
use crate::tree::{Naming, StaticTree};
use nalgebra::SVector;

/// Writes the coordinates of a side's answer to its `loss`, or else those of its play to the circuit's copy of its decision.
/// The `strategy` has the side's terms.
fn write<'a, T: Real, P: StaticTree, C: InLanes<T, LANES>, const LANES: usize, const N: usize, const TERMS: bool>(
    (side, player): (&'a mut StreamedSide<T, C, N>, usize),
    Answer { terms, mended, .. }: Answer<'_, T, ()>,
    is_answer: bool,
) -> &'a [T] {
    let ((settled, recent, _), (root, copy)) = (side.average.parts(), side.circuit.lend());
    let (out, is_average) = (if is_answer { &mut *side.loss } else { copy }, is_answer && side.average.rounds() > 0);
    root.write_plan(out, |board, board_rows, play, plans| {
        let masses = Masses(if is_average { [settled, recent] } else { [play; 2] });
        Answer { masses, terms, mended }
            .on::<TERMS>((P::SHAPE, player), board, board_rows.stride)
            .descend(board_rows, plans);
    });
    out
}

/// A side's answer or present strategy, which lie in lanes.
fn strategy<'a, T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(
    (root, average): (&'a C, &'a Average<T, N>),
    (naming, overrides): (&'a dyn Naming, Option<&'a dyn Overrides<T>>),
    (player, is_answer): (Player, bool),
) -> Strategy<'a, T> {
    let averaged = is_answer && average.rounds() > 0;
    let strategy = Strategy::new::<C>(if averaged { average.parts() } else { (root.play(), &[], T::ONE) });
    strategy.in_lanes(naming, averaged).under(overrides, player as usize, is_answer)
}

/// The first `N` entries of a vector that has a lane for every hand, and so at least as many.
fn coordinates<T: Real, const N: usize>(entries: &[T]) -> &SVector<T, N> {
    as_vector(entries).expect("the lanes hold every coordinate")
}

impl<T: Real, P: StaticTree, K: StaticTerminals<T, LANES>, const LANES: usize, const WORK: usize>
    Written<T, P, K, LANES, WORK>
{
    /// The values of a `side`'s answer against the `other`'s coordinates.
    fn values<'a, C: InLanes<T, LANES>, const N: usize>(
        &'a mut self,
        (player, overrides): (Player, Option<&'a dyn Overrides<T>>),
        side: &'a mut StreamedSide<T, C, N>,
        other: &[T],
    ) -> Values<'a, T> {
        let (root, likelihoods) = side.circuit.lend();
        Payoff::<T, N, N>::counterfactual_losses(self, player, other, &mut *side.loss, likelihoods);
        let strategy = strategy((root, &side.average), (&self.players[player as usize], overrides), (player, true));
        Values::new(strategy, &mut *side.loss, Likelihoods::Listed(likelihoods), T::TINY)
    }
}

for_any! {
    impl [] {
        /// A player's answer or present strategy.
        pub fn strategy(&self, player: Player, answer: bool) -> Strategy<'_, T> {
            let SelfPlay { first, second, payoff, .. } = &self.game;
            let reading = (&payoff.players[player as usize] as _, self.terms.overrides(player as usize));
            match player {
                Player::First => strategy((&first.circuit.root, &first.average), reading, (player, answer)),
                Player::Second => strategy((&second.circuit.root, &second.average), reading, (player, answer)),
            }
        }

        /// Both players' answers or present strategies, in the `N` and `M` coordinates that they have.
        fn plans<const N: usize, const M: usize>(&mut self, is_answer: bool) -> (&SVector<T, N>, &SVector<T, M>) {
            let SelfPlay { first, second, payoff, .. } = &mut self.game;
            let [own, other] = [0, 1].map(|player| self.terms.strategy((player, payoff.stride(player)), (), is_answer));
            (
                coordinates(write::<T, P, _, LANES, A, TERMS>((first, 0), own, is_answer)),
                coordinates(write::<T, P, _, LANES, B, TERMS>((second, 1), other, is_answer)),
            )
        }

        /// Both players' answers, in coordinates.
        pub fn averages<const N: usize, const M: usize>(&mut self) -> (&SVector<T, N>, &SVector<T, M>) {
            self.plans(true)
        }

        /// Both players' present strategies, likewise.
        pub fn decisions<const N: usize, const M: usize>(&mut self) -> (&SVector<T, N>, &SVector<T, M>) {
            self.plans(false)
        }

        /// The values of a player's information sets and actions.
        pub fn values(&mut self, player: Player) -> Values<'_, T> {
            let (SelfPlay { first, second, payoff, .. }, opponent) = (&mut self.game, 1 - player as usize);
            let other = self.terms.strategy((opponent, payoff.stride(opponent)), (), true);
            let own = (player, self.terms.overrides(player as usize));
            match player {
                Player::First => payoff.values(own, first, write::<T, P, _, LANES, B, TERMS>((second, 1), other, true)),
                Player::Second => payoff.values(own, second, write::<T, P, _, LANES, A, TERMS>((first, 0), other, true)),
            }
        }
    }
}
