//! Self-play in a written game of fixed sizes.
//!
//! [`SelfPlay`] finishes each step of an iteration before the next: the plan, its average, the losses, the update. Here the
//! solver does all four a board at a time, and only in the lanes of hands that are dealt. The learners,
//! the payoff and the averages are the same, and so are the iterates, up to rounding.

/// The implementations, which all have the same parameters.
macro_rules! for_any {
    ($(impl [$($Trait:tt)*] { $($items:tt)* })*) => {$(
        impl<T: Real, G, P: StaticTree, K, F, S, const LANES: usize, const WORK: usize, const A: usize, const B: usize, const TERMS: bool>
            $($Trait)* Streamed<T, G, BothTerms<T, P, F, S>, A, B, TERMS>
        where
            G: Setup<T, A, B, Payoff = Written<T, P, K, LANES, WORK>, FirstRegularizer = (), SecondRegularizer = ()>,
            G: Setup<T, A, B, Multipliers = Array<T, 0>>,
            G::First: InLanes<T, LANES>,
            G::Second: InLanes<T, LANES>,
            K: StaticTerminals<T, LANES>,
            F: SideTerms<T>,
            S: SideTerms<T>,
            SelfPlay<T, G, A, B, 0>: Send,
        {
            $($items)*
        }
    )*};
}

mod reading;
mod saved;
#[cfg(feature = "alloc")]
mod studied;
mod terms;

#[cfg(feature = "alloc")]
pub use studied::Conflicts;
pub use terms::{BothTerms, FixedTerms, Unconstrained};

use super::measure::Measured;
use super::payoff::Written;
use super::solver::{Full, Solver};
use super::terminals::StaticTerminals;
use super::turn::{Learner, Opponent};
use crate::circuit::Retune;
use crate::constraints::LinearRows;
use crate::error::Error;
use crate::games::anchoring::{Motion, Phase, Restart};
use crate::games::payoff::Payoff;
use crate::games::proof::{Certify, Proof};
use crate::games::setup::Setup;
use crate::games::side::Side;
use crate::games::{Player, Priced, SelfPlay};
use crate::kernel::{Clip, Vector};
use crate::node::PriceList;
use crate::scalar::Real;
use crate::sets::InLanes;
use crate::sets::board_pass::Masses;
use crate::state::Array;
use crate::tree::{StaticTree, Width, in_pool};
use crate::walks;
use bytemuck::Zeroable;
use terms::{Lent, SideTerms};

/// A written game that runs a board at a time, with the terms `X`. Without `TERMS` it can never have any.
///
/// A *row* is one sequence of public moves on one board, and has a *lane* for each hand that is dealt. `A` and `B` are
/// the lengths of the players' vectors: a player's rows, times the lanes that all hands would take. That is at least
/// the number of the player's coordinates.
#[derive(Zeroable)]
#[zeroable(bound = "X: Zeroable")]
pub struct Streamed<T: Real, G: Setup<T, A, B>, X, const A: usize, const B: usize, const TERMS: bool> {
    /// The learners, the averages and the payoff. Its own iteration is never run, and its sides' vectors are used thus:
    ///
    /// - `average` lies row by row in lanes, as the learners do, and not in coordinates
    /// - `loss` is scratch space in an iteration, and holds the coordinates that `averages` or `values` last wrote
    /// - the circuit's copy of its decision is written only by `decisions`, and `values` borrows it
    pub game: SelfPlay<T, G, A, B, 0>,
    /// The players' constraints and entropy.
    pub terms: X,
}

impl<T: Real, G: Setup<T, A, B>, X: Clone, const A: usize, const B: usize, const TERMS: bool> Clone
    for Streamed<T, G, X, A, B, TERMS>
where
    SelfPlay<T, G, A, B, 0>: Clone,
{
    fn clone(&self) -> Self {
        Self { game: self.game.clone(), terms: self.terms.clone() }
    }
}

/// A side of such a game: it has no regulariser, no multipliers and no vectors for a proof.
type StreamedSide<T, C, const N: usize> = Side<T, C, (), Array<T, 0>, N, 0>;

/// A side's answer: its average, or before any iteration its play.
fn answer<T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(
    side: &StreamedSide<T, C, N>,
) -> Masses<'_, T> {
    let (settled, recent, _) = side.average.parts();
    if side.average.rounds() == 0 { play(side) } else { Masses([settled, recent]) }
}

