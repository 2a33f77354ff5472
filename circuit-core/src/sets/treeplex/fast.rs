//! The fast path: a game file's information sets, a group at a time.

use super::ascent::Ascent;
use super::passes::{ascend, impose, spread};
use super::tables::{self, Group, Known, Tables, each_group};
use crate::checkpoint::{Archive, Persist, Site};
use crate::error::Error;
use crate::geometry::treeplex::{Locks, bounds, clear_locked, geometry, infosets};
use crate::kernel::{Clip, Vector, accumulate, dot};
use crate::learners::{RULE_BYTES, averaging, sets_bytes, transfer_rule, transfer_set};
use crate::learners::{Rule, pass_losses_up, positive_sum, recenter, rescale, restart_rule, restart_set};
use crate::node::{Bounds, Extent, Facts, Geometry, Infoset, Learner, Node, Part, Reader, Restart, Visitor};
use crate::scalar::{LARGE, Real, vectorized};
use crate::state::{Learned, Scratch};
use bytemuck::Zeroable;

/// The arrays that the `ID`th treeplex of a definition needs, in the sizes that its tables call for.
pub trait Buffers<T, const ID: usize>: Tables<ID> {
    /// An entry for each action, padded to whole vectors.
    type State: Zeroable + Clone + AsRef<[T]> + AsMut<[T]>;
    /// An entry for each set of the widest group.
    type Lanes: Zeroable + Clone + AsMut<[T]>;
    /// As many entries as [`square_sums`] says.
    type SquareSums: Zeroable + Clone + AsRef<[T]> + AsMut<[T]>;
    /// An entry for each coordinate. A game's player needs none: the game lends it both vectors.
    type Spare: Zeroable + Clone + AsMut<[T]>;
}

/// The entries that the rule `R` needs for its sums of squares, beside a `state` of this many.
pub const fn square_sums<T: Real, R: Rule<T>>(state: usize) -> usize {
    if R::SQUARE_SUMS { state } else { 0 }
}

/// `treeplex("file", player = p)`: a player's strategies in sequence form, `N` coordinates.
///
/// It computes what nested `infoset`s and `product`s would, from the tables of `P`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Treeplex<T, R, L, P: Buffers<T, ID>, const ID: usize, const N: usize> {
    /// The update rule.
    pub rule: R,
    /// The locked probabilities.
    pub locks: L,
    cumulative: Learned<P::State>,
    play: Learned<P::State>,
    /// A number for each set of the group in hand: its value going up, its reach going down.
    lanes: Scratch<P::Lanes>,
    square_sums: Learned<P::SquareSums>,
    scratch: Scratch<P::Spare>,
}

impl<T: Real, R: Rule<T>, L: Locks<T>, P: Buffers<T, ID>, const ID: usize, const N: usize> Treeplex<T, R, L, P, ID, N> {
    /// Where each information set with a choice lies: among the coordinates, and in the state.
    fn places() -> impl Iterator<Item = [Infoset; 2]> {
        P::GROUPS.iter().map(Group::read).flat_map(|group| {
            let set = move |first: usize, stride: usize| Infoset { first, stride, ..Infoset::root(group.actions) };
            (0..group.lanes)
                .map(move |lane| [set(group.first + lane, group.lanes), set(group.state + lane, group.stride)])
        })
    }

    /// Learns from `loss`, or from the scratch buffer, and overwrites it.
    #[inline(never)]
    fn up(&mut self, loss: Option<&mut [T]>) -> T {
        self.rule.tick();
        let Some(loss) = loss.unwrap_or(self.scratch.as_mut()).first_chunk_mut::<N>() else {
            debug_assert!(false, "a treeplex without scratch was not lent a loss");
            return T::ZERO;
        };
        let Self { rule, locks, cumulative, play, lanes, square_sums, .. } = self;
        vectorized!(T, const { N >= LARGE }, T::ZERO, |zero| {
            let (loss, rule) = (loss.part_mut(0, N), rule.clone());
            let (cumulative, play, square_sums, values) =
                (cumulative.as_mut(), play.as_mut(), square_sums.as_mut(), lanes.as_mut());
            let mut ascent = Ascent { loss, cumulative, play, square_sums, values };
            each_group!(up P ID, |group, known| ascend(&mut ascent, zero, (&rule, &*locks), (group, known, P::PARENTS)));
            ascent.loss.at(0)
        })
    }

    /// Writes `scale` times the decision to `plan`, or to the scratch buffer.
    #[inline(never)]
    fn down(&mut self, scale: T, plan: Option<&mut [T]>) {
        let Some(plan) = plan.unwrap_or(self.scratch.as_mut()).first_chunk_mut::<N>() else {
            debug_assert!(false, "a treeplex without scratch was not lent a plan");
            return;
        };
        let (play, reach) = (&mut self.play, &mut self.lanes);
        vectorized!(T, const { N >= LARGE }, T::ZERO, |zero| {
            let (plan, play, reach) = (&mut *plan, &*play.as_mut(), reach.as_mut());
            plan.put(0, scale);
            each_group!(down P ID, |group, known| spread(zero, (group, known, P::PARENTS), play, reach, plan));
        });
        self.locks.pin(plan);
    }
}

