//! Self-play in a written game of fixed sizes, without constraints.
//!
//! [`SelfPlay`] finishes each step of an iteration before the next: the plan, its average, the losses, the update. Here the
//! solver does all four a board at a time, and only in the lanes of hands that are dealt. The learners,
//! the payoff and the averages are the same, and so are the iterates, up to rounding.

use super::payoff::Written;
use super::solver::Full;
use super::terminals::StaticTerminals;
use crate::checkpoint::{Archive, COUNT, Kind, Persist, Site, Span};
use crate::circuit::Retune;
use crate::error::Error;
use crate::games::anchoring::{Motion, Phase, Restart};
use crate::games::payoff::Payoff;
use crate::games::proof::{Certify, Proof};
use crate::games::setup::{Setup, Updates};
use crate::games::side::Side;
use crate::games::{Player, SelfPlay};
use crate::kernel::{Clip, as_vector};
use crate::labelled::{Likelihoods, Strategy, Values};
use crate::learners::Midpoint;
use crate::measure::Average;
use crate::scalar::Real;
use crate::sets::InLanes;
use crate::sets::board_pass::Masses;
use crate::state::Array;
use crate::tree::{Naming, Shape, StaticTree, Width, in_pool};
use crate::walks;
use bytemuck::Zeroable;
use nalgebra::SVector;

/// A written game that runs a board at a time.
///
/// A *row* is one sequence of public moves on one board, and has a *lane* for each hand that is dealt. `A` and `B` are
/// the lengths of the players' vectors: a player's rows, times the lanes that all hands would take. That is at least
/// the number of the player's coordinates.
#[derive(Zeroable)]
#[zeroable(bound = "")]
pub struct Streamed<T: Real, G: Setup<T, A, B>, const A: usize, const B: usize> {
    /// The learners, the averages and the payoff. Its own iteration is never run, and its sides' vectors are used thus:
    ///
    /// - `average` lies row by row in lanes, as the learners do, and not in coordinates
    /// - `loss` is scratch space when an `anchored` game restarts, and holds the coordinates that `averages` or `values` last wrote
    /// - the circuit's copy of its decision is written only by `decisions`, and `values` borrows it
    pub game: SelfPlay<T, G, A, B, 0>,
}

impl<T: Real, G: Setup<T, A, B>, const A: usize, const B: usize> Clone for Streamed<T, G, A, B>
where
    SelfPlay<T, G, A, B, 0>: Clone,
{
    fn clone(&self) -> Self {
        Self { game: self.game.clone() }
    }
}

/// A side of such a game: it has no regulariser, no multipliers and no vectors for a proof.
type StreamedSide<T, C, const N: usize> = Side<T, C, (), Array<T, 0>, N, 0>;

/// A side's answer: its average, or before any iteration its play.
fn answer<T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(
    side: &StreamedSide<T, C, N>,
) -> Masses<'_, T> {
    let (settled, recent, _) = side.average.parts();
    Masses(if side.average.rounds() == 0 { [side.circuit.root.play(); 2] } else { [settled, recent] })
}

/// Writes the coordinates of a side's answer to its `loss`.
fn write_answer<T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(
    side: &mut StreamedSide<T, C, N>,
) -> &[T] {
    let (settled, recent, _) = side.average.parts();
    match side.average.rounds() {
        0 => side.circuit.root.decide::<false>(T::ONE, &mut *side.loss),
        _ => side.circuit.root.write_plan(Masses([settled, recent]), &mut *side.loss),
    }
    &*side.loss
}

/// A side's answer or present strategy, which lie in lanes.
fn strategy<'a, T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(
    (root, average): (&'a C, &'a Average<T, N>),
    naming: &'a dyn Naming,
    answer: bool,
) -> Strategy<'a, T> {
    let averaged = answer && average.rounds() > 0;
    Strategy::new::<C>(if averaged { average.parts() } else { (root.play(), &[], T::ONE) }).in_lanes(naming, averaged)
}

