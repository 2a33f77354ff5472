//! The iterations that constrained games take, in any units of their payoffs. Each limit leaves room
//! of a half or more, since the iteration at which a gap is first passed is erratic.

use crate::support::{kuhn_matrix, random, rng};
use circuit_core::{LinearOperator, Stop, prelude::*};

/// Requires a game to take at most `most` iterations at payoffs times one, and at most twice
/// what it takes there at payoffs times 1e-4 and 1e4.
macro_rules! keeps_pace {
    ($target:literal, $most:literal, |$size:ident| $game:expr) => {{
        let [unit, small, large] = [1.0, 1e-4, 1e4].map(|$size: f64| {
            let outcome = $game.run_until($target * $size, 100_000);
            assert_eq!(outcome.stop, Stop::Target, "{} at {}", stringify!($game), $size);
            outcome.iterations
        });
        assert!(unit <= $most && small.max(large) <= 2 * unit, "{}: {unit}, {small}, {large}", stringify!($game));
    }};
}

#[test]
fn matrix_games_keep_their_pace() {
    circuit! {
        struct Capped(payoffs: SMatrix<f64, 2, 2>) = game(lagrangian(simplex(2), x[0] <= 0.2), simplex(2), payoffs);
        struct Wide(payoffs: SMatrix<f64, 10, 12>) = game(lagrangian(simplex(10), sum(x[0..3]) <= 0.2), simplex(12), payoffs);
        struct Mapped(size: f64) = game(affine(lagrangian(simplex(2), x[0] <= 0.8), [[1, 0], [0, 1]]), point([1]), [[size], [0]]);
        struct Noisy(size: f64, payoffs: SMatrix<f64, 3, 3>) =
            game(intersect(simplex(3), x[0] <= 0.1), simplex(3), payoffs, d1 = entropy(0.2 * size));
    }
    keeps_pace!(1e-6, 140, |size| Capped::new(SMatrix::from([[3.0, -2.0], [-1.0, 1.0]]) * size));
    keeps_pace!(1e-6, 270, |size| Capped::new(SMatrix::from([[1.0, -1.0], [-1.0, 1.0]]) * size));
    keeps_pace!(1e-4, 180, |size| Wide::new(random(&mut rng(1)) * size));
    keeps_pace!(1e-6, 120, |size| Mapped::new(size));
    keeps_pace!(1e-4, 45, |size| Noisy::new(
        size,
        SMatrix::from([[2.0, 1.0, -1.0], [1.0, 0.0, 1.0], [1.0, -1.0, 0.0]]) * size
    ));
}

#[test]
fn kuhn_keeps_its_pace() {
    circuit! {
        struct First = pdcfr+ on product(infoset(pass => simplex(2), bet); 3);
        struct Second = pdcfr+ on product(simplex(2); 6);
        struct Relaxed(payoffs: SMatrix<f64, 12, 12>) = game(lagrangian(First, x[1] + x[5] + x[9] >= 2), Second, payoffs);
        struct Projected(payoffs: SMatrix<f64, 12, 12>) = game(intersect(First, x[1] + x[5] + x[9] >= 2), Second, payoffs);
        struct Both(payoffs: SMatrix<f64, 12, 12>) =
            game(lagrangian(First, x[1] + x[5] + x[9] >= 2, x[7] == 0.1), lagrangian(Second, x[3] + x[7] <= 0.2), payoffs);
    }
    keeps_pace!(1e-6, 150, |size| Relaxed::new(kuhn_matrix() * size));
    keeps_pace!(1e-6, 620, |size| Projected::new(kuhn_matrix() * size));
    keeps_pace!(1e-6, 384, |size| Both::new(kuhn_matrix() * size));
}

circuit! {
    struct LeducFirst = pdcfr+ on treeplex("games/leduc.efg", player = 1);
    struct LeducSecond = pdcfr+ on treeplex("games/leduc.efg", player = 2);
    struct Leduc(payoffs: Leaves) = game(
        lagrangian(LeducFirst, x[1, "Raise"] + x[79, "Raise"] + x[157, "Raise"] + x[235, "Raise"] + x[313, "Raise"] + x[391, "Raise"] >= 5),
        LeducSecond,
        operator(Leaves = payoffs),
    );
}

/// Leduc's payoffs, so that they can be scaled: each leaf's two sequences, and its payoff times its chance.
#[derive(Clone)]
struct Leaves(Vec<([usize; 2], f64)>);

impl Leaves {
    fn read() -> Self {
        let coordinates = |sets: circuit_core::Strategy<'_, f64>| {
            let of_actions = |set: circuit_core::InfosetStrategy<'_, f64>| {
                (1..).map_while(|action: i32| set.index(action)).collect()
            };
            sets.infosets()
                .map(|set| (set.number(), of_actions(set)))
                .collect::<std::collections::HashMap<usize, Vec<usize>>>()
        };
        let zeros = SVector::zeros();
        let players = [coordinates(LeducFirst::strategy(&zeros)), coordinates(LeducSecond::strategy(&zeros))];
        let number =
            |text: &str| text.split('/').map(|part| part.parse::<f64>().unwrap()).reduce(|a, b| a / b).unwrap();
        let (mut leaves, mut pending) = (Vec::new(), vec![([0; 2], 1.0)]);
        for line in include_str!("../../games/leduc.efg").lines() {
            // What is left without the labels: the kind of node, its numbers, and those in its braces.
            let bare: String = line.split('"').step_by(2).collect::<Vec<_>>().join(" ").replace(',', " ");
            let [head, inside] = [0, 1]
                .map(|part| bare.split(['{', '}']).nth(part).unwrap_or("").split_whitespace().collect::<Vec<_>>());
            let Some(kind @ &("c" | "p" | "t")) = head.first() else { continue };
            let (sequences, chance) = pending.pop().unwrap();
            match *kind {
                "t" => leaves.push((sequences, chance * number(inside[0]))),
                "c" => pending.extend(inside.iter().rev().map(|share| (sequences, chance * number(share)))),
                _ => {
                    let player = usize::from(head[1] == "2");
                    let moved = |&at: &usize| if player == 0 { [at, sequences[1]] } else { [sequences[0], at] };
                    pending
                        .extend(players[player][&head[2].parse().unwrap()].iter().rev().map(|at| (moved(at), chance)));
                }
            }
        }
        Self(leaves)
    }
}

impl LinearOperator<f64, { LeducFirst::DIM }, { LeducSecond::DIM }> for Leaves {
    fn apply(&self, y: &SVector<f64, { LeducSecond::DIM }>, product: &mut SVector<f64, { LeducFirst::DIM }>) {
        self.0.iter().for_each(|&([row, column], payoff)| product[row] += payoff * y[column]);
    }

    fn apply_transpose(&self, x: &SVector<f64, { LeducFirst::DIM }>, product: &mut SVector<f64, { LeducSecond::DIM }>) {
        self.0.iter().for_each(|&([row, column], payoff)| product[column] += payoff * x[row]);
    }
}

#[test]
fn leduc_keeps_its_pace() {
    let leaves = Leaves::read();
    keeps_pace!(1e-4, 1194, |size| Leduc::boxed(Leaves(
        leaves.0.iter().map(|&(at, payoff)| (at, payoff * size)).collect()
    )));
}
