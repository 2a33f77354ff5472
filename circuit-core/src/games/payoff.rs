//! The first player's payoff matrix `A`, as a source of both players' losses.

use super::Player;
use super::enclosure::{BoundedLoss, RoundedPlan};
use crate::checkpoint::{Archive, Order, pattern};
use crate::given::{Numbers, Slot};
use crate::kernel::{Enclosure, Vector, as_vector, as_vector_mut, dense, roundoff};
use crate::labelled::Histories;
use crate::plugins::LinearOperator;
use crate::scalar::Real;
use crate::tree::Naming;
use bytemuck::Zeroable;

/// The most bytes of a payoff in a checkpoint: its kind, and a word or a scalar.
pub const PAYOFF_BYTES: usize = 1 + size_of::<f64>();

/// A payoff matrix of `R` rows and `C` columns.
pub trait Payoff<T, const R: usize, const C: usize>: Zeroable {
    /// Whether its entries are unknown, so that a product may be anything.
    const OPAQUE: bool = false;

    /// Whether the second player loses what the first wins, but for a constant. Otherwise each has a matrix of their own.
    const IS_ZERO_SUM: bool = true;

    /// Whether [`Payoff::counterfactual_losses`] writes likelihoods.
    const GIVES_LIKELIHOODS: bool = false;

    /// Works out what follows from its numbers.
    #[inline(always)]
    fn start(&mut self) {}
    /// Says whether the game can go on with new numbers, which it has not started on yet.
    ///
    /// # Errors
    ///
    /// Locks were added for other hands.
    #[inline(always)]
    fn attempt(&self) -> Result<(), crate::error::Error> {
        Ok(())
    }
    /// Its kind and its numbers in a checkpoint, given the `orders` of the players' coordinates, and a `spare` vector of each.
    fn transfer(&mut self, archive: &mut Archive<'_>, orders: [Order<'_>; 2], spare: (&mut [T; R], &mut [T; C]));
    /// The largest magnitude of an entry: infinite if it is unknown.
    fn largest(&self) -> T;
    /// Writes `-A y`, since the first player maximises.
    fn first_loss(&mut self, y: &[T], loss: &mut [T; R]);
    /// Writes `Aᵀ x`.
    fn second_loss(&mut self, x: &[T], loss: &mut [T; C]);
    /// Writes a player's loss against the `other`, with a bound on its rounding.
    fn enclose(&mut self, player: Player, other: RoundedPlan<'_, T>, out: &mut BoundedLoss<'_, T>);

    /// Writes a player's loss against the `other` as exactly as it can. If it `GIVES_LIKELIHOODS`, it also writes
    /// at each set's first action the probability with which chance and the opponent lead there.
    fn counterfactual_losses(&mut self, player: Player, other: &[T], loss: &mut [T], _likelihoods: &mut [T]) {
        self.multiply(player, other, loss);
    }

    /// Writes either player's loss.
    fn multiply(&mut self, player: Player, other: &[T], loss: &mut [T]) {
        match player {
            Player::First => loss.first_chunk_mut().map(|loss| self.first_loss(other, loss)),
            Player::Second => loss.first_chunk_mut().map(|loss| self.second_loss(other, loss)),
        };
    }

    /// That constant.
    fn sum(&self) -> T
    where
        T: Real,
    {
        T::ZERO
    }

    /// The ways to a player's information sets, if it is a game file's.
    fn histories(&self, _player: Player) -> Option<&Histories<'_, T>> {
        None
    }

    /// The names of a player's information sets, if it is a written game's.
    #[inline(always)]
    fn naming(&self, _player: Player) -> Option<&dyn Naming> {
        None
    }
}

/// A matrix with all its entries.
#[derive(Clone, Zeroable)]
pub struct Dense<M>(pub M);