impl<T: Real, P: StaticTree, K: StaticTerminals<T, LANES>, const LANES: usize, const WORK: usize>
    Written<T, P, K, LANES, WORK>
{
    fn stride(&self, player: usize) -> usize {
        self.players[player & 1].hand_index.stride()
    }

    /// The entries of a player's lanes that are in use.
    fn used(&self, player: usize) -> usize {
        P::SHAPE.entries(player, Width::Lanes(self.stride(player)))
    }

    /// How a side has moved in the epoch that has just ended.
    fn motion<C: InLanes<T, LANES>, const N: usize>(
        &mut self,
        player: usize,
        side: &mut StreamedSide<T, C, N>,
    ) -> Motion<T> {
        let plan = side.loss.part_mut(0, self.used(player));
        plan.fill(T::ZERO);
        self.solver().add_plan((player, Full), [side.circuit.root.play_mut(), plan], T::ONE);
        Motion::of(plan, &side.average)
    }

    /// Begins a side's next epoch.
    fn restart<C: InLanes<T, LANES>, const N: usize>(
        &self,
        player: usize,
        side: &mut StreamedSide<T, C, N>,
        restart: Restart<T>,
    ) {
        walks::rescale(&mut side.circuit.root, T::ONE, restart.growth);
        if restart.recenters {
            side.average.write(side.loss.part_mut(0, self.used(player)));
            side.circuit.root.recenter_lanes(&*side.loss);
        }
    }

    /// Lets a player learn against the other's present strategy. With a `power`, that joins its average.
    #[inline(always)]
    fn observe<C: InLanes<T, LANES>, D: InLanes<T, LANES>, const N: usize>(
        &mut self,
        (player, learner): (usize, &mut C),
        updates: Updates,
        other: &mut StreamedSide<T, D, N>,
        power: Option<u32>,
    ) {
        let used = self.used(1 - player);
        let (weight, sums) = match power.map(|power| other.average.open(power, used)) {
            Some((weight, sums)) => (Some(weight), &mut sums[..]),
            None => (None, &mut [][..]),
        };
        let ((rule, state), other) = (learner.begin_round(), (weight, [other.circuit.root.play_mut(), sums]));
        match updates {
            Updates::Midpoint => self.solver().observe((player, Full), (&Midpoint(rule.clone()), state), other),
            _ => self.solver().observe((player, Full), (rule, state), other),
        }
    }
}

/// The implementations, which all have the same parameters.
macro_rules! for_any {
    ($(impl [$($Trait:tt)*] { $($items:tt)* })*) => {$(
        impl<T: Real, G, P: StaticTree, K, const LANES: usize, const WORK: usize, const A: usize, const B: usize>
            $($Trait)* Streamed<T, G, A, B>
        where
            G: Setup<T, A, B, Payoff = Written<T, P, K, LANES, WORK>, FirstRegularizer = (), SecondRegularizer = ()>,
            G: Setup<T, A, B, Multipliers = Array<T, 0>>,
            G::First: InLanes<T, LANES>,
            G::Second: InLanes<T, LANES>,
            K: StaticTerminals<T, LANES>,
            SelfPlay<T, G, A, B, 0>: Send,
        {
            $($items)*
        }
    )*};
}

