//! Games whose trees or sizes come at run time, against a dense matrix.

use super::{noise, rank, sparse, streets, two_streets};
use crate::support::dense::{self, Dense, pay};
use crate::support::{assert_close, dot};
use circuit_core::{Error, Real, RuntimeGame, Stop, Study, Tree, prelude::*};

/// The weight of a player's hand.
pub type Weight<'a> = &'a dyn Fn(u64, u64) -> f64;

/// A rank with flushes, which no renaming of four suits changes.
pub fn suitless(hand: u64, board: u64) -> u32 {
    let ranks = |cards: u64| (0..4).fold(0, |code, rank| 8 * code + u64::from((cards >> (4 * rank) & 15).count_ones()));
    let flush = (0..4).map(|suit| ((hand | board) & 0x1111 << suit).count_ones()).max().unwrap();
    flush + (7.0 * noise(3, ranks(hand) << 16 | ranks(board))) as u32
}

macro_rules! suited {
    ($Name:ident<$T:ident> $(($($parameter:tt)*))?, $suits:literal $(, $($option:tt)*)?) => {
        circuit! {
            pub struct $Name<$T>(board: &[u8], weight: Weight<'_>, tree: &Tree, $($($parameter)*)?) = game(
                deal(
                    deck = 12, hand = 2, suits = $suits, board = board, rank = |hand, board| suitless(hand, board),
                    ranges = [|hand| weight(0, hand) as $T, |hand| weight(1, hand) as $T],
                ),
                tree,
                $($($option)*)?
            );
        }
    };
}
pub(super) use suited;
suited!(Full<f64>, 4);
suited!(Plain<f64>, 1);
suited!(Packed<f32>, 4);
suited!(Compact<f32>, 4, storage = compact);

/// A range that tells only ranks apart, and leaves out a third of them.
pub fn by_ranks(player: u64, hand: u64) -> f64 {
    [[1.0, 0.3, 0.0, 0.0, 0.8], [0.0, 0.0, 1.0, 0.5, 0.2]][player as usize]
        [(hand.ilog2() / 4 + hand.trailing_zeros() / 4) as usize]
}

/// The same, but the first player holds only cards of the first suit.
pub fn one_suit(player: u64, hand: u64) -> f64 {
    if player == 0 { f64::from(hand & !0x111 == 0) } else { by_ranks(player, hand) }
}

/// The same tree, of amounts that do not depend on the hands.
pub fn built(tree: &dense::Tree) -> Tree {
    match tree {
        dense::Tree::Move(player, actions) => Tree::choice(
            [Player::First, Player::Second][*player],
            actions.iter().map(|(name, tree)| (*name, built(tree))),
        ),
        dense::Tree::Chance(outcomes) => {
            Tree::chance(outcomes.iter().map(|(name, chance, tree)| (*name, *chance, built(tree))))
        }
        dense::Tree::Pay(amount) => Tree::pay(amount([0; 2])),
        dense::Tree::Showdown(amount) => Tree::showdown(*amount),
        dense::Tree::Reveal(next) => Tree::reveal(built(next)),
    }
}

/// Three streets, with a move of chance and one of five actions.
pub fn three_streets(unit: f64) -> dense::Tree {
    use dense::Tree::{Chance, Move, Reveal, Showdown};
    let called = Reveal(Box::new(Move(1, vec![("check", Showdown(2.0 * unit)), ("quit", pay(0.5 * unit))])));
    let late = Chance(vec![("rain", 0.25, pay(-unit)), ("dry", 0.75, called)]);
    let turn = Reveal(Box::new(Move(0, vec![("on", late), ("stop", Showdown(unit))])));
    let bets = ["a", "b", "c"].into_iter().zip([1.5, 3.0, 6.0]);
    let bets = bets.map(|(name, bet)| (name, Move(1, vec![("fold", pay(unit)), ("call", Showdown(bet * unit))])));
    Move(0, bets.chain([("check", turn), ("all_in", Reveal(Box::new(Reveal(Box::new(Showdown(unit))))))]).collect())
}

