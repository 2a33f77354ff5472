//! A checkpoint does not depend on how a circuit lies in memory.

use super::subject::{loss, noise, save};
use crate::support::assert_all_close;
use circuit_core::{Averaged, Checkpoint, Strategy, prelude::*};

#[test]
fn copies_in_lanes_and_copies_one_by_one_are_the_same() {
    circuit! {
        struct One = hedge on infoset(a, b => product(simplex(2), simplex(3)));
        struct Lanes = hedge on infoset(stop, go => product(infoset(a, b => product(simplex(2), simplex(3))); 9));
        struct Singles = hedge on infoset(stop, go => product(product(One; 4), Box<One>, product(One; 4)));
    }
    let (mut lanes, mut singles) = (Lanes::new(), Singles::new());
    (0..30).for_each(|round| lanes.observe(&loss(round)).unwrap());
    let bytes = save(&mut lanes);
    singles.restore(&bytes).unwrap();
    assert_eq!((save(&mut singles), Singles::SAVED_BYTES), (bytes, Lanes::SAVED_BYTES));
    assert_all_close(singles.decide().as_slice(), lanes.decide().as_slice(), 1e-15);
}

// The macro orders a treeplex by its payoffs' pattern. So one tree with and without payoffs has two layouts.
circuit! {
    struct Paid = hedge on treeplex("games/irregular.efg", player = 1);
    struct Unpaid = hedge on treeplex("games/irregular_unpaid.efg", player = 1);
}

/// The coordinate of each action, in the order of the file.
fn coordinates(strategy: Strategy<'_, f64>) -> Vec<usize> {
    let sets = strategy.infosets().filter(|set| set.actions().count() > 1);
    sets.flat_map(|set| set.actions().map(move |action| set.index(action.0).unwrap())).collect()
}

#[test]
fn a_treeplex_restores_into_a_shuffled_layout() {
    const N: usize = Paid::DIM;
    let zeros = SVector::zeros();
    let orders = [coordinates(Paid::strategy(&zeros)), coordinates(Unpaid::strategy(&zeros))];
    let moved = orders[0].iter().zip(&orders[1]).filter(|(a, b)| a != b).count();
    assert!(orders[0].len() == N - 1 && moved > N / 2, "only {moved} of {N} coordinates have moved");

    // A constant first coordinate, the rows of `each` and their multipliers all have to find their places.
    macro_rules! held {
        ($file:literal) => {
            Averaged::new(circuit!(product(point([1]), hedge on lagrangian(treeplex($file, player = 1), each(x) >= 0.02))))
        };
    }
    let (mut paid, mut unpaid) = (held!("games/irregular.efg"), held!("games/irregular_unpaid.efg"));
    let loss = |round: u32, layout: usize| {
        let mut loss = SVector::<f64, { N + 1 }>::zeros();
        orders[layout]
            .iter()
            .enumerate()
            .for_each(|(action, &at)| loss[1 + at] = noise(round, action) + noise(0, action));
        loss
    };
    let read = |x: &SVector<f64, { N + 1 }>, layout: usize| Vec::from_iter(orders[layout].iter().map(|&at| x[1 + at]));
    (0..40).for_each(|round| paid.observe(&loss(round, 0)).unwrap());
    let bytes = save(&mut paid);
    unpaid.restore(&bytes).unwrap();
    assert_eq!(save(&mut unpaid), bytes);
    for round in 40..50 {
        assert_all_close(&read(unpaid.decide(), 1), &read(paid.decide(), 0), 1e-9);
        assert_all_close(&read(&unpaid.average(), 1), &read(&paid.average(), 0), 1e-9);
        assert_eq!((paid.observe(&loss(round, 0)), unpaid.observe(&loss(round, 1))), (Ok(()), Ok(())));
    }
}
