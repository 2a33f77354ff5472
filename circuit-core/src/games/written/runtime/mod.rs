//! Written games whose trees or sizes come at run time. They lie on the heap, and run on the same solver as the others.

mod change;
mod indexing;
mod node;
mod packed;
mod private;
mod public;
mod saved;
mod setup;
mod state;
mod suits;
mod tables;
mod tree;

circuit_macros::layout_module!();

pub use node::{GameNode, HandValues, PathError};
pub use packed::{Compact, Packed};
pub use private::{HeapDeal, HeapTypes};
pub use public::RuntimeGame;
pub use setup::{DealOptions, GameSize, RuntimeSetup};
pub use tree::{Tree, WrittenTree};

use super::solver::Solver;
use crate::error::Error;
use crate::games::proof::{Certify, Proof};
use crate::games::retune::RetuneState;
use crate::kernel::{Clip, Vector};
use crate::games::setup::Updates;
use crate::learners::{Midpoint, Rule};
use crate::measure::{BLOCK, MOST_POWER};
use crate::scalar::Real;
use crate::tree::{Move, Width, in_pool};
use core::marker::PhantomData;
use indexing::Indexing;
use private::{Private, boards_of};
use setup::array_lengths;
use state::{Arrays, HeapStorage, State, arrays_in_use, lent};
use tables::TreeTables;

/// The weights of an average add up to less than two to this power, which the narrowest storage holds.
const TOTAL_WEIGHT: u32 = 32;

/// Self-play by the rule `R`, with the storage `S` and the private information `K`. The players take turns.
#[derive(Clone)]
pub struct RuntimeSelfPlay<T: Real, R, S, K, const LANES: usize, const UPDATES: u8> {
    setup: RuntimeSetup<K, LANES>,
    state: State<T>,
    /// Each player's rule, and the option `averaging`.
    rules: [R; 2],
    given_power: Option<u32>,
    iterations: u64,
    /// What one `retune` tells the next. Its size of the payoffs is the largest of the tree's numbers.
    retuning: RetuneState<T>,
    storage: PhantomData<S>,
}

