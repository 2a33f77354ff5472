//! Every set, learner and construction, reduced to a checksum of all its decisions' bits.

use crate::loss;
use circuit_core::{Bandit, Draw, Measured, Real, StartAt, prelude::*};

/// A scalar's bits.
trait Bits: Real + From<i16> {
    fn mixed_into(self, sum: u64) -> u64;
}

impl Bits for f32 {
    fn mixed_into(self, sum: u64) -> u64 {
        (sum.rotate_left(5) ^ u64::from(self.to_bits())).wrapping_mul(0x100_0000_01B3)
    }
}

impl Bits for f64 {
    fn mixed_into(self, sum: u64) -> u64 {
        (sum.rotate_left(5) ^ self.to_bits()).wrapping_mul(0x100_0000_01B3)
    }
}

fn mix<T: Bits>(sum: u64, values: &[T]) -> u64 {
    values.iter().fold(sum, |sum, value| value.mixed_into(sum))
}

#[inline(never)]
fn learn<T: Bits, const N: usize>(learner: &mut dyn RegretMinimizer<N, Scalar = T>) -> Option<u64> {
    (0..60).try_fold(0, |sum, round| learner.observe(&loss(round)).ok().map(|()| mix(sum, learner.decide().as_slice())))
}

/// A matrix of varied entries.
const fn matrix<const R: usize, const C: usize>() -> [[f32; C]; R] {
    let (mut rows, mut at) = ([[0.0; C]; R], 0);
    while at < R * C {
        rows[at / C][at % C] = (at * at % 23) as f32 / 7.0 - 1.5;
        at += 1;
    }
    rows
}

const MATRIX: [[f32; 17]; 43] = matrix();

/// Gives `work` a stack frame of its own.
#[inline(never)]
fn apart(work: impl FnOnce() -> Option<u64>) -> Option<u64> {
    work()
}

/// Takes each case's name and checksum, or none if it failed.
pub type Report<'a> = &'a mut dyn FnMut(&str, Option<u64>);

/// Plays a bandit with changing masks.
#[inline(never)]
fn gamble(bandit: &mut dyn Bandit<5, Scalar = f32>) -> Option<u64> {
    (0..60u32).try_fold(0, |sum, round| {
        let pick =
            bandit.pick_among(round.wrapping_mul(2_654_435_761), &[true, round % 3 > 0, true, true, round % 7 > 1])?;
        bandit.report(pick, loss::<f32, 5>(round).get(pick.action())?.abs()).ok()?;
        Some(mix(sum, bandit.distribution().as_slice()))
    })
}

/// Reports the bandits, and circuits that are retuned.
fn changes(report: Report<'_>) {
    circuit! {
        struct Radio<f32>(caps: [f32; 5]) = bandit(intersect(tsallis(memory = 30) on simplex(5), each(x) <= caps));
        struct Spend<f32>(low: f32, high: f32) = product(lagrangian(interval(low, 2.0 * high), low <= x[0] <= high); 2);
        struct Pennies<f32>(payoffs: [[f32; 2]; 2]) = game(simplex(2), simplex(2), payoffs);
    }
    report("bandit", apart(|| gamble(&mut circuit!(try <f32> bandit(simplex(5))).ok()?)));
    report(
        "explorer",
        apart(|| gamble(&mut circuit!(try <f32> bandit(lagrangian(rm+ on simplex(5), x[0] <= 0.1))).ok()?)),
    );
    let radio = || {
        let mut radio = Radio::try_new([0.5; 5]).ok()?;
        let sum = gamble(&mut radio)?;
        radio.retune([0.1; 5]).err()?;
        radio.retune(core::hint::black_box([0.1, 0.0, f32::INFINITY, 0.3, 0.2])).ok()?;
        Some(sum ^ gamble(&mut radio)?)
    };
    report("radio", apart(radio));
    let retuned = || {
        let (mut spend, mut game) =
            (Spend::try_new(0.0, 1.0).ok()?, Pennies::try_new([[3.0, -1.0], [-1.0, 1.0]]).ok()?);
        learn(&mut spend)?;
        game.run(20);
        spend.retune(core::hint::black_box(2.0), 50.0).ok()?;
        game.retune(core::hint::black_box([[30.0, -10.0], [-9.0, 10.0]])).ok()?;
        game.run(20);
        Some(mix(learn(&mut spend)?, &[game.value()]))
    };
    report("retuned", apart(retuned));
    let paced = || {
        let mut ads = circuit!(try <f32> paced(box([0; 3], [2; 3]), budgets = [40], rounds = 30)).ok()?;
        (0..30).try_fold(0, |sum, round| {
            ads.spend(&-loss::<f32, 3>(round).abs(), &[loss::<f32, 3>(round + 99).abs()]).ok()?;
            Some(mix(sum, ads.decide().as_slice()))
        })
    };
    report("paced", apart(paced));
    let started = || {
        let mut book = circuit!(try <f32> intersect(ogd on simplex(17), sum(x[0..9]) == 0.4, each(x) <= 0.1, norm1(x - 0.05) <= 0.5)).ok()?;
        book.start_at(&loss(7), 50).ok()?;
        learn(&mut book)
    };
    report("started", apart(started));
}

