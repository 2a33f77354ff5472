//! A player's treeplex in a game that is written in the macro.

use super::columns::{Columns, columns_bytes, each_board};
use super::pages::{self, Masses};
use crate::checkpoint::{HEAD, Kind, Persist, Site, Tape, WORD};
use crate::error::Error;
use crate::geometry::treeplex::{self, Lock, Locked, Locks, clear_locked, geometry, locked_sets};
use crate::kernel::{Aligned, Clip, Vector};
use crate::learners::{RULE_BYTES, sets_bytes, transfer_rule, transfer_set};
use crate::learners::{Rule, recenter, regrets, rescale};
use crate::node::{Bounds, Extent, Facts, Geometry, Infoset, Learner, Names, Node, Part, walk};
use crate::scalar::Real;
use crate::state::{Derived, Learned, Scratch};
use crate::tree::{Board, Flow, Hand, Move, Page, Roster, Shape, Sheet, Tree, Walk, Width};
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// The strategies of the `PLAYER` of the tree `P`, in sequence form.
///
/// It computes what a game file's treeplex would. The sizes are those that the tree's [`Shape`] gives.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct WrittenTreeplex<
    T,
    R,
    L,
    P,
    const PLAYER: usize,
    const LANES: usize,
    const STATE: usize,
    const TALLIES: usize,
    const WORK: usize,
> {
    /// The update rule.
    pub rule: R,
    /// The locked probabilities.
    pub locks: L,
    roster: Derived<Roster<LANES>>,
    memory: Learned<Aligned<T, STATE>>,
    play: Learned<Aligned<T, STATE>>,
    tallies: Learned<[T; TALLIES]>,
    work: Scratch<Aligned<T, WORK>>,
    tree: PhantomData<fn() -> P>,
}

/// A treeplex whose learners a game can run in their lanes, without going through its coordinates.
pub trait InLanes<T: Real, const LANES: usize>: Node<T> + Persist<T> {
    /// The update rule.
    type Rule: Rule<T> + Sync;

    /// Gives lanes to just these hands. Those that had one keep what they have learned.
    fn seat(&mut self, roster: &Roster<LANES>);
    /// The plays.
    fn play(&self) -> &[T];
    /// Begins a round. Returns the rule, with the memory, the plays and the tallies.
    fn begin_round(&mut self) -> (&Self::Rule, [&mut [T]; 3]);
    /// As [`Learner::recenter`], with masses that lie in lanes.
    fn recenter_lanes(&mut self, masses: &[T]);
    /// Writes the coordinates of the plan with these proportions.
    fn write_plan(&mut self, masses: Masses<'_, T>, out: &mut [T]);
    /// As [`Persist::transfer`], and returns the hands that the checkpoint has.
    fn transfer_lanes(&mut self, tape: &mut Tape<'_>, site: Site<'_, T>) -> Columns<LANES>;
}

/// What a pass over a treeplex reads.
#[derive(Clone, Copy)]
struct Seating<'a, T, const LANES: usize> {
    shape: &'static Shape,
    player: usize,
    roster: &'a Roster<LANES>,
    locks: &'a [Lock<T>],
}

impl<'a, T: Real, const LANES: usize> Seating<'a, T, LANES> {
    fn flow(self) -> Flow {
        Flow { player: self.player, stride: self.roster.stride() }
    }

    fn page(self, board: Board) -> Page {
        self.shape.page(self.player, board.street, self.roster.stride())
    }

    /// A board's first entry.
    fn start(self, board: Board, width: Width) -> usize {
        self.shape.start(self.player, board.street, board.number, width)
    }

    fn lanes(self) -> Width {
        Width::Lanes(self.roster.stride())
    }

    /// Shows `visit` each of a board's coordinates, from zero, with its place among the working rows.
    fn pair_up(self, board: Board, visit: impl FnMut(usize, usize)) {
        let Self { shape, player, .. } = self;
        let sizes = [shape.kept(player, board.street, Width::Hands), shape.hands(player, board.street)];
        pages::pair_up(self.page(board), sizes, self.roster.lanes_on(shape, player, board), visit);
    }

