//! Studying and locking a game on the heap.

use super::change::carry_over;
use super::private::Private;
use super::setup::RuntimeSetup;
use super::state::HeapStorage;
use super::suits::Symmetries;
use super::{RuntimeSelfPlay, play_uniformly};
use crate::conflict::Conflict;
use crate::games::Player;
use crate::games::study::{StudyError, Subject};
use crate::games::written::restrictions::Restrictions;
use crate::games::written::solver::Solver;
use crate::games::written::study::{AddedLocks, Paths, Play, Reader, written_subject};
use crate::games::written::terms::{Answer, Terms};
use crate::learners::Rule;
use crate::scalar::Real;
use crate::sets::board_pass::Masses;
use crate::tree::in_pool;

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8>
    RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    /// The answers with these `masses`, under the `added` locks and the `constraints`.
    fn play_of<'a>(
        (setup, added): (&'a RuntimeSetup<T, K, LANES>, &'a AddedLocks<T>),
        (constraints, is_mended): (&'a [super::HeapConstraints<T>; 2], bool),
        masses: [S::Answer<'a>; 2],
    ) -> Play<'a, T, S::Answer<'a>, LANES> {
        let view = setup.indexing.view(&setup.tables);
        let answers = [0, 1].map(|player| {
            let rows = ((&view.shape(), player), setup.indexing.strides()[player]);
            let (terms, mended) = constraints[player].read(rows, Terms { locks: added.table(player), ..Terms::NONE });
            Answer { masses: masses[player], terms, mended: if is_mended { mended } else { &[] } }
        });
        Play { paths: setup.paths(), answers }
    }

    /// [`RuntimeGame::probability`](super::RuntimeGame::probability).
    pub fn probability(&self, player: Player, infoset: &str, action: &str) -> Option<T> {
        let play = Self::play_of(
            (&self.setup, &self.added),
            (&self.constraints, self.is_mended),
            self.state.arrays().map(S::answer),
        );
        play.probability(player as usize, infoset, action)
    }

    fn added(&mut self) -> (Paths<'_, LANES>, AddedLocks<T>) {
        (self.setup.paths(), self.added.clone())
    }

    fn reader(&mut self) -> Reader<'_, T, K, S::Answer<'_>, LANES> {
        let (arrays, work) = self.state.parts();
        let masses = arrays.map(|arrays| S::answer(arrays.map(|array| &*array)));
        let play = Self::play_of((&self.setup, &self.added), (&self.constraints, self.is_mended), masses);
        Reader { play, terminals: &self.setup.private, spare: self.setup.spare(), work }
    }

    /// Takes other locks. If they tell other suits apart than the last, the game is laid out anew.
    fn relock(&mut self, mut added: AddedLocks<T>) -> Result<(), StudyError> {
        let symmetries = self.setup.symmetries_under(&added);
        if symmetries == self.setup.indexing.symmetries {
            added.list_moves(&self.setup.paths(), self.constraints.each_ref().map(|own| Some(own.locks())))?;
            self.remember();
        } else {
            let setup = self.setup.with_symmetries(symmetries).ok_or_else(|| Self::out_of_memory(&self.setup))?;
            let (mut state, mut constraints) = (Self::allocate(&setup)?, Self::spell_out(&setup)?);
            added.list_moves(&setup.paths(), constraints.each_ref().map(|own| Some(own.locks())))?;
            self.remember();
            play_uniformly::<T, S, LANES>(&setup.tables, &setup.indexing, &mut state);
            carry_over::<T, R, S, LANES>(
                (&setup.tables, self.storage()),
                (&self.setup.indexing, &self.state),
                (&setup.indexing, &mut state),
            );
            constraints.iter_mut().zip(&mut self.constraints).for_each(|(new, old)| new.inherit(old));
            (self.setup, self.state, self.constraints) = (setup, state, constraints);
            self.adopt_if(true, added);
            return Ok(());
        }
        self.adopt_if(self.iterations > 0, added);
        Ok(())
    }

    /// Goes on under the `added` locks. Its answer is the present play already, unless it `has_run`.
    fn adopt_if(&mut self, has_run: bool, added: AddedLocks<T>) {
        self.added = added;
        if has_run { self.adopt() } else { self.settle(Some(T::ONE)) }
    }

    /// The lowest loss of the opponent of a `player` who follows some `locks`, and elsewhere the answer. Since those may tell
    /// any suits apart, it goes over all boards.
    fn lowest_against(&mut self, player: usize, locks: &AddedLocks<T>) -> Result<T, StudyError> {
        let none = Symmetries::new(self.setup.indexing.symmetries.suits(), |_, _| false);
        let setup = self.setup.with_symmetries(none).ok_or_else(|| Self::out_of_memory(&self.setup))?;
        let (mut added, mut constraints, opponent) = (self.added.clone(), Self::spell_out(&setup)?, 1 - player);
        added.list_moves(&setup.paths(), constraints.each_ref().map(|own| Some(own.locks())))?;
        let plays = self.reader().play.write_all(player, &setup.indexing, locks);
        let (view, mut work) = (setup.indexing.view(&setup.tables), alloc::vec![T::ZERO; setup.work()]);
        let (shape, hand_indices) = (&view.shape(), setup.indexing.hand_indices.each_ref());
        let mut solver = Solver::<T, K, LANES, true> {
            shape,
            hand_indices,
            terminals: &setup.private,
            spare: setup.spare(),
            work: &mut work,
        };
        let other = Terms { locks: added.table(opponent), ..Terms::NONE };
        let mut own = Restrictions { constraints: Some(&mut constraints[opponent]), other };
        // Any strategy will do for the search for a feasible one.
        let (dealing, uniform) = (solver.dealing(opponent), crate::sets::board_pass::Uniform);
        own.settle(&dealing, uniform, None);
        let own = own.measured(&dealing, uniform, false);
        let lowest = || solver.lowest_payoff(opponent, own, Answer::plain(Masses([&plays[..]; 2])));
        Ok(in_pool(shape.is_shared(setup.indexing.strides()), lowest)?)
    }

    /// The first constraints that nothing meets. It leaves the game unfit for use.
    pub fn conflict(&mut self) -> Option<Conflict> {
        let view = self.setup.indexing.view(&self.setup.tables);
        let written =
            self.setup.stated.each_ref().map(|stated| stated.written_with_rows((&view.shape(), &self.setup.indexing)));
        let mut found = self.with_solver(|solver, sides| {
            sides.into_iter().zip(&written).enumerate().find_map(|(player, (side, written))| {
                side.restrictions
                    .constraints?
                    .conflict((&solver.dealing(player), crate::sets::board_pass::Uniform), written)
            })
        })?;
        // Which rows there are depends on the boards that are solved.
        found.constraints.iter_mut().for_each(|constraint| constraint.rows.clear());
        Some(found)
    }
}

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8>
    Subject<T> for RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    written_subject!();
}
