//! A small circuit of each kind. Their checkpoints are committed, so a definition here never changes.

use super::subject::{Held, Subject, bandit, game, general, loss, set, widened};
use circuit_core::{Averaged, Checkpoint, CheckpointError, ConvexFunction, ConvexSet, LinearOperator};
use circuit_core::{Error, Measured, prelude::*};

/// A user's learner: multiplicative weights.
#[derive(Clone)]
pub struct Weights<const N: usize>(SVector<f64, N>);

impl<const N: usize> Default for Weights<N> {
    fn default() -> Self {
        Self(SVector::repeat(1.0 / N as f64))
    }
}

impl<const N: usize> RegretMinimizer<N> for Weights<N> {
    type Scalar = f64;

    fn decide(&mut self) -> &SVector<f64, N> {
        &self.0
    }

    fn observe(&mut self, loss: &SVector<f64, N>) -> Result<(), Error> {
        let weights = self.0.zip_map(loss, |weight, loss| weight * (1.0 - 0.1 * loss.clamp(-5.0, 5.0)));
        self.0 = weights / weights.sum();
        Ok(())
    }
}

impl<const N: usize> Checkpoint for Weights<N> {
    const SAVED_BYTES: usize = 8 * N;

    fn save(&mut self, bytes: &mut [u8]) -> Result<usize, Error> {
        let places = bytes.as_chunks_mut().0.get_mut(..N).ok_or(CheckpointError::ShortBuffer)?;
        places.iter_mut().zip(&self.0).for_each(|(place, weight)| *place = weight.to_le_bytes());
        Ok(Self::SAVED_BYTES)
    }

    fn restore(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let saved = bytes.as_chunks().0.get(..N).ok_or(CheckpointError::Truncated)?;
        let weights = SVector::<f64, N>::from_fn(|i, _| f64::from_le_bytes(saved[i]));
        if !(weights.min() >= 0.0 && (weights.sum() - 1.0).abs() < 1e-9) {
            return Err(Error::Refused("the weights are no probabilities"));
        }
        self.0 = weights;
        Ok(())
    }
}

/// `|x|² <= square`, or `|x|²` and a constant.
#[derive(Clone)]
pub struct Norm(f64);

impl<const N: usize> ConvexFunction<f64, N> for Norm {
    fn evaluate(&self, x: &SVector<f64, N>, subgradient: &mut SVector<f64, N>) -> f64 {
        *subgradient = 2.0 * x;
        x.norm_squared() - self.0
    }
}

impl<const N: usize> ConvexSet<f64, N> for Norm {
    fn project(&self, x: &mut SVector<f64, N>) {
        *x = x.cap_magnitude(self.0.sqrt());
    }
}

/// Rock, paper and scissors, in which one win counts this much.
#[derive(Clone)]
pub struct Cycle(f64);

impl LinearOperator<f64, 3, 3> for Cycle {
    fn apply(&self, y: &SVector<f64, 3>, product: &mut SVector<f64, 3>) {
        *product = [self.0 * y[2] - y[1], y[0] - y[2], y[1] - y[0]].into();
    }

    fn apply_transpose(&self, x: &SVector<f64, 3>, product: &mut SVector<f64, 3>) {
        *product = [x[1] - x[2], x[2] - x[0], self.0 * x[0] - x[1]].into();
    }
}

