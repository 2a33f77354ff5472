//! What locks, constraints, a rake, proofs and reading a node cost on a turn and a flop, in units of the plain game's.

use benches::spots::WIDE;
use benches::timing::{median, seconds, show};
use circuit_core::{Player, RuntimeGame, Stop, Study, Tree, circuit};
use holdem::cards::{self, NAMES, strength};
use holdem::{Bet, Betting, Rake, Range, Spot};

macro_rules! held {
    ($Name:ident, $($constraint:tt)*) => {
        circuit! {
            struct $Name<f32>(board: &[u8], ranges: &[Range; 2], tree: &Tree) = game(
                deal(
                    deck = 52, hand = 2, suits = 4, names = NAMES, board = board, rank = strength,
                    ranges = [|hand| ranges[0].weight(hand), |hand| ranges[1].weight(hand)],
                ),
                tree,
                $($constraint)*
            );
        }
    };
}
held!(Shared, first = lagrangian(_, share("*", "check") <= 0.5));
held!(Bounded, second = lagrangian(_, prob("* check", "bet_50") <= |hand| if hand >> 40 == 0 { 0.1 } else { 0.5 }));

type Boxed = Box<dyn RuntimeGame<Scalar = f32>>;
type Lock = fn(&mut Spot);

/// The first player's pairs below tens all open with a bet.
fn lock_opening(spot: &mut Spot) {
    let pairs: Range = "99-22".parse().expect("a range");
    spot.lock("", |hand, _| (pairs.weight(hand) > 0.0).then_some([0.0, 1.0])).expect("a lock");
}

/// On every river, the second player checks with all hands below a ten.
fn lock_rivers(spot: &mut Spot) {
    let paths = spot.paths(Player::Second);
    let cards = paths.iter().map(|(path, _)| path.matches('*').count()).max();
    for (path, actions) in
        paths.iter().filter(|(path, _)| Some(path.matches('*').count()) == cards && path.ends_with("check"))
    {
        let checks = || (0..actions.len()).map(|action| f32::from(action == 0));
        spot.lock(path, |hand, _| (hand >> 32 == 0).then(checks)).expect("a lock");
    }
}

/// The seconds and the iterations of a run to the `gap`.
fn solve(game: &mut dyn RuntimeGame<Scalar = f32>, gap: f32) -> (f64, u64) {
    (seconds(|| assert_eq!(game.run_until(gap, 10_000).stop, Stop::Target)), game.iterations())
}

/// Each game's median seconds for some `work`, at which they take turns.
fn in_turns(games: &mut [Boxed], turns: usize, work: impl Fn(&mut Boxed)) -> Vec<f64> {
    let times = Vec::from_iter((0..turns).map(|_| Vec::from_iter(games.iter_mut().map(|game| seconds(|| work(game))))));
    (0..games.len()).map(|game| median(times.iter().map(|turn| turn[game]).collect())).collect()
}

fn report(board: &str, river: &str, gap: f32) {
    let (cards, ranges) = (&cards::read(board).expect("a board"), &WIDE.map(|range| range.parse().expect("a range")));
    let half = vec![Bet::Percent(50.0)];
    let betting = Betting { flop: half.clone(), turn: half.clone(), river: half, ..Betting::new(100, 400) };
    let tree = &betting.tree(cards.len()).expect("a tree");
    let locked = |mut spot: Spot, lock: Lock| {
        lock(&mut spot);
        spot
    };
    let (new, locks) = (|| Spot::new(cards, ranges, tree), [lock_opening as Lock, lock_rivers]);
    let mut games: [Boxed; 6] = [
        Box::new(new()),
        Box::new(locked(new(), locks[0])),
        Box::new(locked(new(), locks[1])),
        Shared::boxed(cards, ranges, tree),
        Bounded::boxed(cards, ranges, tree),
        Spot::boxed(
            cards,
            ranges,
            &Betting { rake: Rake { percent: 5.0, cap: 15.0 }, ..betting }.tree(cards.len()).expect("a tree"),
        ),
    ];
    let solves = games.each_mut().map(|game| solve(&mut **game, gap));
    let iterations = in_turns(&mut games, 21, |game| game.run(1));
    let proofs = in_turns(&mut games, 3, |game| _ = game.gap());

    let mut solved = new();
    solve(&mut solved, gap);
    let read = |_| {
        seconds(|| {
            let mut node = solved.node(river).expect("a node");
            std::hint::black_box((node.strategy(), node.values(), node.equity(Player::First)));
        })
    };
    let reading = median((0..21).map(read).collect());
    let going_on = locks.map(|lock| {
        let mut spot = solved.clone();
        let (locking, (time, iterations)) = (seconds(|| lock(&mut spot)), solve(&mut spot, gap));
        format!("{:.2}×, {iterations}", (locking + time) / solves[0].0)
    });

    let (bytes, plain) = (games[0].size().bytes, iterations[0]);
    println!(
        "\n{board}: an iteration takes {}, and a solve {}, in {} MB.",
        show(plain),
        show(solves[0].0),
        bytes / 1_000_000
    );
    println!("Reading a node of the river costs 1 / {:.0} of an iteration.\n", plain / reading);
    println!(
        "| Game | An iteration | Memory | A solve | Going on from the plain one | A proof, in iterations |\n|---|---|---|---|---|---|"
    );
    for (game, name) in
        ["Plain", "A lock at the opening", "Locks on every river", "A `share`", "A bound for each hand", "A rake"]
            .iter()
            .enumerate()
    {
        println!(
            "| {name} | {:.2}× | {:.2}× | {:.2}×, {} | {} | {:.1} |",
            iterations[game] / plain,
            games[game].size().bytes as f64 / bytes as f64,
            solves[game].0 / solves[0].0,
            solves[game].1,
            going_on.get(game.wrapping_sub(1)).map_or("", String::as_str),
            proofs[game] / plain,
        );
    }
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("a pool");
    let spots = [("Td9s6hQc", "check check 2s check", 0.1), ("Td9d6d", "check check Qc check check 2s check", 0.3)];
    let is_chosen = |board: &str| std::env::args().nth(1).is_none_or(|chosen| chosen == board);
    spots.into_iter().filter(|spot| is_chosen(spot.0)).for_each(|(board, river, gap)| report(board, river, gap));
}