for_any! {
    impl [] {
        /// Makes the first decisions.
        pub fn start(&mut self) -> Result<(), Error> {
            Payoff::<T, A, B>::start(&mut self.game.payoff);
            self.reindex();
            // If the game will need threads, they start now.
            self.in_thread_pool(|_| ());
            self.game.start_players()
        }

        /// Gives lanes to the hands that are dealt.
        fn reindex(&mut self) {
            let SelfPlay { first, second, payoff, .. } = &mut self.game;
            first.circuit.root.reindex(&payoff.players[0].hand_index);
            second.circuit.root.reindex(&payoff.players[1].hand_index);
        }

        /// Does some work, among other threads if the game is large enough for them.
        fn in_thread_pool<R: Send>(&mut self, work: impl FnOnce(&mut SelfPlay<T, G, A, B, 0>) -> R + Send) -> R {
            let game = &mut self.game;
            in_pool(P::SHAPE.is_shared([0, 1].map(|player| game.payoff.stride(player))), || work(game))
        }

        /// Runs this many iterations.
        pub fn run(&mut self, mut iterations: u64) {
            if iterations == 0 {
                return;
            }
            self.in_thread_pool(|game| {
                while iterations > 0 {
                    let next = game.iterations() + 1;
                    let phase = |later: u64| if G::ANCHORED { Phase::of(next + later) } else { Phase::Middle };
                    // An epoch's last iteration runs alone, and its second begins a new call.
                    let ends = |later: &u64| phase(0) == Phase::Last || phase(*later) != Phase::Middle;
                    let count = if G::ANCHORED { (1..iterations).find(ends).unwrap_or(iterations) } else { iterations };
                    Self::iterate(game, count, phase(0));
                    iterations -= count;
                }
            });
        }

        /// Runs `count` iterations, of which the first has this `phase`.
        ///
        /// A player's plan is multiplied out while the other learns, and joins its average then. The
        /// first player's is by then that of the next iteration, so it is averaged one ahead.
        fn iterate(game: &mut SelfPlay<T, G, A, B, 0>, count: u64, phase: Phase) {
            let SelfPlay { first, second, payoff, anchoring, .. } = game;
            phase.prepare(&mut first.average, payoff.used(0));
            phase.prepare(&mut second.average, payoff.used(1));
            let (weight, sums) = first.average.open(G::POWER, payoff.used(0));
            payoff.solver().add_plan((0, Full), [first.circuit.root.play_mut(), sums], weight);
            for left in (0..count).rev() {
                payoff.observe((0, &mut first.circuit.root), G::UPDATES, second, Some(G::POWER));
                payoff.observe((1, &mut second.circuit.root), G::UPDATES, first, (left > 0).then_some(G::POWER));
            }
            if let ([state], Phase::Last) = (&mut ***anchoring, phase) {
                let motions = [payoff.motion(0, first), payoff.motion(1, second)];
                let restarts = Motion::restarts(motions, second.average.rounds(), state);
                payoff.restart(0, first, restarts[0]);
                payoff.restart(1, second, restarts[1]);
            }
        }

        /// The iterations so far.
        pub fn iterations(&self) -> u64 {
            self.game.iterations()
        }

        /// No loss is ever refused: none is larger than the amounts.
        pub fn error(&self) -> Option<Error> {
            None
        }

        /// `x̄ᵀ A ȳ`.
        pub fn value(&mut self) -> T {
            self.in_thread_pool(|SelfPlay { first, second, payoff, .. }| payoff.solver().value([answer(first), answer(second)]))
        }

        /// There are no constraints to violate.
        pub fn violation(&mut self) -> T {
            T::ZERO
        }

        /// There are no projections to stall.
        pub fn stalls(&self) -> u64 {
            0
        }

        /// A player's answer or present strategy.
        pub fn strategy(&self, player: Player, answer: bool) -> Strategy<'_, T> {
            let SelfPlay { first, second, payoff, .. } = &self.game;
            match player {
                Player::First => strategy((&first.circuit.root, &first.average), &payoff.players[0], answer),
                Player::Second => strategy((&second.circuit.root, &second.average), &payoff.players[1], answer),
            }
        }

        /// Both players' answers, in the `N` and `M` coordinates that they have.
        pub fn averages<const N: usize, const M: usize>(&mut self) -> (&SVector<T, N>, &SVector<T, M>) {
            let SelfPlay { first, second, .. } = &mut self.game;
            (coordinates(write_answer(first)), coordinates(write_answer(second)))
        }

        /// Both players' present strategies, likewise.
        pub fn decisions<const N: usize, const M: usize>(&mut self) -> (&SVector<T, N>, &SVector<T, M>) {
            let SelfPlay { first, second, .. } = &mut self.game;
            first.end_measurement();
            second.end_measurement();
            (coordinates(first.plan()), coordinates(second.plan()))
        }

        /// The values of a player's information sets and actions.
        pub fn values(&mut self, player: Player) -> Values<'_, T> {
            let SelfPlay { first, second, payoff, .. } = &mut self.game;
            match player {
                Player::First => payoff.values(player, first, write_answer(second)),
                Player::Second => payoff.values(player, second, write_answer(first)),
            }
        }
    }

    impl [Certify<T> for] {
        const RELAXED: bool = false;
        const CURVED: bool = false;

        fn advance(&mut self, iterations: u64) -> (u64, Option<Error>) {
            self.run(iterations);
            (self.iterations(), None)
        }

        fn violation(&mut self) -> T {
            T::ZERO
        }

        fn estimate(&mut self) -> T {
            self.in_thread_pool(|SelfPlay { first, second, payoff, .. }| payoff.solver().estimate([answer(first), answer(second)]))
        }

        fn prove(&mut self) -> Result<Proof<T>, Error> {
            Ok(self.in_thread_pool(|SelfPlay { first, second, payoff, .. }| payoff.solver().prove([answer(first), answer(second)])))
        }

        fn choose_answer(&mut self, _: bool) -> bool {
            false
        }
    }

    impl [Persist<T> for] {
        const BYTES: usize = SelfPlay::<T, G, A, B, 0>::OWN_BYTES
            + G::First::BYTES
            + G::Second::BYTES
            + average_bytes::<T>(P::SHAPE, 0)
            + average_bytes::<T>(P::SHAPE, 1);

        fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
            archive.head(Kind::GameInHands, &site, P::SHAPE.dim(0));
            archive.shape(P::SHAPE.dim(1));
            let rounds = transfer_side(&mut self.game.first, archive, P::SHAPE.entries(0, Width::Lanes(1)));
            let also = transfer_side(&mut self.game.second, archive, P::SHAPE.entries(1, Width::Lanes(1)));
            archive.require(rounds == also);
            self.game.transfer_rest(archive);
        }
    }

    impl [Retune for] {
        fn remember(&mut self) {
            self.game.remember();
        }

        fn attempt(&mut self) -> Result<(), Error> {
            self.game.attempt()
        }

        fn revert(&mut self) {
            self.game.revert();
        }

        fn adopt(&mut self) {
            // Hands that are no longer dealt leave first, so that their regrets do not count, as in a `restore`.
            Payoff::<T, A, B>::start(&mut self.game.payoff);
            self.reindex();
            self.game.adopt_players();
            self.in_thread_pool(|_| ());
        }
    }
}

