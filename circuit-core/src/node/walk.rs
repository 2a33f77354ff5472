//! The walk over a circuit's parts.
//!
//! A node lists its parts, and says how each is joined to it. What is done on the way is the
//! visitor's business: the files in `walks/` are the visitors.

use super::{Branches, Constrained, Learner, Node, Place, Projecting, Relaxed, ShareKeeper, UserLearnerHooks};
use crate::scalar::Real;

/// How a part's decision enters that of the node which holds it.
#[derive(Clone, Copy)]
pub enum Joint<T> {
    /// As it is.
    Beside {
        /// Its first coordinate.
        start: usize,
    },
    /// Times the probability of the action that leads to it.
    After {
        /// Its first coordinate.
        start: usize,
        /// The action's coordinate.
        action: usize,
        /// The action's present probability.
        weight: T,
    },
    /// In a sum or under a map, so that a point of the whole does not say what the part's was.
    Blended {
        /// Its present weight.
        weight: T,
    },
    /// Through a projection onto the part's own set and further constraints.
    Projected,
    /// It only learns for the node, as a mixer does, and says nothing of the set.
    Learner,
}

impl<T> Joint<T> {
    /// The part's decision is the node's.
    pub const WHOLE: Self = Self::Beside { start: 0 };
}

impl<T: Real> Joint<T> {
    /// The part's present weight, which is one unless a mixer chooses it.
    #[inline(always)]
    pub fn weight(self) -> T {
        if let Self::After { weight, .. } | Self::Blended { weight } = self { weight } else { T::ONE }
    }
}

/// Goes over the parts of a circuit, and may change them.
pub trait Visitor<T: Real>: Sized {
    /// Whether it uses the joints' weights, which are zero otherwise.
    const WEIGHS: bool = false;

    /// Meets a part. To go on into it, call its `visit`.
    fn part<P: Node<T>>(&mut self, joint: Joint<T>, part: &mut P);

    /// Meets a leaf that learns.
    #[inline(always)]
    fn learner(&mut self, _learner: &mut impl Learner<T>) {}

    /// Meets a treeplex's locks, before its learners.
    #[inline(always)]
    fn locks<L: super::Locks<T>>(&mut self, _locks: &mut L) {}

    /// Meets a `lagrangian` or an `intersect`, after its child.
    #[inline(always)]
    fn constraints(&mut self, _constraints: &mut impl Constrained<T>) {}

    /// Meets a `lagrangian`, after that.
    #[inline(always)]
    fn relaxation(&mut self, _relaxation: &mut impl Relaxed<T>) {}

    /// Meets an `intersect`, before that.
    #[inline(always)]
    fn projection(&mut self, _projection: &mut impl Projecting<T>) {}

    /// Meets a user's regret minimizer.
    #[inline(always)]
    fn user_learner(&mut self, _guest: &mut impl UserLearnerHooks) {}

    /// Meets a part of a blend, with its share of the average.
    #[inline(always)]
    fn tracked(&mut self, part: &mut impl Node<T>, _keeper: &mut impl ShareKeeper<T>) {
        self.part(Joint::WHOLE, part);
    }

    /// Meets `K` children, and then the mixer that chooses among them.
    #[inline]
    fn mixed<const K: usize, const SHARED: bool>(
        &mut self,
        mixer: &mut impl Node<T>,
        children: &mut impl Branches<T, SHARED>,
    ) {
        let mut weights = [T::ZERO; K];
        if const { Self::WEIGHS } {
            mixer.decide::<false>(T::ONE, &mut weights);
        }
        children.visit(Place { start: K, action: 0 }, &weights, self);
        self.part(Joint::Learner, mixer);
    }
}

/// Goes over the parts of a circuit, in the order of a [`Visitor`], and changes nothing.
pub trait Reader<T: Real>: Sized {
    /// Meets a part. To go on into it, call its `read`.
    fn part<P: Node<T>>(&mut self, joint: Joint<T>, part: &P);

    /// Meets a leaf that learns.
    #[inline(always)]
    fn learner(&mut self, _learner: &impl Learner<T>) {}

    /// Meets a `lagrangian` or an `intersect`, after its child.
    #[inline(always)]
    fn constraints(&mut self, _constraints: &impl Constrained<T>) {}

    /// Meets a `lagrangian`, after that.
    #[inline(always)]
    fn relaxation(&mut self, _relaxation: &impl Relaxed<T>) {}

    /// Meets an `intersect`, before that.
    #[inline(always)]
    fn projection(&mut self, _projection: &impl Projecting<T>) {}

    /// Meets a user's regret minimizer.
    #[inline(always)]
    fn user_learner(&mut self, _guest: &impl UserLearnerHooks) {}

    /// Meets a game file's treeplex, which is the part in hand.
    #[inline(always)]
    fn file_treeplex<P: Node<T>>(&mut self) {}

    /// Meets a part of a blend, with its share of the average.
    #[inline(always)]
    fn tracked(&mut self, part: &impl Node<T>, _keeper: &impl ShareKeeper<T>) {
        self.part(Joint::WHOLE, part);
    }

    /// Meets `K` children, and then the mixer that chooses among them. Its weights read as zero.
    #[inline]
    fn mixed<const K: usize, const SHARED: bool>(&mut self, mixer: &impl Node<T>, children: &impl Branches<T, SHARED>) {
        children.read(Place { start: K, action: 0 }, self);
        self.part(Joint::Learner, mixer);
    }
}

/// Writes a node's `visit` and `read` from one list of its parts, or from none for a leaf.
macro_rules! walk {
    () => {
        $crate::node::walk!(|_, _visitor| ());
    };
    (|$node:pat_param, $visitor:ident| $parts:expr) => {
        #[inline]
        fn visit(&mut self, $visitor: &mut impl $crate::node::Visitor<T>) {
            let $node = self;
            $parts
        }

        #[inline]
        fn read(&self, $visitor: &mut impl $crate::node::Reader<T>) {
            let $node = self;
            $parts
        }
    };
}
pub(crate) use walk;
