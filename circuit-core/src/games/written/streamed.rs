//! Self-play in a written game without constraints, a board at a time.
//!
//! [`SelfPlay`] finishes each step of an iteration before the next: the plan, its average, the
//! losses, the update. Here all four are done on one board before the next board, so that plans
//! and losses never leave the cache, and only in the lanes of hands that are dealt. The learners,
//! the payoff and the averages are the same, and so are the iterates, up to rounding.

use super::payoff::Written;
use super::stakes::{Margin, Stakes};
use crate::checkpoint::{COUNT, Kind, Persist, Site, Span, Tape};
use crate::circuit::Retune;
use crate::error::Error;
use crate::games::anchoring::{Motion, Phase, Restart};
use crate::games::payoff::Payoff;
use crate::games::proof::{Certify, Proof};
use crate::games::setup::Setup;
use crate::games::side::Side;
use crate::games::{Player, SelfPlay};
use crate::kernel::{Clip, add_down, as_vector, roundoff};
use crate::labelled::{Odds, Strategy, Values};
use crate::measure::Average;
use crate::scalar::Real;
use crate::sets::InLanes;
use crate::sets::pages::{self, Masses};
use crate::tree::{Board, Flow, Naming, Shape, Sheet, Tree, Width, in_pool};
use crate::walks;
use bytemuck::Zeroable;
use nalgebra::SVector;

/// A game whose `SelfPlay` has vectors of `A` and `B` entries, enough for the learners' lanes.
/// Its averages lie in lanes too. Coordinates are written out only when they are asked for.
#[derive(Zeroable)]
#[zeroable(bound = "")]
pub struct Streamed<T: Real, G: Setup<T, A, B>, const A: usize, const B: usize>(pub SelfPlay<T, G, A, B, 0>);

impl<T: Real, G: Setup<T, A, B>, const A: usize, const B: usize> Clone for Streamed<T, G, A, B>
where
    SelfPlay<T, G, A, B, 0>: Clone,
{
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// A side of such a game.
type Lane<T, C, const N: usize> = Side<T, C, (), N, 0>;

/// A board's first entry among a player's lanes.
fn start(shape: &Shape, Flow { player, stride }: Flow, board: Board) -> usize {
    shape.start(player, board.street, board.number, Width::Lanes(stride))
}

/// A side's answer: its average, or before any iteration its play.
fn answer<T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(side: &Lane<T, C, N>) -> Masses<'_, T> {
    let (settled, recent, _) = side.average.parts();
    Masses(if side.average.rounds() == 0 { [side.circuit.root.play(); 2] } else { [settled, recent] })
}