/// The most bytes of a player's average in a checkpoint.
const fn average_bytes<T>(shape: &Shape<'_>, player: usize) -> usize {
    COUNT + 2 * (1 + shape.entries(player, Width::Lanes(shape.hands(player, 0) + 1))) * size_of::<T>()
}

/// A side's learners in a checkpoint, and its average of this many `rows`. Returns its rounds.
fn transfer_side<T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(
    side: &mut StreamedSide<T, C, N>,
    archive: &mut Archive<'_>,
    rows: usize,
) -> u64 {
    let columns = side.circuit.root.transfer_lanes(archive, Site::root());
    let order = |visit: &mut dyn FnMut(usize)| {
        (0..rows).for_each(|row| columns.lanes().for_each(|lane| visit(row * columns.stride() + lane)));
    };
    let rounds = side.average.transfer(archive, &order, Span::of_entries(true));
    if archive.loads() {
        side.average.sums_mut().into_iter().for_each(|sums| columns.spread(sums, rows));
    }
    rounds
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
        player: Player,
        side: &'a mut StreamedSide<T, C, N>,
        other: &[T],
    ) -> Values<'a, T> {
        let (root, likelihoods) = side.circuit.lend();
        Payoff::<T, N, N>::counterfactual_losses(self, player, other, &mut *side.loss, likelihoods);
        let strategy = strategy((root, &side.average), &self.players[player as usize], true);
        Values::new(strategy, &mut *side.loss, Likelihoods::Listed(likelihoods), T::TINY)
    }
}
