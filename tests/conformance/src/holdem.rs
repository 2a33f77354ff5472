//! Hold'em, on the spots and the trees whose values Wataru Inariba's postflop-solver gave.

use circuit_core::{Game, Player, Stop, Study};
use holdem::fixed::{River, Turn};
use holdem::{Betting, Range, Spot, cards};

fn check(row: &str) {
    let [board, first, second, first_hands, second_hands, value, within] = row.split('\t').collect::<Vec<_>>()[..]
    else {
        panic!("{row}")
    };
    let (cards, ranges) = (cards::read(board).unwrap(), [first, second].map(|text| text.parse::<Range>().unwrap()));
    assert_eq!(ranges.each_ref().map(|range| range.count(&cards).to_string()), [first_hands, second_hands]);
    let mut game: Box<dyn Game<Scalar = f32>> = match cards[..].try_into() {
        Ok(river) => River::boxed(river, &ranges),
        Err(_) => Turn::boxed(cards[..].try_into().unwrap(), &ranges),
    };
    let (outcome, found) = (game.run_until(0.1, 2000), game.value());
    println!("{board}: {found:.4} for {value}, at a gap of {:.3}", outcome.gap);
    assert_eq!(outcome.stop, Stop::Target);
    assert!((found - value.parse::<f32>().unwrap()).abs() <= outcome.gap + within.parse::<f32>().unwrap());
}

#[test]
fn every_spot_has_its_value_on_a_small_stack() {
    let all = || assert!(crate::shared("poker/spots.tsv").lines().skip(1).map(check).count() >= 8);
    std::thread::Builder::new().stack_size(256 << 10).spawn(all).unwrap().join().unwrap();
}

/// The words of some options, in which `''` is an empty one.
fn words(options: &str) -> impl Iterator<Item = &str> {
    options.split(' ').map(|word| word.trim_matches('\''))
}

/// The flops take minutes, and the benchmark `flops` checks their values. Here they only print their sizes.
#[test]
fn every_tree_has_its_size_and_every_turn_and_river_its_value() {
    let (table, mut count) = (crate::shared("poker/trees.tsv"), 0);
    for row in table.lines().skip(1) {
        let [board, first, second, options, decisions, leaves, _, value, gap, ..] = Vec::from_iter(row.split('\t'))[..]
        else {
            panic!("{row}")
        };
        let (is_flop, mut out) = (board.len() == 6, Vec::new());
        // The size of a flop's tree does not depend on its ranges.
        let spot =
            if is_flop { [board, "AsAh", "KsKh", "--iterations", "0"] } else { [board, first, second, "--gap", gap] };
        holdem::command::run(["holdem"].into_iter().chain(spot).chain(words(options)), &mut out, &mut std::io::sink())
            .unwrap();
        let text = String::from_utf8_lossy(&out);
        assert!(text.starts_with(&format!("The tree has {decisions} decisions and {leaves} leaves")), "{text}");
        if !is_flop {
            let found: f32 = text.rsplit_once("value ").unwrap().1.split(',').next().unwrap().parse().unwrap();
            println!("{board} {options}: {found:.4} for {value}");
            assert!((found - value.parse::<f32>().unwrap()).abs() <= 2.0 * gap.parse::<f32>().unwrap(), "{text}");
        }
        count += 1;
    }
    assert!(count >= 9);
}

#[test]
fn every_row_has_its_equity() {
    let table = crate::shared("poker/trees.tsv");
    let check = |row: &str| {
        let [board, first, second, _, _, _, equity, ..] = Vec::from_iter(row.split('\t'))[..] else { panic!("{row}") };
        let (cards, ranges) = (cards::read(board).unwrap(), [first, second].map(|text| text.parse().unwrap()));
        let checks = Betting { flop: vec![], turn: vec![], river: vec![], ..Betting::new(100, 400) };
        let mut spot = Spot::new(&cards, &ranges, &checks.tree(cards.len()).unwrap());
        let mut root = spot.node("").unwrap();
        let hands = root.equity(Player::First).into_iter().zip(root.frequencies(Player::First));
        let found: f32 = hands.map(|(equity, frequency)| equity.unwrap_or(0.0) * frequency).sum();
        assert!((found - equity.parse::<f32>().unwrap()).abs() <= 6e-5, "{board}: {found} for {equity}");
    };
    assert!(table.lines().skip(1).map(check).count() >= 9);
}
