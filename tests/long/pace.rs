//! The iterations that constrained Leduc takes, in any units of its payoffs.

use crate::checks::keeps_pace;
use circuit_core::{LinearOperator, prelude::*};

circuit! {
    struct LeducFirst = pdcfr+ on treeplex("../../games/leduc.efg", player = 1);
    struct LeducSecond = pdcfr+ on treeplex("../../games/leduc.efg", player = 2);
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
