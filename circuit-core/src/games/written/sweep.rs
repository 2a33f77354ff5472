//! The payoff of a dealt game on one board, without a matrix.
//!
//! The leaves are the lanes. With the hands in order of rank, one sweep keeps the opponent's mass
//! so far, in all and for each card. Taking off a hand's own cards leaves the mass that it can meet:
//!
//! ```text
//! a showdown wins   below + (below or tied) - all
//! any other leaf    all
//! ```
//!
//! The opponent's hand of the same two cards, the *twin*, is taken off twice. It ties, so that
//! cancels in a showdown, and elsewhere it is added back.

use super::lookahead::Lookahead;
use super::sums::{CardMasses, Plain, Precise, Running, residue};
use super::terminals::Margin;
use crate::kernel::Clip;
use crate::scalar::{Lanes, Real, STRIPES, Striped, vectorized};
use crate::tree::{End, Hand};
use bytemuck::Zeroable;

/// The most vectors of leaves in one sweep.
pub const VECTORS: usize = 3;

/// A hand's cards, and a lane.
#[derive(Clone, Copy, Zeroable)]
pub struct HandInLane {
    /// The cards.
    pub cards: [u8; 2],
    /// In the order of rank, the hand's own lane. In the order of the lanes, its twin's.
    pub lane: u16,
}

impl HandInLane {
    /// Its cards as a bit mask.
    #[inline(always)]
    pub fn mask(self) -> u64 {
        Hand(self.cards.map(usize::from)).mask()
    }
}

/// A player's hands on a board.
#[derive(Clone, Copy)]
pub struct Hands<'a, T> {
    /// Each lane's weight, which is zero if the board holds one of its cards.
    pub weights: &'a [T],
    /// Each lane's hand.
    pub held: &'a [HandInLane],
    /// The hands that the board leaves, in rising order of rank.
    pub ranked: &'a [HandInLane],
}

/// Both players' hands on a board.
#[derive(Clone, Copy)]
pub struct BothHands<'a, T> {
    /// Those of the player whose losses are wanted.
    pub own: Hands<'a, T>,
    /// The opponent's.
    pub other: Hands<'a, T>,
    /// How many hands of the player and of the opponent tie at each rank.
    pub ties: &'a [[u16; 2]],
    /// Whether the player's are the second in `ties`.
    pub second: bool,
    /// What to fetch meanwhile.
    pub lookahead: &'a Lookahead,
}

/// A vector of leaves.
#[derive(Clone, Copy)]
pub struct Leaves<T> {
    /// The lanes in use.
    count: usize,
    /// The vector of the losses at which the player's row begins.
    own: [usize; STRIPES],
    /// The entry of the plans at which the opponent's begins.
    other: [usize; STRIPES],
    /// The loss to a hand that is beaten, in a showdown.
    ranked: [T; STRIPES],
    /// The loss to any hand: at another leaf, or by a rake.
    flat: [T; STRIPES],
}

impl<T: Real> Leaves<T> {
    /// No leaves.
    pub const EMPTY: Self =
        Self { count: 0, own: [0; STRIPES], other: [0; STRIPES], ranked: [T::ZERO; STRIPES], flat: [T::ZERO; STRIPES] };

    /// Makes an end its last leaf, in this `lane`.
    #[inline(always)]
    pub fn put(&mut self, lane: usize, end: End, ranked: T, flat: T) {
        let lane = lane % STRIPES;
        (self.count, self.own[lane], self.other[lane]) = (lane + 1, end.own / STRIPES, end.other);
        (self.ranked[lane], self.flat[lane]) = (ranked, flat);
    }
}

/// One sweep.
pub struct Sweep<'a, T> {
    /// The hands.
    pub table: &'a BothHands<'a, T>,
    /// Whether there are showdowns among the leaves.
    pub showdowns: bool,
    /// The opponent's plan.
    pub plans: &'a [T],
    /// The losses, which it adds to.
    pub losses: &'a mut [T],
    /// Scratch space for [`VECTORS`] vectors for each lane of both players. It holds finite numbers.
    pub spare: &'a mut [T],
}

