use circuit_core::{GeneralGame, prelude::*};

const WIDE: usize = 2000;

circuit! {
    struct Missing = general_game(simplex(2), simplex(2));
    struct Unnamed = general_game(simplex(2), simplex(2), [[1, 2], [3, 4]]);
    struct Few = general_game(simplex(2), simplex(2), payoffs = [[[1, 2], [3, 4]]]);
    struct Narrow = general_game(simplex(2), simplex(3), payoffs = [[[1, 2], [3, 4]], [[0; 3]; 2]]);
    struct Deep = general_game(simplex(2), simplex(1), simplex(3), payoffs = [[[[0; 3]]; 2], [[[0; 3]]; 2], [[[0; 2]]; 2]]);
    struct Given(table: [[[f64; 2]; 2]; 3]) = general_game(simplex(2), simplex(2), simplex(2), payoffs = [table; 3]);
    struct Vast = general_game(simplex(101), simplex(100), simplex(100), payoffs = [a, b, c]);
    struct Anchored = anchored on general_game(simplex(2), payoffs = [[1, 2]]);

    struct Short = general_game(concat!(env!("ROOT"), "/games/kuhn3.efg"), players = [_, _]);
    struct Tree = general_game(concat!(env!("ROOT"), "/games/kuhn3.efg"), first = swap(_));
    struct Three = game(concat!(env!("ROOT"), "/games/kuhn3.efg"));
    struct Chicken = game(concat!(env!("ROOT"), "/games/chicken.nfg"));
    struct Fourth = treeplex(concat!(env!("ROOT"), "/games/kuhn3.efg"), player = 4);

    struct Round = swap(ball(2, 1));
    struct Wide = swap(simplex(WIDE));

    struct Paid = game(first(a => pay(1, rake = 2), b => pay(1, 2, 3)));
    struct Shown = game(deal(deck = 3, hand = 1, rank = |cards| cards), first(a => showdown(1, 2), b => showdown(1, rake = -1)));
}

fn main() {
    let mut game = Few::new();
    game.run(1);
    println!("{:?} {:?}", game.gap(), game.joint([0, 0]));
}
