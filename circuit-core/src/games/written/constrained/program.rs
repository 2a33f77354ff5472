//! A trunk under its constraints: moving a strategy onto them, and the best response within them.
//!
//! A constraint on one action of one information set is a *bound*, which that set keeps by itself. The few others *couple*
//! sets, and go to the [`Master`]. Whatever lies below the trunk comes in as the losses of its rows.

use super::super::terminals::Terminals;
use super::super::terms::{Answer, Dealing, Terms};
use super::bounded::Bounded;
use super::master::{MOST_ROWS, Master, Point, Row};
use super::rows::{TrunkRow, TrunkRows};
use crate::error::Error;
use crate::kernel::{Clip, Vector};
use crate::node::Infoset;
use crate::scalar::Real;
use crate::sets::board_pass::Proportions;
use crate::tree::TrunkSite;

/// A best response under coupling rows is sought to within one part in this many of what it gains in the trunk.
const ACCURACY: f64 = 50.0;
/// The factor by which multipliers that are larger than they need be are cut back at a time.
const CUT: f64 = 8.0;

/// A trunk's constraints, and its four vectors.
pub struct Program<'a, T> {
    /// The player's terms.
    pub terms: Terms<'a, T>,
    /// The rows.
    pub rows: TrunkRows<'a, T>,
    /// As in [`Bounded`].
    pub bounds: [&'a [T]; 2],
    /// Whether some strategy has the locks and keeps the bounds.
    pub is_possible: bool,
    /// The losses that the last walk has left in the trunk's rows.
    pub losses: &'a mut [T],
    /// The penalties' gradient in an iteration, and otherwise the losses that a response goes by.
    pub charged: &'a mut [T],
    /// The plan in hand.
    pub plan: &'a mut [T],
    /// The probabilities that the last [`Program::mend`] has found.
    pub mended: &'a mut [T],
}

/// What is known of the lowest loss in a trunk.
#[derive(Clone, Copy)]
pub struct Lowest<T> {
    /// A lower bound on it.
    pub bound: T,
    /// What the mended strategy may gain from its rounding past the rows.
    pub excess: T,
    /// The part of both that allows for rounding.
    pub rounding: T,
}

impl<T: Real> Lowest<T> {
    /// That of an empty trunk.
    pub const NONE: Self = Self { bound: T::ZERO, excess: T::ZERO, rounding: T::ZERO };
}

/// The sets of a move that have a hand.
pub(super) fn sets_at<'a, T: Real, K: Terminals<T, LANES>, const LANES: usize>(
    dealing: &Dealing<'_, T, K, LANES>,
    (terms, bounds): (&Terms<'a, T>, [&'a [T]; 2]),
    site: TrunkSite<'_>,
) -> impl Iterator<Item = Bounded<'a, T>> + use<'a, T, K, LANES> {
    let ([hands, stride], TrunkSite { first, parent, chosen, .. }) = (dealing.lanes(), site);
    let block = terms.locks.on(dealing.of(), site.board).at(site.board_rows, chosen);
    (0..hands).map(move |lane| {
        let set = Infoset { first: first + lane, stride, parent: Some(parent + lane), ..Infoset::root(chosen.actions) };
        Bounded { set, lane, bounds, block }
    })
}

impl<'a, T: Real> Program<'a, T> {
    /// The inequalities of the master, each with its sign. An equality is two.
    fn coupling(&self) -> impl Iterator<Item = (TrunkRow<'a, T>, f64)> + use<'a, T> {
        let signed =
            |row: TrunkRow<'a, T>| [(row, 1.0), (row, -1.0)].into_iter().take(1 + usize::from(row.is_equality));
        self.rows.coupling().flat_map(signed).take(MOST_ROWS)
    }

    /// Makes the plan in hand that of a `strategy`.
    pub fn take_plan<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        dealing: &Dealing<'_, T, K, LANES>,
        masses: Option<impl Proportions<T>>,
    ) {
        match masses {
            Some(masses) => write_trunk(dealing, Answer { masses, terms: self.terms, mended: &[] }, self.plan),
            None => self.plan.assign(self.mended),
        }
        self.multiply_out(dealing);
    }