circuit! {
    struct Learners<f32>(step: f32) = product(
        rm on simplex(2), rm+ on simplex(2), dcfr on simplex(2), pdcfr on simplex(2), prm+ on simplex(2),
        sapcfr+ on simplex(2), pdcfr+ on simplex(2), hedge on simplex(2), optimistic hedge(step) on simplex(2),
        ogd(step, memory = 20) on simplex(2), tsallis on simplex(2), dcfr(memory = 20) on simplex(2),
    );
    struct Bodies(size: f64) = product(
        interval(0, 1e6 * size), optimistic ogd on box([-1e-6, 0.0], [1e-6 * size, size]), optimistic ogd on ball(2, size),
    );
    struct Blends(top: f64) = hedge on hull(
        minkowski(polytope([0, 0], [0.5, 0]), point([0.0, 0.5])),
        affine(infoset(go => interval(0, top), stop), [[1, 0, 0], [0, 0, 1]]),
    );
    struct Copies<f32> = hedge on product(infoset(a => simplex(2), b); 9);
    struct Relaxed(cap: f64) = lagrangian(
        product(lagrangian(simplex(3), x[0] <= cap, penalty = fixed(2)), interval(0.0, cap)),
        cap * x[1] == 0.1, x[2] + x[3] <= 0.4, Norm = Norm(0.6),
    );
    struct Projected(cap: f64) = intersect(simplex(3), x[0] <= cap, ball(3, 0.9), Norm = Norm(0.7));
    struct Narrowed<f32>(cap: f32) = intersect(box([0.0, 0.0], [1e6, 1.0]), x[0] + x[1] <= cap);
    struct Shares(cap: f64) = hull(lagrangian(simplex(2), x[0] <= cap), point([0.1, 0.9]));
    struct Guests = product(Weights on hull(simplex(2), point([0.5, 0.5])), Weights<2>);

    struct Radio<f32>(cap: f32) = bandit(intersect(tsallis(memory = 300) on simplex(8), sum(x[0..3]) <= cap));
    struct Arms<f32>(memory: f32) = bandit(tsallis(memory = memory) on simplex(3));
    struct Budget(budget: f64) = paced(box([0.1, 0, 0], [1, 1, 1]), budgets = [budget], rounds = 500);
    struct Explorer(cap: f64) = bandit(lagrangian(rm+ on simplex(3), x[0] <= cap, Norm = Norm(0.5)));

    struct Whole(cap: f64) = product(intersect(subsets(3, 2), x[0] <= cap), hedge on paths(s -> a -> t, s -> t));
    struct Clicks<f32>(memory: f32) = bandit(maillard(memory = memory) on simplex(3));
    struct Knobs = bandit(product(simplex(2); 2));
    struct Channels<f32> = bandit(maillard on subsets(3, 2));
    struct Routes(cap: f64) = bandit(intersect(paths(s -> a -> t, s -> t), s.t <= cap));

    struct Swapped(memory: f64) = product(rm+(memory = memory) on swap(simplex(2)), swap(simplex(2)));
    struct Chicken(crash: f64) = general_game(swap(simplex(2)), lagrangian(simplex(2), x[0] <= 0.4), payoffs = [[[crash, 7], [2, 6]], [[0, 2], [7, 6]]]);
    struct FileChicken<f32> = general_game("../games/chicken.nfg", second = swap(_));

    struct Matrix(size: f64) = game(simplex(2), simplex(3), [[3.0 * size, -size, 0.0], [-size, size, 0.5]]);
    struct Operated(win: f64) = hedge on game(simplex(3), simplex(3), operator(Cycle = Cycle(win)), updates = simultaneous);
    struct Regular(weight: f64) = game(
        simplex(2), simplex(2), [[3, -1], [-1, 1]], d1 = entropy(weight), d2 = squared_distance([0.2, 0.8], 0.5),
    );
    struct OwnTerm(offset: f64) = game(simplex(2), simplex(2), [[3, -1], [-1, 1]], d1 = Norm = Norm(offset));
    struct Kuhn<f32> = game("../games/kuhn.efg");
    struct GuestKuhn = Weights on game("../games/kuhn.efg");
    struct HeldKuhn(least: f64) = anchored on game(
        "../games/kuhn.efg", first = lagrangian(_, each(x) >= 0.1 * least, prob("J", "Bet") >= least, prob("K", "Bet") == least),
    );
    struct Dealt<f32>(gone: u64) = anchored on game(
        deal(deck = 4, hand = 1, rank = |hand, board| (hand > board, hand), ranges = [|hand| f32::from(hand != gone), |_| 1.0]),
        first(check => reveal(second(show => showdown(1), fold => pay(0.5))), bet => second(fold => pay(1), call => showdown(2))),
    );
    struct Raked(rake: f64) = game(
        deal(deck = 3, hand = 1, rank = |cards| cards),
        first(check => showdown(1, rake = rake), bet => second(fold => pay(1 - rake, -1), call => showdown(2, rake = rake))),
    );
    struct Typed(most: f64) = tsallis on game(
        types([[0.2, 0.3], [0.4, 0.1]]),
        first(stay => pay(0.1), go => second(stop => pay([[-1, 1], [2, -2]]), wave => pay([[1, -1], [0, 1]]))),
        first = lagrangian(_, prob("0", "go") == most, prob("1", "go") <= most),
    );
}

pub struct Kind {
    pub name: &'static str,
    /// Makes it, with its usual numbers or with the others.
    pub make: fn(bool) -> Box<dyn Subject>,
    /// How far a restored run may be from the first. Only `intersect` is not exact.
    pub tolerance: f64,
    /// How far a decision is from its set.
    pub miss: fn(&[f64]) -> f64,
}

