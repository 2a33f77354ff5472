//! A player's treeplex in a game that is written in the macro.

use super::board_pass::{self, Masses, Proportions};
use super::columns::{Columns, columns_bytes, each_board};
use crate::checkpoint::{Archive, HEAD, Kind, Persist, Site, WORD};
use crate::error::Error;
use crate::geometry::treeplex::{self, Lock, Locked, Locks, clear_locked, geometry, locked_sets};
use crate::kernel::{Clip, Vector};
use crate::learners::{RULE_BYTES, averaging, sets_bytes, transfer_rule, transfer_set};
use crate::learners::{Rule, recenter, regrets, rescale};
use crate::node::{Bounds, Extent, Facts, Geometry, Infoset, Learner, Names, Node, Part, Reader, Visitor};
use crate::scalar::Real;
use crate::state::{Derived, Learned, Scratch};
use crate::tree::{Board, BoardBuffers, BoardRows, Flow, Hand, HandIndex, Move, Shape, StaticTree, Walk, Width};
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
    const SQUARE_SUMS: usize,
    const WORK: usize,
> {
    /// The update rule.
    pub rule: R,
    /// The locked probabilities.
    pub locks: L,
    hand_index: Derived<HandIndex<LANES>>,
    cumulative: Learned<[T; STATE]>,
    play: Learned<[T; STATE]>,
    square_sums: Learned<[T; SQUARE_SUMS]>,
    work: Scratch<[T; WORK]>,
    tree: PhantomData<fn() -> P>,
}

/// A treeplex whose learners a game can run in their lanes, without going through its coordinates.
pub trait InLanes<T: Real, const LANES: usize>: Node<T> + Persist<T> {
    /// The update rule.
    type Rule: Rule<T> + Sync;

    /// Gives lanes to just these hands. Those that had one keep what they have learned.
    fn reindex(&mut self, hand_index: &HandIndex<LANES>);
    /// The plays.
    fn play(&self) -> &[T];
    /// The same, for a walk that hands each board its part.
    fn play_mut(&mut self) -> &mut [T];
    /// Begins a round. Returns the rule, with the cumulative regrets, the plays and the sums of squares.
    fn begin_round(&mut self) -> (&Self::Rule, [&mut [T]; 3]);
    /// As [`Learner::recenter`], with masses that lie in lanes.
    fn recenter_lanes(&mut self, masses: &[T]);
    /// Writes the coordinates of the plan that `descend` multiplies out on each board. That is also given all plays.
    fn write_plan(&mut self, out: &mut [T], descend: impl Fn(Board, BoardRows<'_>, &[T], &mut [T]) + Sync);
    /// As [`Persist::transfer`], and returns the hands that the checkpoint has. If that was saved in coordinates by a
    /// treeplex that kept some `former` locks, it has all hands.
    fn transfer_lanes(
        &mut self,
        archive: &mut Archive<'_>,
        site: Site<'_, T>,
        former: Option<&[Lock<T>]>,
    ) -> Columns<LANES>;
}

/// What a pass over a treeplex reads.
#[derive(Clone, Copy)]
struct PassInput<'a, T, const LANES: usize> {
    shape: &'static Shape<'static>,
    player: usize,
    hand_index: &'a HandIndex<LANES>,
    locks: &'a [Lock<T>],
}

impl<'a, T: Real, const LANES: usize> PassInput<'a, T, LANES> {
    fn flow(self) -> Flow {
        Flow { player: self.player, stride: self.hand_index.stride() }
    }

    fn board_rows(self, board: Board) -> BoardRows<'static> {
        self.shape.board_rows(self.player, board.street, self.hand_index.stride())
    }

    /// A board's first entry.
    fn start(self, board: Board, width: Width) -> usize {
        self.shape.start(self.player, board.street, board.number, width)
    }

    fn lanes(self) -> Width {
        Width::Lanes(self.hand_index.stride())
    }