/// Its play.
fn play<T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(
    side: &StreamedSide<T, C, N>,
) -> Masses<'_, T> {
    Masses([side.circuit.root.play(); 2])
}

/// The entries of a player's lanes that are in use.
fn used<T: Real, K: StaticTerminals<T, LANES>, const LANES: usize, const TERMS: bool>(
    solver: &Solver<'_, T, K, LANES, TERMS>,
    player: usize,
) -> usize {
    solver.shape.entries(player, Width::Lanes(solver.flow(player).stride))
}

/// How a side has moved in the epoch that has just ended.
fn motion<
    T: Real,
    K: StaticTerminals<T, LANES>,
    C: InLanes<T, LANES>,
    X: SideTerms<T>,
    const LANES: usize,
    const N: usize,
    const TERMS: bool,
>(
    (solver, player): (&mut Solver<'_, T, K, LANES, TERMS>, usize),
    (side, lent): (&mut StreamedSide<T, C, N>, &Lent<'_, T, X>),
) -> Motion<T> {
    let (plan, terms) = (side.loss.part_mut(0, used(solver, player)), lent.terms(&solver.dealing(player)));
    plan.fill(T::ZERO);
    solver.add_plan(
        (player, Full),
        Opponent { state: [side.circuit.root.play_mut(), plan], weight: Some(T::ONE), terms },
    );
    Motion::of(plan, &side.average)
}

/// Begins a side's next epoch.
fn restart<
    T: Real,
    K: StaticTerminals<T, LANES>,
    C: InLanes<T, LANES>,
    X: SideTerms<T>,
    const LANES: usize,
    const N: usize,
    const TERMS: bool,
>(
    (solver, player): (&Solver<'_, T, K, LANES, TERMS>, usize),
    (side, lent): (&mut StreamedSide<T, C, N>, &mut Lent<'_, T, X>),
    Restart { recenters, growth }: Restart<T>,
) {
    walks::rescale(&mut side.circuit.root, T::ONE, growth);
    if recenters {
        side.average.write(side.loss.part_mut(0, used(solver, player)));
        side.circuit.root.recenter_lanes(&*side.loss);
        lent.open(&solver.dealing(player)).1.iter_mut().for_each(|relaxation| relaxation.recenter());
    }
}

for_any! {
    impl [] {
        /// Whether a player has rows, so that an average may lie outside its set.
        const HAS_ROWS: bool = F::Linear::ROWS + S::Linear::ROWS > 0;

        /// Makes the first decisions.
        pub fn start(&mut self) -> Result<(), Error> {
            self.terms.first.check().and(self.terms.second.check())?;
            self.reindex();
            // If the game will need threads, they start now.
            self.in_thread_pool(|_| ());
            self.game.start_players()?;
            self.settle(None);
            Ok(())
        }

        /// Starts the payoff, and gives lanes to the hands that are dealt.
        fn reindex(&mut self) {
            let SelfPlay { first, second, payoff, .. } = &mut self.game;
            Payoff::<T, A, B>::start(payoff);
            let hand_indices = payoff.players.each_ref().map(|hands| &hands.hand_index);
            first.circuit.root.reindex(hand_indices[0]);
            second.circuit.root.reindex(hand_indices[1]);
            self.terms.first.held_mut().into_iter().for_each(|held| held.lay_out((P::SHAPE, 0), hand_indices[0], F::HAS_BOUNDS));
            self.terms.second.held_mut().into_iter().for_each(|held| held.lay_out((P::SHAPE, 1), hand_indices[1], S::HAS_BOUNDS));
        }

        /// Works out what follows from the constraints. After a change, the payoffs have grown by a `factor`.
        fn settle(&mut self, factor: Option<T>) {
            let (SelfPlay { first, second, payoff, .. }, (mut own, mut other)) = (&mut self.game, self.terms.lend());
            let solver = payoff.solver::<TERMS>();
            let kept = [own.settle(&solver.dealing(0), play(first), factor), other.settle(&solver.dealing(1), play(second), factor)];
            if kept[0].lesser(kept[1]) < T::ONE {
                walks::rescale(&mut first.circuit.root, T::ONE, kept[0]);
                walks::rescale(&mut second.circuit.root, T::ONE, kept[1]);
            }
            *self.terms.is_mended = false;
        }

        /// Does some work, among other threads if the game is large enough for them.
        fn in_thread_pool<R: Send>(&mut self, work: impl FnOnce(&mut Self) -> R + Send) -> R {
            let strides = self.game.payoff.players.each_ref().map(|hands| hands.hand_index.stride());
            in_pool(P::SHAPE.is_shared(strides), || work(self))
        }

        /// Runs this many iterations.
        pub fn run(&mut self, mut iterations: u64) {
            if iterations == 0 {
                return;
            }
            *self.terms.is_mended = false;
            self.in_thread_pool(|game| {
                while iterations > 0 {
                    let next = game.iterations() + 1;
                    let phase = |later: u64| if G::ANCHORED { Phase::of(next + later) } else { Phase::Middle };
                    // An epoch's last iteration runs alone, and its second begins a new call.
                    let ends = |later: &u64| G::SIMULTANEOUS || phase(0) == Phase::Last || phase(*later) != Phase::Middle;
                    let count = if G::ANCHORED || G::SIMULTANEOUS { (1..iterations).find(ends).unwrap_or(iterations) } else { iterations };
                    game.iterate(count, phase(0));
                    iterations -= count;
                }
            });
        }

        /// Runs `count` iterations, of which the first has this `phase`. With simultaneous updates it runs one.
        ///
        /// A player's plan is multiplied out while the other learns, and joins its average then. The
        /// first player's is by then that of the next iteration, so it is averaged one ahead.
        fn iterate(&mut self, count: u64, phase: Phase) {
            let (SelfPlay { first, second, payoff, anchoring, .. }, (mut own, mut other)) = (&mut self.game, self.terms.lend());
            let solver = &mut payoff.solver::<TERMS>();
            let (lengths, dealings) = ([0, 1].map(|player| used(solver, player)), [0, 1].map(|player| solver.dealing(player)));
            phase.prepare(&mut first.average, lengths[0]);
            phase.prepare(&mut second.average, lengths[1]);
            let (weight, sums) = first.average.open(G::POWER, lengths[0]);
            let state = [first.circuit.root.play_mut(), sums];
            solver.add_plan((0, Full), Opponent { state, weight: Some(weight), terms: own.terms(&dealings[0]) });
            for left in (0..count).rev() {
                let (rounds, share) = (second.average.rounds(), first.average.last_share(G::POWER));
                if G::SIMULTANEOUS {
                    first.loss.part_mut(0, lengths[0]).assign(first.circuit.root.play());
                }
                let ((rule, state), (limits, relaxation)) = (first.circuit.root.begin_round(), own.open(&dealings[0]));
                let (weight, sums) = second.average.open(G::POWER, lengths[1]);
                solver.take_turn(
                    (0, Full, G::UPDATES),
                    Learner { rule, state, limits, relaxation, rounds, share },
                    Opponent { state: [second.circuit.root.play_mut(), sums], weight: Some(weight), terms: other.terms(&dealings[1]) },
                );
                let ((rule, state), (limits, relaxation)) = (second.circuit.root.begin_round(), other.open(&dealings[1]));
                let opened = (left > 0).then(|| first.average.open(G::POWER, lengths[0]));
                let (weight, sums) = opened.map_or((None, &mut [][..]), |(weight, sums)| (Some(weight), sums));
                let play = if G::SIMULTANEOUS { &mut first.loss[..] } else { first.circuit.root.play_mut() };
                solver.take_turn(
                    (1, Full, G::UPDATES),
                    Learner { rule, state, limits, relaxation, rounds, share },
                    Opponent { state: [play, sums], weight, terms: own.terms(&dealings[0]) },
                );
            }
            if let ([state], Phase::Last) = (&mut ***anchoring, phase) {
                let motions = [
                    motion::<T, K, _, F, LANES, A, TERMS>((solver, 0), (first, &own)),
                    motion::<T, K, _, S, LANES, B, TERMS>((solver, 1), (second, &other)),
                ];
                let restarts = Motion::restarts(motions, second.average.rounds(), state);
                restart::<T, K, _, F, LANES, A, TERMS>((solver, 0), (first, &mut own), restarts[0]);
                restart::<T, K, _, S, LANES, B, TERMS>((solver, 1), (second, &mut other), restarts[1]);
            }
        }

        /// Makes a measurement, among other threads.
        fn measure<R: Send>(&mut self, measurement: impl Measurement<T, K, R, LANES, TERMS> + Send) -> R {
            self.in_thread_pool(|game| game.measure_alone(measurement))
        }

        /// The same, from this thread.
        fn measure_alone<R>(&mut self, measurement: impl Measurement<T, K, R, LANES, TERMS>) -> R {
            let is_mended = *self.terms.is_mended;
            let (SelfPlay { first, second, payoff, .. }, (mut own, mut other)) = (&mut self.game, self.terms.lend());
            let solver = payoff.solver();
            let own = own.measured(&solver.dealing(0), answer(first), is_mended);
            let other = other.measured(&solver.dealing(1), answer(second), is_mended);
            measurement(solver, [own, other])
        }

        /// The iterations so far.
        pub fn iterations(&self) -> u64 {
            self.game.iterations()
        }

        /// No loss is ever refused: none is larger than the amounts and the penalties.
        pub fn error(&self) -> Option<Error> {
            None
        }

        /// What a player wins under the answers.
        pub fn value(&mut self, player: Player) -> T {
            self.measure(|mut solver, sides| solver.value(player as usize, sides.each_ref().map(Measured::answer)))
        }

        /// The answers' largest constraint violation.
        pub fn violation(&mut self) -> T {
            if Self::HAS_ROWS { self.measure_alone(|solver, sides| solver.violation(sides)) } else { T::ZERO }
        }

        /// There are no projections to stall.
        pub fn stalls(&self) -> u64 {
            0
        }
    }

    impl [Certify<T> for] {
        const RELAXED: bool = F::IS_HELD || S::IS_HELD;
        const CURVED: bool = F::HAS_ENTROPY || S::HAS_ENTROPY;
        const MENDS_FIRST: bool = Self::HAS_ROWS;

        fn advance(&mut self, iterations: u64) -> (u64, Option<Error>) {
            self.run(iterations);
            (self.iterations(), None)
        }

        fn violation(&mut self) -> T {
            Self::violation(self)
        }

        fn estimate(&mut self) -> T {
            self.measure(|mut solver, sides| solver.estimate(sides)).unwrap_or(T::INFINITY)
        }

        fn screen(&mut self) -> Option<T> {
            Self::RELAXED.then(|| self.estimate()).filter(|gap| gap.finite())
        }

        fn prove(&mut self) -> Result<Proof<T>, Error> {
            self.measure(|mut solver, sides| solver.prove(sides))
        }

        fn choose_answer(&mut self, mended: bool) -> bool {
            let mended = mended && Self::HAS_ROWS && self.measure_alone(|solver, mut sides| solver.mend(&mut sides)).is_ok();
            core::mem::replace(&mut *self.terms.is_mended, mended) != mended
        }
    }

    impl [Priced<T> for] {
        fn prices(&mut self, player: Player, prices: &mut [T]) -> Result<usize, Error> {
            PriceList::fill(prices, |list| {
                self.measure_alone(|mut solver, sides| solver.prices(player as usize, sides, |price| list.push(price, T::ONE)))
            })
        }
    }

    impl [Retune for] {
        fn remember(&mut self) {
            self.game.remember();
            let (SelfPlay { first, second, payoff, .. }, (mut own, mut other)) = (&mut self.game, self.terms.lend());
            let solver = payoff.solver::<TERMS>();
            own.remember(&solver.dealing(0), play(first));
            other.remember(&solver.dealing(1), play(second));
        }

        fn attempt(&mut self) -> Result<(), Error> {
            #[cfg(feature = "alloc")]
            if self.terms.added.is_some() {
                self.game.payoff.require_same_hands()?;
            }
            self.terms.first.check().and(self.terms.second.check())?;
            self.game.attempt()
        }

        fn revert(&mut self) {
            self.game.revert();
        }

        fn adopt(&mut self) {
            // Hands that are no longer dealt leave first, so that their regrets do not count, as in a `restore`.
            self.reindex();
            let factor = self.game.adopt_players();
            self.settle(Some(factor));
            self.in_thread_pool(|_| ());
        }
    }
}

/// What is done with the solver and both players.
trait Measurement<T, K, R, const LANES: usize, const TERMS: bool>:
    FnOnce(Solver<'_, T, K, LANES, TERMS>, [Measured<'_, T, Masses<'_, T>>; 2]) -> R
{
}

impl<T, K, R, const LANES: usize, const TERMS: bool, M> Measurement<T, K, R, LANES, TERMS> for M where
    M: FnOnce(Solver<'_, T, K, LANES, TERMS>, [Measured<'_, T, Masses<'_, T>>; 2]) -> R
{
}
