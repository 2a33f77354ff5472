//! Children that run in parallel give the same bits as in sequence.

use circuit_core::prelude::*;

fn assert_same<const N: usize>(
    mut a: impl RegretMinimizer<N, Scalar = f64>,
    mut b: impl RegretMinimizer<N, Scalar = f64>,
) {
    for round in 0..100 {
        let loss = a.decide().map_with_location(|i, _, x| x + ((round * i) as f64).sin());
        assert_eq!((a.observe(&loss), a.decide()), (b.observe(&loss), b.decide()));
    }
}

macro_rules! both {
    ($($set:tt)*) => {
        assert_same(circuit!(parallel $($set)*), circuit!($($set)*))
    };
}

#[test]
fn parallel_children_give_the_same_bits() {
    both!(product(hedge on simplex(70), ball(3, 1), dcfr on simplex(5)));
    both!(minkowski(simplex(4), intersect(simplex(4), x[0] <= 0.1), circuit_core::Averaged<Four, f64, 4> = wrapped()));
    both!(product(simplex(3); 100));
    // The mixer sees the sums over the copies, so their order shows.
    assert_same(
        circuit!(parallel hull(parallel product(simplex(3); 100), parallel product(ball(2, 1); 150), simplex(300))),
        circuit!(hull(product(simplex(3); 100), product(ball(2, 1); 150), simplex(300))),
    );
}

circuit!(struct Four = simplex(4););

/// A type that the macro did not make.
fn wrapped() -> circuit_core::Averaged<Four, f64, 4> {
    circuit_core::Averaged::new(Four::new())
}

#[test]
fn the_cards_of_a_reveal_give_the_same_bits_on_any_number_of_threads() {
    macro_rules! check {
        ($($option:tt)*) => {{
            circuit! {
                struct Streets<f32> = game(
                    deal(deck = 24, hand = 2, rank = |cards| cards % 101),
                    let last(paid) = reveal(second(check => showdown(paid), bet => first(fold => pay(-paid), call => showdown(2 * paid))));
                    first(check => last(1), bet => second(fold => pay(1), call => last(3))),
                    $($option)*
                );
            }
            let [one, two, five] = [1, 2, 5].map(|threads| {
                rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                    let mut game = Streets::boxed();
                    game.run(3);
                    (game.gap(), game.value(), game.averages().1.as_slice().to_vec())
                })
            });
            assert!(one == two && one == five);
        }};
    }
    check!();
    check!(first = lagrangian(_, share("*", "bet") <= 0.3));
}

#[test]
fn a_game_on_the_heap_gives_the_same_bits_on_any_number_of_threads() {
    circuit! {
        struct Streets<f32> = game(
            deal(deck = 24, hand = 2, suits = 4, board = [0, 4], rank = |cards| (cards.ilog2() + 3 * (cards.trailing_zeros() & 28)) / 4),
            let street(paid, next) = reveal(second(check => next(paid), bet => first(fold => pay(-paid), call => next(2 * paid))));
            let last(paid) = street(paid, showdown);
            first(check => street(1, last), bet => second(fold => pay(1), call => street(3, last))),
            first = lagrangian(_, share("*", "bet") <= 0.3, share("* check * bet", "call") >= 0.6),
        );
    }
    let [one, two, five] = [1, 2, 5].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut game = Streets::new();
            circuit_core::Study::lock(&mut game, "bet call *", |hand, _| (hand < 1 << 12).then_some([1.0, 0.0]))
                .unwrap();
            game.run(3);
            let mut bytes = vec![0; game.saved_bytes()];
            circuit_core::Checkpoint::save(&mut game, &mut bytes).unwrap();
            (game.gap(), game.value(), bytes)
        })
    });
    assert!(one == two && one == five);
}