    /// Shows `visit` each of a board's coordinates, from zero, with its place among the working rows.
    fn pair_up(self, board: Board, visit: impl FnMut(usize, usize)) {
        let Self { shape, player, .. } = self;
        let sizes = [shape.kept(player, board.street, Width::Hands), shape.hands(player, board.street)];
        board_pass::pair_up(self.board_rows(board), sizes, self.hand_index.lanes_on(shape, player, board), visit);
    }

    /// The locked sets of a move, each with its lane.
    fn locked(self, board: Board, chosen: Move) -> impl Iterator<Item = (Locked<'a, T>, usize)> {
        let hands = self.shape.hands(self.player, board.street);
        let first =
            self.start(board, Width::Hands) + BoardRows { stride: hands, ..self.board_rows(board) }.kept(chosen.first);
        let from = self.locks.after(self.locks.partition_point(|lock| (lock.first as usize) < first));
        locked_sets(from).take_while(move |locked| locked.set.first < first + hands).map(move |locked| {
            (
                locked,
                self.hand_index
                    .lane(Hand::numbered(locked.set.first - first, self.shape.hand).past(board.mask).number()),
            )
        })
    }

    /// Makes the plays of a move keep its locks.
    fn impose(self, board: Board, chosen: Move, play: &mut [T]) {
        let board_rows = self.board_rows(board);
        for (locked, lane) in self.locked(board, chosen) {
            locked.placed(board_rows.kept(chosen.first) + lane, board_rows.stride).impose(T::ONE, play);
        }
    }

    /// A move's sets in a checkpoint. `state` has the cumulative regrets, the plays and the sums of squares.
    fn transfer<R: Rule<T>>(
        self,
        archive: &mut Archive<'_>,
        columns: &Columns<LANES>,
        (board, chosen): (Board, Move),
        [cumulative, play, square_sums]: [&mut [T]; 3],
    ) {
        let board_rows = self.board_rows(board);
        let first = self.start(board, self.lanes()) + board_rows.kept(chosen.first);
        archive.shape(chosen.actions);
        // A hand that the checkpoint lacks begins afresh.
        if archive.loads_under_other_numbers() {
            let rows = chosen.actions * board_rows.stride;
            [&mut *cumulative, &mut *square_sums]
                .into_iter()
                .for_each(|entries| entries.part_mut(first, rows).fill(T::ZERO));
            play.part_mut(first, rows).fill(T::ONE / T::count(chosen.actions));
        }
        self.locked(board, chosen).for_each(|(locked, _)| locked.digest(archive, locked.set.first));
        let mut locks = self.locked(board, chosen).filter(|lock| lock.1 < self.hand_index.count()).peekable();
        for lane in columns.lanes() {
            let locked = locks.next_if(|lock| lock.1 == lane).map(|lock| lock.0);
            let set = Infoset { first: first + lane, stride: board_rows.stride, ..Infoset::root(chosen.actions) };
            transfer_set::<T, R>(archive, (set, set.first), [cumulative, play, square_sums], |action| {
                locked?.fixed(action)
            });
        }
    }

    /// Shows `visit` each move on each board, with the board's plays.
    fn each_move(self, play: &mut [T], mut visit: impl FnMut(Board, Move, &mut [T])) {
        for street in 0..self.shape.streets.len() {
            for board in (0..self.shape.boards(street)).map(|number| self.shape.board(street, number).0) {
                let play = play.after_mut(self.start(board, self.lanes()));
                self.board_rows(board).moves.iter().for_each(|chosen| visit(board, Move::read(chosen), play));
            }
        }
    }