/// Gives every move of both players its first state, in arrays of zeros.
fn play_uniformly<T: Real, S: HeapStorage<T>, const LANES: usize>(
    tables: &TreeTables,
    indexing: &Indexing<LANES>,
    state: &mut State<T>,
) {
    let view = indexing.view(tables);
    let shape = &view.shape();
    for ((player, mut arrays), stride) in state.parts().0.into_iter().enumerate().zip(indexing.strides()) {
        for board in (0..tables.streets()).flat_map(|street| boards_of(shape, street)) {
            let start = shape.start(player, board.street, board.number, Width::Lanes(stride));
            let board_rows = shape.board_rows(player, board.street, stride);
            for Move { first, actions, .. } in board_rows.moves.iter().map(Move::read) {
                let rows =
                    lent(&mut arrays).map(|array| array.part_mut(start + board_rows.kept(first), actions * stride));
                S::play_uniformly(rows, stride, actions);
            }
        }
    }
}

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8>
    RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    /// The size of the game that a `setup` makes.
    pub fn size_of(setup: &RuntimeSetup<K, LANES>) -> GameSize {
        setup.size::<T, S, R>()
    }

    /// Makes the game, with a `rule` and perhaps the option `averaging`.
    ///
    /// # Errors
    ///
    /// There is no memory for it, or a number or a rank will not do.
    pub fn new<V: PartialOrd>(
        mut setup: RuntimeSetup<K, LANES>,
        (rule, given_power): (R, Option<u32>),
        rank: impl FnMut(u64, u64) -> V,
    ) -> Result<Self, Error> {
        let mut state = Self::allocate(&setup)?;
        Self::finish(&mut setup, rank)?;
        play_uniformly::<T, S, LANES>(&setup.tables, &setup.indexing, &mut state);
        let mut retuning: RetuneState<T> = bytemuck::zeroed();
        retuning.payoff_size = setup.private.numbers().largest();
        let rules = [rule.clone(), rule];
        let mut game = Self { setup, state, rules, given_power, iterations: 0, retuning, storage: PhantomData };
        // If the game will need threads, they start now.
        game.with_solver(|_, _| ());
        Ok(game)
    }

    fn out_of_memory(setup: &RuntimeSetup<K, LANES>) -> Error {
        Error::OutOfMemory { bytes: Self::size_of(setup).bytes.try_into().unwrap_or(usize::MAX) }
    }

    /// Zeros for the state of a `setup`.
    fn allocate(setup: &RuntimeSetup<K, LANES>) -> Result<State<T>, Error> {
        State::new(arrays_in_use::<T, S, R>(), array_lengths(&setup.tables, &setup.indexing), setup.work::<T>())
            .ok_or_else(|| Self::out_of_memory(setup))
    }

    /// Lists the boards of a `setup`, and works out its ranks and its numbers.
    fn finish<V: PartialOrd>(setup: &mut RuntimeSetup<K, LANES>, rank: impl FnMut(u64, u64) -> V) -> Result<(), Error> {
        let RuntimeSetup { tables, indexing, private, .. } = setup;
        let has_memory = indexing.list_boards(tables) && private.start((tables, indexing), rank)?;
        has_memory.then_some(()).ok_or_else(|| Self::out_of_memory(setup))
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

    /// Does some `work` with the solver and both players' arrays, among other threads if the game is large enough for them.
    fn with_solver<Out: Send>(
        &mut self,
        work: impl FnOnce(Solver<'_, T, K, LANES>, [Arrays<'_, T>; 2]) -> Out + Send,
    ) -> Out {
        let (RuntimeSetup { tables, indexing, private, .. }, spare) = (&self.setup, self.setup.spare::<T>());
        let (view, (arrays, memory)) = (indexing.view(tables), self.state.parts());
        let (shape, hand_indices) = (&view.shape(), indexing.hand_indices.each_ref());
        let solver = Solver { shape, hand_indices, terminals: private, spare, work: memory };
        in_pool(shape.is_shared(indexing.strides()), || work(solver, arrays))
    }

    /// Does some `work` with the solver and both players' answers.
    fn measure<Out: Send>(
        &mut self,
        work: impl FnOnce(Solver<'_, T, K, LANES>, [S::Answer<'_>; 2]) -> Out + Send,
    ) -> Out {
        self.with_solver(|solver, arrays| work(solver, arrays.map(|arrays| S::answer(arrays.map(|array| &*array)))))
    }

    /// Runs this many iterations. A player's plan joins its average while the other learns from it.
    pub fn run(&mut self, iterations: u64) {
        let (mut rules, power, large, before) =
            (self.rules.clone(), self.power(), self.retuning.payoff_size, self.iterations);
        self.with_solver(|mut solver, mut arrays| {
            for t in (0..iterations).map(|done| before + done + 1) {
                let (storage, (weight, shrink)) = (S::new(large, t), Self::weight(power, t));
                if shrink < T::ONE || t.is_multiple_of(BLOCK) {
                    arrays.iter_mut().for_each(|arrays| storage.shrink(lent(arrays), shrink));
                }
                for (player, rule) in rules.iter_mut().enumerate() {
                    rule.tick();
                    let [first, second] = arrays.each_mut().map(lent);
                    let ([cumulative, play, square_sums, ..], other) =
                        if player == 0 { (first, second) } else { (second, first) };
                    let (state, other) = ([cumulative, play, square_sums], (Some(weight), S::for_descent(other)));
                    if const { matches!(Updates::numbered(UPDATES), Updates::Midpoint) } {
                        solver.observe((player, storage), (&Midpoint(rule.clone()), state), other);
                    } else {
                        solver.observe((player, storage), (rule, state), other);
                    }
                }
            }
        });
        (self.rules, self.iterations) = (rules, before + iterations);
    }

    /// What the first player wins under the average strategies.
    pub fn value(&mut self) -> T {
        self.measure(|mut solver, answers| solver.value(answers))
    }
}

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8> Certify<T>
    for RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    const RELAXED: bool = false;
    const CURVED: bool = false;
    const FORECASTS: bool = true;
    const COARSE: bool = S::COARSE;

    fn advance(&mut self, iterations: u64) -> (u64, Option<Error>) {
        self.run(iterations);
        (self.iterations, None)
    }

    fn violation(&mut self) -> T {
        T::ZERO
    }

    fn estimate(&mut self) -> T {
        self.measure(|mut solver, answers| solver.estimate(answers))
    }

    fn prove(&mut self) -> Result<Proof<T>, Error> {
        Ok(self.measure(|mut solver, answers| solver.prove(answers)))
    }

    fn choose_answer(&mut self, _: bool) -> bool {
        false
    }
}