    /// The locked sets of a move, each with its lane.
    fn locked(self, board: Board, chosen: Move) -> impl Iterator<Item = (Locked<'a, T>, usize)> {
        let hands = self.shape.hands(self.player, board.street);
        let first = self.start(board, Width::Hands) + Page { stride: hands, ..self.page(board) }.kept(chosen.first);
        let from = self.locks.after(self.locks.partition_point(|lock| (lock.first as usize) < first));
        locked_sets(from).take_while(move |locked| locked.set.first < first + hands).map(move |locked| {
            (
                locked,
                self.roster.lane(Hand::numbered(locked.set.first - first, self.shape.hand).past(board.mask).number()),
            )
        })
    }

    /// Makes the plays of a move keep its locks.
    fn impose(self, board: Board, chosen: Move, play: &mut [T]) {
        let page = self.page(board);
        for (locked, lane) in self.locked(board, chosen) {
            locked.placed(page.kept(chosen.first) + lane, page.stride).impose(T::ONE, play);
        }
    }

    /// A move's sets in a checkpoint. `state` has the memory, the plays and the tallies.
    fn transfer<R: Rule<T>>(
        self,
        tape: &mut Tape<'_>,
        columns: &Columns<LANES>,
        (board, chosen): (Board, Move),
        [memory, play, tallies]: [&mut [T]; 3],
    ) {
        let page = self.page(board);
        let first = self.start(board, self.lanes()) + page.kept(chosen.first);
        tape.shape(chosen.actions);
        // A hand that the checkpoint lacks begins afresh.
        if tape.adopts() {
            let rows = chosen.actions * page.stride;
            [&mut *memory, &mut *tallies].into_iter().for_each(|entries| entries.part_mut(first, rows).fill(T::ZERO));
            play.part_mut(first, rows).fill(T::ONE / T::count(chosen.actions));
        }
        self.locked(board, chosen).for_each(|(locked, _)| locked.digest(tape, locked.set.first));
        let mut locks = self.locked(board, chosen).peekable();
        for lane in columns.lanes() {
            let locked = locks.next_if(|lock| lock.1 == lane).map(|lock| lock.0);
            let set = Infoset { first: first + lane, stride: page.stride, ..Infoset::root(chosen.actions) };
            transfer_set::<T, R>(tape, (set, set.first), [memory, play, tallies], |action| locked?.fixed(action));
        }
    }

    /// Shows `visit` each move on each board, with the board's plays.
    fn each_move(self, play: &mut [T], mut visit: impl FnMut(Board, Move, &mut [T])) {
        for street in 0..self.shape.streets.len() {
            for board in (0..self.shape.boards(street)).map(|number| self.shape.board(street, number).0) {
                let play = play.after_mut(self.start(board, self.lanes()));
                self.page(board).moves.iter().for_each(|chosen| visit(board, Move::read(chosen), play));
            }
        }
    }

    /// Writes `scale` times the coordinates of the plan that `descend` multiplies out, or adds them if `ADD`.
    fn write<const ADD: bool>(
        self,
        work: &mut [T],
        scale: T,
        out: &mut [T],
        descend: impl Fn(Page, usize, &mut [T]) + Sync,
    ) {
        let enter = |Sheet { board, plans, books: [out], .. }: Sheet<'_, T, 1>| {
            descend(self.page(board), self.start(board, self.lanes()), plans);
            self.pair_up(
                board,
                |s, at| if ADD { out.bump(s, scale * plans.at(at)) } else { out.put(s, scale * plans.at(at)) },
            );
        };
        let (Self { shape, player, .. }, leave) = (self, |_: Sheet<'_, T, 1>| ());
        let books = [(player, Width::Hands)];
        Walk { shape, down: self.flow(), up: Flow::NONE, spare: 0, books, enter, leave }.run(work, [out]);
    }

