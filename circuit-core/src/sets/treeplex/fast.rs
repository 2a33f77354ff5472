//! The fast path: a game file's information sets, a group at a time.

use super::ascent::Ascent;
use super::tables::{self, Group, Tables};
use crate::error::Error;
use crate::geometry::treeplex::{Lock, Locked, Locks, bounds, geometry, locked_sets};
use crate::kernel::{Clip, Vector, accumulate, dot};
use crate::learners::{Rule, regrets, rescale};
use crate::node::{Bounds, Extent, Facts, Geometry, Infoset, Learner, Node, Part, walk};
use crate::scalar::{LARGE, Lanes, Real, vectorized};
use crate::state::{Learned, Scratch};
use bytemuck::Zeroable;

/// The arrays that the `ID`th treeplex of a definition needs, in the sizes that its tables call for.
pub trait Buffers<T, const ID: usize>: Tables<ID> {
    /// An entry for each action, padded to whole vectors.
    type State: Zeroable + Clone + AsRef<[T]> + AsMut<[T]>;
    /// An entry for each set of the widest group.
    type Lanes: Zeroable + Clone + AsMut<[T]>;
    /// As many entries as [`tallies`] says.
    type Tallies: Zeroable + Clone + AsRef<[T]> + AsMut<[T]>;
    /// An entry for each coordinate. A game's player needs none: the game lends it both vectors.
    type Spare: Zeroable + Clone + AsMut<[T]>;
}

/// The entries that the rule `R` needs for its tallies, beside a `state` of this many.
pub const fn tallies<T: Real, R: Rule<T>>(state: usize) -> usize {
    if R::TALLIES { state } else { 0 }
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
    memory: Learned<P::State>,
    play: Learned<P::State>,
    /// A number for each set of the group in hand: its value going up, its reach going down.
    lanes: Scratch<P::Lanes>,
    tallies: Learned<P::Tallies>,
    scratch: Scratch<P::Spare>,
}

/// The locked sets of a group: among the coordinates, and in the learners' state.
fn locked_in<T: Real>(group: Group, locks: &[Lock<T>]) -> impl Iterator<Item = (Locked<'_, T>, Locked<'_, T>)> {
    let from = locks.after(locks.partition_point(|lock| (lock.first as usize) < group.first));
    let sets = locked_sets(from).take_while(move |locked| locked.set.first < group.first + group.lanes);
    sets.map(move |locked| (locked, locked.placed(group.state + locked.set.first - group.first, group.stride)))
}

/// Goes through all groups, children first, adding each set's value to its parent's loss.
#[inline(always)]
fn ascend<T: Real, V: Lanes<Element = T>, R: Rule<T>, L: Locks<T>>(
    mut ascent: Ascent<'_, T>,
    zero: V,
    (rule, locks): (&R, &L),
    (groups, parents): (&[[u32; 7]], &[u32]),
) -> T {
    for group in groups.iter().rev().map(Group::read) {
        let wide = group.in_vectors(ascent.loss.len());
        if const { L::ANY } {
            for (locked, state) in locked_in(group, locks.list()) {
                let terms = locked.set.sequences().zip(state.set.sequences());
                let value = terms.fold(T::ZERO, |sum, (s, at)| sum + ascent.loss.at(s) * ascent.play.at(at));
                locked.redirect(value, ascent.loss);
            }
        }
        match group.actions {
            2 => ascent.learn_few::<V, R, 2>(zero, rule, group, wide),
            3 => ascent.learn_few::<V, R, 3>(zero, rule, group, wide),
            _ => ascent.learn::<V, R, 0>(zero, rule, group, 0..wide),
        }
        match group.actions {
            2 => ascent.learn::<T, R, 2>(T::ZERO, rule, group, wide..group.lanes),
            _ => ascent.learn::<T, R, 0>(T::ZERO, rule, group, wide..group.lanes),
        }
        if const { L::ANY } {
            locked_in(group, locks.list()).for_each(|(_, state)| state.impose(T::ONE, ascent.play));
        }
        exchange::<T, true>(group, parents, ascent.values, ascent.loss);
    }
    ascent.loss.at(0)
}