    /// Writes `scale` times the coordinates of the plan that `descend` multiplies out, or adds them if `ADD`.
    fn write<const ADD: bool>(self, work: &mut [T], scale: T, out: &mut [T], descend: impl Fn(Board, &mut [T]) + Sync) {
        let enter = |BoardBuffers { board, plans, board_state: [out], .. }: BoardBuffers<'_, T, 1>| {
            descend(board, plans);
            self.pair_up(
                board,
                |s, at| if ADD { out.bump(s, scale * plans.at(at)) } else { out.put(s, scale * plans.at(at)) },
            );
        };
        let (Self { shape, player, .. }, leave) = (self, |_: BoardBuffers<'_, T, 1>| ());
        let board_state = [(player, Width::Hands)];
        Walk { shape, down: self.flow(), up: Flow::NONE, spare: 0, board_state, enter, leave }.run(work, [out]);
    }

    /// Takes a loss up the tree, with `leave` for the moves of each board, and returns its value.
    fn read(
        self,
        work: &mut [T],
        loss: &[T],
        state: [&mut [T]; 3],
        leave: impl Fn(BoardBuffers<'_, T, 3>) + Sync,
    ) -> T {
        let enter = |BoardBuffers { board, losses, .. }: BoardBuffers<'_, T, 3>| {
            let loss = loss.after(self.start(board, Width::Hands));
            losses
                .after_mut(self.shape.rows(self.player, board.street).entries.len() * self.flow().stride)
                .fill(T::ZERO);
            self.pair_up(board, |s, at| losses.put(at, loss.at(s)));
        };
        let (Self { shape, player, .. }, spare) = (self, self.hand_index.stride());
        let board_state = [(player, self.lanes()); 3];
        Walk { shape, down: Flow::NONE, up: self.flow(), spare, board_state, enter, leave }.run(work, state).total()
    }
}

