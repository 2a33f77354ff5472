use circuit_core::prelude::*;

const PAST: usize = 3;

circuit! {
    struct Product = lagrangian(simplex(3), x[0] * x[1] <= 0.1);
    struct Method = lagrangian(simplex(3), x[0].sqrt() <= 0.1);
    struct Strict = lagrangian(simplex(3), x[0] < 0.1);
    struct NoComparison = lagrangian(simplex(3), x[0] + x[1]);
    struct Nothing = lagrangian(simplex(3), 1 <= 2);
    struct NoConstraint = intersect(simplex(3));
    struct Index = intersect(simplex(3), x[3] <= 0.1);
    struct ConstantIndex = intersect(simplex(3), x[PAST] <= 0.1);
    struct Range = intersect(simplex(3), sum(x[1..5]) <= 0.1);
    struct Slice = intersect(simplex(3), x[0..2] <= 0.1);
    struct Action = intersect(infoset(check => infoset(fold, call), bet), check + raise <= 0.5);
    struct Ambiguous = intersect(product(infoset(a, b), infoset(a, c)), a <= 0.5);
    struct Clash(bet: f64) = intersect(infoset(check, bet), check <= bet);
    struct NoFile = intersect(simplex(3), x[1, "Bet"] <= 0.5);
    struct SetInRelaxation = lagrangian(simplex(3), ball(3, 1));
    struct Penalty = lagrangian(simplex(3), x[0] <= 0.1, penalty = large);
    struct Option = lagrangian(simplex(3), x[0] <= 0.1, penalti = fixed(1));
    struct Distance = intersect(simplex(3), x[0] <= 0.1, distance = entropy);
    struct Weights = intersect(simplex(3), x[0] <= 0.1, distance = weighted([1, 0, 1]));
    struct Iterations = intersect(simplex(3), x[0] <= 0.1, iterations = 0);
}

fn main() {}
