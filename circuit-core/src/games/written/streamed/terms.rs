//! The constraints and the entropy of a written game of fixed sizes.
//!
//! The macro wires a `lagrangian` in coordinates, as for any set. They are moved into lanes when the game starts or is retuned.

use crate::checkpoint::{Archive, WORD};
use crate::constraints::{AsWritten, Linear, LinearRows, Written};
use crate::dual::{Dual, FixedPenalty, Penalty};
use crate::error::{Error, SavedLearner};
use crate::games::written::constrained::{Constraints, FixedLists, Lists, RowForm};
use crate::games::written::locks::LaneLock;
use crate::games::written::restrictions::Restrictions;
#[cfg(feature = "alloc")]
use crate::games::written::study::AddedLocks;
use crate::games::written::terms::{Answer, Terms};
use crate::given::Number;
use crate::labelled::{OverriddenSet, Overrides};
use crate::scalar::Real;
use crate::sets::board_pass::Masses;
use crate::state::Learned;
use crate::tree::{HandIndex, Shape, StaticTree, Width};
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// A player's `lagrangian`.
#[derive(Zeroable)]
#[zeroable(bound = "")]
pub struct Held<T: Real, C, P: Penalty<T>, L: Lists<T>>
where
    C: LinearRows<T>,
{
    /// Its rows and locks, in coordinates.
    pub linear: C,
    /// The same in lanes.
    pub constraints: Constraints<T, P, L>,
}

impl<T: Real, C: LinearRows<T> + Clone, P: Penalty<T> + Clone, L: Lists<T>> Clone for Held<T, C, P, L> {
    fn clone(&self) -> Self {
        Self { linear: self.linear.clone(), constraints: self.constraints.clone() }
    }
}

impl<T: Real, C: LinearRows<T>, P: Penalty<T>, L: Lists<T>> Held<T, C, P, L> {
    /// Moves the rows and the locks into the lanes of a `hand_index`. What concerns other hands is left out. Only if the
    /// lists have room for bounds does a row count as one.
    pub fn lay_out<const LANES: usize>(
        &mut self,
        of: (&Shape<'_>, usize),
        hand_index: &HandIndex<LANES>,
        has_bounds: bool,
    ) {
        let ((shape, player), linear, stride) = (of, self.linear.view(), hand_index.stride());
        let locate = |coordinate: usize| {
            let (board, row, hand) = shape.locate(player, coordinate);
            Some((board, row, hand_index.lane(hand))).filter(|&(.., lane)| lane < hand_index.count())
        };
        let named = linear.rows().flat_map(|row| row.entries()).filter_map(|(coordinate, _)| {
            let (board, row, _) = shape.locate(player, coordinate);
            Some([board.street, shape.owner(player, board.street, row)?])
        });
        let locks = self.linear.locks().iter().filter_map(|lock| {
            let (board, row, lane) = locate(lock.first as usize)?;
            let start = shape.start(player, board.street, board.number, Width::Lanes(1));
            let row = (start + shape.board_rows(player, board.street, 1).kept(row)) as u32;
            Some(LaneLock {
                row,
                actions: lock.actions as usize,
                action: lock.action as usize,
                lane,
                probability: lock.probability,
            })
        });
        self.constraints.begin((of, stride), named, locks);
        for (row, kind) in linear.rows().zip(linear.kinds()) {
            let (count, mut reach_terms) = (row.entries().count(), 0);
            for (index, (coordinate, coefficient)) in row.entries().enumerate() {
                let Some((board, row, lane)) = locate(coordinate) else { continue };
                let place = self.constraints.trunk(of, stride).place(shape, [board.street, board.number], row);
                place.into_iter().for_each(|place| self.constraints.push(place + lane, coefficient));
                reach_terms += usize::from(index + kind.reach_terms() >= count);
            }
            let is_bound = has_bounds && count == 2 && kind.reach_terms() == 1;
            self.constraints.close(row.bound, RowForm { is_equality: row.equality, is_bound, reach_terms });
        }
    }

    /// Its penalty in a checkpoint.
    pub fn transfer_penalty(&self, archive: &mut Archive<'_>) {
        archive.learner(if P::LEARNED { SavedLearner::LEARNED_PENALTY } else { SavedLearner::FIXED_PENALTY });
        archive.number(self.constraints.dual.penalty.max().unwrap_or(T::ZERO));
    }

    /// The number of its rows there, and their numbers.
    pub fn transfer_rows(&self, archive: &mut Archive<'_>) {
        [C::ROWS, 0, 0].into_iter().for_each(|count| archive.shape(count));
        self.linear.view().digest(archive, |coordinate| coordinate as u32, true);
    }
}

/// That of some terms `X`.
type HeldBy<T, X> = Held<T, <X as SideTerms<T>>::Linear, <X as SideTerms<T>>::Penalty, <X as SideTerms<T>>::Lists>;

/// A player's entropy with the weight `E`, and `HELD` times a `lagrangian` whose constraints are written as `W`.
#[derive(Zeroable)]
#[zeroable(bound = "")]
pub struct FixedTerms<
    T: Real,
    E,
    C: LinearRows<T>,
    P: Penalty<T>,
    L: Lists<T>,
    W,
    const HELD: usize,
    const HAS_BOUNDS: bool,
> where
    E: Number<T>,
{
    /// The weight.
    pub entropy: E,
    /// The `lagrangian`.
    pub held: [Held<T, C, P, L>; HELD],
    written: PhantomData<fn() -> W>,
}

/// Those of a player who has the entropy `E`, or `()`, and no `lagrangian`.
pub type Unconstrained<T, E> =
    FixedTerms<T, E, Linear<T, 0, 0, 0, 0, 0, 0, false>, FixedPenalty<()>, FixedLists<0, 0, 0, 0, 0, 0>, (), 0, false>;

/// [`FixedTerms`], whatever their parameters.
pub trait SideTerms<T: Real>: Zeroable + Clone + Send + Sync {
    /// As in [`Held`].
    type Linear: LinearRows<T>;
    /// As in [`Held`].
    type Penalty: Penalty<T>;
    /// As in [`Held`].
    type Lists: Lists<T>;
    /// Whether there is a `lagrangian`.
    const IS_HELD: bool;
    /// Whether some of its rows are bounds.
    const HAS_BOUNDS: bool;
    /// Whether there is entropy.
    const HAS_ENTROPY: bool;
    /// The constraints' texts.
    const WRITTEN: &'static [Written];
    /// The most bytes of the `lagrangian` in a checkpoint, but for its set and its decision.
    const BYTES: usize = 1 + 3 * WORD + Dual::<T, Self::Penalty, <Self::Lists as Lists<T>>::Multipliers>::BYTES;

