//! One round of online learning: against little-sorry, against hand-fused code, in batches, with
//! dense matrices, and in parallel.

use benches::timing::{interleaved, show};
use circuit_core::{Averaged, prelude::*};
use little_sorry::{PcfrPlusRegretMatcher, RegretMinimizer as _};
use std::hint::black_box;

/// The losses that a contestant cycles through.
const LOSSES: usize = 61;

fn losses<const N: usize>() -> Vec<SVector<f32, N>> {
    (0..LOSSES).map(|t| SVector::from_fn(|i, _| ((t * t + 1) as f32 * (i as f32 + 1.3)).sin())).collect()
}

/// Plays rounds of `decide` and `observe`.
fn play<const N: usize>(mut learner: impl RegretMinimizer<N, Scalar = f32>) -> impl FnMut(u64) {
    let losses = losses::<N>();
    move |rounds| {
        for loss in losses.iter().cycle().take(rounds as usize) {
            black_box(learner.decide());
            learner.observe(loss).expect("a small loss");
        }
    }
}

fn report(work: &str, against: &str, ours: &mut dyn FnMut(u64), theirs: &mut dyn FnMut(u64)) {
    let times = interleaved(&mut [ours, theirs]);
    println!("| {work} | {} | {against} | {} | {:.2}× |", show(times[0]), show(times[1]), times[1] / times[0]);
}

fn against_little_sorry<const N: usize>(ours: impl RegretMinimizer<N, Scalar = f32>) {
    let (mut peer, rewards): (_, Vec<_>) =
        (PcfrPlusRegretMatcher::new(N), losses::<N>().iter().map(|loss| -loss).collect());
    let mut theirs = |rounds: u64| {
        for reward in rewards.iter().cycle().take(rounds as usize) {
            black_box(peer.current_strategy());
            peer.update_regret(reward.as_slice());
        }
    };
    report(
        &format!("`prm+` and its average, {N} actions"),
        "little-sorry",
        &mut play(Averaged::weighted::<2>(ours)),
        &mut theirs,
    );
}

circuit! {
    struct X<f32> = rm+ on simplex(2);
    struct Y<f32> = ogd on interval(0.0, 1.0);
    struct Headline<f32> = hull(rm+ on simplex(3), product(X, Y));

    struct Triple<f32> = simplex(3);
    struct Turn<f32> = infoset(check => infoset(fold, call), bet);
    struct Heavy<f32> = hedge on simplex(100_000);
    struct Together<f32> = parallel product(Heavy, Heavy);
    struct InTurn<f32> = product(Heavy, Heavy);
}

/// `Headline`, written out by hand.
struct Fused {
    regrets: ([f32; 3], [f32; 2], [f32; 2]),
    plays: ([f32; 3], [f32; 2], [f32; 2]),
    y: f32,
    carry: f32,
    squares: (f32, f32),
    decision: SVector<f32, 3>,
}

#[inline(always)]
fn match_regrets<const N: usize>(regrets: &mut [f32; N], play: &mut [f32; N], loss: [f32; N]) -> f32 {
    let value: f32 = (0..N).map(|i| loss[i] * play[i]).sum();
    for i in 0..N {
        let regret = regrets[i] + (value - loss[i]);
        regrets[i] = if regret > 0.0 { regret } else { 0.0 };
    }
    let total: f32 = regrets.iter().sum();
    *play = if total > 0.0 { regrets.map(|regret| regret / total) } else { [1.0 / N as f32; N] };
    value
}

/// A sum, and what rounding took from it.
#[inline(always)]
fn two_sum(total: f32, term: f32) -> (f32, f32) {
    let (sum, taken) = (total + term, total + term - total);
    (sum, (total - (sum - taken)) + (term - taken))
}

impl RegretMinimizer<3> for Fused {
    type Scalar = f32;

    fn decide(&mut self) -> &SVector<f32, 3> {
        &self.decision
    }

