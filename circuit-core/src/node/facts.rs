//! What is known of a node at compile time, and at its start.

use crate::scalar::Real;

/// What a node's type says of it.
#[derive(Clone, Copy)]
pub struct Facts {
    /// The number of coordinates.
    pub dim: usize,
    /// The averaging that the mildest learner in it wants.
    pub averaging: Averaging,
    /// Whether it holds a user's type, which may refuse a round.
    pub has_user_learner: bool,
    /// The scalars of working memory that a projection needs.
    pub work: usize,
    /// The number of information sets.
    pub infosets: usize,
    /// The number of learned multipliers.
    pub multipliers: usize,
    /// Whether the information sets cover all coordinates.
    pub sequence_form: bool,
    /// Whether the set is all that meets its information sets' equations, within its coordinates' extents.
    pub polyhedral: bool,
    /// Whether an information set may follow another.
    pub sequential: bool,
    /// Whether it holds a `lagrangian` or an `intersect`.
    pub constrained: bool,
    /// Whether the set may be other than a polytope.
    pub curved: bool,
    /// Whether its decisions may violate its constraints, as under `lagrangian`.
    pub relaxed: bool,
    /// Whether it holds such a part below a mixer, so that `weigh` has work to do.
    pub weighed: bool,
    /// Whether it holds a user's set, which is known only by its best responses.
    pub opaque: bool,
    /// Whether it holds constraints inside a blend, so that `track` has work to do.
    pub tracked: bool,
    /// Whether `pin` has work to do.
    pub locked: bool,
    /// Whether it holds a box or a ball that a `Focus` can reach.
    pub bodies: bool,
    /// Whether it holds a simplex whose learner takes steps in proportion to what a `Focus` leaves of it.
    pub steps_by_size: bool,
    /// Whether it holds a learner with a `memory`.
    pub forgets: bool,
    /// Whether it holds a learner on a simplex that is not `anchored`.
    pub unanchored: bool,
    /// Whether some coordinates are a game file's, and so lie in an order of the macro's choice.
    pub file_treeplex: bool,
    /// How many of its coordinates are the actions of a `swap`.
    pub swapped: usize,
}

/// The power of `t` by which a game weights iteration `t`, unless it is given one.
#[derive(Clone, Copy)]
pub struct Averaging {
    /// The power.
    pub power: u32,
    /// What it was when checkpoints had format 1, which does not hold it.
    pub in_format_1: u32,
}

impl Averaging {
    /// That of a set without a learner.
    pub const ANY: Self = Self { power: u32::MAX, in_format_1: u32::MAX };
    /// Equal weights.
    pub const UNIFORM: Self = Self { power: 0, in_format_1: 0 };

    /// The lower of two.
    pub const fn milder(self, other: Self) -> Self {
        Self {
            power: if self.power < other.power { self.power } else { other.power },
            in_format_1: if self.in_format_1 < other.in_format_1 { self.in_format_1 } else { other.in_format_1 },
        }
    }
}

impl Facts {
    /// The facts of a polytope without learners or information sets.
    pub const fn plain(dim: usize) -> Self {
        Self {
            dim,
            averaging: Averaging::ANY,
            has_user_learner: false,
            work: 0,
            infosets: 0,
            multipliers: 0,
            sequence_form: dim == 0,
            polyhedral: true,
            sequential: false,
            constrained: false,
            curved: false,
            relaxed: false,
            weighed: false,
            opaque: false,
            tracked: false,
            locked: false,
            bodies: false,
            steps_by_size: false,
            forgets: false,
            unanchored: false,
            file_treeplex: false,
            swapped: 0,
        }
    }

    /// The facts of two nodes side by side.
    pub const fn beside(self, other: Self) -> Self {
        Self {
            dim: self.dim + other.dim,
            averaging: self.averaging.milder(other.averaging),
            has_user_learner: self.has_user_learner || other.has_user_learner,
            work: self.work + other.work,
            infosets: self.infosets + other.infosets,
            multipliers: self.multipliers + other.multipliers,
            sequence_form: self.sequence_form && other.sequence_form,
            polyhedral: self.polyhedral && other.polyhedral,
            sequential: self.sequential || other.sequential,
            constrained: self.constrained || other.constrained,
            curved: self.curved || other.curved,
            relaxed: self.relaxed || other.relaxed,
            weighed: self.weighed || other.weighed,
            opaque: self.opaque || other.opaque,
            tracked: self.tracked || other.tracked,
            locked: self.locked || other.locked,
            bodies: self.bodies || other.bodies,
            steps_by_size: self.steps_by_size || other.steps_by_size,
            forgets: self.forgets || other.forgets,
            unanchored: self.unanchored || other.unanchored,
            file_treeplex: self.file_treeplex || other.file_treeplex,
            swapped: self.swapped + other.swapped,
        }
    }

    /// The facts of `n` copies side by side.
    pub const fn times(self, n: usize) -> Self {
        Self {
            dim: self.dim * n,
            work: self.work * n,
            infosets: self.infosets * n,
            multipliers: self.multipliers * n,
            swapped: self.swapped * n,
            ..self
        }
    }

    /// The facts of children that a mixer chooses among.
    pub const fn mixed(self) -> Self {
        Self { weighed: self.weighed || self.relaxed, ..self }
    }

    /// Whether every coordinate of a decision is sure to be a probability.
    pub const fn has_probabilities(self) -> bool {
        self.sequence_form && !self.has_user_learner
    }

    /// The number of its actions if it is one `swap` and has no constraints, and otherwise zero. They are its last coordinates.
    pub const fn swapped_actions(self) -> usize {
        let empty_sequences = self.file_treeplex as usize;
        let is_alone = self.infosets == 1 + empty_sequences && self.dim == self.swapped + empty_sequences;
        if is_alone && !self.constrained { self.swapped } else { 0 }
    }

    /// Whether the set is exactly the treeplex of its information sets.
    pub const fn is_treeplex(self) -> bool {
        self.sequence_form && !self.constrained
    }
}

/// The sizes that keep a node's arithmetic finite.
#[derive(Clone, Copy)]
pub struct Bounds<T> {
    /// The largest loss entry that it can take.
    pub limit: T,
    /// A bound on the 1-norm of its decisions.
    pub max_norm: T,
}

impl<T: Real> Bounds<T> {
    /// The bounds of a leaf.
    #[inline]
    pub fn leaf(max_norm: T) -> Self {
        Self { limit: T::CEILING, max_norm }
    }

    /// The bounds of two nodes whose decisions are added, or set side by side.
    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self { limit: self.limit.lesser(other.limit), max_norm: self.max_norm + other.max_norm }
    }

    /// The bounds of two nodes whose decisions are mixed.
    #[inline]
    pub fn or(self, other: Self) -> Self {
        Self { max_norm: self.max_norm.greater(other.max_norm), ..self.plus(other) }
    }

    /// These bounds, given that a `mixer` sees the losses of whole decisions.
    #[inline]
    pub fn mixed_by(self, mixer: Self) -> Self {
        Self { limit: self.limit.lesser(mixer.limit / self.max_norm.greater(T::ONE)), ..self }
    }
}