    /// Turns the probabilities in `plan` into a plan.
    fn multiply_out<K: Terminals<T, LANES>, const LANES: usize>(&mut self, dealing: &Dealing<'_, T, K, LANES>) {
        let stride = self.terms.trunk.stride();
        self.plan.part_mut(0, stride).fill(T::ONE);
        for site in self.terms.trunk.sites(dealing.of().0) {
            let (earlier, rows) = self.plan.cut_mut(site.first);
            for action in 0..site.chosen.actions {
                rows.part_mut(action * stride, stride).combine(earlier.after(site.parent), |own, reach| own * reach);
            }
        }
    }

    /// The plan in hand, as a point of the master.
    fn point(&self, cost: f64, multipliers: Option<Row>) -> Point {
        let mut excess = [0.0; MOST_ROWS + 1];
        for (excess, (row, sign)) in excess.iter_mut().zip(self.coupling()) {
            *excess = sign * row.precise_excess(self.plan) / row.size.widened();
        }
        Point { cost, excess, multipliers }
    }

    /// Takes in hand a plan at which the rows times their `multipliers` are lowest, with the losses if it `counts_losses`.
    /// Where that leaves a choice, it follows the mended strategy. Returns the lowest value, without the rows' bounds.
    fn respond<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        dealing: &Dealing<'_, T, K, LANES>,
        multipliers: &Row,
        counts_losses: bool,
    ) -> T {
        if counts_losses {
            self.charged.assign(self.losses)
        } else {
            self.charged.fill(T::ZERO)
        }
        for ((row, sign), multiplier) in self.coupling().zip(multipliers) {
            row.pull(T::nearest(sign * multiplier / row.size.widened()).saturated(), self.charged);
        }
        self.plan.assign(self.mended);
        let (Terms { trunk, entropy, .. }, shape) = (self.terms, dealing.of().0);
        for board in trunk.boards(shape).rev() {
            dealing.symmetrize(board, trunk.rows_on(shape, board, self.charged));
            for site in trunk.sites_on(shape, board).rev() {
                for bounded in sets_at(dealing, (&self.terms, self.bounds), site) {
                    let has_entropy = counts_losses && entropy > T::ZERO && dealing.sets(board, bounded.lane) > T::ZERO;
                    let lowest = match has_entropy {
                        true => {
                            bounded.respond_softly(self.charged, entropy * dealing.sets(board, bounded.lane), self.plan)
                        }
                        false => bounded.respond(self.charged, self.plan),
                    };
                    self.charged.bump(site.parent + bounded.lane, lowest);
                }
            }
        }
        self.multiply_out(dealing);
        crate::tree::Roots { losses: self.charged, stride: trunk.stride() }.total()
    }

    /// The share of their sizes by which rows may be broken, where nothing does better.
    fn tolerance(&self) -> f64 {
        let largest = self.coupling().fold(T::ONE, |largest, (row, _)| row.size.greater(largest));
        (T::FEASIBILITY / largest).greater(T::TWO * T::NOISE).widened()
    }

    /// Moves a strategy onto the constraints: each set into its bounds, and then as small a share of the whole as it can
    /// to other strategies. Says whether that changed it.
    ///
    /// # Errors
    ///
    /// No strategy meets them, or none was found.
    pub fn mend<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        dealing: &Dealing<'_, T, K, LANES>,
        masses: impl Proportions<T>,
    ) -> Result<bool, Error> {
        self.is_possible.then_some(()).ok_or(Error::EmptyIntersection)?;
        let (Terms { trunk, .. }, shape, rows) = (self.terms, dealing.of().0, self.coupling().count());
        write_trunk(dealing, Answer { masses, terms: self.terms, mended: &[] }, self.mended);
        let has_bounds = !self.bounds[0].is_empty();
        for site in trunk.sites(shape).filter(|_| has_bounds) {
            sets_at(dealing, (&self.terms, self.bounds), site).for_each(|bounded| bounded.clip(self.mended));
        }
        self.take_mended(dealing);
        let (first, tolerance) = (self.point(0.0, None), self.tolerance());
        let mut master = Master::new(rows, first);
        if first.excess.iter().zip(master.allowed).all(|(&excess, allowed)| excess <= allowed) {
            return Ok(has_bounds);
        }
        let mut oracle = |multipliers: &Row| {
            self.respond(dealing, multipliers, false);
            self.point(1.0, Some(*multipliers))
        };
        master.meet_rows(tolerance, &mut oracle)?;
        master.lower_cost(&mut oracle, &|share, bound| share <= 2.0 * bound);

        self.losses.fill(T::ZERO);
        for (weight, point) in master.mixture().filter(|pair| pair.0 > 0.0) {
            match &point.multipliers {
                Some(multipliers) => _ = self.respond(dealing, multipliers, false),
                None => self.take_mended(dealing),
            }
            self.losses.add_scaled(T::nearest(weight), self.plan);
        }
        for site in trunk.sites(shape) {
            for Bounded { set, .. } in sets_at(dealing, (&self.terms, self.bounds), site) {
                let reach = set.total(self.losses);
                set.sequences()
                    .filter(|_| reach > T::TINY)
                    .for_each(|at| self.mended.put(at, self.losses.at(at) / reach));
            }
        }
        Ok(true)
    }

    /// Makes the plan in hand the mended one.
    pub fn take_mended<K: Terminals<T, LANES>, const LANES: usize>(&mut self, dealing: &Dealing<'_, T, K, LANES>) {
        self.plan.assign(self.mended);
        self.multiply_out(dealing);
    }

    /// The loss of the plan in hand, with its entropy in the trunk.
    fn cost<K: Terminals<T, LANES>, const LANES: usize>(&self, dealing: &Dealing<'_, T, K, LANES>) -> f64 {
        let mut cost = self.losses.iter().zip(&*self.plan).map(|(loss, x)| loss.widened() * x.widened()).sum::<f64>();
        for site in self.terms.trunk.sites(dealing.of().0).filter(|_| self.terms.entropy > T::ZERO) {
            for Bounded { set, lane, .. } in sets_at(dealing, (&self.terms, self.bounds), site) {
                let (reach, weight) = (set.total(self.plan), self.terms.entropy * dealing.sets(site.board, lane));
                let term = |at: usize| super::super::entropy::term(self.plan.at(at) / reach, T::ZERO, weight * reach);
                cost += set.sequences().map(|at| term(at).widened()).sum::<f64>();
            }
        }
        cost
    }

    /// Seeks the best response to the `losses`, after a [`Program::mend`]: as well as it can if `is_exact`. Returns a bound
    /// that allows for this `share` of rounding, and the last multipliers.
    ///
    /// # Errors
    ///
    /// As `mend`.
    pub fn lowest<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        dealing: &Dealing<'_, T, K, LANES>,
        share: T,
        is_exact: bool,
    ) -> Result<(Lowest<T>, Row), Error> {
        self.take_mended(dealing);
        let (own, rows, tolerance) = (self.point(self.cost(dealing), None), self.coupling().count(), self.tolerance());
        let mut bound = self.respond(dealing, &[0.0; MOST_ROWS + 1], true).widened();
        // It begins at a corner, whose rows have no rounding.
        let mut master = Master::new(rows, self.point(self.cost(dealing), None));
        master.meet_rows(tolerance, &mut |multipliers| {
            self.respond(dealing, multipliers, false);
            self.point(self.cost(dealing), None)
        })?;
        let (allowed, share, mut rounding) = (master.allowed, share.widened(), 0.0);
        // By weak duality, any multipliers give a bound.
        let mut oracle = |multipliers: &Row| {
            let (mut found, error) = (self.respond(dealing, multipliers, true).widened(), share * multipliers.mass());
            for (((row, sign), multiplier), allowed) in self.coupling().zip(multipliers).zip(allowed) {
                found -= multiplier * (sign * row.bound.widened() / row.size.widened() + allowed);
            }
            if found - error > bound {
                (bound, rounding) = (found - error, error);
            }
            (self.point(self.cost(dealing), None), found, error)
        };
        let noise = |cost: f64| T::EPSILON.widened() * cost.abs();
        let wanted = |bound: f64| if is_exact { 0.0 } else { (own.cost - bound) / ACCURACY };
        let are_near = |cost: f64, bound: f64| bound.is_finite() && cost - bound <= wanted(bound).max(noise(cost));
        let mut multipliers = if rows == 0 {
            [0.0; MOST_ROWS + 1]
        } else {
            master.lower_cost(&mut |multipliers| oracle(multipliers).0, &are_near)
        };

        // A row without an interior has best multipliers of any size, and rounding counts in proportion to them. So the
        // largest are cut back while that saves more than it takes from the dual value.
        let cost = master.mixture().map(|(weight, point)| weight * point.cost).sum::<f64>();
        let mut shortfall = 0.0;
        while share * multipliers.mass() > 0.0 {
            let smaller = multipliers.map(|multiplier| multiplier.min(multipliers.largest() / CUT));
            let (_, found, error) = oracle(&smaller);
            if (cost - found).max(0.0) + error >= shortfall + share * multipliers.mass() || error < noise(cost) {
                break;
            }
            (multipliers, shortfall) = (smaller, (cost - found).max(0.0));
        }

        let past = |row: usize| (own.excess.at(row) - allowed.at(row) + share).max(0.0);
        let excess = shortfall + (0..rows).map(|row| multipliers.at(row) * past(row)).sum::<f64>();
        let lowest = Lowest {
            bound: T::nearest(bound).below(),
            excess: T::nearest(excess),
            rounding: T::nearest(rounding + excess),
        };
        Ok((lowest, multipliers))
    }

    /// Shows `visit` the price of each row, at the `multipliers` that [`Program::lowest`] has found. The `masses` are the
    /// answer's, unless that is the mended strategy.
    pub fn prices<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        dealing: &Dealing<'_, T, K, LANES>,
        (multipliers, masses): (&Row, Option<impl Proportions<T>>),
        mut visit: impl FnMut(T),
    ) {
        self.respond(dealing, multipliers, true);
        self.take_plan(dealing, masses);
        // Each action's loss becomes what a unit more of it would gain.
        for site in self.terms.trunk.sites(dealing.of().0) {
            for bounded in sets_at(dealing, (&self.terms, self.bounds), site) {
                let weight = self.terms.entropy * dealing.sets(site.board, bounded.lane);
                for at in bounded.set.sequences().filter(|_| weight > T::ZERO) {
                    self.charged.bump(at, weight * self.mended.at(at).greater(T::EPSILON).logarithm());
                }
                let marginal = bounded.marginal_loss(self.charged);
                bounded.set.sequences().for_each(|at| self.charged.put(at, marginal - self.charged.at(at)));
            }
        }
        let mut coupling = multipliers.iter();
        for row in self.rows.iter() {
            let mut next = || T::nearest(coupling.next().unwrap_or(&0.0) / row.size.widened());
            let multiplier = match row.as_bound() {
                _ if row.couples && row.is_equality => next() - next(),
                _ if row.couples => next(),
                Some((at, factor, limit)) if factor != T::ZERO => {
                    let multiplier = self.charged.at(at) / factor;
                    let binding = self.bounds[usize::from(self.charged.at(at) > T::ZERO)].at(at);
                    let binds = (row.is_equality || multiplier > T::ZERO) && (limit - binding).magnitude() <= T::NOISE;
                    // Of two rows that say the same, the first has the price.
                    self.charged.put(at, if binds { T::ZERO } else { self.charged.at(at) });
                    if binds { multiplier } else { T::ZERO }
                }
                _ => T::ZERO,
            };
            visit(if multiplier == T::ZERO { T::ZERO } else { multiplier * row.reach(self.plan) });
        }
    }
}

/// Writes the probabilities of a `strategy` in its trunk.
fn write_trunk<T: Real, K: Terminals<T, LANES>, const LANES: usize>(
    dealing: &Dealing<'_, T, K, LANES>,
    strategy: Answer<'_, T, impl Proportions<T>>,
    out: &mut [T],
) {
    let (trunk, shape) = (strategy.terms.trunk, dealing.of().0);
    for board in trunk.boards(shape) {
        let on_board = strategy.on::<true>(dealing.of(), board, trunk.stride());
        trunk.sites_on(shape, board).for_each(|site| on_board.write(site.board_rows, 0, out.after_mut(site.first)));
    }
}