fn outside(x: f64, low: f64, high: f64) -> f64 {
    (low - x).max(x - high).max(0.0)
}

/// How far each run of this many entries is from a simplex.
fn off_simplexes(x: &[f64], actions: usize) -> f64 {
    let off = |x: &[f64]| x.iter().fold((x.iter().sum::<f64>() - 1.0).abs(), |most, &p| most.max(-p));
    x.chunks(actions).map(off).fold(0.0, f64::max)
}

/// How far some masses are from the unit interval.
fn off_masses(x: &[f64]) -> f64 {
    x.iter().map(|&x| outside(x, 0.0, 1.0)).fold(0.0, f64::max)
}

fn paced(circuit: Budget) -> Held<Budget> {
    let play = |paced: &mut Budget, round: u32| {
        let costs = loss::<f64, 3>(round + 1000).map(|cost| (cost + 0.5).max(0.0));
        paced.spend(&loss::<f64, 3>(round).add_scalar(-1.0), &[costs]).unwrap();
    };
    Held::new(circuit, play, |paced| paced.decide().as_slice().to_vec()).reading(|paced| paced.remaining().to_vec())
}

/// For each of these bandits, a function that plays it, with a report from the losses of a pick's actions.
macro_rules! choosing {
    ($($kind:ident($Bandit:ident, $T:ty) $report:expr;)*) => {$(
        fn $kind(circuit: $Bandit) -> Held<$Bandit> {
            let play = |bandit: &mut $Bandit, round: u32| {
                let allowed = std::array::from_fn(|action| action != round as usize % 9);
                if let Some(pick) = bandit.pick_among(round.wrapping_mul(2_654_435_761), &allowed) {
                    bandit.report(pick, $report(pick.actions(), |action: usize| loss::<$T, 3>(round)[action] / 3.0 + 0.5)).unwrap();
                }
            };
            Held::new(circuit, play, |bandit| widened(bandit.distribution().as_slice()))
        }
    )*};
}

choosing! {
    knobs(Knobs, f64) |actions: [usize; 2], loss| actions.map(loss).iter().sum::<f64>() / 2.0;
    channels(Channels, f32) <[usize; 2]>::map;
    routes(Routes, f64) Iterator::map;
}

/// How far a decision is from the subsets of two items of three.
fn off_pairs(x: &[f64]) -> f64 {
    off_masses(x) + (x.iter().sum::<f64>() - 2.0).abs()
}

/// How far one is from the flows of `paths(s -> a -> t, s -> t)`.
fn off_flows(x: &[f64]) -> f64 {
    off_simplexes(&x[1..], 2) + (x[0] - x[1]).abs()
}

macro_rules! kinds {
    ($($name:literal $kind:ident($Circuit:ident($($usual:expr, $other:expr)?)) $tolerance:literal $miss:expr;)*) => {
        vec![$(Kind {
            name: $name,
            make: |_other| {
                let held = $kind($Circuit::new($(if _other { $other } else { $usual })?));
                Box::new(held$(.retuned_by(|circuit| circuit.retune($other).unwrap()))?)
            },
            tolerance: $tolerance,
            miss: $miss,
        }),*]
    };
}

