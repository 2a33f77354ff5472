use circuit_core::prelude::*;

macro_rules! kuhn {
    ($name:ident, $($options:tt)*) => {
        circuit!(struct $name = game(concat!(env!("ROOT"), "/games/kuhn.efg"), $($options)*););
    };
}

kuhn!(Infoset, first = intersect(_, x[9, "Bet"] <= 0.5));
kuhn!(Action, first = intersect(_, prob("K", "Raise") <= 0.5));
kuhn!(Ratio, first = intersect(_, prob(1, "Bet") <= prob(3, "Bet")));
kuhn!(Side, second = simplex(3));
kuhn!(Averaging, averaging = 99);
kuhn!(Updates, updates = random);
kuhn!(Regulariser, d1 = lasso(1));

circuit! {
    struct Missing = game("nowhere/leduc.efg");
    struct Misspelt = game(concat!(env!("ROOT"), "/games/ledoc.efg"));
    struct Thirds = game(concat!(env!("ROOT"), "/tests/games/thirds.efg"));
    struct Label = intersect(treeplex(concat!(env!("ROOT"), "/tests/games/features.efg"), player = 1), x["same", 1] <= 0.5);
    struct Third = treeplex(concat!(env!("ROOT"), "/games/kuhn.efg"), player = 3);
    struct Entropy = game(ball(1, 1), simplex(1), [[1]], d1 = entropy(1));
    struct Alone = anchored on simplex(2);
    struct Apart = game(anchored on simplex(2), simplex(1), [[1], [0]]);
    struct Mixed = anchored on game(simplex(2), hedge on simplex(1), [[1], [0]]);
    struct Body = anchored on game(simplex(2), interval(0, 1), [[1], [0]]);
    struct Forgetful = anchored(memory = 10) on game(simplex(2), simplex(1), [[1], [0]]);
    struct Second = rm+ on anchored on game(simplex(2), simplex(1), [[1], [0]]);
    struct Together = anchored on game(simplex(2), simplex(1), [[1], [0]], updates = simultaneous);
}

fn main() {}