impl<T: Real> Sweep<'_, T> {
    /// Settles `K` vectors of leaves in plain arithmetic.
    #[inline(never)]
    pub fn plain<const K: usize, const HAND: usize, const CARDS: usize>(mut self, leaves: &[Leaves<T>; K]) {
        vectorized!(T, const { true }, Striped([T::ZERO; STRIPES]), |zero| {
            self.run::<_, _, K, HAND, CARDS>(zero, Plain::empty(zero), leaves, Margin::NONE);
        });
    }

    /// Settles a vector of leaves with twice the digits.
    #[inline(never)]
    pub fn precise<const HAND: usize, const CARDS: usize>(mut self, leaves: &[Leaves<T>; 1], margin: Margin<T>) {
        vectorized!(T, const { true }, Striped([T::ZERO; STRIPES]), |zero| {
            self.run::<_, _, 1, HAND, CARDS>(zero, Precise::empty(zero), leaves, margin);
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<V: Lanes<Element = T>, S: Running<V>, const K: usize, const HAND: usize, const CARDS: usize>(
        &mut self,
        zero: V,
        empty: S,
        leaves: &[Leaves<T>; K],
        margin: Margin<T>,
    ) {
        let table = *self.table;
        let (theirs, ours) = V::cells_mut(self.spare).as_chunks_mut::<K>().0.cut_mut(table.other.weights.len());
        let ours = ours.part_mut(0, table.own.weights.len());
        for (k, leaves) in leaves.iter().enumerate() {
            turn_in(zero, leaves, self.plans, &table, theirs, k);
        }
        let mut by_card = [[empty; K]; CARDS];
        let mut masses = CardMasses::<S, K, HAND, CARDS>::new(empty, &mut by_card);
        if self.showdowns {
            rank(zero, &table, theirs, ours, &mut masses);
        } else {
            for (&held, cells) in table.other.held.iter().zip(&*theirs) {
                masses.add(held.cards, unpack(zero, cells));
            }
        }
        let swept = Swept { masses: &masses, theirs, ours };
        let has_others = S::PRECISE || leaves.iter().any(|leaves| leaves.flat.iter().any(|&flat| flat != T::ZERO));
        match (self.showdowns, has_others) {
            (true, true) => swept.turn_out::<true, true>(zero, leaves, &table, margin, self.losses),
            (true, false) => swept.turn_out::<true, false>(zero, leaves, &table, margin, self.losses),
            (false, _) => swept.turn_out::<false, true>(zero, leaves, &table, margin, self.losses),
        }
    }
}

#[inline(always)]
fn unpack<V: Lanes, const K: usize>(zero: V, cells: &[V::Cell; K]) -> [V; K] {
    let mut vectors = [zero; K];
    for (vector, cell) in vectors.iter_mut().zip(cells) {
        *vector = zero.unpack(cell);
    }
    vectors
}

/// Writes the opponent's weighted plan at some leaves to the `k`th vector of each of its hands.
#[cfg_attr(not(debug_assertions), inline(always))]
fn turn_in<T: Real, V: Lanes<Element = T>, const K: usize>(
    zero: V,
    leaves: &Leaves<T>,
    plans: &[T],
    table: &BothHands<'_, T>,
    hands: &mut [[V::Cell; K]],
    k: usize,
) {
    let (weights, mut rows) = (V::cells(table.other.weights), [&[][..]; STRIPES]);
    for (row, &start) in rows.iter_mut().zip(&leaves.other) {
        let Some(cells) = V::cells(plans.after(start)).get(..weights.len()) else { return };
        *row = cells;
    }
    for (block, (hands, weights)) in hands.as_chunks_mut::<STRIPES>().0.iter_mut().zip(weights).enumerate() {
        table.lookahead.step();
        let mut square = [zero.unpack(weights); STRIPES];
        for (vector, row) in square.iter_mut().zip(rows) {
            let Some(cell) = row.get(block) else { return };
            *vector = *vector * zero.unpack(cell);
        }
        for (hand, vector) in hands.iter_mut().zip(V::transposed(square)) {
            hand[k % K] = vector.pack();
        }
    }
}

/// Adds up all of the opponent's masses, and writes for each own hand those below it plus those below or tied.
#[cfg_attr(not(debug_assertions), inline(always))]
fn rank<V: Lanes, S: Running<V>, const K: usize, const HAND: usize, const CARDS: usize>(
    zero: V,
    table: &BothHands<'_, V::Element>,
    theirs: &[[V::Cell; K]],
    ours: &mut [[V::Cell; K]],
    masses: &mut CardMasses<'_, S, K, HAND, CARDS>,
) {
    let (mut own, mut other) = (table.own.ranked, table.other.ranked);
    for ties in table.ties {
        table.lookahead.step();
        let (tied, rivals);
        (tied, own) = own.cut(usize::from(ties[usize::from(table.second)]));
        (rivals, other) = other.cut(usize::from(ties[usize::from(!table.second)]));
        for &held in tied {
            let Some(cells) = ours.get_mut(usize::from(held.lane)) else { return };
            for (k, cell) in cells.iter_mut().enumerate() {
                *cell = masses.without(held.cards, k).value().pack();
            }
        }
        for &held in rivals {
            let Some(cells) = theirs.get(usize::from(held.lane)) else { return };
            masses.add(held.cards, unpack(zero, cells));
        }
        for &held in tied {
            let Some(cells) = ours.get_mut(usize::from(held.lane)) else { return };
            for (k, cell) in cells.iter_mut().enumerate() {
                let mut reached = masses.without(held.cards, k);
                // The twin may outweigh all the rest, whose digits a rounding here would then lose.
                if const { S::PRECISE && HAND == 2 } {
                    let twin =
                        table.own.held.get(usize::from(held.lane)).and_then(|own| theirs.get(usize::from(own.lane)));
                    let Some(twin) = twin else { return };
                    reached = reached.plus(zero.unpack(&twin[k % K]));
                }
                *cell = (zero.unpack(cell) + reached.value()).pack();
            }
        }
    }
}

/// A finished sweep.
struct Swept<'a, V: Lanes, S, const K: usize, const HAND: usize, const CARDS: usize> {
    masses: &'a CardMasses<'a, S, K, HAND, CARDS>,
    theirs: &'a [[V::Cell; K]],
    ours: &'a [[V::Cell; K]],
}

impl<T: Real, V: Lanes<Element = T>, S: Running<V>, const K: usize, const HAND: usize, const CARDS: usize>
    Swept<'_, V, S, K, HAND, CARDS>
{
    /// Adds each hand's loss at these leaves to the player's rows. There may be `SHOWDOWNS` among them, and `OTHERS`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn turn_out<const SHOWDOWNS: bool, const OTHERS: bool>(
        &self,
        zero: V,
        leaves: &[Leaves<T>; K],
        table: &BothHands<'_, T>,
        margin: Margin<T>,
        losses: &mut [T],
    ) {
        let (mut ranked, mut flat, mut floors) = ([zero; K], [zero; K], [zero; K]);
        for (k, leaves) in leaves.iter().enumerate() {
            (ranked[k], flat[k]) = (zero.load(&leaves.ranked, 0), zero.load(&leaves.flat, 0));
            floors[k] = zero.splat(residue(table.other.weights.len())) * self.masses.total[k].value().magnitude();
        }
        let (losses, mut squares) = (V::cells_mut(losses), [[zero; STRIPES]; K]);
        let blocks = table.own.held.as_chunks::<STRIPES>().0.iter().zip(self.ours.as_chunks::<STRIPES>().0);
        for (block, ((held, ours), weights)) in blocks.zip(V::cells(table.own.weights)).enumerate() {
            for (hand, (&held, ours)) in held.iter().zip(ours).enumerate() {
                let Some(twin) = self.theirs.get(usize::from(held.lane)) else { return };
                for (k, square) in squares.iter_mut().enumerate() {
                    let apart = self.masses.without(held.cards, k);
                    let met = if const { HAND == 2 } { apart.plus(zero.unpack(&twin[k])) } else { apart }.value();
                    let mut loss = flat[k] * met;
                    if SHOWDOWNS {
                        let beaten = zero.unpack(&ours[k]) - if const { S::PRECISE } { met } else { apart.value() };
                        loss = if OTHERS { ranked[k] * beaten + loss } else { ranked[k] * beaten };
                    }
                    if const { S::PRECISE } {
                        let size = ranked[k].magnitude() + flat[k].magnitude();
                        let sum = zero.splat(margin.loss) * loss + size * (zero.splat(margin.size) * met);
                        let noise = zero.splat(T::count(4) * margin.noise) * floors[k];
                        loss = met.magnitude().if_above(zero.splat(margin.floor) * floors[k], sum, zero) + size * noise;
                    }
                    square[hand % STRIPES] = loss;
                }
            }
            let weights = zero.unpack(weights);
            for (leaves, &square) in leaves.iter().zip(&squares) {
                table.lookahead.step();
                for (lane, (&row, loss)) in leaves.own.iter().zip(V::transposed(square)).enumerate() {
                    if lane < leaves.count {
                        let Some(cell) = losses.get_mut(row + block) else { return };
                        *cell = (zero.unpack(cell) + weights * loss).pack();
                    }
                }
            }
        }
    }
}
