//! The update rules and CFR, written as a textbook would, without regard for speed.

use super::dot;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug)]
pub enum Rule {
    Rm,
    RmPlus,
    Dcfr(f64, f64),
    Pdcfr(f64, f64, f64),
    /// With this share of the prediction.
    Predictive(f64),
    PdcfrPlus(f64, f64),
    /// With a step, or zero to tune it, and whether it is optimistic.
    Hedge(f64, bool),
    Ogd(f64, bool),
}

#[derive(Clone)]
pub struct Learner {
    rule: Rule,
    memory: Vec<f64>,
    pub play: Vec<f64>,
    rounds: f64,
    /// The sum of squares from which a step is tuned.
    squares: f64,
}

/// The nearest point of the simplex, by sorting.
fn project(z: &[f64]) -> Vec<f64> {
    let mut sorted = z.to_vec();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let level = (1..=z.len()).map(|k| (sorted[..k].iter().sum::<f64>() - 1.0) / k as f64).fold(f64::MIN, f64::max);
    z.iter().map(|z| (z - level).max(0.0)).collect()
}

impl Learner {
    pub fn new(rule: Rule, n: usize) -> Self {
        let play = vec![1.0 / n as f64; n];
        Self {
            rule,
            memory: if matches!(rule, Rule::Ogd(..)) { play.clone() } else { vec![0.0; n] },
            play,
            rounds: 0.0,
            squares: 0.0,
        }
    }

    pub fn observe(&mut self, loss: &[f64]) {
        self.rounds += 1.0;
        let (value, n) = (dot(loss, &self.play), loss.len() as f64);
        let mut tuned = |step: f64, square: f64, scale: f64| {
            self.squares += square;
            if step > 0.0 { step } else { scale / self.squares.sqrt() }
        };
        // The simplex has the diameter √2, and sees only how a loss differs from its mean.
        let (mean, spread) =
            (loss.iter().sum::<f64>() / n, loss.iter().fold(0.0, |most, l| (value - l).abs().max(most)));
        let rule = match self.rule {
            Rule::Ogd(step, optimistic) => {
                Rule::Ogd(tuned(step, loss.iter().map(|l| (l - mean).powi(2)).sum(), 1.0), optimistic)
            }
            Rule::Hedge(step, optimistic) => Rule::Hedge(tuned(step, spread * spread, n.ln().sqrt()), optimistic),
            other => other,
        };
        if let Rule::Ogd(step, optimistic) = rule {
            let descend = |z: &[f64]| project(&z.iter().zip(loss).map(|(z, l)| z - step * l).collect::<Vec<_>>());
            self.memory = descend(&self.memory);
            self.play = if optimistic { descend(&self.memory) } else { self.memory.clone() };
            return;
        }
        let t = self.rounds;
        let discount = |exponent: f64| t.powf(exponent) / (t.powf(exponent) + 1.0);
        for ((regret, weight), l) in self.memory.iter_mut().zip(&mut self.play).zip(loss) {
            let r = value - l;
            *regret += r;
            *regret = match self.rule {
                Rule::RmPlus | Rule::Predictive(_) => regret.max(0.0),
                Rule::Dcfr(alpha, beta) | Rule::Pdcfr(alpha, beta, _) => {
                    *regret * discount(if *regret >= 0.0 { alpha } else { beta })
                }
                Rule::PdcfrPlus(alpha, _) => regret.max(0.0) * discount(alpha),
                _ => *regret,
            };
            *weight = match rule {
                Rule::Predictive(share) | Rule::Pdcfr(.., share) | Rule::PdcfrPlus(_, share) => {
                    (*regret + share * r).max(0.0)
                }
                Rule::Hedge(step, optimistic) => (step * (*regret + if optimistic { r } else { 0.0 })).exp(),
                _ => regret.max(0.0),
            };
        }
        let total = self.play.iter().sum::<f64>();
        self.play.iter_mut().for_each(|weight| *weight = if total > 0.0 { *weight / total } else { 1.0 / n });
    }
}

/// CFR on Kuhn poker, walking the tree. Information sets are named as in `games/kuhn.efg`.
pub struct KuhnCfr {
    /// Each set's learner, its counterfactual losses in this pass, and its summed strategy.
    sets: BTreeMap<String, (Learner, [f64; 2], [f64; 2])>,
    rule: Rule,
    power: i32,
    iterations: f64,
}

impl KuhnCfr {
    pub fn new(rule: Rule, power: i32) -> Self {
        Self { sets: BTreeMap::new(), rule, power, iterations: 0.0 }
    }

    /// The first player's payoff. `reach` is that of `learner`, and that of the other and chance.
    fn walk(&mut self, cards: [usize; 2], history: &str, learner: usize, reach: [f64; 2]) -> f64 {
        let showdown = if cards[0] > cards[1] { 1.0 } else { -1.0 };
        match history {
            "pp" => return showdown,
            "bb" | "pbb" => return 2.0 * showdown,
            "bp" => return 1.0,
            "pbp" => return -1.0,
            _ => {}
        }
        let player = history.len() % 2;
        let name = format!("{} {history}", ["J", "Q", "K"][cards[player]]).trim().to_owned();
        let play =
            self.sets.entry(name.clone()).or_insert((Learner::new(self.rule, 2), [0.0; 2], [0.0; 2])).0.play.clone();
        let values = [0, 1].map(|action| {
            let mut reach = reach;
            reach[usize::from(player != learner)] *= play[action];
            self.walk(cards, &format!("{history}{}", ["p", "b"][action]), learner, reach)
        });
        let (_, losses, sum) = self.sets.get_mut(&name).unwrap();
        for action in (0..2).filter(|_| player == learner) {
            losses[action] += reach[1] * values[action] * [-1.0, 1.0][player];
            sum[action] += self.iterations.powi(self.power) * reach[0] * play[action];
        }
        dot(&values, &play)
    }

    pub fn run(&mut self, iterations: usize) {
        for learner in (0..2).cycle().take(2 * iterations) {
            self.iterations += [1.0, 0.0][learner];
            for cards in [[0, 1], [0, 2], [1, 0], [1, 2], [2, 0], [2, 1]] {
                self.walk(cards, "", learner, [1.0, 1.0 / 6.0]);
            }
            for (_, (set, losses, _)) in
                self.sets.iter_mut().filter(|(name, _)| usize::from(name.len() == 3) == learner)
            {
                set.observe(&std::mem::take(losses));
            }
        }
    }

    /// The average probability of "Bet".
    pub fn bet(&self, name: &str) -> f64 {
        let [pass, bet] = self.sets[name].2;
        bet / (pass + bet)
    }
}
