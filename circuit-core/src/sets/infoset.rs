//! The information set, from which the paper derives CFR.

use super::branches::PersistBranches;
use crate::checkpoint::{Archive, Persist, Site};
use crate::error::Error;
use crate::geometry::{treeplex, wolfe};
use crate::kernel::{Clip, Vector, emit, roundoff};
use crate::node::{
    Bounds, Branches, Extent, Facts, Geometry, Infoset, Metric, Names, Node, Optimum, Part, Place, PriceList, Respond,
    Want, draw_for, random_for, round_if_treeplex, walk,
};
use crate::scalar::Real;
use crate::walks::Penalties;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// The action names of the `ID`th information set in a circuit's definition.
pub trait ActionNames<const ID: usize> {
    /// The names, in order.
    const NAMES: &'static [&'static str];
}

/// `infoset(a => A, b => B, ...)`: a decision among `K` actions, each leading to a set.
///
/// It is the hull of the sets `(e_a, A, 0, ...)`, `(e_b, 0, B, ...)` and so on, without the zeros
/// being stored. The mixer's loss for `a` is `l_a + l_A(x_A)`: the counterfactual loss.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct DecisionPoint<M, B, P, const ID: usize, const K: usize> {
    /// The learner of the actions' probabilities.
    pub mixer: M,
    /// What follows each action.
    pub children: B,
    names: PhantomData<P>,
}

impl<T: Real, M: Node<T>, B: Branches<T, false>, P: ActionNames<ID>, const ID: usize, const K: usize> Node<T>
    for DecisionPoint<M, B, P, ID, K>
{
    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        let mut weights = [T::ZERO; K];
        self.mixer.decide::<false>(T::ONE, &mut weights);
        let (actions, below) = out.cut_mut(K);
        emit::<T, ADD>(scale, &weights, actions);
        self.children.decide::<ADD>(scale, &weights, below);
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        let mut weights = [T::ZERO; K];
        self.mixer.decide::<false>(T::ONE, &mut weights);
        let action = draw_for(weights.into_iter(), random, 0);
        out.fill(T::ZERO);
        out.put(action, T::ONE);
        self.children.draw(action, random_for(random, 1), out.after_mut(K));
    }

    #[inline]
    fn observe(&mut self, loss: &[T]) -> T {
        let (actions, below) = loss.cut(K);
        let (penalties, mut counterfactual) = (Penalties::of(&mut self.children), [T::ZERO; K]);
        self.children.observe(below, &mut counterfactual);
        counterfactual.add_scaled(T::ONE, actions);
        penalties.charge(&mut self.mixer, &counterfactual, M::observe)
    }
}

impl<T: Real, M: Node<T>, B: Branches<T, false>, P: ActionNames<ID>, const ID: usize, const K: usize> Part<T>
    for DecisionPoint<M, B, P, ID, K>
{
    const FACTS: Facts = {
        let own = Facts { infosets: 1, sequence_form: true, curved: false, ..M::FACTS };
        let all = own.beside(B::FACTS.mixed());
        let work = if all.is_treeplex() { treeplex::work(all.dim) } else { wolfe::work(all.dim) };
        Facts { work, polyhedral: all.is_treeplex(), sequential: B::FACTS.infosets > 0, bodies: false, ..all }
    };

    walk!(|Self { mixer, children, names: _ }, visitor| visitor.mixed::<K, false>(mixer, children));

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        Ok(self.children.start(fresh)?.plus(Bounds::leaf(T::ONE)).mixed_by(self.mixer.start(fresh)?))
    }

    fn preview(&mut self, loss: &[T]) -> T {
        let mut counterfactual = [T::ZERO; K];
        self.children.preview(loss.after(K), &mut counterfactual);
        counterfactual.add_scaled(T::ONE, loss);
        Penalties::of(&mut self.children).charge(&mut self.mixer, &counterfactual, M::preview)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        let Some(below) = coordinate.checked_sub(K) else { return Extent::probability(K) };
        self.children.extent(below).or(Extent::exact(T::ZERO, T::ZERO)).rounded(K + 4).unfocused()
    }

    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        let Some(index) = index.checked_sub(1) else {
            return Some(Infoset { names: Names::Written(if LABELS { P::NAMES } else { &[] }), ..Infoset::root(K) });
        };
        let (set, action) = B::infoset::<LABELS>(index)?;
        let set = set.moved(K);
        Some(Infoset { parent: set.parent.or(Some(action)), ..set })
    }
}

impl<T: Real, M: Node<T>, B: Respond<T, false>, P: ActionNames<ID>, const ID: usize, const K: usize> Geometry<T>
    for DecisionPoint<M, B, P, ID, K>
{
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        let (actions, below) = loss.cut(K);
        let mut values = [T::ZERO; K];
        self.children.lowest(below, &mut values, out.after_mut(K), want.unlocated().part(K, below.len()));
        for (action, value) in values.iter_mut().enumerate() {
            *value = want.add(*value, want.lowest(action, actions.at(action)));
        }
        let (best, lowest) = Infoset::root(K).best(&values);
        if let Want::Point = want {
            out.fill(T::ZERO);
            out.put(best, T::ONE);
            self.children.locate(best, below, out.after_mut(K));
        }
        lowest
    }

    fn price(&mut self, at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        self.children.price(at.point, at.part(K, B::FACTS.dim), list)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        if Self::FACTS.is_treeplex() {
            treeplex::project::<T, Self>(point, error, metric, work, &[]);
            return true;
        }
        wolfe::project(self, point, error, metric, work)
    }

    fn round(&mut self, random: u32, point: &mut [T], work: &mut [T]) {
        if Self::FACTS.is_treeplex() {
            return round_if_treeplex::<T, Self>(random, point);
        }
        wolfe::round(self, random, point, work);
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        if Self::FACTS.is_treeplex() {
            treeplex::mend::<T, Self>(average, radius, &[]);
            return Ok(());
        }
        let (actions, below) = average.cut_mut(K);
        self.children.mend(actions, below, radius.after_mut(K))?;
        // Everything is in proportion to the actions' total.
        let total = actions.mass();
        average.iter_mut().for_each(|x| *x = *x / total);
        radius.part_mut(0, K).fill(T::ZERO);
        radius.combine(average, |radius, x| radius + T::count(K + 1) * roundoff::<T>() * x.magnitude());
        Ok(())
    }
}

impl<T: Real, M: Persist<T>, B: PersistBranches<T, false>, P, const ID: usize, const K: usize> Persist<T>
    for DecisionPoint<M, B, P, ID, K>
{
    const BYTES: usize = M::BYTES + B::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, mut site: Site<'_, T>) {
        self.mixer.transfer(archive, site.beside(0));
        self.children.transfer(archive, &mut site, Place { start: K, action: 0 });
    }
}
