//! A counting allocator sees nothing in `new`, `decide`, `observe`, `run`, `save` or `restore`.

use circuit_core::{Checkpoint, Measured, prelude::*};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: it hands every request to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

fn learn<const N: usize>(mut learner: impl RegretMinimizer<N, Scalar = f64>) {
    for round in 0..300 {
        let loss = learner.decide().map_with_location(|i, _, x| x + ((round * i) as f64).sin());
        learner.observe(&loss).unwrap();
    }
}

circuit! {
    struct Everything = product(
        hull(hedge on simplex(3), minkowski(ball(3, 1), box([0; 3], [1; 3]))),
        dcfr on product(simplex(2); 9),
        intersect(affine(prm+ on simplex(3), [[1, 2, 3], [0, 1, 0]]), x[0] <= 2, ball(2, 2)),
        lagrangian(infoset(a => ogd on simplex(70), b), a <= 0.5),
    );
    struct Leduc = game("../games/leduc.efg", first = intersect(_, prob(1, "Raise") >= 0.5), d2 = entropy(0.1));
}

#[test]
fn circuits_and_games_never_allocate() {
    assert_eq!(allocations(|| learn(Measured::new(Everything::new()))), 0);
    // Without optimisation, `new` copies a game several times on its way out.
    let on_the_stack = || allocations(|| assert!(Leduc::new().run_until(0.0, 30).gap > 0.0));
    assert_eq!(std::thread::Builder::new().stack_size(16 << 20).spawn(on_the_stack).unwrap().join().unwrap(), 0);
    let anchored =
        || circuit!(anchored on game("../games/kuhn.efg", first = lagrangian(_, x[1, "Bet"] >= 0.5))).run(100);
    assert_eq!(allocations(anchored), 0);
    assert_eq!(allocations(|| drop(std::hint::black_box(Leduc::boxed()))), 1);
}

/// A written game that is large enough for threads.
macro_rules! streets {
    ($Name:ident $(, $($option:tt)*)?) => {
        circuit! {
            struct $Name(bet: f64) = game(
                deal(deck = 24, hand = 2, rank = |cards| cards % 101),
                let round(next) = first(check => next(1), bet => second(fold => pay(1), call => next(bet)));
                let last(paid) = reveal(second(check => showdown(paid), bet => first(fold => pay(-paid), call => showdown(2 * paid))));
                round(last),
                $($($option)*)?
            );
        }
    };
}

#[test]
fn written_games_never_allocate() {
    streets!(Free);
    streets!(Held, first = lagrangian(_, share("*", "bet") <= 0.3));
    let work = || {
        let (mut free, mut held) = (Free::boxed(2.0), Held::boxed(2.0));
        allocations(|| {
            free.retune(3.0).unwrap();
            for game in [&mut *free as &mut dyn circuit_core::Game<Scalar = f64>, &mut *held] {
                assert!(game.run_until(0.0, 2).gap > 0.0);
                serde_json::to_writer(std::io::sink(), &game.strategy(Player::First)).unwrap();
                serde_json::to_writer(std::io::sink(), &game.values(Player::First)).unwrap();
            }
        })
    };
    #[cfg(feature = "rayon")]
    let work = || rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| (work(), work()).1);
    assert_eq!(work(), 0);
}

#[test]
fn games_on_the_heap_never_allocate_once_they_are_made() {
    streets!(
        Full,
        storage = full,
        first = lagrangian(_, share("*", "bet") <= 0.3, prob("* check * bet", "call") <= 0.5)
    );
    circuit! {
        struct Compact<f32> = game(
            deal(deck = 12, hand = 2, suits = 4, rank = |cards| cards.ilog2() / 4),
            first(check => showdown(1), bet => reveal(reveal(second(fold => pay(1), call => showdown(2))))),
            storage = compact,
        );
    }
    let work = || {
        let (mut full, mut compact) = (Full::new(2.0), Compact::new());
        circuit_core::Study::lock(&mut compact, "bet 0 *", |_, _| Some([0.5, 0.5])).unwrap();
        allocations(|| assert!(full.run_until(0.0, 2).gap > 0.0 && compact.run_until(0.0, 2).gap > 0.0))
    };
    #[cfg(feature = "rayon")]
    let work = || rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| (work(), work()).1);
    assert_eq!(work(), 0);
}