/// Adds each of a group's `lanes` to its parent in `sequences` if `UP`, and else copies the parent.
#[inline(always)]
fn exchange<T: Real, const UP: bool>(group: Group, parents: &[u32], lanes: &mut [T], sequences: &mut [T]) {
    #[inline(always)]
    fn runs<T: Real, const UP: bool, const RUN: usize>(parents: &[u32], lanes: &mut [T], sequences: &mut [T]) {
        for (run, &parent) in lanes.as_chunks_mut::<RUN>().0.iter_mut().zip(parents) {
            let parent = parent as usize;
            let Some(above) = sequences.get_mut(parent..parent + RUN).and_then(<[T]>::first_chunk_mut::<RUN>) else {
                continue;
            };
            if UP {
                let mut sum = *run;
                sum.combine(above, |value, loss| loss + value);
                *above = sum;
            } else {
                *run = *above;
            }
        }
    }
    let (parents, lanes) = (parents.after(group.parents), lanes.part_mut(0, group.lanes));
    match group.run {
        8 => runs::<T, UP, 8>(parents, lanes, sequences),
        6 => runs::<T, UP, 6>(parents, lanes, sequences),
        5 => runs::<T, UP, 5>(parents, lanes, sequences),
        4 => runs::<T, UP, 4>(parents, lanes, sequences),
        3 => runs::<T, UP, 3>(parents, lanes, sequences),
        2 => runs::<T, UP, 2>(parents, lanes, sequences),
        _ => runs::<T, UP, 1>(parents, lanes, sequences),
    }
}

/// Multiplies a group's plays by their reach. A row's last vector may spill into the
/// coordinates after it, all of which are written later.
#[inline(always)]
fn spread<T: Real, V: Lanes<Element = T>>(zero: V, group: Group, play: &[T], reach: &[T], plan: &mut [T]) {
    let wide = group.in_vectors(plan.len());
    let count = wide.div_ceil(V::WIDTH);
    for action in 0..group.actions {
        let play = play.after(group.state + action * group.stride);
        let row = plan.after_mut(group.first + action * group.lanes);
        for ((x, play), reach) in V::cells_mut(row).iter_mut().zip(V::cells(play)).zip(V::cells(reach).part(0, count)) {
            *x = (zero.unpack(reach) * zero.unpack(play)).pack();
        }
        for lane in wide..group.lanes {
            row.put(lane, reach.at(lane) * play.at(lane));
        }
    }
}

impl<T: Real, R: Rule<T>, L: Locks<T>, P: Buffers<T, ID>, const ID: usize, const N: usize> Treeplex<T, R, L, P, ID, N> {
    /// Learns from `loss`, or from the scratch buffer, and overwrites it.
    #[inline(never)]
    fn up(&mut self, loss: Option<&mut [T]>) -> T {
        self.rule.tick();
        let Some(loss) = loss.unwrap_or(self.scratch.as_mut()).first_chunk_mut::<N>() else {
            debug_assert!(false, "a treeplex without scratch was not lent a loss");
            return T::ZERO;
        };
        let Self { rule, locks, memory, play, lanes, tallies, .. } = self;
        vectorized!(T, const { N >= LARGE }, T::ZERO, |zero| {
            let (loss, rule) = (loss.part_mut(0, N), rule.clone());
            let (memory, play, tallies, values) = (memory.as_mut(), play.as_mut(), tallies.as_mut(), lanes.as_mut());
            let ascent = Ascent { loss, memory, play, tallies, values };
            ascend(ascent, zero, (&rule, &*locks), (P::GROUPS, P::PARENTS))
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
            for group in P::GROUPS.iter().map(Group::read) {
                exchange::<T, false>(group, P::PARENTS, reach, plan);
                spread(zero, group, play, reach, plan);
            }
        });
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
    const FACTS: Facts = Facts { averaging: R::AVERAGING, forgets: R::FORGETS, ..tables::facts::<P, ID>(N) };

    walk!(|leaf, visitor| visitor.learner(leaf));

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        for group in P::GROUPS.iter().map(Group::read).filter(|_| fresh) {
            self.play
                .as_mut()
                .part_mut(group.state, group.actions * group.stride)
                .fill(T::ONE / T::count(group.actions));
            if const { L::ANY } {
                locked_in(group, self.locks.list()).for_each(|(_, state)| state.impose(T::ONE, self.play.as_mut()));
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
        regrets::<T, R>(self.memory.as_ref(), self.tallies.as_ref())
    }

    fn rescale(&mut self, factor: T) {
        rescale::<T, R>(self.memory.as_mut(), self.tallies.as_mut(), factor);
    }

    fn adopt(&mut self) {
        for group in P::GROUPS.iter().map(Group::read).filter(|_| L::ANY) {
            locked_in(group, self.locks.list()).for_each(|(_, state)| state.impose(T::ONE, self.play.as_mut()));
        }
    }
}

impl<T: Real, R: Rule<T>, L: Locks<T>, P: Buffers<T, ID>, const ID: usize, const N: usize> Geometry<T>
    for Treeplex<T, R, L, P, ID, N>
{
    geometry!(|treeplex| treeplex.locks.list());
}