pub fn matrix(board: &[u8], weight: Weight<'_>, tree: &dense::Tree) -> Dense {
    let board = board.iter().map(|card| 1 << card).sum();
    Dense::dealt(tree, [12, 2], board, [&|hand| weight(0, hand), &|hand| weight(1, hand)], &suitless)
}

/// The plans of a game's answer, read by name.
pub fn answer<T: Real + Into<f64>>(game: &impl RuntimeGame<Scalar = T>, dense: &Dense) -> [Vec<f64>; 2] {
    [Player::First, Player::Second].map(|player| {
        dense.plan(player as usize, |_, set| {
            let probability = |action: &&str| game.probability(player, &set.name, action).expect(&set.name).into();
            set.actions.iter().map(probability).collect()
        })
    })
}

/// Requires the value and the gap of a game's answer to be those of the dense matrix.
#[track_caller]
pub fn assert_measures<T: Real + Into<f64>>(game: &mut impl RuntimeGame<Scalar = T>, dense: &Dense, tolerance: f64) {
    let plans = answer(game, dense);
    let (gap, exact) = (game.gap().into(), dense.gap(&plans));
    assert_close(game.value().into(), dense.value(&plans), tolerance);
    assert!(exact <= gap && gap <= exact + 40.0 * tolerance, "a gap of {gap} for {exact}");
}