    #[inline]
    fn observe(&mut self, loss: &SVector<f32, 3>) -> Result<(), circuit_core::Error> {
        let l = loss.data.0[0];
        if !l.iter().all(|entry| entry.abs() <= 1e12) {
            return Err(circuit_core::Error::Refused("a bad loss"));
        }
        let first = match_regrets(&mut self.regrets.0, &mut self.plays.0, l);
        let second = match_regrets(&mut self.regrets.1, &mut self.plays.1, [l[0], l[1]]) + self.y * l[2];
        self.squares = two_sum(self.squares.0, self.squares.1 + l[2] * l[2]);
        let sum = self.squares.0;
        let step = if sum > 0.0 { std::f32::consts::FRAC_1_SQRT_2 / sum.sqrt() } else { 0.0 };
        let (free, lost) = two_sum(self.y, self.carry - step * l[2]);
        self.y = free.clamp(0.0, 1.0);
        self.carry = if self.y == free { lost } else { 0.0 };
        match_regrets(&mut self.regrets.2, &mut self.plays.2, [first, second]);
        let (a, x, [p, q]) = self.plays;
        self.decision = SVector::from([p * a[0] + q * x[0], p * a[1] + q * x[1], p * a[2] + q * self.y]);
        Ok(())
    }
}

fn against_fused_code() {
    let plays = ([1.0 / 3.0; 3], [0.5; 2], [0.5; 2]);
    let mut fused = Fused {
        regrets: Default::default(),
        plays,
        y: 0.5,
        carry: 0.0,
        squares: (0.0, 0.0),
        decision: SVector::zeros(),
    };
    let mut ours = Headline::new();
    for loss in &losses() {
        assert_eq!((fused.observe(loss), fused.decide()), (ours.observe(loss), ours.decide()), "the same arithmetic");
    }
    report("`hull(rm+ on simplex(3), product(X, Y))`", "fused by hand", &mut play(ours), &mut play(fused));
}

/// The same work with the vector code switched off.
fn scalar(mut work: impl FnMut(u64)) -> impl FnMut(u64) {
    move |n| {
        circuit_core::__private::limit_width(0);
        work(n);
        circuit_core::__private::limit_width(u16::MAX);
    }
}

fn main() {
    println!("| Work, in f32 | Ours | Against | Theirs | Speed-up |\n|---|---|---|---|---|");
    against_little_sorry(circuit!(<f32> prm+ on simplex(3)));
    against_little_sorry(circuit!(<f32> prm+ on simplex(16)));
    against_little_sorry(circuit!(<f32> prm+ on simplex(256)));
    against_fused_code();

    // Copies of a named type run one by one.
    let (mut batched, mut single) =
        (play(circuit!(<f32> product(simplex(3); 256))), play(circuit!(<f32> product(Triple; 256))));
    report("`product(simplex(3); 256)`", "one by one", &mut batched, &mut single);
    let mut batched = play(circuit!(<f32> product(infoset(check => infoset(fold, call), bet); 256)));
    report(
        "256 copies of two information sets",
        "one by one",
        &mut batched,
        &mut play(circuit!(<f32> product(Turn; 256))),
    );

    let matrix = SMatrix::<f32, 128, 128>::from_fn(|i, j| ((i * 131 + j * j) as f32).sin());
    let (image, mut game) =
        (circuit!(<f32> affine(simplex(128), matrix)), circuit!(<f32> game(simplex(128), simplex(128), matrix)));
    report("`affine`, 128 by 128", "without vector kernels", &mut play(image.clone()), &mut scalar(play(image)));
    let mut twin = game.clone();
    report("A matrix game, 128 by 128", "without vector kernels", &mut |n| game.run(n), &mut scalar(|n| twin.run(n)));

    // The turns are long, because in bursts of a few milliseconds the second core added nothing.
    let (mut parallel, mut sequential) = (play(Together::boxed()), play(InTurn::boxed()));
    let mut in_pool = |n: u64| rayon::scope(|_| parallel(200 * n));
    report("200 rounds of two `hedge on simplex(100_000)`, `parallel`", "in sequence", &mut in_pool, &mut |n| {
        sequential(200 * n)
    });
}