impl<T: Real, R: Rule<T>, L: Locks<T>, P: Buffers<T, ID>, const ID: usize, const N: usize> Node<T>
    for Treeplex<T, R, L, P, ID, N>
{
    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        if ADD {
            self.down(T::ONE, None);
            accumulate(out, scale, self.scratch.as_mut());
        } else {
            self.down(scale, Some(out));
        }
    }

    fn observe(&mut self, loss: &[T]) -> T {
        self.scratch.as_mut().assign(loss);
        self.up(None)
    }

    #[inline]
    fn consume(&mut self, loss: &mut [T]) {
        self.up(Some(loss));
    }
}

impl<T: Real, R: Rule<T>, L: Locks<T>, P: Buffers<T, ID>, const ID: usize, const N: usize> Part<T>
    for Treeplex<T, R, L, P, ID, N>
{
    const FACTS: Facts = Facts {
        averaging: averaging::<T, R>(),
        forgets: R::FORGETS,
        unanchored: !R::ANCHORS,
        ..tables::facts::<P, ID>(N)
    };

    #[inline]
    fn visit(&mut self, visitor: &mut impl Visitor<T>) {
        visitor.locks(&mut self.locks);
        visitor.learner(self);
    }

    #[inline]
    fn read(&self, reader: &mut impl Reader<T>) {
        reader.file_treeplex::<Self>();
        reader.learner(self);
    }

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        for group in P::GROUPS.iter().map(Group::read).filter(|_| fresh) {
            self.play
                .as_mut()
                .part_mut(group.state, group.actions * group.stride)
                .fill(T::ONE / T::count(group.actions));
            if const { L::ANY } {
                impose(group, self.locks.list(), self.play.as_mut());
            }
        }
        Ok(bounds(Self::FACTS.infosets))
    }

    fn preview(&mut self, loss: &[T]) -> T {
        self.down(T::ONE, None);
        dot(self.scratch.as_mut(), loss)
    }

    fn extent(&self, _: usize) -> Extent<T> {
        tables::extent::<T, P, ID>()
    }

    #[inline(always)]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        tables::infoset::<P, ID, LABELS>(index)
    }
}

impl<T: Real, R: Rule<T>, L: Locks<T>, P: Buffers<T, ID>, const ID: usize, const N: usize> Learner<T>
    for Treeplex<T, R, L, P, ID, N>
{
    #[inline]
    fn forgetting(&self) -> T {
        self.rule.forgetting()
    }

    fn regrets(&self) -> T {
        // The lanes that pad a row hold what vector code has left there, and scalar code has not.
        let sum = |state: &[T], rows: fn(Group) -> usize| {
            let rows =
                P::GROUPS.iter().map(Group::read).flat_map(|group| (0..rows(group)).map(move |row| (group, row)));
            rows.fold(T::ZERO, |sum, (group, row)| {
                sum + positive_sum(state.part(group.state + row * group.stride, group.lanes))
            })
        };
        if R::SQUARE_SUMS {
            sum(self.square_sums.as_ref(), |_| 2).root()
        } else {
            sum(self.cumulative.as_ref(), |group| group.actions)
        }
    }

    fn rescale(&mut self, factor: T) {
        rescale::<T, R>(self.cumulative.as_mut(), self.square_sums.as_mut(), factor);
    }

    fn recenter(&mut self, masses: &mut [T], all: T) {
        clear_locked(self.locks.list(), masses);
        for places in Self::places() {
            recenter(places, (masses, all), self.cumulative.as_mut(), self.play.as_mut());
        }
        self.adopt();
    }

    fn restart(&mut self, entries: &mut [T], step: Restart<'_, T>) {
        restart_rule(&mut self.rule, step);
        pass_losses_up(infosets::<T, Self>(), entries, step);
        if let Restart::Place { .. } = step {
            clear_locked(self.locks.list(), entries);
        }
        for places in Self::places() {
            let state = [self.cumulative.as_mut(), self.play.as_mut(), self.square_sums.as_mut()];
            restart_set(&self.rule, (places, places[1].first), state, (entries, step));
        }
        self.adopt();
    }

    fn adopt(&mut self) {
        for group in P::GROUPS.iter().map(Group::read).filter(|_| L::ANY) {
            impose(group, self.locks.list(), self.play.as_mut());
        }
    }
}

impl<T: Real, R: Rule<T>, L: Locks<T>, P: Buffers<T, ID>, const ID: usize, const N: usize> Geometry<T>
    for Treeplex<T, R, L, P, ID, N>
{
    geometry!(|treeplex| treeplex.locks.list());
}

impl<T: Real, R: Rule<T>, L: Locks<T>, P: Buffers<T, ID>, const ID: usize, const N: usize> Persist<T>
    for Treeplex<T, R, L, P, ID, N>
{
    const BYTES: usize =
        tables::outline_bytes::<P, ID>() + RULE_BYTES + sets_bytes::<T, R>(tables::choices::<P, ID>(), N - 1);

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        tables::transfer_head::<T, P, ID>(archive, &site, N);
        transfer_rule(&mut self.rule, archive);
        tables::transfer_sets::<T, P, ID>(archive, self.locks.list(), |archive, (_, group), lane, locked| {
            let set = Infoset { first: group.state + lane, stride: group.stride, ..Infoset::root(group.actions) };
            let state = [self.cumulative.as_mut(), self.play.as_mut(), self.square_sums.as_mut()];
            transfer_set::<T, R>(archive, (set, set.first), state, |action| locked?.fixed(action));
        });
        if archive.loads_under_other_numbers() {
            self.adopt();
        }
    }
}