/// Reports the draws, and the bandits that make several choices at once.
fn choices(report: Report<'_>) {
    macro_rules! bandits {
        ($([$($set:tt)*] $Pick:ident $losses:expr;)*) => {$(
            report(stringify!($($set)*), apart(|| {
                let mut bandit = circuit!(try <f32> bandit($($set)*)).ok()?;
                (0..60u32).try_fold(0, |sum, round| {
                    let mut allowed = [true; _];
                    allowed[1] = round % 3 > 0;
                    let mut pick = bandit.pick_among(round.wrapping_mul(2_654_435_761), &allowed)?;
                    let mut bytes = [0; 128];
                    pick.save(&mut bytes).ok()?;
                    pick = circuit_core::$Pick::from_bytes(&bytes).ok()?;
                    let losses = loss::<f32, 8>(round).abs();
                    bandit.report(pick, $losses(pick.actions(), |action: usize| losses.get(action).copied().unwrap_or(0.0))).ok()?;
                    Some(mix(sum, bandit.distribution().as_slice()))
                })
            }));
        )*};
    }
    bandits! {
        [product(simplex(8), simplex(4), simplex(6))] ProductPick |actions: [usize; 3], loss| actions.map(loss).iter().sum::<f32>() / 3.0;
        [maillard on product(simplex(3), simplex(2))] ProductPick |actions: [usize; 2], loss| actions.map(loss).iter().sum::<f32>() / 2.0;
        [maillard on subsets(8, 3)] SubsetPick |actions: [usize; 3], loss| actions.map(loss);
        [paths(s -> a -> t, s -> b -> t, a -> b)] PathPick Iterator::map;
    }
    let drawn = || {
        let mut set = circuit!(try <f32> product(hedge on paths(s -> a -> t, s -> b -> t, a -> b), hull(subsets(4, 2), simplex(4)))).ok()?;
        let sum = learn(&mut set)?;
        Some((0..60u32).fold(sum, |sum, round| mix(sum, set.draw(round.wrapping_mul(2_654_435_761)).as_slice())))
    };
    report("drawn", apart(drawn));
}

/// Reports all the cases in `f32`.
#[inline]
pub fn singles(report: Report<'_>) {
    part::<0>(report);
    part::<1>(report);
    part::<2>(report);
    part::<3>(report);
}

/// Reports the learners' cases, with a `PART` of 1 the constructions', with 2 those of change, with 3 whole choices, and with 4 all in `f64`.
/// Each fits a Cortex-M0's flash.
pub fn part<const PART: u8>(report: Report<'_>) {
    macro_rules! sets {
        ($([$($set:tt)*])*) => {$(
            report(stringify!($($set)*), apart(|| learn(&mut circuit!(try $($set)*).ok()?)));
        )*};
    }
    macro_rules! learners {
        ($part:literal: $([$($learner:tt)*])*) => {$(
            if PART == $part {
                sets!([<f32> $($learner)* on product(simplex(3), simplex(19), simplex(70), product(infoset(a => simplex(2), b); 9))]);
            }
            if PART == 4 {
                sets!([$($learner)* on simplex(3)]);
            }
        )*};
    }
    macro_rules! games {
        ($([$($game:tt)*])*) => {$(
            report(stringify!($($game)*), apart(|| {
                let mut game = circuit!(try $($game)*).ok()?;
                game.run(300);
                let sum = mix(mix(0, game.averages().0.as_slice()), game.decisions().1.as_slice());
                game.error().is_none().then(|| mix(sum, &[game.gap(), game.value()]))
            }));
        )*};
    }
    learners!(0: [rm] [rm+] [dcfr] [dcfr(1.7, 0.2)] [prm+] [sapcfr+] [pdcfr+] [hedge] [optimistic hedge(0.5)] [ogd] [optimistic ogd(0.1)]);
    learners!(2: [tsallis] [pdcfr+(memory = 20)] [hedge(memory = 20)]);
    if PART == 4 {
        sets! {
            [hull(product(interval(0, 1), ball(2, 1)), polytope([0, 1, 2], [1, 0, 0.3]))]
            [dcfr on simplex(70)]
            [intersect(simplex(4), x[0] + x[1] <= 0.3, x[2] <= 0.4)]
        }
        games!([game("../../games/kuhn.efg")]);
    }
    if PART == 0 || PART == 4 {
        return;
    }
    if PART == 3 {
        return choices(report);
    }
    if PART == 2 {
        sets!([<f32> ogd(0.1, memory = 20) on lagrangian(product(interval(0, 1), ball(2, 1)), x[1] >= 0.2)]);
        games!([<f32> anchored on game("../../games/kuhn.efg")]);
        return changes(report);
    }
    sets! {
        [<f32> hull(product(interval(0, 1), optimistic ogd on ball(2, 1)), minkowski(box([0; 3], [1; 3]), point([1, 0, 2])))]
        [<f32> affine(simplex(17), MATRIX, [0.1; 43])]
        [<f32> hedge on treeplex("../../games/goofspiel4.efg", player = 1)]
        [<f32> lagrangian(lagrangian(simplex(4), x[0] <= 0.1, penalty = fixed(2)), x[1] == 0.3)]
        [<f32> intersect(hull(simplex(3), ball(3, 0.5)), x[0] >= -0.1, ball(3, 0.8), distance = weighted([1, 2, 3]))]
        [<f32> hull(lagrangian(box([0; 2], [1e6, 5]), x[0] + x[1] <= 1, x[0] >= x[1]), point([1, 1]))]
    }
    games! {
        [<f32> game("../../games/kuhn.efg", first = intersect(_, prob(1, "Bet") >= 0.5, prob(4, "Bet") == 0.1), d2 = entropy(0.1))]
        [<f32> game(simplex(43), simplex(17), MATRIX)]
    }
    report(
        "measured",
        apart(|| {
            let mut measured = Measured::new(circuit!(try <f32> simplex(70)).ok()?);
            learn(&mut measured)?;
            Some(mix(measured.regret().mixed_into(0), measured.average().as_slice()))
        }),
    );
}
