use circuit_core::{Tree, prelude::*};

circuit! {
    struct Anchored(tree: &Tree) = anchored on game(deal(deck = 3, hand = 1), tree);
    struct Wide(tree: &Tree) = game(deal(deck = 3, hand = 1), tree, storage = compact);
    struct Unknown<f32>(tree: &Tree) = game(deal(deck = 3, hand = 1), tree, storage = tiny);
    struct NoRoom<f32>(tree: &Tree) = hedge on game(deal(deck = 3, hand = 1), tree, storage = compact);
    struct Suits(tree: &Tree) = game(deal(deck = 10, hand = 1, suits = 4), tree);
    struct Twice = game(chance(rain: 0.5 => pay(1), rain: 0.5 => pay(2)));
    struct Unweighted = game(chance(rain => pay(1), dry: 0.5 => pay(2)));
    struct Short = game(chance(rain: 0.3 => pay(1), dry: 0.5 => pay(2)));
    struct Negative = game(chance(rain: -0.5 => pay(1), dry: 1.5 => pay(2)));
}

fn main() {}
