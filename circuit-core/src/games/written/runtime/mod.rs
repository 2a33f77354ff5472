//! Written games whose trees or sizes come at run time. They lie on the heap, and run on the same solver as the others.

mod change;
mod indexing;
mod packed;
mod private;
mod public;
mod saved;
mod setup;
mod state;
mod stated;
mod studied;
mod suits;
mod tables;
mod tree;

circuit_macros::layout_module!();

pub use change::LOCKS_NEED_SAME_HANDS;
pub use indexing::{Indexing, Solved};
pub use layout::Public;
pub use packed::{Compact, Packed};
pub use private::{HeapDeal, HeapTypes, boards_of};
pub use public::RuntimeGame;
pub use setup::{DealOptions, GameSize, RuntimeSetup};
pub use stated::Reading;
pub use suits::{Renaming, Symmetries};
pub use tables::TreeTables;
pub use tree::{Number, Tree, WrittenTree};

use super::constrained::HeapLists;
use super::measure::Measured;
use super::restrictions::Restrictions;
use super::solver::Solver;
use super::study::AddedLocks;
use super::terms::Terms;
use super::turn::{Learner, Opponent};
use crate::dual::GivenPenalty;
use crate::error::Error;
use crate::games::proof::{Certify, Proof};
use crate::games::retune::RetuneState;
use crate::games::setup::Updates;
use crate::games::{Player, Priced};
use crate::kernel::{Clip, Vector};
use crate::learners::Rule;
use crate::measure::{BLOCK, MOST_POWER};
use crate::node::PriceList;
use crate::scalar::Real;
use crate::sets::board_pass::Proportions;
use crate::tree::in_pool;
use alloc::vec::Vec;
use core::marker::PhantomData;
use private::Private;
use setup::array_lengths;
use state::{Arrays, HeapStorage, State, arrays_in_use, lent};
use stated::HeapConstraints;

/// The weights of an average add up to less than two to this power, which the narrowest storage holds.
const TOTAL_WEIGHT: u32 = 32;

/// Self-play by the rule `R`, with the storage `S`, the private information `K` and these `UPDATES`.
#[derive(Clone)]
pub struct RuntimeSelfPlay<T: Real, R, S, K, const LANES: usize, const UPDATES: u8> {
    setup: RuntimeSetup<T, K, LANES>,
    state: State<T>,
    constraints: [HeapConstraints<T>; 2],
    /// The locks that were added at run time.
    added: AddedLocks<T>,
    /// Each player's rule, and the option `averaging`.
    rules: [R; 2],
    given_power: Option<u32>,
    iterations: u64,
    /// Whether the answers are the mended averages. A run to a target sets it, and an iteration clears it.
    is_mended: bool,
    /// What one `retune` tells the next. Its size of the payoffs is the largest of the leaves' amounts.
    retuning: RetuneState<T>,
    storage: PhantomData<S>,
}

/// A player's arrays and restrictions.
struct HeapSide<'a, T: Real> {
    arrays: Arrays<'a, T>,
    restrictions: Restrictions<'a, T, GivenPenalty<T>, HeapLists>,
}

/// The play in a player's arrays.
fn play_in<'a, T: Real, S: HeapStorage<T>>(
    [cumulative, play, ..]: &'a Arrays<'_, T>,
) -> impl Proportions<T> + use<'a, T, S> {
    S::play([cumulative, play])
}