    /// The entropy's weight, or zero.
    fn entropy(&self) -> T;
    /// The `lagrangian`.
    fn held(&self) -> Option<&HeldBy<T, Self>>;
    /// The same, to change.
    fn held_mut(&mut self) -> Option<&mut HeldBy<T, Self>>;

    /// The entropy in a checkpoint.
    fn transfer_entropy(&self, archive: &mut Archive<'_>) {
        archive.variant(u8::from(Self::HAS_ENTROPY));
        if Self::HAS_ENTROPY {
            archive.number(self.entropy());
        }
    }

    /// As [`Constraints::check_penalty`].
    ///
    /// # Errors
    ///
    /// As there.
    fn check(&self) -> Result<(), Error> {
        self.held().map_or(Ok(()), |held| held.constraints.check_penalty(held.linear.view().strongest_pull()))
    }
}

impl<
    T: Real,
    E: Number<T>,
    C: LinearRows<T> + Clone,
    P: Penalty<T> + Clone,
    L: Lists<T>,
    W,
    const HELD: usize,
    const HAS_BOUNDS: bool,
> Clone for FixedTerms<T, E, C, P, L, W, HELD, HAS_BOUNDS>
{
    fn clone(&self) -> Self {
        Self { entropy: self.entropy.clone(), held: self.held.clone(), written: PhantomData }
    }
}

impl<
    T: Real,
    E: Number<T>,
    C: LinearRows<T>,
    P: Penalty<T>,
    L: Lists<T>,
    W: AsWritten,
    const HELD: usize,
    const HAS_BOUNDS: bool,
> SideTerms<T> for FixedTerms<T, E, C, P, L, W, HELD, HAS_BOUNDS>
where
    Self: Clone + Send + Sync,
{
    type Linear = C;
    type Penalty = P;
    type Lists = L;
    const IS_HELD: bool = HELD > 0;
    const HAS_BOUNDS: bool = HAS_BOUNDS;
    const HAS_ENTROPY: bool = E::PRESENT;
    const WRITTEN: &'static [Written] = W::WRITTEN;

    #[inline(always)]
    fn entropy(&self) -> T {
        self.entropy.value()
    }

    #[inline(always)]
    fn held(&self) -> Option<&Held<T, C, P, L>> {
        self.held.first()
    }

    #[inline(always)]
    fn held_mut(&mut self) -> Option<&mut Held<T, C, P, L>> {
        self.held.first_mut()
    }
}

/// What a player with the terms `X` lends to the solver.
pub type Lent<'a, T, X> = Restrictions<'a, T, <X as SideTerms<T>>::Penalty, <X as SideTerms<T>>::Lists>;

/// Both players' terms, in the tree `P`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "F: Zeroable, S: Zeroable")]
pub struct BothTerms<T, P, F, S> {
    /// The first player's.
    pub first: F,
    /// The second's.
    pub second: S,
    /// Whether the answers are the mended averages. A run to a target sets it, and an iteration clears it.
    pub(super) is_mended: Learned<bool>,
    /// The locks that were added at run time.
    #[cfg(feature = "alloc")]
    pub(super) added: Option<alloc::boxed::Box<AddedLocks<T>>>,
    tree: PhantomData<fn() -> (T, P)>,
}

// It holds plain numbers, which the compiler cannot see through the lists' types.
impl<T, P, F, S> core::panic::RefUnwindSafe for BothTerms<T, P, F, S> {}

impl<T: Real, P: StaticTree, F: SideTerms<T>, S: SideTerms<T>> BothTerms<T, P, F, S> {
    /// Whether the definition has any.
    pub const ARE_WRITTEN: bool = F::IS_HELD || F::HAS_ENTROPY || S::IS_HELD || S::HAS_ENTROPY;