impl<T: Real, M: Numbers<T>, const R: usize, const C: usize> Payoff<T, R, C> for Dense<M> {
    fn transfer(&mut self, archive: &mut Archive<'_>, [rows, columns]: [Order<'_>; 2], _: (&mut [T; R], &mut [T; C])) {
        archive.variant(1);
        columns(&mut |column| rows(&mut |row| archive.number(self.0.get().at(column * R + row))));
    }

    fn largest(&self) -> T {
        self.0.get().largest()
    }

    #[inline]
    fn first_loss(&mut self, y: &[T], loss: &mut [T; R]) {
        dense::apply(self.0.get(), y, loss);
        loss.scale(-T::ONE);
    }

    #[inline]
    fn second_loss(&mut self, x: &[T], loss: &mut [T; C]) {
        dense::apply_transpose::<T, R>(self.0.get(), x, loss);
    }

    fn enclose(&mut self, player: Player, other: RoundedPlan<'_, T>, out: &mut BoundedLoss<'_, T>) {
        let matrix = self.0.get();
        for own in 0..out.loss.len() {
            let mut sum = Enclosure::EMPTY;
            for theirs in 0..other.plan.len() {
                let entry =
                    if player == Player::First { -matrix.at(theirs * R + own) } else { matrix.at(own * R + theirs) };
                other.add_to(&mut sum, entry, theirs);
            }
            out.put(own, sum);
        }
    }
}

/// The most parts into which a strategy is cut, to see the size of an operator's terms.
const PARTS: usize = 32;

/// A user's linear operator.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Operator<X>(pub Slot<X>);

impl<T: Real, X: LinearOperator<T, R, C>, const R: usize, const C: usize> Payoff<T, R, C> for Operator<X> {
    const OPAQUE: bool = true;

    fn transfer(
        &mut self,
        archive: &mut Archive<'_>,
        [rows, columns]: [Order<'_>; 2],
        (loss, y): (&mut [T; R], &mut [T; C]),
    ) {
        archive.variant(2);
        let (mut places, mut sum) = (0.., T::ZERO);
        let mut next = || pattern::<T>(places.next().unwrap_or(0));
        columns(&mut |column| y.put(column, next()));
        Payoff::<T, R, C>::first_loss(self, y, loss);
        rows(&mut |row| sum += next() * loss.at(row));
        archive.reading(sum, loss.mass());
    }

    fn largest(&self) -> T {
        T::INFINITY
    }

    fn first_loss(&mut self, y: &[T], loss: &mut [T; R]) {
        loss.fill(T::ZERO);
        if let (Some(operator), Some(y), Some(product)) = (self.0.get(), as_vector(y), as_vector_mut(loss)) {
            operator.apply(y, product);
        }
        loss.scale(-T::ONE);
    }

    fn second_loss(&mut self, x: &[T], loss: &mut [T; C]) {
        loss.fill(T::ZERO);
        if let (Some(operator), Some(x), Some(product)) = (self.0.get(), as_vector(x), as_vector_mut(loss)) {
            operator.apply_transpose(x, product);
        }
    }

    // The entries are unknown. So the operator is applied to the strategy's error bound a part at a
    // time, which leaves its terms little chance to cancel, and none if each part is one entry.
    fn enclose(&mut self, player: Player, other: RoundedPlan<'_, T>, out: &mut BoundedLoss<'_, T>) {
        let mut apply = |plan: &[T], loss: &mut [T]| Payoff::<T, R, C>::multiply(self, player, plan, loss);
        let count = other.plan.len();
        let summed = T::count(count.min(PARTS)) + T::count(count / PARTS).root();
        let other = RoundedPlan { share: other.share + summed * roundoff::<T>(), ..other };
        let ([product, part], hidden) = (&mut out.scratch, T::count(count.div_ceil(PARTS)).root());
        out.error_bound.fill(T::ZERO);
        for first in 0..count.min(PARTS) {
            part.iter_mut()
                .enumerate()
                .for_each(|(i, x)| *x = if i % PARTS == first { other.error_bound(i) } else { T::ZERO });
            apply(part, product);
            out.error_bound.combine(product, |error_bound, entry| error_bound + hidden * entry.magnitude());
        }
        apply(other.plan, out.loss);
        out.rounding += out
            .error_bound
            .iter()
            .zip(out.own)
            .fold(T::ZERO, |sum, (&error_bound, x)| sum + error_bound * x.magnitude());
    }
}
