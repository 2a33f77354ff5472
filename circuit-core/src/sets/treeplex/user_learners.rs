//! A game file's treeplex, with a user's learner or a `swap` at each information set.

use super::tables::{self, Group, Tables};
use crate::checkpoint::{Archive, Persist, Site};
use crate::error::{Error, SavedLearner};
use crate::geometry::treeplex::{Lock, Locked, Locks, bounds, geometry};
use crate::kernel::{Clip, Vector, emit};
use crate::node::{Averaging, Bounds, Extent, Facts, Geometry, Infoset, Joint, Node, Part, Reader, Visitor, walk};
use crate::scalar::Real;
use crate::state::Scratch;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// The learners of some consecutive groups. Each method takes the groups' rows of the table.
pub trait LearnerGroups<T: Real>: Zeroable {
    /// The number of groups.
    const GROUPS: usize;
    /// The facts of their learner.
    const LEARNER: Facts;
    /// Starts the learners.
    fn start(&mut self, fresh: bool) -> Result<(), Error>;
    /// Extends `plan` through the groups.
    fn down(&mut self, groups: &[[u32; 8]], parents: &[u32], locks: &[Lock<T>], plan: &mut [T]);
    /// Shows each learner to a visitor, children first.
    fn visit(&mut self, visitor: &mut impl Visitor<T>);
    /// Shows each learner to a reader.
    fn read(&self, reader: &mut impl Reader<T>);
    /// Passes the counterfactual losses up through the groups: as a preview, unless it `LEARNS`.
    fn up<const LEARNS: bool>(&mut self, groups: &[[u32; 8]], parents: &[u32], locks: &[Lock<T>], loss: &mut [T]);
}

/// The learners of one group: `SETS` of them, with `K` actions each.
#[derive(Clone, Zeroable)]
pub struct LearnerGroup<L, const K: usize, const SETS: usize>(pub [L; SETS]);

/// The sets of the first group in `groups`.
fn sets(groups: &[[u32; 8]], parents: &[u32]) -> impl Iterator<Item = Infoset> {
    groups.first().map(Group::read).into_iter().flat_map(move |group| {
        let runs = parents.after(group.parents).iter().map(|&parent| parent as usize).enumerate();
        let parents =
            runs.flat_map(move |(run, parent)| parent..parent + if run < group.loose { 1 } else { group.run });
        parents.zip(group.first..).map(move |(parent, first)| Infoset {
            parent: Some(parent),
            first,
            stride: group.lanes,
            ..Infoset::root(group.actions)
        })
    })
}

impl<T: Real, L: Node<T>, const K: usize, const SETS: usize> LearnerGroups<T> for LearnerGroup<L, K, SETS> {
    const GROUPS: usize = 1;
    const LEARNER: Facts = L::FACTS;

    walk!(|Self(learners), visitor| {
        for learner in learners {
            visitor.part(Joint::Learner, learner);
        }
    });

    fn start(&mut self, fresh: bool) -> Result<(), Error> {
        self.0.iter_mut().try_for_each(|learner| learner.start(fresh).map(drop))
    }

    fn down(&mut self, groups: &[[u32; 8]], parents: &[u32], locks: &[Lock<T>], plan: &mut [T]) {
        for (learner, set) in self.0.iter_mut().zip(sets(groups, parents)) {
            let mut play = [T::ZERO; K];
            learner.decide::<false>(set.reach(plan), &mut play);
            set.sequences().zip(play).for_each(|(s, x)| plan.put(s, x));
            Locked::at(set, locks).into_iter().for_each(|locked| locked.impose(set.reach(plan), plan));
        }
    }

    fn up<const LEARNS: bool>(&mut self, groups: &[[u32; 8]], parents: &[u32], locks: &[Lock<T>], loss: &mut [T]) {
        for (learner, set) in self.0.iter_mut().zip(sets(groups, parents)) {
            let mut local = [T::ZERO; K];
            local.iter_mut().zip(set.sequences()).for_each(|(l, s)| *l = loss.at(s));
            if let Some(locked) = Locked::at(set, locks).map(|locked| locked.placed(0, 1)) {
                let mut play = [T::ZERO; K];
                learner.decide::<false>(T::ONE, &mut play);
                locked.impose(T::ONE, &mut play);
                locked.redirect(play.dot(&local), &mut local);
            }
            loss.bump(
                set.parent.unwrap_or(0),
                if const { LEARNS } { learner.observe(&local) } else { learner.preview(&local) },
            );
        }
    }
}

impl<T: Real, A: LearnerGroups<T>, B: LearnerGroups<T>> LearnerGroups<T> for (A, B) {
    const GROUPS: usize = A::GROUPS + B::GROUPS;
    const LEARNER: Facts = A::LEARNER;

    fn visit(&mut self, visitor: &mut impl Visitor<T>) {
        self.1.visit(visitor);
        self.0.visit(visitor);
    }

    fn read(&self, reader: &mut impl Reader<T>) {
        self.1.read(reader);
        self.0.read(reader);
    }

    fn start(&mut self, fresh: bool) -> Result<(), Error> {
        self.0.start(fresh).and_then(|()| self.1.start(fresh))
    }