/// Moves each of `rows` rows from the lanes of one hand index to those of another. A new hand gets zero.
fn move_lanes<T: Real, const LANES: usize>(
    entries: &mut [T],
    rows: usize,
    [old, new]: [&HandIndex<LANES>; 2],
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

/// Moves the learners of a move to the `masses` in its rows. The cumulative regrets and the plays are the board's.
fn recenter_move<T: Real>(
    board_rows: BoardRows<'_>,
    chosen: Move,
    masses: (&[T], T),
    [cumulative, play]: [&mut [T]; 2],
) {
    let set = |first: usize| Infoset { first, stride: board_rows.stride, ..Infoset::root(chosen.actions) };
    (0..board_rows.stride)
        .for_each(|lane| recenter([set(lane), set(board_rows.kept(chosen.first) + lane)], masses, cumulative, play));
}

/// The implementations, which all have the same parameters.
macro_rules! for_any {
    ($(impl $Trait:path { $($items:tt)* })*) => {$(
        impl<
            T: Real,
            R: Rule<T> + Sync,
            L: Locks<T>,
            P: StaticTree,
            const PLAYER: usize,
            const LANES: usize,
            const STATE: usize,
            const SQUARE_SUMS: usize,
            const WORK: usize,
        > $Trait for WrittenTreeplex<T, R, L, P, PLAYER, LANES, STATE, SQUARE_SUMS, WORK>
        {
            $($items)*
        }
    )*};
}

/// What a pass over `$treeplex` reads. It leaves the other fields free.
macro_rules! pass_input {
    ($treeplex:ident) => {
        PassInput { shape: P::SHAPE, player: PLAYER, hand_index: &$treeplex.hand_index, locks: $treeplex.locks.list() }
    };
}

for_any! {
    impl InLanes<T, LANES> {
        type Rule = R;

        fn reindex(&mut self, hand_index: &HandIndex<LANES>) {
            let rows = P::SHAPE.entries(PLAYER, Width::Lanes(1));
            for entries in [&mut self.cumulative[..], &mut self.play[..], &mut *self.square_sums] {
                if self.hand_index.count() > 0 && !entries.is_empty() {
                    move_lanes(entries, rows, [&self.hand_index, hand_index], &mut self.work[..]);
                }
            }
            let pass_input = PassInput { hand_index, ..pass_input!(self) };
            pass_input.each_move(&mut self.play[..], |board, chosen, play| {
                let (board_rows, uniform) = (pass_input.board_rows(board), T::ONE / T::count(chosen.actions));
                for row in chosen.first..chosen.first + chosen.actions {
                    let lanes = play.part_mut(board_rows.kept(row), board_rows.stride);
                    lanes.after_mut(if self.hand_index.count() == 0 { 0 } else { hand_index.count() }).fill(uniform);
                    for (play, hand) in lanes.iter_mut().zip(hand_index.hands()).take_while(|_| self.hand_index.count() > 0) {
                        *play = if self.hand_index.lane(hand) < self.hand_index.count() { *play } else { uniform };
                    }
                }
            });
            (*self.hand_index).clone_from(hand_index);
        }

        #[inline]
        fn play(&self) -> &[T] {
            &self.play[..]
        }

        #[inline]
        fn play_mut(&mut self) -> &mut [T] {
            &mut self.play[..]
        }

        #[inline]
        fn begin_round(&mut self) -> (&R, [&mut [T]; 3]) {
            self.rule.tick();
            (&self.rule, [&mut self.cumulative[..], &mut self.play[..], &mut *self.square_sums])
        }

        fn recenter_lanes(&mut self, masses: &[T]) {
            let (all, pass_input) = (self.regrets(), pass_input!(self));
            pass_input.each_move(&mut self.play[..], |board, chosen, play| {
                let (start, board_rows) = (pass_input.start(board, pass_input.lanes()), pass_input.board_rows(board));
                let state = [self.cumulative.after_mut(start), play];
                recenter_move(board_rows, chosen, (masses.after(start + board_rows.kept(chosen.first)), all), state);
            });
        }

        fn write_plan(&mut self, out: &mut [T], descend: impl Fn(Board, BoardRows<'_>, &[T], &mut [T]) + Sync) {
            let (pass_input, play) = (pass_input!(self), &self.play[..]);
            pass_input.write::<false>(&mut self.work[..], T::ONE, out, |board, plans| descend(board, pass_input.board_rows(board), play, plans));
        }

        fn transfer_lanes(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>, former: Option<&[Lock<T>]>) -> Columns<LANES> {
            archive.head(Kind::WrittenTreeplex, &site, Self::FACTS.dim);
            archive.shape(P::DIGEST as usize);
            transfer_rule(&mut self.rule, archive);
            let columns = Columns::transfer(archive, (P::SHAPE.hands(PLAYER, 0), former.is_some()), &self.hand_index);
            let pass_input = PassInput { locks: former.unwrap_or(self.locks.list()), ..pass_input!(self) };
            let mut state = [&mut self.cumulative[..], &mut self.play[..], &mut *self.square_sums];
            let rows = P::SHAPE.entries(PLAYER, Width::Lanes(1));
            archive.shape(rows);
            each_board(P::SHAPE, Board::EMPTY, &mut |board| {
                for chosen in pass_input.board_rows(board).moves.iter().map(Move::read).filter(|chosen| chosen.actions > 1) {
                    pass_input.transfer::<R>(archive, &columns, (board, chosen), state.each_mut().map(|entries| &mut **entries));
                }
            });
            archive.shape(0);
            if archive.loads() {
                state.into_iter().for_each(|entries| columns.spread(entries, rows));
            }
            if archive.loads_under_other_numbers() {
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

        fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
            self.transfer_lanes(archive, site, None);
        }
    }

    impl Node<T> {
        fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
            let (pass_input, play) = (pass_input!(self), &self.play[..]);
            pass_input.write::<ADD>(&mut self.work[..], scale, out, |board, plans| {
                let play = play.after(pass_input.start(board, pass_input.lanes()));
                board_pass::descend(pass_input.board_rows(board), play, plans, T::ZERO, &mut []);
            });
            if !ADD {
                self.locks.pin(out);
            }
        }

        fn observe(&mut self, loss: &[T]) -> T {
            self.rule.tick();
            let (pass_input, rule) = (pass_input!(self), &self.rule);
            let state = [&mut self.cumulative[..], &mut self.play[..], &mut *self.square_sums];
            pass_input.read(&mut self.work[..], loss, state, |BoardBuffers { board, losses, spare, board_state, .. }| {
                let board_rows = pass_input.board_rows(board);
                if pass_input.locks.is_empty() {
                    return board_pass::learn(board_rows, rule, board_state, losses, spare);
                }
                let [cumulative, play, square_sums] = board_state;
                for one in board_rows.moves.iter().rev() {
                    let (chosen, moves) = (Move::read(one), core::slice::from_ref(one));
                    pass_input.locked(board, chosen).for_each(|locked| board_pass::redirect(board_rows, chosen, locked, play, losses));
                    board_pass::learn(BoardRows { moves, ..board_rows }, rule, [cumulative, play, square_sums], losses, spare);
                    pass_input.impose(board, chosen, play);
                }
            })
        }
    }

    impl Part<T> {
        const FACTS: Facts = Facts {
            averaging: averaging::<T, R>(),
            forgets: R::FORGETS,
            unanchored: !R::ANCHORS,
            work: treeplex::work(P::SHAPE.dim(PLAYER)),
            infosets: P::SHAPE.infosets_before(PLAYER, P::SHAPE.streets.len()),
            sequence_form: true,
            sequential: true,
            ..Facts::plain(P::SHAPE.dim(PLAYER))
        };

        fn visit(&mut self, visitor: &mut impl Visitor<T>) {
            visitor.locks(&mut self.locks);
            visitor.learner(self);
        }

        fn read(&self, reader: &mut impl Reader<T>) {
            reader.learner(self);
        }

        fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
            if self.hand_index.count() == 0 {
                let mut everyone: HandIndex<LANES> = bytemuck::zeroed();
                everyone.fill(P::SHAPE, PLAYER, |_| true);
                self.reindex(&everyone);
            }
            if fresh {
                self.adopt();
            }
            Ok(treeplex::bounds(Self::FACTS.infosets))
        }

        fn preview(&mut self, loss: &[T]) -> T {
            let (pass_input, play) = (pass_input!(self), Masses([&self.play[..]; 2]));
            pass_input.read(&mut self.work[..], loss, [&mut [], &mut [], &mut []], |BoardBuffers { board, losses, .. }| {
                board_pass::back_up(pass_input.board_rows(board), play.after(pass_input.start(board, pass_input.lanes())), losses);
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
            let used = P::SHAPE.entries(PLAYER, pass_input!(self).lanes());
            regrets::<T, R>(self.cumulative.part(0, used), self.square_sums.part(0, used))
        }

        fn rescale(&mut self, factor: T) {
            let used = P::SHAPE.entries(PLAYER, pass_input!(self).lanes());
            rescale::<T, R>(self.cumulative.part_mut(0, used), self.square_sums.part_mut(0, used), factor);
        }

        fn recenter(&mut self, masses: &mut [T], all: T) {
            clear_locked(self.locks.list(), masses);
            let (pass_input, state) = (pass_input!(self), [&mut self.cumulative[..], &mut self.play[..], &mut []]);
            pass_input.read(&mut self.work[..], masses, state, |BoardBuffers { board, losses, board_state: [cumulative, play, _], .. }| {
                let board_rows = pass_input.board_rows(board);
                for chosen in board_rows.moves.iter().map(Move::read) {
                    recenter_move(board_rows, chosen, (losses.after(chosen.first * board_rows.stride), all), [cumulative, play]);
                }
            });
            self.adopt();
        }

        fn adopt(&mut self) {
            if !self.locks.list().is_empty() {
                let pass_input = pass_input!(self);
                pass_input.each_move(&mut self.play[..], |board, chosen, play| pass_input.impose(board, chosen, play));
            }
        }
    }

    impl Geometry<T> {
        geometry!(|treeplex| treeplex.locks.list());
    }
}