    /// Takes a loss up the tree, with `leave` for the moves of each board, and returns its value.
    fn read(self, work: &mut [T], loss: &[T], state: [&mut [T]; 3], leave: impl Fn(Sheet<'_, T, 3>) + Sync) -> T {
        let enter = |Sheet { board, losses, .. }: Sheet<'_, T, 3>| {
            let loss = loss.after(self.start(board, Width::Hands));
            self.pair_up(board, |s, at| losses.put(at, loss.at(s)));
        };
        let (Self { shape, player, .. }, spare) = (self, self.roster.stride());
        let books = [(player, self.lanes()); 3];
        Walk { shape, down: Flow::NONE, up: self.flow(), spare, books, enter, leave }.run(work, state).total()
    }
}

/// Moves each of `rows` rows from the lanes of one roster to those of another. A new hand gets zero.
fn reseat<T: Real, const LANES: usize>(
    entries: &mut [T],
    rows: usize,
    [old, new]: [&Roster<LANES>; 2],
    spare: &mut [T],
) {
    let mut shift = |row: usize| {
        spare.assign(entries.part(row * old.stride(), old.stride()));
        let moved = entries.part_mut(row * new.stride(), new.stride());
        moved.fill(T::ZERO);
        for (entry, lane) in moved.iter_mut().zip(new.hands().map(|hand| old.lane(hand))) {
            *entry = if lane < old.count() { spare.at(lane) } else { T::ZERO };
        }
    };
    if new.stride() <= old.stride() {
        (0..rows).for_each(&mut shift)
    } else {
        (0..rows).rev().for_each(&mut shift)
    }
    entries.part_mut(rows * new.stride(), rows * old.stride().saturating_sub(new.stride())).fill(T::ZERO);
}

/// Moves the learners of a move to the `masses` in its rows. The memory and the plays are the board's.
fn recenter_move<T: Real>(page: Page, chosen: Move, masses: (&[T], T), [memory, play]: [&mut [T]; 2]) {
    let set = |first: usize| Infoset { first, stride: page.stride, ..Infoset::root(chosen.actions) };
    (0..page.stride).for_each(|lane| recenter([set(lane), set(page.kept(chosen.first) + lane)], masses, memory, play));
}

/// The implementations, which all have the same parameters.
macro_rules! for_any {
    ($(impl $Trait:path { $($items:tt)* })*) => {$(
        impl<
            T: Real,
            R: Rule<T> + Sync,
            L: Locks<T>,
            P: Tree,
            const PLAYER: usize,
            const LANES: usize,
            const STATE: usize,
            const TALLIES: usize,
            const WORK: usize,
        > $Trait for WrittenTreeplex<T, R, L, P, PLAYER, LANES, STATE, TALLIES, WORK>
        {
            $($items)*
        }
    )*};
}

/// What a pass over `$treeplex` reads. It leaves the other fields free.
macro_rules! seating {
    ($treeplex:ident) => {
        Seating { shape: P::SHAPE, player: PLAYER, roster: &$treeplex.roster, locks: $treeplex.locks.list() }
    };
}