    fn down(&mut self, groups: &[[u32; 8]], parents: &[u32], locks: &[Lock<T>], plan: &mut [T]) {
        self.0.down(groups, parents, locks, plan);
        self.1.down(groups.after(A::GROUPS), parents, locks, plan);
    }

    fn up<const LEARNS: bool>(&mut self, groups: &[[u32; 8]], parents: &[u32], locks: &[Lock<T>], loss: &mut [T]) {
        self.1.up::<LEARNS>(groups.after(A::GROUPS), parents, locks, loss);
        self.0.up::<LEARNS>(groups, parents, locks, loss);
    }
}

/// `Learner on treeplex(...)`, of `N` coordinates.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct UserTreeplex<T, B, L, P, const ID: usize, const N: usize> {
    /// The learners.
    pub banks: B,
    /// The locked probabilities.
    pub locks: L,
    scratch: Scratch<[T; N]>,
    tables: PhantomData<P>,
}

impl<T: Real, B: LearnerGroups<T>, L: Locks<T>, P: Tables<ID>, const ID: usize, const N: usize>
    UserTreeplex<T, B, L, P, ID, N>
{
    fn up<const LEARNS: bool>(&mut self, loss: &[T]) -> T {
        self.scratch.assign(loss);
        self.banks.up::<LEARNS>(P::GROUPS, P::PARENTS, self.locks.list(), &mut *self.scratch);
        self.scratch.at(0)
    }
}

impl<T: Real, B: LearnerGroups<T>, L: Locks<T>, P: Tables<ID>, const ID: usize, const N: usize> Node<T>
    for UserTreeplex<T, B, L, P, ID, N>
{
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        self.scratch.put(0, T::ONE);
        self.banks.down(P::GROUPS, P::PARENTS, self.locks.list(), &mut *self.scratch);
        self.locks.pin(&mut *self.scratch);
        emit::<T, ADD>(scale, &*self.scratch, out);
    }

    fn observe(&mut self, loss: &[T]) -> T {
        self.up::<true>(loss)
    }
}

impl<T: Real, B: LearnerGroups<T>, L: Locks<T>, P: Tables<ID>, const ID: usize, const N: usize> Part<T>
    for UserTreeplex<T, B, L, P, ID, N>
{
    const FACTS: Facts = Facts {
        averaging: if B::LEARNER.swapped > 0 { B::LEARNER.averaging } else { Averaging::UNIFORM },
        has_user_learner: B::LEARNER.swapped == 0 || B::LEARNER.has_user_learner,
        swapped: B::LEARNER.swapped,
        ..tables::facts::<P, ID>(N)
    };

    fn visit(&mut self, visitor: &mut impl Visitor<T>) {
        visitor.locks(&mut self.locks);
        self.banks.visit(visitor);
    }

    fn read(&self, reader: &mut impl Reader<T>) {
        reader.file_treeplex::<Self>();
        self.banks.read(reader);
    }

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        self.banks.start(fresh)?;
        Ok(bounds(Self::FACTS.infosets))
    }

    fn preview(&mut self, loss: &[T]) -> T {
        self.up::<false>(loss)
    }

    fn extent(&self, _: usize) -> Extent<T> {
        tables::extent::<T, P, ID>()
    }

    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        tables::infoset::<P, ID, LABELS>(index)
    }
}

impl<T: Real, B: LearnerGroups<T>, L: Locks<T>, P: Tables<ID>, const ID: usize, const N: usize> Geometry<T>
    for UserTreeplex<T, B, L, P, ID, N>
{
    geometry!(|treeplex| treeplex.locks.list());
}

/// As [`Persist`], for one learner at a time.
pub trait PersistGroups<T: Real>: LearnerGroups<T> {
    /// The most bytes that all of them take.
    const BYTES: usize;

    /// Shows the `archive` the learner in a `lane` of a `group`.
    fn transfer(&mut self, archive: &mut Archive<'_>, group: usize, lane: usize);
}

impl<T: Real, L: Node<T> + Persist<T>, const K: usize, const SETS: usize> PersistGroups<T>
    for LearnerGroup<L, K, SETS>
{
    const BYTES: usize = SETS * L::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, _: usize, lane: usize) {
        self.0.get_mut(lane).into_iter().for_each(|learner| learner.transfer(archive, Site::root()));
    }
}

impl<T: Real, A: PersistGroups<T>, B: PersistGroups<T>> PersistGroups<T> for (A, B) {
    const BYTES: usize = A::BYTES + B::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, group: usize, lane: usize) {
        match group.checked_sub(A::GROUPS) {
            None => self.0.transfer(archive, group, lane),
            Some(group) => self.1.transfer(archive, group, lane),
        }
    }
}

impl<T: Real, B: PersistGroups<T>, L: Locks<T>, P: Tables<ID>, const ID: usize, const N: usize> Persist<T>
    for UserTreeplex<T, B, L, P, ID, N>
{
    const BYTES: usize = tables::outline_bytes::<P, ID>() + 1 + B::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        tables::transfer_head::<T, P, ID>(archive, &site, N);
        archive.learner(SavedLearner::OWN);
        tables::transfer_sets::<T, P, ID>(archive, self.locks.list(), |archive, (group, _), lane, _| {
            self.banks.transfer(archive, group, lane);
        });
    }
}
