//! `types(prior)`: each player has a private type, and each leaf a matrix of amounts.

use super::terminals::{Margin, Place, Query, StaticTerminals, Terminals};
use crate::checkpoint::Archive;
use crate::error::Error;
use crate::kernel::{Clip, Enclosure, Vector, accumulate, dot};
use crate::scalar::Real;
use crate::state::Derived;
use crate::tree::{Board, Deck, End, HandIndex, Shape, total_probability};
use bytemuck::Zeroable;

/// The joint probabilities of `R` and `C` types, column by column.
#[derive(Clone, Zeroable)]
pub struct Prior<T, const R: usize, const C: usize>(pub [[T; R]; C]);

impl<T: Real, const R: usize, const C: usize> Prior<T, R, C> {
    /// Makes the probabilities add up to one.
    ///
    /// # Errors
    ///
    /// They are further from that than their last digits explain.
    pub fn normalize(&mut self) -> Result<(), Error> {
        normalize_prior(self.0.as_flattened_mut())
    }
}

/// [`Prior::normalize`].
pub fn normalize_prior<T: Real>(entries: &mut [T]) -> Result<(), Error> {
    let total = total_probability(entries.iter().copied());
    let total = total.ok_or(Error::InvalidParameter("the prior's probabilities must add up to 1"))?;
    entries.iter_mut().for_each(|entry| *entry = *entry / total);
    Ok(())
}

/// The numbers of a game with types. Each is a matrix, column by column.
#[derive(Clone, Copy)]
pub struct TypeTables<'a, T> {
    /// The number of the first player's types.
    pub rows: usize,
    /// The joint probabilities.
    pub prior: &'a [T],
    /// The tree's numbers.
    pub amounts: &'a [T],
}

impl<T: Real> TypeTables<'_, T> {
    /// [`StaticTerminals::plays`].
    pub fn plays(self, player: usize, hand: usize) -> bool {
        match player {
            0 => (0..self.prior.len() / self.rows.max(1)).any(|j| self.prior.at(j * self.rows + hand) > T::ZERO),
            _ => self.prior.part(hand * self.rows, self.rows).largest() > T::ZERO,
        }
    }

    /// The probability of one of a player's types.
    #[cfg(feature = "alloc")]
    pub fn marginal(self, player: usize, hand: usize) -> T {
        let (first, step, count) = if player == 0 {
            (hand, self.rows, self.prior.len() / self.rows)
        } else {
            (hand * self.rows, 1, self.rows)
        };
        (0..count).fold(T::ZERO, |sum, other| sum + self.prior[first + other * step])
    }

    /// [`Terminals::write_range`].
    #[cfg(feature = "alloc")]
    pub fn write_range<const LANES: usize>(self, hand_index: &HandIndex<LANES>, player: usize, weights: &mut [T]) {
        weights.iter_mut().zip(hand_index.hands()).for_each(|(weight, hand)| *weight = self.marginal(player, hand));
    }

    /// Writes the products of the prior and the amounts, lane by lane.
    pub fn weigh_amounts<const LANES: usize>(self, [first, second]: [&HandIndex<LANES>; 2], weighted: &mut [T]) {
        let Self { rows, prior, amounts } = self;
        for start in (0..amounts.len() / prior.len().max(1)).map(|number| number * prior.len()) {
            for (lane, j) in second.hands().enumerate() {
                for (entry, i) in weighted.after_mut(start + lane * rows).iter_mut().zip(first.hands()) {
                    *entry = prior.at(j * rows + i) * amounts.at(start + j * rows + i);
                }
            }
        }
    }

    /// [`Terminals::add_losses`], given those products.
    #[inline]
    pub fn add_losses<const LANES: usize>(
        self,
        (query, at): (&Query<'_, T, LANES>, Place<'_, T>),
        weighted: &[T],
        plans: &[T],
        losses: &mut [T],
    ) {
        let [own, other] = query.sides();
        query.for_each_end(at, |end| {
            let (plan, losses) = (plans.part(end.other, other.count()), losses.part_mut(end.own, own.count()));
            let (None, false, (Some(number), sign)) = (query.margin, query.moves, query.loss_at(end)) else {
                return self.add_losses_precisely(query, end, plan, losses);
            };
            let column = |lane: usize| weighted.after(number * self.prior.len() + lane * self.rows);
            if query.player == 0 {
                plan.iter()
                    .zip(0..)
                    .for_each(|(&mass, lane)| accumulate(losses, -mass, column(lane).part(0, own.count())));
            } else {
                losses
                    .iter_mut()
                    .zip(0..)
                    .for_each(|(loss, lane)| *loss += sign * dot(column(lane).part(0, plan.len()), plan));
            }
        });
    }

    /// Adds an end's terms with twice the digits.
    fn add_losses_precisely<const LANES: usize>(
        self,
        query: &Query<'_, T, LANES>,
        end: End,
        plan: &[T],
        losses: &mut [T],
    ) {
        let ([own, other], margin) = (query.sides(), query.margin.unwrap_or(Margin::NONE));
        let (number, sign) = query.loss_at(end);
        let amounts = number.map(|number| self.amounts.after(number * self.prior.len()));
        for (loss, ours) in losses.iter_mut().zip(own.hands()) {
            let mut sum = Enclosure::EMPTY;
            for (&mass, theirs) in plan.iter().zip(other.hands()) {
                let at = if query.player == 0 { theirs * self.rows + ours } else { ours * self.rows + theirs };
                sum.add_product(self.prior.at(at) * mass * amounts.map_or(T::ONE, |amounts| sign * amounts.at(at)));
            }
            *loss += margin.loss * sum.value() + margin.size * sum.size();
        }
    }
}

