use circuit_core::prelude::*;

circuit! {
    struct Set = simplx(3);
    struct Capital = Simplex(3);
    struct Far = tetrahedron(3);
    struct Learner = hegde on simplex(3);
    struct Misfit = rm+ on ball(2, 1);
    struct Idle = hedge on point([1]);
    struct Arguments = rm+(1) on simplex(3);
    struct Step = hedge(0) on simplex(3);
    struct Optimist = optimistic rm on simplex(3);
    struct Repeated = infoset(fold, call, fold);
    struct Hole = product(_, simplex(2));
    struct Itself = product(Itself, simplex(2));
    struct Nested = product(game(simplex(1), simplex(1), [[0]]));
    struct Parallel = parallel simplex(3);
    struct Several = hull(simplx(2), ball(2, -1), rn on simplex(2));
}

fn main() {}