pub fn kinds() -> Vec<Kind> {
    let mut kinds = kinds! {
        "learners" set(Learners(0.1, 0.3)) 0.0 |x| off_simplexes(x, 2);
        "bodies" set(Bodies(1.0, 0.01)) 0.0 |x| {
            outside(x[0] / 1e6, 0.0, 1.0) + outside(x[1] * 1e6, -1.0, 1.0) + outside(x[2], 0.0, 1.0)
                + outside(x[3].hypot(x[4]), 0.0, 1.0)
        };
        "blends" set(Blends(1.0, 0.2)) 0.0 off_masses;
        "copies" set(Copies()) 0.0 |x| {
            x.chunks(4).map(|x| off_simplexes(&x[..2], 2) + (x[2] + x[3] - x[0]).abs()).fold(off_masses(x), f64::max)
        };
        "lagrangian" set(Relaxed(0.3, 0.2)) 0.0 |x| off_simplexes(&x[..3], 3) + outside(x[3], 0.0, 0.3);
        "intersect" set(Projected(0.3, 0.1)) 1e-7 |x| {
            off_simplexes(x, 3) + outside(x[0], 0.0, 0.3) + outside(x.iter().map(|x| x * x).sum(), 0.0, 0.7)
        };
        "narrowed" set(Narrowed(1.5, 0.5)) 1e-5 |x| outside(x[0] + x[1], 0.0, 1.5) + outside(x[0], 0.0, 1e6) + off_masses(&x[1..]);
        "guests" set(Guests()) 0.0 |x| off_simplexes(x, 2);
        "radio" bandit(Radio(0.3, 0.1)) 1e-5 |x| off_simplexes(x, 8) + outside(x[0] + x[1] + x[2], 0.0, 0.3);
        "bandit" bandit(Arms(50.0, 5.0)) 0.0 |x| off_simplexes(x, 3);
        "explorer" bandit(Explorer(0.2, 0.1)) 0.0 |x| off_simplexes(x, 3);
        "paced" paced(Budget(300.0, 200.0)) 0.0 off_masses;
        "whole" set(Whole(0.5, 0.3)) 1e-7 |x| off_pairs(&x[..3]) + outside(x[0], 0.0, 0.5) + off_flows(&x[3..]);
        "maillard" bandit(Clicks(50.0, 5.0)) 0.0 |x| off_simplexes(x, 3);
        "knobs" knobs(Knobs()) 0.0 |x| off_simplexes(x, 2);
        "channels" channels(Channels()) 1e-3 off_pairs;
        "routes" routes(Routes(0.4, 0.2)) 1e-6 |x| off_flows(x) + outside(x[2], 0.0, 0.4);
        "swap" set(Swapped(50.0, 5.0)) 0.0 |x| off_simplexes(x, 2);
        "general" general(Chicken(0.0, -1e3)) 0.0 |x| off_simplexes(x, 2);
        "general_file" general(FileChicken()) 0.0 off_masses;
        "raked" game(Raked(0.1, 0.3)) 0.0 off_masses;
        "matrix" game(Matrix(1.0, 1e6)) 0.0 |x| off_simplexes(&x[..2], 2) + off_simplexes(&x[2..], 3);
        "operator" game(Operated(2.0, 2.1)) 0.0 |x| off_simplexes(x, 3);
        "regularised" game(Regular(0.1, 0.2)) 0.0 |x| off_simplexes(x, 2);
        "own_term" game(OwnTerm(0.0, 1.0)) 0.0 |x| off_simplexes(x, 2);
        "file" game(Kuhn()) 0.0 off_masses;
        "guest_file" game(GuestKuhn()) 0.0 off_masses;
        "held_file" game(HeldKuhn(0.4, 0.6)) 0.0 off_masses;
        "deal" game(Dealt(1, 4)) 0.0 off_masses;
        "types" game(Typed(0.3, 0.6)) 0.0 off_masses;
    };
    let measured = |other: bool| -> Box<dyn Subject> {
        let held = set(Measured::new(Shares::new(if other { 0.2 } else { 0.4 }))).reading(|measured| {
            let average = measured.average();
            let totals = vec![measured.regret(), measured.rounds() as f64, measured.inner().violation(&average)];
            [totals, widened(average.as_slice())].concat()
        });
        Box::new(held.retuned_by(|measured| measured.inner().retune(0.2).unwrap()))
    };
    let averaged = |_: bool| -> Box<dyn Subject> {
        let held = set(Averaged::weighted::<2>(Box::new(circuit!(<f32> simplex(3)))));
        Box::new(held.reading(|averaged| widened(averaged.average().as_slice())))
    };
    kinds.push(Kind { name: "measured", make: measured, tolerance: 0.0, miss: |x| off_simplexes(x, 2) });
    kinds.push(Kind { name: "averaged", make: averaged, tolerance: 0.0, miss: |x| off_simplexes(x, 3) });
    kinds
}

/// Requires of a checkpoint that it is refused and changes nothing, or that sound decisions follow it. Says which.
pub fn is_accepted(kind: &Kind, subject: &mut dyn Subject, bytes: &[u8], rounds: u32) -> bool {
    let before = subject.save();
    if subject.restore(bytes).is_err() {
        assert!(subject.save() == before, "{}: a refusal changed the state", kind.name);
        return false;
    }
    for round in 0..=rounds {
        let x = subject.decision();
        assert!(x.iter().all(|x| x.is_finite()) && (kind.miss)(&x) <= 2e-5, "{}: {x:?} in round {round}", kind.name);
        subject.play(round);
    }
    true
}