#[test]
fn budgets_and_prices_never_allocate() {
    let count = allocations(|| {
        let (mut ads, ones) =
            (circuit!(paced(box([0; 3], [9; 3]), budgets = [50, 70], rounds = 20)), SVector::repeat(1.0));
        (0..30).for_each(|_| ads.spend(&-ones, &[ones; 2]).unwrap());
        let mut shares = circuit!(lagrangian(simplex(3), x[0] <= 0.2));
        circuit_core::Prices::prices(&mut shares, &SVector::from([1.0, 3.0, 7.0]), &mut [0.0]).unwrap();
    });
    assert_eq!(count, 0);
}

#[test]
fn bandits_retunes_and_checkpoints_never_allocate() {
    circuit!(struct Radio(cap: f64) = bandit(intersect(simplex(8), sum(x[0..3]) <= cap)););
    let play = || {
        let mut radio = Radio::new(0.5);
        for round in 0..50u32 {
            let pick = radio.pick_among(round << 26, &std::array::from_fn(|action| action != 4)).unwrap();
            radio.report(pick, 0.1 * pick.action() as f64).unwrap();
            let mut bytes = [0; Radio::SAVED_BYTES];
            radio.save(&mut bytes).and_then(|_| radio.restore(&bytes)).unwrap();
            assert_eq!(radio.retune(f64::from(round) / 100.0 - 0.1).is_ok(), round >= 10);
        }
    };
    assert_eq!(allocations(play), 0);
}

#[test]
fn whole_choices_and_their_bandits_never_allocate() {
    let count = allocations(|| {
        let mut whole = circuit!(product(subsets(5, 2), intersect(paths(s -> a -> t, s -> t), s.t <= 0.3)));
        learn(&mut whole);
        assert_eq!(circuit_core::Draw::draw(&mut whole, 7).rows(0, 5).sum(), 2.0);
        let (mut knobs, mut channels) =
            (circuit!(bandit(product(simplex(3); 2))), circuit!(bandit(maillard on subsets(5, 2))));
        let mut routes = circuit!(bandit(paths(s -> a -> t, s -> t)));
        for random in (0..50u32).map(|round| round << 26) {
            let (setting, pair) = (knobs.pick(random), channels.pick(random));
            let (path, mut bytes) = (routes.pick_among(random, &[true, true, random % 3 > 0]).unwrap(), [0; 100]);
            let path = path.save(&mut bytes).and_then(|_| circuit_core::PathPick::from_bytes(&bytes)).unwrap();
            knobs.report(setting, 0.3).and(channels.report(pair, [0.1, 0.7])).unwrap();
            routes.report(path, path.actions().map(|edge| edge as f64 / 3.0)).unwrap();
        }
    });
    assert_eq!(count, 0);
}

#[test]
fn games_of_any_sum_never_allocate() {
    use circuit_core::GeneralGame;
    let count = allocations(|| {
        let mut three = circuit!(general_game("../games/kuhn3.efg"));
        let mut pair = circuit!(general_game(
            swap(simplex(2)),
            lagrangian(simplex(2), x[0] <= 0.3),
            payoffs = [[[0, 7], [2, 6]]; 2]
        ));
        assert!(
            three.run_until(1e-2, 1000).gap <= 1e-2 && three.nash_gap() > 0.0 && pair.run_until(1e-1, 1000).gap <= 1e-1
        );
    });
    assert_eq!(count, 0);
}

#[test]
fn a_start_and_a_cap_on_turnover_never_allocate() {
    let count = allocations(|| {
        let mut plan = circuit!(intersect(infoset(a => simplex(2), b), [[1, 0, 1, 0]] * x == 0.6, each(x) <= 0.7, norm1(x - 0.3) <= 1));
        circuit_core::StartAt::start_at(&mut plan, &SVector::repeat(0.5), 100).unwrap();
        learn(plan);
    });
    assert_eq!(count, 0);
}

#[cfg(feature = "rayon")]
#[test]
fn parallel_circuits_do_not_allocate_inside_a_pool() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let work = || learn(circuit!(parallel product(Everything, Everything)));
    // A worker sets up its queues when it first steals.
    pool.broadcast(|_| work());
    let before = pool.broadcast(|_| ALLOCATIONS.get());
    assert_eq!(pool.install(|| allocations(work)), 0);
    assert_eq!(pool.broadcast(|_| ALLOCATIONS.get()), before);
}