/// Writes the coordinates of a side's answer to the room for its loss.
fn write_answer<T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(side: &mut Lane<T, C, N>) -> &[T] {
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

impl<T: Real, P: Tree, K: Stakes<T, LANES>, const LANES: usize, const WORK: usize> Written<T, P, K, LANES, WORK> {
    fn flow(&self, player: usize) -> Flow {
        Flow { player, stride: self.seats[player & 1].roster.stride() }
    }

    /// The entries of a player's lanes that are in use.
    fn used(&self, player: usize) -> usize {
        P::SHAPE.entries(player, Width::Lanes(self.flow(player).stride))
    }

    /// Adds the plan of a player's `play` to some `sums`, with this `weight`.
    fn add_plan(&mut self, player: usize, play: &[T], weight: T, sums: &mut [T]) {
        let flow = self.flow(player);
        self.descend(flow, sums, |Sheet { board, plans, books: [sums], .. }| {
            let page = P::SHAPE.page(player, board.street, flow.stride);
            pages::descend(page, play.after(start(P::SHAPE, flow, board)), plans, weight, sums);
        });
    }

    /// How a side has moved in the epoch that has just ended.
    fn motion<C: InLanes<T, LANES>, const N: usize>(&mut self, player: usize, side: &mut Lane<T, C, N>) -> Motion<T> {
        let plan = side.loss.part_mut(0, self.used(player));
        plan.fill(T::ZERO);
        self.add_plan(player, side.circuit.root.play(), T::ONE, plan);
        Motion::of(plan, &side.average)
    }

    /// Begins a side's next epoch.
    fn restart<C: InLanes<T, LANES>, const N: usize>(
        &self,
        player: usize,
        side: &mut Lane<T, C, N>,
        restart: Restart<T>,
    ) {
        walks::rescale(&mut side.circuit.root, T::ONE, restart.growth);
        if restart.recenters {
            side.average.write(side.loss.part_mut(0, self.used(player)));
            side.circuit.root.recenter_lanes(&*side.loss);
        }
    }

    /// Lets a player learn against the other's present strategy. With a `power`, that joins its average.
    fn teach<C: InLanes<T, LANES>, D: InLanes<T, LANES>, const N: usize>(
        &mut self,
        (player, learner): (usize, &mut C),
        other: &mut Lane<T, D, N>,
        power: Option<u32>,
    ) {
        let (up, down, used) = (self.flow(player), self.flow(1 - player), self.used(1 - player));
        let (weight, sums) = match power.map(|power| other.average.open(power, used)) {
            Some((weight, sums)) => (weight, &mut sums[..]),
            None => (T::ZERO, &mut [][..]),
        };
        let ((rule, [memory, play, tallies]), faced) = (learner.begin_round(), other.circuit.root.play());
        let widths = [up, up, up, down].map(|flow| (flow.player, Width::Lanes(flow.stride)));
        let page = |flow: Flow, board: Board| P::SHAPE.page(flow.player, board.street, flow.stride);
        self.walk(
            (player, None, false),
            (widths, [memory, play, tallies, sums]),
            |_, Sheet { board, plans, books: [.., sums], .. }| {
                pages::descend(page(down, *board), faced.after(start(P::SHAPE, down, *board)), plans, weight, sums);
            },
            |_, Sheet { board, losses, spare, books: [memory, play, tallies, _], .. }| {
                pages::learn(page(up, board), rule, [memory, play, tallies], losses, spare);
            },
        );
    }

    /// A player's loss against the `other`'s strategy: that of the strategy `followed`, or else the lowest.
    fn judge(
        &mut self,
        player: usize,
        margin: Option<Margin<T>>,
        followed: Option<Masses<'_, T>>,
        other: Masses<'_, T>,
    ) -> T {
        let (up, down) = (self.flow(player), self.flow(1 - player));
        let page = |flow: Flow, board: Board| P::SHAPE.page(flow.player, board.street, flow.stride);
        self.walk(
            (player, margin, false),
            ([], []),
            |_, Sheet { board, plans, .. }| {
                pages::descend_by(page(down, *board), other.after(start(P::SHAPE, down, *board)), plans)
            },
            |_, Sheet { board, losses, .. }| {
                pages::back_up(
                    page(up, board),
                    followed.map(|masses| masses.after(start(P::SHAPE, up, board))),
                    losses,
                );
            },
        )
        .total()
    }
}

/// The implementations, which all have the same parameters.
macro_rules! for_any {
    ($(impl [$($Trait:tt)*] { $($items:tt)* })*) => {$(
        impl<T: Real, G, P: Tree, K, const LANES: usize, const WORK: usize, const A: usize, const B: usize>
            $($Trait)* Streamed<T, G, A, B>
        where
            G: Setup<T, A, B, Payoff = Written<T, P, K, LANES, WORK>, FirstRegularizer = (), SecondRegularizer = ()>,
            G::First: InLanes<T, LANES>,
            G::Second: InLanes<T, LANES>,
            K: Stakes<T, LANES>,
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
            Payoff::<T, A, B>::start(&mut self.0.payoff);
            self.seat();
            // If the game will need threads, they start now.
            self.together(|_| ());
            self.0.start_players()
        }

        /// Gives lanes to the hands that are dealt.
        fn seat(&mut self) {
            let SelfPlay { first, second, payoff, .. } = &mut self.0;
            first.circuit.root.seat(&payoff.seats[0].roster);
            second.circuit.root.seat(&payoff.seats[1].roster);
        }

        /// Does some work, among other threads if the game is large enough for them.
        fn together<R: Send>(&mut self, work: impl FnOnce(&mut SelfPlay<T, G, A, B, 0>) -> R + Send) -> R {
            let game = &mut self.0;
            in_pool(P::SHAPE.is_shared([0, 1].map(|player| game.payoff.flow(player).stride)), || work(game))
        }

        /// Runs this many iterations.
        pub fn run(&mut self, mut iterations: u64) {
            if iterations == 0 {
                return;
            }
            self.together(|game| {
                while iterations > 0 {
                    let next = game.iterations() + 1;
                    let phase = |later: u64| if G::ANCHORED { Phase::of(next + later) } else { Phase::Middle };
                    // An epoch's last iteration runs alone, and its second begins a stretch.
                    let ends = |later: &u64| phase(0) == Phase::Last || phase(*later) != Phase::Middle;
                    let count = if G::ANCHORED { (1..iterations).find(ends).unwrap_or(iterations) } else { iterations };
                    Self::stretch(game, count, phase(0));
                    iterations -= count;
                }
            });
        }

        /// Runs `count` iterations, of which the first has this `phase`.
        ///
        /// A player's plan is multiplied out while the other learns, and joins its average then. The
        /// first player's is by then that of the next iteration, so it is averaged one ahead.
        fn stretch(game: &mut SelfPlay<T, G, A, B, 0>, count: u64, phase: Phase) {
            let SelfPlay { first, second, payoff, anchoring, .. } = game;
            phase.prepare(&mut first.average, payoff.used(0));
            phase.prepare(&mut second.average, payoff.used(1));
            let (weight, sums) = first.average.open(G::POWER, payoff.used(0));
            payoff.add_plan(0, first.circuit.root.play(), weight, sums);
            for left in (0..count).rev() {
                payoff.teach((0, &mut first.circuit.root), second, Some(G::POWER));
                payoff.teach((1, &mut second.circuit.root), first, (left > 0).then_some(G::POWER));
            }
            if let ([speed, balance], Phase::Last) = (&mut ***anchoring, phase) {
                let motions = [payoff.motion(0, first), payoff.motion(1, second)];
                let restarts = Motion::judge(motions, second.average.rounds(), [speed, balance]);
                payoff.restart(0, first, restarts[0]);
                payoff.restart(1, second, restarts[1]);
            }
        }

        /// The iterations so far.
        pub fn iterations(&self) -> u64 {
            self.0.iterations()
        }

        /// No loss is ever refused: none is larger than the amounts.
        pub fn error(&self) -> Option<Error> {
            None
        }

        /// `x̄ᵀ A ȳ`.
        pub fn value(&mut self) -> T {
            self.together(|SelfPlay { first, second, payoff, .. }| {
                payoff.judge(1, Some(Margin::NONE), Some(answer(second)), answer(first))
            })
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
            let SelfPlay { first, second, payoff, .. } = &self.0;
            match player {
                Player::First => strategy((&first.circuit.root, &first.average), &payoff.seats[0], answer),
                Player::Second => strategy((&second.circuit.root, &second.average), &payoff.seats[1], answer),
            }
        }

        /// Both players' answers, in the `N` and `M` coordinates that they have.
        pub fn averages<const N: usize, const M: usize>(&mut self) -> (&SVector<T, N>, &SVector<T, M>) {
            let SelfPlay { first, second, .. } = &mut self.0;
            (coordinates(write_answer(first)), coordinates(write_answer(second)))
        }

        /// Both players' present strategies, likewise.
        pub fn decisions<const N: usize, const M: usize>(&mut self) -> (&SVector<T, N>, &SVector<T, M>) {
            let SelfPlay { first, second, .. } = &mut self.0;
            first.resume();
            second.resume();
            (coordinates(first.plan()), coordinates(second.plan()))
        }

        /// The values of a player's information sets and actions.
        pub fn values(&mut self, player: Player) -> Values<'_, T> {
            let SelfPlay { first, second, payoff, .. } = &mut self.0;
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
            self.together(|SelfPlay { first, second, payoff, .. }| {
                T::ZERO - (payoff.judge(0, None, None, answer(second)) + payoff.judge(1, None, None, answer(first))).lesser(T::ZERO)
            })
        }

        // Each leaf's loss is lowered by more than all rounding on its way can add. A best response
        // to those losses is then a bound, since rounding never reverses the order of two sums.
        fn prove(&mut self) -> Result<Proof<T>, Error> {
            let value = self.value();
            let shares = [0, 1].map(|player: usize| {
                Written::<T, P, K, LANES, WORK>::share(player) + T::count(P::SHAPE.depth[1 - player]) * roundoff::<T>()
            });
            Ok(self.together(|SelfPlay { first, second, payoff, .. }| {
                let lowered = |share: T| Some(Margin { loss: T::ONE, size: -share, noise: -T::ONE, ..Margin::NONE });
                let upper = -payoff.judge(0, lowered(shares[0]), None, answer(second));
                let lower = payoff.judge(1, lowered(shares[1]), None, answer(first));
                let margins = Margin { loss: T::ZERO, size: shares[0] + shares[1], noise: T::TWO, ..Margin::NONE };
                let rounding = payoff.judge(1, Some(margins), Some(answer(second)), answer(first));
                Proof { gap: T::ZERO - add_down(lower.lesser(value), -upper.greater(value)), rounding }
            }))
        }

        fn adopt(&mut self, _: bool) -> bool {
            false
        }
    }

    impl [Persist<T> for] {
        const BYTES: usize = SelfPlay::<T, G, A, B, 0>::OWN_BYTES
            + G::First::BYTES
            + G::Second::BYTES
            + average_bytes::<T>(P::SHAPE, 0)
            + average_bytes::<T>(P::SHAPE, 1);

        fn transfer(&mut self, tape: &mut Tape<'_>, site: Site<'_, T>) {
            tape.head(Kind::GameInHands, &site, P::SHAPE.dim(0));
            tape.shape(P::SHAPE.dim(1));
            let rounds = transfer_side(&mut self.0.first, tape, P::SHAPE.entries(0, Width::Lanes(1)));
            let also = transfer_side(&mut self.0.second, tape, P::SHAPE.entries(1, Width::Lanes(1)));
            tape.require(rounds == also);
            self.0.transfer_rest(tape);
        }
    }

    impl [Retune for] {
        fn remember(&mut self) {
            self.0.remember();
        }

        fn attempt(&mut self) -> Result<(), Error> {
            self.0.attempt()
        }

        fn revert(&mut self) {
            self.0.revert();
        }

        fn adopt(&mut self) {
            // Hands that are no longer dealt leave first, so that their regrets do not count, as in a `restore`.
            Payoff::<T, A, B>::start(&mut self.0.payoff);
            self.seat();
            self.0.adopt_players();
            self.together(|_| ());
        }
    }
}