/// Gives every move of both players its first state, in arrays of zeros.
fn play_uniformly<T: Real, S: HeapStorage<T>, const LANES: usize>(
    tables: &TreeTables,
    indexing: &Indexing<LANES>,
    state: &mut State<T>,
) {
    for ((player, mut arrays), stride) in state.parts().0.into_iter().enumerate().zip(indexing.strides()) {
        indexing.each_move(tables, player, |first, actions| {
            S::play_uniformly(lent(&mut arrays).map(|array| array.part_mut(first, actions * stride)), stride, actions);
            true
        });
    }
}

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8>
    RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    const UPDATES: Updates = Updates::numbered(UPDATES);
    /// Whether the second player learns against a copy of the first's old play, which lies behind the working memory.
    const SIMULTANEOUS: bool = matches!(Self::UPDATES, Updates::Simultaneous);

    /// The length of that copy.
    fn copy_length(setup: &RuntimeSetup<T, K, LANES>) -> u128 {
        if Self::SIMULTANEOUS { array_lengths(&setup.tables, &setup.indexing)[0] } else { 0 }
    }

    /// The size of the game that a `setup` makes.
    pub fn size_of(setup: &RuntimeSetup<T, K, LANES>) -> GameSize {
        setup.size::<S, R>(Self::copy_length(setup))
    }

    /// Makes the game, with a `rule` and perhaps the option `averaging`.
    ///
    /// # Errors
    ///
    /// There is no memory for it, or a number or a rank will not do.
    pub fn new<V: PartialOrd>(
        mut setup: RuntimeSetup<T, K, LANES>,
        (rule, given_power): (R, Option<u32>),
        rank: impl FnMut(u64, u64) -> V,
    ) -> Result<Self, Error> {
        let mut state = Self::allocate(&setup)?;
        let constraints = Self::finish(&mut setup, rank)?;
        play_uniformly::<T, S, LANES>(&setup.tables, &setup.indexing, &mut state);
        let mut retuning: RetuneState<T> = bytemuck::zeroed();
        retuning.payoff_size = setup.tables.largest_amount(setup.private.numbers());
        let (rules, added, storage) = ([rule.clone(), rule], AddedLocks::default(), PhantomData);
        let mut game = Self {
            setup,
            state,
            constraints,
            added,
            rules,
            given_power,
            iterations: 0,
            is_mended: false,
            retuning,
            storage,
        };
        // If the game will need threads, they start now.
        game.settle(None);
        Ok(game)
    }

    fn out_of_memory(setup: &RuntimeSetup<T, K, LANES>) -> Error {
        Error::OutOfMemory { bytes: Self::size_of(setup).bytes.try_into().unwrap_or(usize::MAX) }
    }

    /// Zeros for the state of a `setup`.
    fn allocate(setup: &RuntimeSetup<T, K, LANES>) -> Result<State<T>, Error> {
        let work = usize::try_from(setup.work() as u128 + Self::copy_length(setup)).ok();
        work.and_then(|work| {
            State::new(arrays_in_use::<T, S, R>(), array_lengths(&setup.tables, &setup.indexing), work)
        })
        .ok_or_else(|| Self::out_of_memory(setup))
    }

    /// Lists the boards of a `setup`, and works out its ranks, its numbers and its constraints.
    fn finish<V: PartialOrd>(
        setup: &mut RuntimeSetup<T, K, LANES>,
        rank: impl FnMut(u64, u64) -> V,
    ) -> Result<[HeapConstraints<T>; 2], Error> {
        let RuntimeSetup { tables, indexing, private, .. } = setup;
        let has_memory = indexing.list_boards(tables) && private.start((tables, indexing), rank)?;
        has_memory.then_some(()).ok_or_else(|| Self::out_of_memory(setup))?;
        Self::spell_out(setup)
    }

    /// Both players' constraints, on the boards of a `setup`.
    fn spell_out(setup: &RuntimeSetup<T, K, LANES>) -> Result<[HeapConstraints<T>; 2], Error> {
        let view = setup.indexing.view(&setup.tables);
        let own = |player: usize| {
            let own = setup.stated[player]
                .spell_out((&view.shape(), player), &setup.indexing)
                .ok_or_else(|| Self::out_of_memory(setup))?;
            own.check_penalty(setup.stated[player].strongest_pull()).map(|()| own)
        };
        Ok([own(0)?, own(1)?])
    }

    /// Its size.
    pub fn size(&self) -> GameSize {
        Self::size_of(&self.setup)
    }

    /// The iterations so far.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// The power of `t` in the averaging weight.
    fn power(&self) -> u32 {
        self.given_power.unwrap_or(R::AVERAGING).min(MOST_POWER)
    }

    /// The storage, as of the last iteration.
    fn storage(&self) -> S {
        S::new(self.retuning.payoff_size, self.iterations)
    }

    /// The weight of round `t`, and what the sums are multiplied by before it.
    ///
    /// Weights are relative to the last power of two in `t`, and at each new one the sums shrink.
    fn weight(power: u32, t: u64) -> (T, T) {
        let first = T::TWO.power(TOTAL_WEIGHT) * T::HALF.power(power + 1) / T::rounds(1 << t.ilog2());
        (
            first * T::mantissa(t).power(power),
            if t.is_power_of_two() && t > 1 { T::HALF.power(power + 1) } else { T::ONE },
        )
    }

    /// Does some `work` with the solver and both players, among other threads if the game is large enough for them.
    fn with_solver<Out: Send>(
        &mut self,
        work: impl FnOnce(Solver<'_, T, K, LANES, true>, [HeapSide<'_, T>; 2]) -> Out + Send,
    ) -> Out {
        let (RuntimeSetup { tables, indexing, private, stated, .. }, spare) = (&self.setup, self.setup.spare());
        let (view, ([first, second], memory), [own, other]) =
            (indexing.view(tables), self.state.parts(), &mut self.constraints);
        let (shape, hand_indices) = (&view.shape(), indexing.hand_indices.each_ref());
        let sides = [(0, first, own), (1, second, other)].map(|(player, arrays, constraints)| {
            let other = Terms { locks: self.added.table(player), entropy: stated[player].entropy, ..Terms::NONE };
            HeapSide {
                arrays,
                restrictions: Restrictions { constraints: stated[player].is_held().then_some(constraints), other },
            }
        });
        let solver = Solver { shape, hand_indices, terminals: private, spare, work: memory };
        in_pool(shape.is_shared(indexing.strides()), || work(solver, sides))
    }

    /// Makes a `measurement` with the solver and both players' answers.
    fn measure<Out: Send>(
        &mut self,
        measurement: impl FnOnce(Solver<'_, T, K, LANES, true>, [Measured<'_, T, S::Answer<'_>>; 2]) -> Out + Send,
    ) -> Out {
        let is_mended = self.is_mended;
        self.with_solver(|solver, mut sides| {
            let [first, second] = &mut sides;
            let measured = [(0, first), (1, second)].map(|(player, HeapSide { arrays, restrictions })| {
                restrictions.measured(
                    &solver.dealing(player),
                    S::answer(arrays.each_ref().map(|array| &**array)),
                    is_mended,
                )
            });
            measurement(solver, measured)
        })
    }

    /// Runs this many iterations. A player's plan joins its average while the other learns from it.
    pub fn run(&mut self, iterations: u64) {
        let (mut rules, power, large, before) =
            (self.rules.clone(), self.power(), self.retuning.payoff_size, self.iterations);
        let work = self.setup.work();
        self.is_mended &= iterations == 0;
        self.with_solver(|solver, mut sides| {
            let (work, copy) = solver.work.cut_mut(work);
            let mut solver = Solver { work, ..solver };
            for t in (0..iterations).map(|done| before + done + 1) {
                let (storage, (weight, shrink)) = (S::new(large, t), Self::weight(power, t));
                if shrink < T::ONE || t.is_multiple_of(BLOCK) {
                    sides.iter_mut().for_each(|side| storage.shrink(lent(&mut side.arrays), shrink));
                }
                if Self::SIMULTANEOUS {
                    let HeapSide { arrays, restrictions } = &mut sides[0];
                    let terms = restrictions.terms(&solver.dealing(0));
                    solver.add_plan(
                        (0, storage),
                        Opponent { state: S::for_descent(lent(arrays)), weight: Some(weight), terms },
                    );
                    copy.assign(S::for_descent(lent(arrays))[0]);
                }
                for (player, rule) in rules.iter_mut().enumerate() {
                    rule.tick();
                    let [first, second] = &mut sides;
                    let (own, other) = if player == 0 { (first, second) } else { (second, first) };
                    let ([cumulative, play, square_sums, ..], (limits, relaxation)) =
                        (lent(&mut own.arrays), own.restrictions.open(&solver.dealing(player)));
                    let share = T::count(power as usize + 1) / (T::rounds(t) + T::count(power as usize));
                    let learner = Learner {
                        rule,
                        state: [cumulative, play, square_sums],
                        limits,
                        relaxation,
                        rounds: t - 1,
                        share,
                    };
                    let ([play, sums], terms) = (
                        S::for_descent(lent(&mut other.arrays)),
                        other.restrictions.terms(&solver.dealing(1 - player)),
                    );
                    let opponent = match Self::SIMULTANEOUS && player == 1 {
                        true => Opponent { state: [copy.part_mut(0, play.len()), sums], weight: None, terms },
                        false => Opponent { state: [play, sums], weight: Some(weight), terms },
                    };
                    solver.take_turn((player, storage, Self::UPDATES), learner, opponent);
                }
            }
        });
        (self.rules, self.iterations) = (rules, before + iterations);
    }

    /// What a player wins under the average strategies.
    pub fn value(&mut self, player: Player) -> T {
        self.measure(|mut solver, sides| solver.value(player as usize, sides.each_ref().map(Measured::answer)))
    }

    /// Whether a player has rows, so that an average may lie outside its set.
    fn has_rows(&self) -> bool {
        self.setup.stated.iter().any(|stated| stated.has_rows())
    }
}

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8>
    Certify<T> for RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    const RELAXED: bool = true;
    const CURVED: bool = false;
    const FORECASTS: bool = true;
    const COARSE: bool = S::COARSE;
    const MENDS_FIRST: bool = true;

    fn advance(&mut self, iterations: u64) -> (u64, Option<Error>) {
        self.run(iterations);
        (self.iterations, None)
    }

    fn violation(&mut self) -> T {
        if self.has_rows() { self.measure(|solver, sides| solver.violation(sides)) } else { T::ZERO }
    }

    fn estimate(&mut self) -> T {
        self.measure(|mut solver, sides| solver.estimate(sides)).unwrap_or(T::INFINITY)
    }

    fn screen(&mut self) -> Option<T> {
        Some(self.estimate()).filter(|gap| gap.finite())
    }

    fn prove(&mut self) -> Result<Proof<T>, Error> {
        self.measure(|mut solver, sides| solver.prove(sides))
    }

    fn choose_answer(&mut self, mended: bool) -> bool {
        let mended = mended && self.has_rows() && self.measure(|solver, mut sides| solver.mend(&mut sides)).is_ok();
        core::mem::replace(&mut self.is_mended, mended) != mended
    }
}

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8>
    Priced<T> for RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    // Which rows a `prob` with `*` has depends on the boards that are solved. So it gets one price, for loosening them all.
    fn prices(&mut self, player: Player, prices: &mut [T]) -> Result<usize, Error> {
        let mut found = Vec::new();
        self.measure(|mut solver, sides| solver.prices(player as usize, sides, |price| found.push(price)))?;
        let (RuntimeSetup { tables, indexing, stated, .. }, mut found) = (&self.setup, found.into_iter());
        PriceList::fill(prices, |list| {
            for count in stated[player as usize].row_counts((&indexing.view(tables).shape(), indexing)) {
                list.push(found.by_ref().take(count).fold(T::ZERO, |sum, price| sum + price), T::ONE);
            }
            Ok(())
        })
    }
}
