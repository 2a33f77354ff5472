use circuit_core::prelude::*;

const SHORT: u32 = 1;
const CAPS: [f64; 2] = [0.5, f64::NEG_INFINITY];

circuit! {
    struct Plain = simplex(3);
    struct Round = bandit(ball(3, 1));
    struct Named = bandit(Plain);
    struct Twice = bandit(intersect(lagrangian(simplex(3), x[0] <= 0.5), x[1] <= 0.5));
    struct Inside = product(bandit(simplex(3)), simplex(2));
    struct Open = bandit(simplex(3), losses = 0..250);
    struct Backwards = bandit(simplex(3), losses = 1..=0);
    struct Far = bandit(intersect(simplex(3), x[0] <= 0.5, distance = euclidean));

    struct Forgetful = rm+(memory = 1.5) on simplex(3);
    struct Constant = rm+(memory = SHORT) on simplex(3);
    struct First = hedge(memory = 100, 0.1) on simplex(3);
    struct Misspelt = hedge(memroy = 100) on simplex(3);

    struct Zigzag = intersect(simplex(3), 0.1 <= x[0] >= 0.4);
    struct Listed = intersect(simplex(3), each(x) <= [0.5, 0.5]);
    struct Given(caps: [f64; 2]) = intersect(simplex(3), each(x) <= caps);
    struct Tight = intersect(simplex(2), each(x) <= CAPS);
    struct Other = intersect(simplex(3), 0.1 <= 0.2 <= 0.4);
    struct Untrue = rm+(memory = true) on simplex(3);
    struct Shape(payoffs: [[f64; 3]; 2]) = game(simplex(2), simplex(2), payoffs);
}

fn main() {
    let mut round = Round::new();
    let pick = round.pick(0);
    round.report(pick, 0.5).unwrap();
}