    /// Lends both.
    #[inline(always)]
    pub(super) fn lend(&mut self) -> (Lent<'_, T, F>, Lent<'_, T, S>) {
        #[cfg_attr(not(feature = "alloc"), expect(unused_mut))]
        let mut others = [self.first.entropy(), self.second.entropy()].map(|entropy| Terms { entropy, ..Terms::NONE });
        #[cfg(feature = "alloc")]
        if let Some(added) = &self.added {
            others.iter_mut().zip(0..).for_each(|(other, player)| other.locks = added.table(player));
        }
        (
            Restrictions { constraints: self.first.held_mut().map(|held| &mut held.constraints), other: others[0] },
            Restrictions { constraints: self.second.held_mut().map(|held| &mut held.constraints), other: others[1] },
        )
    }

    /// A player's strategy with these `masses`, in rows of `stride` lanes. It is the game's answer, or else the present play.
    pub(super) fn strategy<M>(&self, (player, stride): (usize, usize), masses: M, is_answer: bool) -> Answer<'_, T, M> {
        #[cfg_attr(not(feature = "alloc"), expect(unused_mut))]
        let mut other = Terms::NONE;
        #[cfg(feature = "alloc")]
        self.added.iter().for_each(|added| other.locks = added.table(player));
        let rows = ((P::SHAPE, player), stride);
        let held = match player {
            0 => self.first.held().map(|held| held.constraints.read(rows, other)),
            _ => self.second.held().map(|held| held.constraints.read(rows, other)),
        };
        let (terms, mended) = held.unwrap_or((other, &[]));
        Answer { masses, terms, mended: if is_answer && *self.is_mended { mended } else { &[] } }
    }

    /// What reads a player's probabilities, unless they are the learners' own.
    #[inline]
    pub(super) fn overrides(&self, player: usize) -> Option<&dyn Overrides<T>> {
        #[cfg(feature = "alloc")]
        if self.added.is_some() {
            return Some(self);
        }
        (if player == 0 { F::IS_HELD } else { S::IS_HELD }).then_some(self)
    }
}

impl<T: Real, P: StaticTree, F: SideTerms<T>, S: SideTerms<T>> Overrides<T> for BothTerms<T, P, F, S> {
    fn probability(
        &self,
        OverriddenSet { player, index, lanes, is_answer }: OverriddenSet,
        masses: [&[T]; 2],
        action: usize,
    ) -> T {
        let (shape, stride, mut found) = (P::SHAPE, lanes.stride, T::ZERO);
        let Some(spot) = shape.spot(player, index) else { return found };
        let strategy = self.strategy((player, stride), Masses(masses), is_answer);
        let on_board = strategy.on::<true>((shape, player), shape.board(spot.street, spot.board).0, stride);
        on_board.each(
            shape.board_rows(player, spot.street, stride),
            [spot.turn, lanes.first % stride.max(1)],
            |own, probability| {
                found = if own == action { probability } else { found };
            },
        );
        found
    }
}