for_any! {
    impl InLanes<T, LANES> {
        type Rule = R;

        fn seat(&mut self, roster: &Roster<LANES>) {
            let rows = P::SHAPE.entries(PLAYER, Width::Lanes(1));
            for entries in [&mut self.memory.0[..], &mut self.play.0, &mut *self.tallies] {
                if self.roster.count() > 0 && !entries.is_empty() {
                    reseat(entries, rows, [&self.roster, roster], &mut self.work.0);
                }
            }
            let seating = Seating { roster, ..seating!(self) };
            seating.each_move(&mut self.play.0, |board, chosen, play| {
                let (page, uniform) = (seating.page(board), T::ONE / T::count(chosen.actions));
                for row in chosen.first..chosen.first + chosen.actions {
                    let lanes = play.part_mut(page.kept(row), page.stride);
                    lanes.after_mut(if self.roster.count() == 0 { 0 } else { roster.count() }).fill(uniform);
                    for (play, hand) in lanes.iter_mut().zip(roster.hands()).take_while(|_| self.roster.count() > 0) {
                        *play = if self.roster.lane(hand) < self.roster.count() { *play } else { uniform };
                    }
                }
            });
            (*self.roster).clone_from(roster);
        }

        #[inline]
        fn play(&self) -> &[T] {
            &self.play.0
        }

        #[inline]
        fn begin_round(&mut self) -> (&R, [&mut [T]; 3]) {
            self.rule.tick();
            (&self.rule, [&mut self.memory.0, &mut self.play.0, &mut *self.tallies])
        }

        fn recenter_lanes(&mut self, masses: &[T]) {
            let (all, seating) = (self.regrets(), seating!(self));
            seating.each_move(&mut self.play.0, |board, chosen, play| {
                let (start, page) = (seating.start(board, seating.lanes()), seating.page(board));
                let state = [self.memory.0.after_mut(start), play];
                recenter_move(page, chosen, (masses.after(start + page.kept(chosen.first)), all), state);
            });
        }

        fn write_plan(&mut self, masses: Masses<'_, T>, out: &mut [T]) {
            let descend = |page, start, plans: &mut [T]| pages::descend_by(page, masses.after(start), plans);
            seating!(self).write::<false>(&mut self.work.0, T::ONE, out, descend);
        }

        fn transfer_lanes(&mut self, tape: &mut Tape<'_>, site: Site<'_, T>) -> Columns<LANES> {
            tape.head(Kind::WrittenTreeplex, &site, Self::FACTS.dim);
            tape.shape(P::DIGEST as usize);
            transfer_rule(&mut self.rule, tape);
            let (seating, columns) = (seating!(self), Columns::transfer(tape, P::SHAPE.hands(PLAYER, 0), &self.roster));
            let mut state = [&mut self.memory.0[..], &mut self.play.0, &mut *self.tallies];
            let rows = P::SHAPE.entries(PLAYER, Width::Lanes(1));
            tape.shape(rows);
            each_board(P::SHAPE, Board::EMPTY, &mut |board| {
                for chosen in seating.page(board).moves.iter().map(Move::read).filter(|chosen| chosen.actions > 1) {
                    seating.transfer::<R>(tape, &columns, (board, chosen), state.each_mut().map(|entries| &mut **entries));
                }
            });
            tape.shape(0);
            if tape.loads() {
                state.into_iter().for_each(|entries| columns.spread(entries, rows));
            }
            if tape.adopts() {
                self.adopt();
            }
            columns
        }
    }

    impl Persist<T> {
        const BYTES: usize = {
            let (hands, rows) = (P::SHAPE.hands(PLAYER, 0), P::SHAPE.entries(PLAYER, Width::Lanes(1)));
            HEAD + (3 + rows / 2) * WORD + RULE_BYTES + columns_bytes(hands) + (hands + 1) * sets_bytes::<T, R>(rows / 2, rows)
        };

        fn transfer(&mut self, tape: &mut Tape<'_>, site: Site<'_, T>) {
            self.transfer_lanes(tape, site);
        }
    }

    impl Node<T> {
        fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
            let play = &self.play.0;
            let descend = |page, start, plans: &mut [T]| pages::descend(page, play.after(start), plans, T::ZERO, &mut []);
            seating!(self).write::<ADD>(&mut self.work.0, scale, out, descend);
        }

        fn observe(&mut self, loss: &[T]) -> T {
            self.rule.tick();
            let (seating, rule) = (seating!(self), &self.rule);
            let state = [&mut self.memory.0[..], &mut self.play.0, &mut *self.tallies];
            seating.read(&mut self.work.0, loss, state, |Sheet { board, losses, spare, books, .. }| {
                let page = seating.page(board);
                if const { !L::ANY } {
                    return pages::learn(page, rule, books, losses, spare);
                }
                let [memory, play, tallies] = books;
                for one in page.moves.iter().rev() {
                    let (chosen, moves) = (Move::read(one), core::slice::from_ref(one));
                    seating.locked(board, chosen).for_each(|locked| pages::redirect(page, chosen, locked, play, losses));
                    pages::learn(Page { moves, ..page }, rule, [memory, play, tallies], losses, spare);
                    seating.impose(board, chosen, play);
                }
            })
        }
    }

    impl Part<T> {
        const FACTS: Facts = Facts {
            averaging: R::AVERAGING,
            forgets: R::FORGETS,
            unanchored: !R::ANCHORS,
            work: treeplex::work(P::SHAPE.dim(PLAYER)),
            infosets: P::SHAPE.infosets_before(PLAYER, P::SHAPE.streets.len()),
            sequence_form: true,
            ..Facts::plain(P::SHAPE.dim(PLAYER))
        };

        walk!(|leaf, visitor| visitor.learner(leaf));

        fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
            if self.roster.count() == 0 {
                let mut everyone: Roster<LANES> = bytemuck::zeroed();
                everyone.fill(P::SHAPE, PLAYER, |_| true);
                self.seat(&everyone);
            }
            if fresh {
                self.adopt();
            }
            Ok(treeplex::bounds(Self::FACTS.infosets))
        }

        fn preview(&mut self, loss: &[T]) -> T {
            let (seating, play) = (seating!(self), Masses([&self.play.0; 2]));
            seating.read(&mut self.work.0, loss, [&mut [], &mut [], &mut []], |Sheet { board, losses, .. }| {
                pages::back_up(seating.page(board), Some(play.after(seating.start(board, seating.lanes()))), losses);
            })
        }

        fn extent(&self, _: usize) -> Extent<T> {
            Extent::probability(P::SHAPE.depth[PLAYER & 1])
        }

        #[inline]
        fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
            if index < P::SHAPE.hands(PLAYER, 0) {
                return Some(Infoset { first: index, names: Names::Hidden, ..Infoset::root(1) });
            }
            let spot = P::SHAPE.spot(PLAYER, index)?;
            let labels = if LABELS { P::TEXT.labels(PLAYER, spot.street) } else { None };
            Some(Infoset { names: labels.map_or(Names::Hidden, |labels| Names::File(labels, spot.turn)), ..P::SHAPE.place(spot) })
        }
    }

    impl Learner<T> {
        #[inline]
        fn forgetting(&self) -> T {
            self.rule.forgetting()
        }

        fn regrets(&self) -> T {
            let used = P::SHAPE.entries(PLAYER, seating!(self).lanes());
            regrets::<T, R>(self.memory.0.part(0, used), self.tallies.part(0, used))
        }

        fn rescale(&mut self, factor: T) {
            let used = P::SHAPE.entries(PLAYER, seating!(self).lanes());
            rescale::<T, R>(self.memory.0.part_mut(0, used), self.tallies.part_mut(0, used), factor);
        }

        fn recenter(&mut self, masses: &mut [T], all: T) {
            clear_locked(self.locks.list(), masses);
            let (seating, state) = (seating!(self), [&mut self.memory.0[..], &mut self.play.0, &mut []]);
            seating.read(&mut self.work.0, masses, state, |Sheet { board, losses, books: [memory, play, _], .. }| {
                let page = seating.page(board);
                for chosen in page.moves.iter().map(Move::read) {
                    recenter_move(page, chosen, (losses.after(chosen.first * page.stride), all), [memory, play]);
                }
            });
            self.adopt();
        }

        fn adopt(&mut self) {
            if const { L::ANY } {
                let seating = seating!(self);
                seating.each_move(&mut self.play.0, |board, chosen, play| seating.impose(board, chosen, play));
            }
        }
    }

    impl Geometry<T> {
        geometry!(|treeplex| treeplex.locks.list());
    }
}