#[test]
fn every_storage_agrees_with_the_matrix_under_each_cards_own_name_in_any_unit() {
    let spots: [(&[u8], Weight<'_>, f64); 3] =
        [(&[0, 4, 8], &by_ranks, 1.0), (&[1, 2, 5, 6], &by_ranks, 1e6), (&[5, 6, 7], &one_suit, 1e-6)];
    for (board, weight, unit) in spots {
        let (tree, dense) = (built(&three_streets(unit)), matrix(board, weight, &three_streets(unit)));
        let mut games =
            (Full::new(board, weight, &tree), Packed::new(board, weight, &tree), Compact::new(board, weight, &tree));
        assert!(games.0.size().boards < Plain::size_for(board, weight, &tree).unwrap().boards);
        for iterations in [0, 25] {
            games.0.run(iterations);
            games.1.run(iterations);
            games.2.run(iterations);
            assert_measures(&mut games.0, &dense, 1e-12 * unit);
            assert_measures(&mut games.1, &dense, 1e-5 * unit);
            assert_measures(&mut games.2, &dense, 1e-5 * unit);
        }
        assert!(games.1.gap().max(games.2.gap()) < 0.05 * unit as f32);
    }
}

#[test]
fn the_value_is_the_linear_programs_with_suits_and_without() {
    for weight in [&by_ranks as Weight<'_>, &one_suit] {
        let (board, tree) = (&[1, 2, 3, 5, 6, 7], built(&streets(1.0)));
        let value = matrix(board, weight, &streets(1.0)).solve(|_, _| ());
        let (mut full, mut plain) = (Full::new(board, weight, &tree), Plain::new(board, weight, &tree));
        let (mut packed, mut compact) = (Packed::new(board, weight, &tree), Compact::new(board, weight, &tree));
        for game in [&mut full as &mut dyn RuntimeGame<Scalar = f64>, &mut plain] {
            assert_eq!(game.run_until(1e-4, 20_000).stop, Stop::Target);
            assert_close(game.value(), value, 1e-4);
        }
        for game in [&mut packed as &mut dyn RuntimeGame<Scalar = f32>, &mut compact] {
            assert_eq!(game.run_until(1e-3, 20_000).stop, Stop::Target);
            assert_close(game.value().into(), value, 1e-3);
        }
        assert!(full.size().boards < plain.size().boards);
    }
}

#[test]
fn a_node_has_the_ranges_and_the_values_of_the_matrix() {
    let (board, tree) = (&[1, 2, 5, 6], three_streets(1.0));
    let (mut game, dense) = (Full::new(board, &by_ranks, &built(&tree)), matrix(board, &by_ranks, &tree));
    game.run(4);
    let plans = answer(&game, &dense);
    for (own, player) in [Player::First, Player::Second].into_iter().enumerate() {
        let play = |set: &dense::Set| {
            Vec::from_iter(set.actions.iter().map(|action| game.probability(player, &set.name, action).unwrap()))
        };
        let plays = Vec::from_iter(dense.sets[own].iter().map(play));
        let gains = dense.back_up(own, &plans[1 - own], |place, gains| dot(gains, &plays[place]));
        for (set, play) in dense.sets[own].iter().zip(&plays).step_by(7) {
            let mut words = set.name.split(' ');
            let hand: u64 = words.by_ref().take(2).map(|card| 1 << card.parse::<u8>().unwrap()).sum();
            let mut node = game.node(&Vec::from_iter(words).join(" ")).unwrap();
            let place = node.hands(player).iter().position(|&held| held == hand).unwrap();
            assert_eq!((node.player(), &node.strategy()[place]), (Some(player), play));
            assert_close(node.range(player)[place], by_ranks(own as u64, hand) * plans[own][set.parent], 1e-12);
            let likelihood: f64 = set.ways.iter().map(|&(chance, sequence)| chance * plans[1 - own][sequence]).sum();
            let (values, gains) = (node.values().swap_remove(place), &gains[set.first..][..play.len()]);
            assert_eq!(values.is_some(), likelihood > 0.0, "{}", set.name);
            let Some(values) = values else { continue };
            assert_close(values.likelihood, likelihood, 1e-9 * likelihood);
            assert_close(values.value, dot(gains, play) / likelihood, 1e-8);
            values.actions.iter().zip(gains).for_each(|(&found, gain)| assert_close(found, gain / likelihood, 1e-8));
        }
    }
    assert_eq!(
        game.node("a raise").unwrap_err().to_string(),
        "there is no \"raise\" after \"a\"; there are fold, call"
    );
    assert!(game.node("check 5").is_err() && game.node("check 4 on dry 4").is_err());
}

#[test]
fn a_tree_in_the_macro_agrees_with_the_matrix_on_the_heap_too() {
    two_streets!(Heap<f64>() [] [
        deck = 7, hand = 2, rank = |hand, board| rank(1, hand, board), ranges = [|hand| sparse(1, hand), |_| 1.0],
    ] 1, storage = full);
    let dense = Dense::dealt(&streets(1.0), [7, 2], 0, [&|hand| sparse(1, hand), &|_| 1.0], &|hand, board| {
        rank(1, hand, board)
    });
    let mut game = Heap::new();
    game.run(6);
    assert_measures(&mut game, &dense, 1e-12);
}

circuit! {
    /// A flop with a bet and a raise on each street, which is too large for fixed sizes.
    struct Flop<f32>(least: u64) = game(
        deal(
            deck = 52, hand = 2, names = NAMES, board = [0, 5, 10], rank = |cards| cards % 1009,
            ranges = [|hand| f32::from(hand.trailing_zeros() as u64 >= least), |hand| f32::from(hand.trailing_zeros() as u64 >= least)],
        ),
        let open(me, you, sign, paid, checked, next) = me(
            check => checked,
            bet => you(fold => pay(sign * paid), call => next(2 * paid), raise => me(fold => pay(-sign * 2 * paid), call => next(4 * paid))),
        );
        let street(paid, next) = open(first, second, 1, paid, open(second, first, -1, paid, next(paid), next), next);
        let river(paid) = reveal(street(paid, showdown));
        let turn(paid) = reveal(street(paid, river));
        street(1, turn),
    );
}

#[rustfmt::skip]
const NAMES: [&str; 52] = [
    "c2", "d2", "h2", "s2", "c3", "d3", "h3", "s3", "c4", "d4", "h4", "s4", "c5", "d5", "h5", "s5", "c6", "d6", "h6", "s6", "c7", "d7", "h7", "s7", "c8", "d8",
    "h8", "s8", "c9", "d9", "h9", "s9", "cT", "dT", "hT", "sT", "cJ", "dJ", "hJ", "sJ", "cQ", "dQ", "hQ", "sQ", "cK", "dK", "hK", "sK", "cA", "dA", "hA", "sA",
];

#[test]
fn a_flop_in_the_macro_takes_memory_by_the_hands_that_are_dealt() {
    let [few, all] = [47, 0].map(|least| Flop::size_for(least).unwrap());
    assert_eq!((few.hands, all.hands, all.boards, all.decisions), ([10; 2], [1176; 2], 1 + 49 + 49 * 48, 6 + 30 + 150));
    // On the river, 25 subgames have 14 actions each.
    let entries = 49 * 48 * 25 * 14 * 1176;
    assert!((8 * entries..9 * entries).contains(&all.bytes) && few.bytes < all.bytes / 40, "{few:?} {all:?}");
}

#[test]
fn a_hand_may_be_written_as_one_word() {
    circuit! {
        struct Fixed = game(deal(deck = 5, hand = 2, names = ["Qh", "Ks", "Kh", "As", "Ah"]), first(stop => pay(0), on => pay(1)),
            first = lagrangian(_, prob("AhKh", "on") == 0.25));
        struct Heap = game(deal(deck = 5, hand = 2, names = ["Qh", "Ks", "Kh", "As", "Ah"]), first(stop => pay(0), on => pay(1)), storage = full);
    }
    let (fixed, heap) = (Fixed::boxed(), Heap::new());
    for (name, is_hand) in
        [("AhKh", true), ("KhAh", true), ("Ah Kh", true), ("AhAh", false), ("AhK", false), ("Ah", false)]
    {
        assert_eq!(fixed.probability(Player::First, name, "on"), is_hand.then_some(0.25), "{name}");
        assert_eq!(heap.probability(Player::First, name, "on"), is_hand.then_some(0.5), "{name}");
    }
}

#[test]
fn a_mistake_in_a_tree_or_a_board_is_named() {
    let (leaf, none) = (|| Tree::showdown(1.0), Vec::<(&str, Tree)>::new());
    let nested = |count: usize, wrap: fn(Tree) -> Tree| (0..count).fold(leaf(), |tree, _| wrap(tree));
    for (board, tree, cause) in [
        (&[0][..], Tree::first(none), "no actions"),
        (&[0], Tree::first([("a", leaf()), ("a", leaf())]), "two actions of one name"),
        (&[0], Tree::second([("all in", leaf())]), "one word"),
        (&[0], Tree::first([("a", Tree::pay(f64::NAN))]), "finite"),
        (&[0], Tree::chance([("a", 0.5, leaf()), ("b", 0.4, leaf())]), "add up to 1"),
        (&[0], Tree::chance([("a", 1.5, leaf()), ("b", -0.5, leaf())]), "probabilit"),
        (&[0], Tree::pay_by_types(&[[1.0, 2.0]]), "types"),
        (&[0], nested(100_000, |tree| Tree::first([("a", tree)])), "deep"),
        (&[0, 1, 2, 3, 4, 5, 6], nested(2, Tree::reveal), "cards"),
        (&[3, 3], leaf(), "twice"),
        (&[12], leaf(), "deck"),
    ] {
        let message = Full::try_new(board, &|_, _| 1.0, &tree).expect_err(cause).to_string();
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn a_rank_that_tells_suits_apart_is_refused() {
    circuit!(struct Wrong = game(deal(deck = 8, hand = 1, suits = 4, rank = |cards| cards), reveal(showdown(1))););
    assert!(Wrong::try_new().unwrap_err().to_string().contains("suits"));
}

#[test]
fn too_much_memory_is_an_error_whose_size_was_known() {
    circuit!(struct Vast(tree: &Tree) = game(deal(deck = 52, hand = 2), tree););
    let tree = (0..8).fold(Tree::first([("a", Tree::pay(1.0)), ("b", Tree::pay(2.0))]), |tree, _| Tree::reveal(tree));
    let bytes = Vast::size_for(&tree).unwrap().bytes;
    assert!(bytes > 1 << 57 && Vast::try_new(&tree).unwrap_err() == Error::OutOfMemory { bytes: bytes as usize });
}