/// The most bytes of a player's average in a checkpoint.
const fn average_bytes<T>(shape: &Shape, player: usize) -> usize {
    COUNT + 2 * (1 + shape.entries(player, Width::Lanes(shape.hands(player, 0) + 1))) * size_of::<T>()
}

/// A side's learners in a checkpoint, and its average of this many `rows`. Returns its rounds.
fn transfer_side<T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(
    side: &mut Lane<T, C, N>,
    tape: &mut Tape<'_>,
    rows: usize,
) -> u64 {
    let columns = side.circuit.root.transfer_lanes(tape, Site::root());
    let order = |visit: &mut dyn FnMut(usize)| {
        (0..rows).for_each(|row| columns.lanes().for_each(|lane| visit(row * columns.stride() + lane)));
    };
    let rounds = side.average.transfer(tape, &order, Span::of_entries(true));
    if tape.loads() {
        side.average.sums_mut().into_iter().for_each(|sums| columns.spread(sums, rows));
    }
    rounds
}

/// The first `N` entries of a vector that has a lane for every hand, and so at least as many.
fn coordinates<T: Real, const N: usize>(entries: &[T]) -> &SVector<T, N> {
    as_vector(entries).expect("the lanes hold every coordinate")
}

impl<T: Real, P: Tree, K: Stakes<T, LANES>, const LANES: usize, const WORK: usize> Written<T, P, K, LANES, WORK> {
    /// The values of a `side`'s answer against the `other`'s coordinates.
    fn values<'a, C: InLanes<T, LANES>, const N: usize>(
        &'a mut self,
        player: Player,
        side: &'a mut Lane<T, C, N>,
        other: &[T],
    ) -> Values<'a, T> {
        let (root, likelihoods) = side.circuit.lend();
        Payoff::<T, N, N>::appraise(self, player, other, &mut *side.loss, likelihoods);
        let strategy = strategy((root, &side.average), &self.seats[player as usize], true);
        Values::new(strategy, &mut *side.loss, Odds::Listed(likelihoods), T::TINY)
    }
}