/// [`Terminals::weigh`] for types, whose weights are in the prior.
pub fn weigh_types<T: Real, const LANES: usize>(hand_index: &HandIndex<LANES>, weights: &mut [T]) {
    let (types, idle) = weights.cut_mut(hand_index.count());
    types.fill(T::ONE);
    idle.fill(T::ZERO);
}

/// `R` types of the first player and `C` of the second, with a tree of `NUMBERS` numbers.
#[derive(Clone, Zeroable)]
pub struct Types<T, const R: usize, const C: usize, const NUMBERS: usize> {
    /// The joint probabilities.
    pub prior: Prior<T, R, C>,
    /// What the first player wins at each leaf, then each outcome of chance, and the leaves' extra numbers, column by column. All are times the
    /// chance of coming there.
    pub amounts: [[[T; R]; C]; NUMBERS],
    /// The products of the two, lane by lane.
    weighted: Derived<[[[T; R]; C]; NUMBERS]>,
}

impl<T: Real, const R: usize, const C: usize, const NUMBERS: usize> Types<T, R, C, NUMBERS> {
    #[inline(always)]
    fn tables(&self) -> TypeTables<'_, T> {
        TypeTables { rows: R, prior: self.prior.0.as_flattened(), amounts: self.amounts.as_flattened().as_flattened() }
    }
}

impl<T: Real, const R: usize, const C: usize, const NUMBERS: usize, const LANES: usize> Terminals<T, LANES>
    for Types<T, R, C, NUMBERS>
{
    fn cancels(&self) -> bool {
        false
    }

    fn weigh(&self, hand_index: &HandIndex<LANES>, _: usize, _: Board, weights: &mut [T]) {
        weigh_types(hand_index, weights);
    }

    #[cfg(feature = "alloc")]
    fn write_range(&self, hand_index: &HandIndex<LANES>, player: usize, weights: &mut [T]) {
        self.tables().write_range(hand_index, player, weights);
    }

    fn add_losses(&self, query: &Query<'_, T, LANES>, at: Place<'_, T>, plans: &[T], losses: &mut [T], _: &mut [T]) {
        self.tables().add_losses((query, at), self.weighted.as_flattened().as_flattened(), plans, losses);
    }
}

impl<T: Real, const R: usize, const C: usize, const NUMBERS: usize, const LANES: usize> StaticTerminals<T, LANES>
    for Types<T, R, C, NUMBERS>
{
    const SPARE: usize = LANES;

    fn largest(&self) -> T {
        self.tables().amounts.largest()
    }

    fn digest(&self, _: &Shape<'_>, archive: &mut Archive<'_>) {
        archive.numbers(self.tables().prior);
        archive.numbers(self.tables().amounts);
    }

    fn deck(&self) -> Deck {
        Deck(0)
    }

    fn plays(&self, player: usize, hand: usize) -> bool {
        self.tables().plays(player, hand)
    }

    fn start(&mut self, _: &Shape<'_>, hand_indices: [&HandIndex<LANES>; 2]) {
        let Self { prior, amounts, weighted } = self;
        let tables =
            TypeTables { rows: R, prior: prior.0.as_flattened(), amounts: amounts.as_flattened().as_flattened() };
        tables.weigh_amounts(hand_indices, weighted.as_flattened_mut().as_flattened_mut());
    }
}
