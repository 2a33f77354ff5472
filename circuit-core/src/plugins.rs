//! The traits through which a user's functions, sets, distances and payoffs join a circuit.

use nalgebra::SVector;

/// A convex function `g`: the constraint `g(x) <= 0` of a `lagrangian`, or a game's regulariser.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a convex function of {N} `{T}` coordinates",
    note = "implement `ConvexFunction<{T}, {N}>` for it"
)]
pub trait ConvexFunction<T, const N: usize> {
    /// Returns the value at `x`, and writes a subgradient there to `subgradient`.
    fn evaluate(&self, x: &SVector<T, N>, subgradient: &mut SVector<T, N>) -> T;
}

/// A closed convex set, bounded or not, that an `intersect` can take as a constraint.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a convex set of {N} `{T}` coordinates",
    note = "define it with `circuit!`, or implement `ConvexSet<{T}, {N}>` for it"
)]
pub trait ConvexSet<T, const N: usize> {
    /// Moves `x` to the nearest point of the set, in Euclidean distance.
    fn project(&self, x: &mut SVector<T, N>);
}

/// A smooth, strongly convex function `d`, in whose Bregman divergence an `intersect` projects.
///
/// It is only evaluated at points of the child's set. Plain entropy is not smooth there.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a distance on {N} `{T}` coordinates",
    note = "implement `Distance<{T}, {N}>` for it"
)]
pub trait Distance<T, const N: usize> {
    /// Writes the gradient of `d` at `x` to `gradient`.
    fn gradient(&self, x: &SVector<T, N>, gradient: &mut SVector<T, N>);
    /// The modulus of strong convexity, the paper's μ. It must be positive.
    fn strong_convexity(&self) -> T;
    /// The Lipschitz constant of the gradient, the paper's β. It must be at least μ.
    fn smoothness(&self) -> T;
}

/// A game's payoff matrix `A`, of `R` rows and `C` columns, given by its two products.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a linear operator of {R} rows and {C} columns in `{T}`",
    note = "implement `LinearOperator<{T}, {R}, {C}>` for it"
)]
pub trait LinearOperator<T, const R: usize, const C: usize> {
    /// Writes `A y` to `product`.
    fn apply(&self, y: &SVector<T, C>, product: &mut SVector<T, R>);
    /// Writes `Aᵀ x` to `product`.
    fn apply_transpose(&self, x: &SVector<T, R>, product: &mut SVector<T, C>);
}
