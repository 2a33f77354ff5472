//! One group's part in the pass up a game file's treeplex, and in the pass down.

use super::ascent::Ascent;
use super::tables::{Group, Known};
use crate::geometry::treeplex::{Lock, Locked, Locks, locked_sets};
use crate::kernel::{Clip, Vector};
use crate::learners::Rule;
use crate::scalar::{Lanes, Real, STRIPES};
use core::marker::PhantomData;

/// The locked sets of a group: among the coordinates, and in the learners' state.
fn locked_in<T: Real>(group: Group, locks: &[Lock<T>]) -> impl Iterator<Item = (Locked<'_, T>, Locked<'_, T>)> {
    let from = locks.after(locks.partition_point(|lock| (lock.first as usize) < group.first));
    let sets = locked_sets(from).take_while(move |locked| locked.set.first < group.first + group.lanes);
    sets.map(move |locked| (locked, locked.placed(group.state + locked.set.first - group.first, group.stride)))
}

/// Makes the losses of a group's locked sets those of their learners' choices.
#[inline(never)]
fn redirect<T: Real>(group: Group, locks: &[Lock<T>], play: &[T], loss: &mut [T]) {
    for (locked, state) in locked_in(group, locks) {
        let terms = locked.set.sequences().zip(state.set.sequences());
        locked.redirect(terms.fold(T::ZERO, |sum, (s, at)| sum + loss.at(s) * play.at(at)), loss);
    }
}

/// Makes a group's plays keep its locks.
#[inline(never)]
pub fn impose<T: Real>(group: Group, locks: &[Lock<T>], play: &mut [T]) {
    locked_in(group, locks).for_each(|(_, state)| state.impose(T::ONE, play));
}

/// Lets a group learn, and adds each set's value to its parent's loss.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ascend<T: Real, V: Lanes<Element = T>, R: Rule<T>, L: Locks<T>, G: Known>(
    ascent: &mut Ascent<'_, T>,
    zero: V,
    (rule, locks): (&R, &L),
    (group, _, parents): (Group, PhantomData<G>, &[u32]),
) {
    let wide = group.in_vectors(ascent.loss.len());
    let has_locks = const { L::ANY } && !locks.list().is_empty();
    if has_locks {
        redirect(group, locks.list(), ascent.play, ascent.loss);
    }
    if const { matches!(G::ACTIONS, 0 | 2) } && group.actions == 2 {
        ascent.learn_few::<V, R, 2>(zero, rule, group, wide);
    } else if const { matches!(G::ACTIONS, 0 | 3) } && group.actions == 3 {
        ascent.learn_few::<V, R, 3>(zero, rule, group, wide);
    } else if const { V::WIDTH > 1 && matches!(G::ACTIONS, 0 | 4) } && group.actions == 4 {
        ascent.learn_few::<V, R, 4>(zero, rule, group, wide);
    } else if const { V::WIDTH > 1 && matches!(G::ACTIONS, 0 | 5) } && group.actions == 5 {
        ascent.learn_few::<V, R, 5>(zero, rule, group, wide);
    } else if const { !matches!(G::ACTIONS, 2 | 3) } {
        ascent.learn::<V, R, 0>(zero, rule, group, 0..wide);
    }
    if const { matches!(G::ACTIONS, 0 | 2) } && group.actions == 2 {
        ascent.learn::<T, R, 2>(T::ZERO, rule, group, wide..group.lanes);
    } else if const { G::ACTIONS != 2 } {
        ascent.learn::<T, R, 0>(T::ZERO, rule, group, wide..group.lanes);
    }
    if has_locks {
        impose(group, locks.list(), ascent.play);
    }
    exchange::<T, V, G, true>(zero, group, parents, ascent.values, ascent.loss);
}

/// Adds each of a group's `lanes` to its parent in `sequences` if `UP`, and else copies the parent.
#[inline(always)]
fn exchange<T: Real, V: Lanes<Element = T>, G: Known, const UP: bool>(
    zero: V,
    group: Group,
    parents: &[u32],
    lanes: &mut [T],
    sequences: &mut [T],
) {
    #[inline(always)]
    fn runs<T: Real, const UP: bool, const RUN: usize>(parents: &[u32], lanes: &mut [T], sequences: &mut [T]) {
        for (run, &parent) in lanes.as_chunks_mut::<RUN>().0.iter_mut().zip(parents) {
            let parent = parent as usize;
            let Some(above) = sequences.get_mut(parent..parent + RUN).and_then(<[T]>::first_chunk_mut::<RUN>) else {
                return;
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
    let (loose, lanes) = lanes.part_mut(0, group.lanes).cut_mut(group.loose);
    let ((whole, rest), (places, others)) =
        (loose.as_chunks_mut::<STRIPES>(), parents.part(group.parents, group.loose).as_chunks::<STRIPES>());
    for (lanes, places) in whole.iter_mut().zip(places) {
        if UP || V::WIDTH == 1 {
            runs::<T, UP, 1>(places, lanes, sequences);
        } else if let Some(reach) = zero.pick(sequences, places) {
            reach.store(lanes, 0);
        }
    }
    runs::<T, UP, 1>(others, rest, sequences);
    let parents = parents.after(group.parents + group.loose);
    macro_rules! by_length {
        ($($run:literal)*) => {$(
            if const { matches!(G::RUN, 0 | $run) } && group.run == $run {
                return runs::<T, UP, $run>(parents, lanes, sequences);
            }
        )*};
    }
    by_length!(2 3 4 5 6 8);
}

/// Multiplies a group's plays by their reach. A row's last vector may spill into the
/// coordinates after it, all of which are written later.
#[inline(always)]
pub fn spread<T: Real, V: Lanes<Element = T>, G: Known>(
    zero: V,
    (group, _, parents): (Group, PhantomData<G>, &[u32]),
    play: &[T],
    reach: &mut [T],
    plan: &mut [T],
) {
    exchange::<T, V, G, false>(zero, group, parents, reach, plan);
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
