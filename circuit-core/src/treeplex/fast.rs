//! The fast path: one learner update over many information sets at once.

use super::tables::{self, Group, Tables};
use super::{Infoset, bounds, geometry};
use crate::error::Error;
use crate::kernel::{Aligned, Lanes, accumulate, dot, vectorized};
use crate::learners::{Rows, Rule, Tally};
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::real::Real;
use crate::slices::{Clip, Vector};
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// `treeplex("file", player = p)`: a player's strategies in sequence form, `N` coordinates.
///
/// It computes what nested `infoset`s and `product`s would, from tables. `STATE` is the padded
/// number of actions, `LANES` that of the widest group, and `TALLIES` is `STATE` or zero.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Treeplex<
    T,
    R,
    P,
    const ID: usize,
    const N: usize,
    const STATE: usize,
    const LANES: usize,
    const TALLIES: usize,
> {
    /// The update rule.
    pub rule: R,
    memory: Aligned<T, STATE>,
    play: Aligned<T, STATE>,
    /// A number for each set of the group in hand: its value going up, its reach going down.
    lanes: Aligned<T, LANES>,
    tallies: [T; TALLIES],
    scratch: [T; N],
    tables: PhantomData<P>,
}

/// The buffers of the pass up the tree.
struct Ascent<'a, T> {
    loss: &'a mut [T],
    memory: &'a mut [T],
    play: &'a mut [T],
    tallies: &'a mut [T],
    values: &'a mut [T],
}

impl<T: Real> Ascent<'_, T> {
    /// Updates a group's sets, and records their values. `K` is their action count, or zero for any.
    #[inline(always)]
    fn learn<V: Lanes<Element = T>, R: Rule<T>, const K: usize>(&mut self, zero: V, rule: &R, group: Group) {
        for lane in zero.starts(group.lanes) {
            let state = group.state + lane;
            let mut rows = Rows {
                zero,
                count: group.actions,
                loss: self.loss,
                memory: self.memory,
                play: self.play,
                loss_at: (group.first + lane, group.lanes),
                state_at: (state, group.stride),
            };
            // Every set has two actions or more, so its tally fits where their state would.
            let mut tally =
                if R::TALLIES { Tally::load(zero, self.tallies, state, group.stride) } else { Tally::empty(zero) };
            let value = if K == 0 {
                rule.update(&mut rows, &mut tally)
            } else {
                rows.in_registers::<K, V>(
                    #[inline(always)]
                    |held| rule.update(held, &mut tally),
                )
            };
            if R::TALLIES {
                tally.store(self.tallies, state, group.stride);
            }
            value.store(self.values, lane);
        }
    }

    /// Goes through all groups, children first, adding each set's value to its parent's loss.
    #[inline(always)]
    fn run<V: Lanes<Element = T>, R: Rule<T>>(mut self, zero: V, rule: &R, groups: &[[u32; 7]], parents: &[u32]) -> T {
        for group in groups.iter().rev().map(Group::read) {
            match (group.is_wide(), group.actions) {
                (true, 2) => self.learn::<V, R, 2>(zero, rule, group),
                (true, 3) => self.learn::<V, R, 3>(zero, rule, group),
                (true, _) => self.learn::<V, R, 0>(zero, rule, group),
                (false, 2) => self.learn::<T, R, 2>(T::ZERO, rule, group),
                (false, _) => self.learn::<T, R, 0>(T::ZERO, rule, group),
            }
            exchange::<T, true>(group, parents, self.values, self.loss);
        }
        self.loss.at(0)
    }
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
fn spread<V: Lanes>(zero: V, group: Group, play: &[V::Element], reach: &[V::Element], plan: &mut [V::Element]) {
    for action in 0..group.actions {
        let (from, to) = (group.state + action * group.stride, group.first + action * group.lanes);
        for lane in zero.starts(group.lanes) {
            (zero.load(reach, lane) * zero.load(play, from + lane)).store(plan, to + lane);
        }
    }
}

impl<
    T: Real,
    R: Rule<T>,
    P: Tables<ID>,
    const ID: usize,
    const N: usize,
    const STATE: usize,
    const LANES: usize,
    const TALLIES: usize,
> Treeplex<T, R, P, ID, N, STATE, LANES, TALLIES>
{
    /// Learns from `loss`, or from the scratch buffer, and overwrites it.
    #[inline(never)]
    fn up(&mut self, loss: Option<&mut [T]>) -> T {
        self.rule.tick();
        let Some(loss) = loss.unwrap_or(&mut self.scratch).first_chunk_mut::<N>() else { return T::ZERO };
        let Self { rule, memory, play, lanes, tallies, .. } = self;
        vectorized!(T, N, T::ZERO, |zero| {
            let (loss, rule) = (loss.part_mut(0, N), rule.clone());
            let ascent = Ascent { loss, memory: &mut memory.0, play: &mut play.0, tallies, values: &mut lanes.0 };
            ascent.run(zero, &rule, P::GROUPS, P::PARENTS)
        })
    }

    /// Writes `scale` times the decision to `plan`, or to the scratch buffer.
    #[inline(never)]
    fn down(&mut self, scale: T, plan: Option<&mut [T]>) {
        let Some(plan) = plan.unwrap_or(&mut self.scratch).first_chunk_mut::<N>() else { return };
        let (play, reach) = (&self.play.0, &mut self.lanes.0);
        vectorized!(T, N, T::ZERO, |zero| {
            let (plan, play, reach) = (&mut *plan, &*play, &mut *reach);
            plan.put(0, scale);
            for group in P::GROUPS.iter().map(Group::read) {
                exchange::<T, false>(group, P::PARENTS, reach, plan);
                if group.is_wide() {
                    spread(zero, group, play, reach, plan);
                } else {
                    spread(T::ZERO, group, play, reach, plan);
                }
            }
        });
    }
}

impl<
    T: Real,
    R: Rule<T>,
    P: Tables<ID>,
    const ID: usize,
    const N: usize,
    const STATE: usize,
    const LANES: usize,
    const TALLIES: usize,
> Node<T> for Treeplex<T, R, P, ID, N, STATE, LANES, TALLIES>
{
    const FACTS: Facts = Facts { averaging: R::AVERAGING, ..tables::facts::<P, ID>(N) };

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        for group in P::GROUPS.iter().map(Group::read).filter(|_| fresh) {
            self.play.0.part_mut(group.state, group.actions * group.stride).fill(T::ONE / T::count(group.actions));
        }
        Ok(bounds(Self::FACTS.infosets))
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        if ADD {
            self.down(T::ONE, None);
            accumulate(out, scale, &self.scratch);
        } else {
            self.down(scale, Some(out));
        }
    }

    fn observe<Q: Pass>(&mut self, loss: &[T], _: &mut Q) -> T {
        if Q::LEARNS {
            self.scratch.assign(loss);
            self.up(None)
        } else {
            self.down(T::ONE, None);
            dot(&self.scratch, loss)
        }
    }

    #[inline]
    fn consume(&mut self, loss: &mut [T]) {
        self.up(Some(loss));
    }

    #[inline(always)]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        tables::infoset::<P, ID, LABELS>(index)
    }
}

impl<
    T: Real,
    R: Rule<T>,
    P: Tables<ID>,
    const ID: usize,
    const N: usize,
    const STATE: usize,
    const LANES: usize,
    const TALLIES: usize,
> Geometry<T> for Treeplex<T, R, P, ID, N, STATE, LANES, TALLIES>
{
    geometry!();
}
