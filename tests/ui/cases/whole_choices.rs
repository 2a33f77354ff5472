use circuit_core::prelude::*;

const MANY: usize = 5;

circuit! {
    struct Cycle = paths(s -> a -> b -> t, b -> a);
    struct Loop = paths(s -> a, a -> a, a -> t);
    struct DeadEnd = paths(s -> a -> t, s -> t, a -> b);
    struct Sources = paths(s -> t, r -> t);
    struct Lone = paths(s);
    struct NoEdge = intersect(paths(s -> a -> t, s -> t), t.s <= 0.5);

    struct Above = subsets(3, 4);
    struct Constant = subsets(3, MANY);

    struct Outside = maillard on simplex(3);
    struct Hedged = bandit(hedge on subsets(4, 2));
    struct Mixed = bandit(product(simplex(2), subsets(4, 2)));
    struct Two = bandit(product(maillard on simplex(2), simplex(2)));
    struct Fine = bandit(maillard on product(simplex(51); 2));
}

fn main() {}
