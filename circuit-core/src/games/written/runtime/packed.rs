//! Storage in 8 and in 4 bytes for each hand and action. Arithmetic stays in `f32`.
//!
//! | Storage | A word | Beside it |
//! |---|---|---|
//! | [`Packed`] | the regret as the upper 20 bits of an `f32`, and in 12 the probability of this action and those before it | the average, as an `f32` |
//! | [`Compact`] | the regret in 14 bits, and the average in 18. The play is the positive regrets, normalised. | |
//!
//! A gap is about the size of the regrets, so a small share of error in them costs little. And a rounded play is the one
//! that is judged, so the regrets correct it. But a sum has to feel what is far below its last digit. So each is rounded
//! up or down by a threshold that changes from round to round: *dither*.

use super::state::{ARRAYS, Arrays, HeapStorage};
use crate::checkpoint::{Archive, Span};
use crate::games::written::solver::Storage;
use crate::kernel::{Arena, Clip};
use crate::learners::{Action, Actions, Rule, Strided, SumOfSquares};
use crate::node::Infoset;
use crate::scalar::{Float, Lanes, STRIPES, vectorized};
use crate::sets::board_pass::{Masses, Proportions, rows_of};
use crate::tree::{BoardRows, Move};

/// A function of the bits of two vectors, lane by lane.
#[inline(always)]
fn bitwise<V: Lanes<Element = f32>>(a: V, b: V, function: impl Fn(u32, u32) -> u32) -> V {
    let (first, second) = (a.lanes(), b.lanes());
    a.gather(
        #[inline(always)]
        |lane| f32::from_bits(function(first[lane % STRIPES].to_bits(), second[lane % STRIPES].to_bits())),
    )
}

/// A round's dither, as a fraction of 2³². Steps of the golden ratio spread it evenly over any few rounds.
fn dither(round: u64) -> u32 {
    (round as u32).wrapping_mul(0x9E37_79B9)
}

/// How one word holds an action's regret and play. `sum` runs along a move's actions, from zero. A word that `is_last`
/// in its move can be worked with in fewer steps.
trait Codec: Copy {
    /// Whether the play that it reads has yet to be normalised.
    const NORMALIZES: bool;

    /// The regret and the play.
    fn read<V: Lanes<Element = f32>>(self, word: V, sum: &mut V, is_last: bool) -> (V, V);
    /// The `old` word with a new regret and play.
    fn write<V: Lanes<Element = f32>>(self, old: V, action: Action<V>, sum: &mut V, is_last: bool) -> V;
}

/// `storage = packed`.
#[derive(Clone, Copy)]
pub struct Packed {
    dither: u32,
}

impl Packed {
    /// The bits of a word that hold the play.
    const PLAY: u32 = 0xFFF;
    /// A probability plus this has its digits in those bits.
    const OFFSET: f32 = 4096.0;

    /// The probability of a word's action and of those before it.
    #[inline(always)]
    fn play_so_far<V: Lanes<Element = f32>>(word: V) -> V {
        bitwise(word, word, |word, _| word & Self::PLAY | Self::OFFSET.to_bits()) - word.splat(Self::OFFSET)
    }

    /// The `word` with another regret.
    #[inline(always)]
    fn with_regret<V: Lanes<Element = f32>>(self, word: V, regret: V) -> V {
        bitwise(word, regret, |word, regret| regret.wrapping_add(self.dither >> 20) & !Self::PLAY | word & Self::PLAY)
    }
}

impl Codec for Packed {
    const NORMALIZES: bool = false;

    #[inline(always)]
    fn read<V: Lanes<Element = f32>>(self, word: V, sum: &mut V, is_last: bool) -> (V, V) {
        let before = core::mem::replace(sum, if is_last { word.splat(1.0) } else { Self::play_so_far(word) });
        (bitwise(word, word, |word, _| word & !Self::PLAY), *sum - before)
    }

    // Rounding the running sum keeps the total at one, and a zero at zero.
    #[inline(always)]
    fn write<V: Lanes<Element = f32>>(self, _: V, action: Action<V>, sum: &mut V, is_last: bool) -> V {
        *sum = if is_last { sum.splat(1.0) } else { *sum + action.play };
        self.with_regret(*sum + sum.splat(Self::OFFSET), action.cumulative)
    }
}

/// The play in the words of [`Packed`].
#[derive(Clone, Copy)]
struct PackedPlay<'a>(&'a [f32]);

impl Proportions<f32> for PackedPlay<'_> {
    fn after(self, start: usize) -> Self {
        Self(self.0.after(start))
    }

    // A word has the probability of its action and of those before it.
    #[inline(always)]
    fn at<V: Lanes<Element = f32>>(self, zero: V, entry: usize) -> V {
        Packed::play_so_far(zero.load(self.0, entry))
    }

    #[inline(always)]
    fn each<V: Lanes<Element = f32>>(
        self,
        zero: V,
        board_rows: BoardRows<'_>,
        chosen: Move,
        lane: usize,
        mut visit: impl FnMut(usize, V),
    ) {
        let mut before = zero;
        for row in chosen.first..chosen.first + chosen.actions {
            let so_far = self.at(zero, board_rows.kept(row) + lane);
            visit(row, so_far - core::mem::replace(&mut before, so_far));
        }
    }
}

impl Storage<f32> for Packed {
    const PRUNES: bool = true;

    fn play([words, _]: [&[f32]; 2]) -> impl Proportions<f32> {
        PackedPlay(words)
    }

    #[inline(never)]
    fn descend(
        self,
        board_rows: BoardRows<'_>,
        [words, sums]: [&mut [f32]; 2],
        plans: &mut [f32],
        weight: Option<f32>,
    ) {
        vectorized!(f32, const { true }, 0.0f32, |zero| descend_packed(
            zero,
            board_rows,
            words,
            plans,
            weight.unwrap_or(0.0),
            sums
        ));
    }

    #[inline(never)]
    fn learn<R: Rule<f32>>(
        self,
        board_rows: BoardRows<'_>,
        rule: &R,
        [words, ..]: [&mut [f32]; 3],
        losses: &mut [f32],
        spare: &mut [f32],
    ) {
        vectorized!(f32, const { true }, 0.0f32, |zero| learn(
            zero,
            (self, &rule.clone()),
            board_rows,
            words,
            losses,
            spare
        ));
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn descend_packed<V: Lanes<Element = f32>>(
    zero: V,
    board_rows: BoardRows<'_>,
    words: &[f32],
    plans: &mut [f32],
    weight: f32,
    sums: &mut [f32],
) {
    let (weight, stride) = (zero.splat(weight), board_rows.stride);
    for chosen in board_rows.moves.iter().map(Move::read) {
        let ((reach, actions), kept) = (rows_of(plans, board_rows, chosen), board_rows.kept(chosen.first));
        let (mut actions, mut sums) = (Arena(actions), Arena(sums.after_mut(kept)));
        let so_far = |action: usize| V::cells(words.part(kept + action * stride, stride)).iter();
        let so_far = |action: usize| {
            so_far(action).map(
                #[inline(always)]
                |word| Packed::play_so_far(zero.unpack(word)),
            )
        };
        for action in 0..chosen.actions {
            let rows = (V::cells(reach), actions.take(stride), sums.take(stride));
            // The first action has nothing before it, and the last ends at one.
            match (action.checked_sub(1), action + 1 == chosen.actions) {
                (None, _) => multiply_out(zero, so_far(0), rows, weight),
                (Some(before), true) => multiply_out(
                    zero,
                    so_far(before).map(
                        #[inline(always)]
                        |before| zero.splat(1.0) - before,
                    ),
                    rows,
                    weight,
                ),
                (Some(before), false) => multiply_out(
                    zero,
                    so_far(action).zip(so_far(before)).map(
                        #[inline(always)]
                        |(own, before)| own - before,
                    ),
                    rows,
                    weight,
                ),
            }
        }
    }
}

/// Writes an action's plan, from its `play` and its parent's reach, and adds it to its sums with this `weight`.
#[inline(always)]
fn multiply_out<V: Lanes<Element = f32>>(
    zero: V,
    play: impl Iterator<Item = V>,
    (reach, plans, sums): (&[V::Cell], &mut [f32], &mut [f32]),
    weight: V,
) {
    for (((plan, sum), reach), play) in V::cells_mut(plans).iter_mut().zip(V::cells_mut(sums)).zip(reach).zip(play) {
        let mass = zero.unpack(reach) * play;
        (*plan, *sum) = (mass.pack(), (zero.unpack(sum) + weight * mass).pack());
    }
}

impl HeapStorage<f32> for Packed {
    const SAVED_AS: u8 = 2;
    const HAS: [bool; ARRAYS] = [true, false, false, true, false];
    type Answer<'a> = Masses<'a, f32>;

    fn new(_: f32, round: u64) -> Self {
        Self { dither: dither(round) }
    }

    fn for_descent([words, _, _, sums, _]: Arrays<'_, f32>) -> [&mut [f32]; 2] {
        [words, sums]
    }

    fn answer([.., sums, _]: [&[f32]; ARRAYS]) -> Masses<'_, f32> {
        Masses([sums; 2])
    }

    fn shrink(self, [.., sums, _]: Arrays<'_, f32>, factor: f32) {
        if factor < 1.0 {
            sums.iter_mut().for_each(|sum| *sum = (*sum * factor).if_above(f32::TINY, *sum * factor, 0.0));
        }
    }

    fn play_uniformly([words, ..]: Arrays<'_, f32>, stride: usize, actions: usize) {
        for (row, action) in words.chunks_exact_mut(stride).zip(1usize..) {
            row.fill(Self { dither: 0 }.with_regret(action as f32 / actions as f32 + Self::OFFSET, 0.0));
        }
    }

    fn regrets<R: Rule<f32>>(self, [words, ..]: Arrays<'_, f32>) -> f32 {
        total_regret(self, words)
    }

    fn rescale<R: Rule<f32>>(self, new: Self, [words, ..]: Arrays<'_, f32>, factor: f32) {
        for word in words {
            let regret = self.read(*word, &mut 0.0, false).0 * factor;
            *word = new.with_regret(*word, regret.clamp(-f32::LARGEST_SUM / 2.0, f32::LARGEST_SUM / 2.0));
        }
    }

    fn transfer<R: Rule<f32>>(archive: &mut Archive<'_>, set: Infoset, [words, _, _, sums, _]: Arrays<'_, f32>) {
        let mut before = 0.0;
        for at in set.sequences() {
            let so_far = Self::play_so_far(archive.entry(words, at, 0.0, Span::within(f32::LARGEST_SUM)));
            archive.entry(sums, at, 0.0, Span::up_to(f32::CEILING));
            archive.require(core::mem::replace(&mut before, so_far) <= so_far);
        }
        archive.require(before == 1.0);
    }
}

/// `storage = compact`.
///
/// Each part of a word is a magnitude plus two, as an `f32` without its leading and its last bits. Adding two makes room for zero.
/// The regret has a sign, 6 bits of exponent and 7 of mantissa, and the average 5 and 13. Nothing corrects the average's
/// rounding, so it gets more: with 16 bits each, narrow ranges stall at three times the gap.
#[derive(Clone, Copy)]
pub struct Compact {
    dither: u32,
    /// The unit of the regrets, and one over it.
    unit: f32,
    per_unit: f32,
}

impl Compact {
    const SIGN: u32 = 1 << 31;
    /// The bits of the average, and the last bits of an `f32` that it and the regret have no room for.
    const AVERAGE_BITS: u32 = 18;
    const AVERAGE_DROPS: u32 = 28 - Self::AVERAGE_BITS;
    const REGRET_DROPS: u32 = Self::AVERAGE_BITS - 2;
    const AVERAGE: u32 = (1 << Self::AVERAGE_BITS) - 1;
    const REGRET: u32 = !(Self::SIGN | Self::AVERAGE);
    /// The largest regret, in units. No word is then a NaN.
    const MOST: f32 = (1u128 << 64) as f32;
    /// The largest amount, in units.
    const AMOUNT: f32 = (1u64 << 44) as f32;

    /// The regret, in units.
    #[inline(always)]
    fn units<V: Lanes<Element = f32>>(word: V) -> V {
        let magnitude = bitwise(word, word, |word, _| (word & Self::REGRET) >> 2 | 2f32.to_bits()) - word.splat(2.0);
        bitwise(magnitude, word, |magnitude, word| magnitude | word & Self::SIGN)
    }

    /// The average's sum, plus two.
    #[inline(always)]
    fn raised_sum<V: Lanes<Element = f32>>(word: V) -> V {
        bitwise(word, word, |word, _| (word & Self::AVERAGE) << Self::AVERAGE_DROPS | 2f32.to_bits())
    }

    /// The `word` with another of those.
    #[inline(always)]
    fn with_raised_sum<V: Lanes<Element = f32>>(self, word: V, sum: V) -> V {
        bitwise(word, sum, |word, sum| {
            word & !Self::AVERAGE
                | sum.wrapping_add(self.dither >> (32 - Self::AVERAGE_DROPS)) >> Self::AVERAGE_DROPS & Self::AVERAGE
        })
    }
}

impl Codec for Compact {
    const NORMALIZES: bool = true;

    #[inline(always)]
    fn read<V: Lanes<Element = f32>>(self, word: V, sum: &mut V, _: bool) -> (V, V) {
        let units = Self::units(word);
        *sum = *sum + units.positive();
        (units * word.splat(self.unit), units.positive())
    }

    #[inline(always)]
    fn write<V: Lanes<Element = f32>>(self, old: V, Action { cumulative, .. }: Action<V>, _: &mut V, _: bool) -> V {
        let raised = (cumulative.magnitude() * old.splat(self.per_unit) + old.splat(2.0)).lesser(old.splat(Self::MOST));
        let word = bitwise(old, raised, |old, raised| {
            old & Self::AVERAGE | raised.wrapping_add(self.dither >> (32 - Self::REGRET_DROPS)) << 2 & Self::REGRET
        });
        bitwise(word, cumulative, |word, regret| word | regret & Self::SIGN)
    }
}

/// The play in the words of [`Compact`].
#[derive(Clone, Copy)]
struct CompactPlay<'a>(&'a [f32]);

impl Proportions<f32> for CompactPlay<'_> {
    fn after(self, start: usize) -> Self {
        Self(self.0.after(start))
    }

    #[inline(always)]
    fn at<V: Lanes<Element = f32>>(self, zero: V, entry: usize) -> V {
        Compact::units(zero.load(self.0, entry)).positive()
    }
}

impl Storage<f32> for Compact {
    const PRUNES: bool = true;

    fn play([words, _]: [&[f32]; 2]) -> impl Proportions<f32> {
        CompactPlay(words)
    }

    #[inline(never)]
    fn descend(self, board_rows: BoardRows<'_>, [words, _]: [&mut [f32]; 2], plans: &mut [f32], weight: Option<f32>) {
        vectorized!(f32, const { true }, 0.0f32, |zero| descend_compact(
            zero,
            self,
            board_rows,
            words,
            plans,
            weight.unwrap_or(0.0)
        ));
    }

    #[inline(never)]
    fn learn<R: Rule<f32>>(
        self,
        board_rows: BoardRows<'_>,
        rule: &R,
        [words, ..]: [&mut [f32]; 3],
        losses: &mut [f32],
        spare: &mut [f32],
    ) {
        vectorized!(f32, const { true }, 0.0f32, |zero| learn(
            zero,
            (self, &rule.clone()),
            board_rows,
            words,
            losses,
            spare
        ));
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn descend_compact<V: Lanes<Element = f32>>(
    zero: V,
    codec: Compact,
    board_rows: BoardRows<'_>,
    words: &mut [f32],
    plans: &mut [f32],
    weight: f32,
) {
    let (weight, stride) = (zero.splat(weight), board_rows.stride);
    for chosen in board_rows.moves.iter().map(Move::read) {
        let (reach, actions) = rows_of(plans, board_rows, chosen);
        let (words, uniform) =
            (words.after_mut(board_rows.kept(chosen.first)), zero.splat(1.0 / chosen.actions as f32));
        for (reach, lane) in V::cells(reach).iter().zip(zero.starts(0..stride)) {
            let (reach, mut total) = (zero.unpack(reach), zero);
            for action in 0..chosen.actions {
                total = total + Compact::units(zero.load(words, action * stride + lane)).positive();
            }
            let (share, even) =
                (total.if_above(zero, reach / total, zero), total.if_above(zero, zero, reach * uniform));
            for at in (0..chosen.actions).map(|action| action * stride + lane) {
                let word = zero.load(words, at);
                let mass = Compact::units(word).positive() * share + even;
                mass.store(actions, at);
                codec.with_raised_sum(word, Compact::raised_sum(word) + weight * mass).store(words, at);
            }
        }
    }
}

/// The average in the words of [`Compact`].
#[derive(Clone, Copy)]
pub struct CompactMasses<'a>(&'a [f32]);

impl Proportions<f32> for CompactMasses<'_> {
    #[inline]
    fn after(self, start: usize) -> Self {
        Self(self.0.after(start))
    }

    #[inline(always)]
    fn at<V: Lanes<Element = f32>>(self, zero: V, entry: usize) -> V {
        Compact::raised_sum(zero.load(self.0, entry)) - zero.splat(2.0)
    }
}

impl HeapStorage<f32> for Compact {
    const SAVED_AS: u8 = 3;
    const HAS: [bool; ARRAYS] = [true, false, false, false, false];
    type Answer<'a> = CompactMasses<'a>;

    fn new(large: f32, round: u64) -> Self {
        let unit = (large / Self::AMOUNT).greater(f32::TINY);
        Self { dither: dither(round), unit, per_unit: 1.0 / unit }
    }

    fn for_descent([words, none, ..]: Arrays<'_, f32>) -> [&mut [f32]; 2] {
        [words, none]
    }

    fn answer([words, ..]: [&[f32]; ARRAYS]) -> CompactMasses<'_> {
        CompactMasses(words)
    }

    fn shrink(self, [words, ..]: Arrays<'_, f32>, factor: f32) {
        if factor < 1.0 {
            words
                .iter_mut()
                .for_each(|word| *word = self.with_raised_sum(*word, (Self::raised_sum(*word) - 2.0) * factor + 2.0));
        }
    }

    fn play_uniformly(_: Arrays<'_, f32>, _: usize, _: usize) {}

    fn regrets<R: Rule<f32>>(self, [words, ..]: Arrays<'_, f32>) -> f32 {
        total_regret(self, words)
    }

    fn rescale<R: Rule<f32>>(self, new: Self, [words, ..]: Arrays<'_, f32>, factor: f32) {
        for word in words {
            let cumulative = self.read(*word, &mut 0.0, false).0 * factor;
            *word = new.write(*word, Action { loss: 0.0, cumulative, play: 0.0 }, &mut 0.0, false);
        }
    }

    fn transfer<R: Rule<f32>>(archive: &mut Archive<'_>, set: Infoset, [words, ..]: Arrays<'_, f32>) {
        set.sequences().for_each(|at| _ = archive.entry(words, at, 0.0, Span::within(f32::MAX)));
    }
}

/// The sum of the positive regrets. There may be too many for a sum in `f32`.
fn total_regret(codec: impl Codec, words: &[f32]) -> f32 {
    words.iter().map(|&word| f64::from(codec.read(word, &mut 0.0, false).0.positive())).sum::<f64>() as f32
}

/// [`Storage::learn`], on the `words` of a codec.
#[cfg_attr(not(debug_assertions), inline(always))]
fn learn<V: Lanes<Element = f32>, C: Codec, R: Rule<f32>>(
    zero: V,
    learner: (C, &R),
    board_rows: BoardRows<'_>,
    words: &mut [f32],
    losses: &mut [f32],
    spare: &mut [f32],
) {
    for chosen in board_rows.moves.iter().rev().map(Move::read) {
        let (parent, actions) = rows_of(losses, board_rows, chosen);
        let words = words.after_mut(board_rows.kept(chosen.first));
        match chosen.actions {
            2 => learn_few::<V, C, R, 2>(zero, learner, words, actions, parent),
            3 => learn_few::<V, C, R, 3>(zero, learner, words, actions, parent),
            4 => learn_few::<V, C, R, 4>(zero, learner, words, actions, parent),
            count => learn_many(zero, learner, (words, count), actions, parent, spare),
        }
    }
}

/// Updates the learners of a move with `K` actions in registers, and adds their values to the `parent` row.
#[cfg_attr(not(debug_assertions), inline(always))]
fn learn_few<V: Lanes<Element = f32>, C: Codec, R: Rule<f32>, const K: usize>(
    zero: V,
    (codec, rule): (C, &R),
    words: &mut [f32],
    losses: &[f32],
    parent: &mut [f32],
) {
    let (stride, count, mut arena) = (parent.len(), V::cells(parent).len(), Arena(words));
    let (mut words, mut rows) = ([(); K].map(|()| &mut [][..]), [&[][..]; K]);
    for action in 0..K {
        let cells =
            (V::cells_mut(arena.take(stride)).get_mut(..count), V::cells(losses.after(action * stride)).get(..count));
        let (Some(own), Some(loss)) = cells else { return };
        (words[action], rows[action]) = (own, loss);
    }
    for (i, parent) in V::cells_mut(parent).iter_mut().enumerate() {
        let (mut held, mut sum) = ((zero, [Action { loss: zero, cumulative: zero, play: zero }; K]), zero);
        for (k, action) in held.1.iter_mut().enumerate() {
            let (Some(word), Some(loss)) = (words[k].get(i), rows[k].get(i)) else { return };
            let (cumulative, play) = codec.read(zero.unpack(word), &mut sum, k + 1 == K);
            *action = Action { loss: zero.unpack(loss), cumulative, play };
        }
        if C::NORMALIZES {
            held.normalize(sum);
        }
        *parent = (zero.unpack(parent) + rule.update(&mut held, &mut SumOfSquares::empty(zero))).pack();
        // Adding to negative zero changes nothing, so the first addition compiles away.
        sum = zero.splat(-0.0);
        for (k, &action) in held.1.iter().enumerate() {
            let Some(word) = words[k].get_mut(i) else { return };
            *word = codec.write(zero.unpack(word), action, &mut sum, k + 1 == K).pack();
        }
    }
}

/// The same for any `count` of actions, which it unpacks into `spare`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn learn_many<V: Lanes<Element = f32>, C: Codec, R: Rule<f32>>(
    zero: V,
    (codec, rule): (C, &R),
    (words, count): (&mut [f32], usize),
    loss: &[f32],
    parent: &mut [f32],
    spare: &mut [f32],
) {
    let ((cumulative, play), stride) = (spare.cut_mut(count * V::WIDTH), parent.len());
    for lane in zero.starts(0..stride) {
        let mut rows =
            Strided { zero, count, loss, cumulative, play, loss_at: (lane, stride), state_at: (0, V::WIDTH) };
        let mut sum = zero;
        for action in 0..count {
            let (cumulative, play) =
                codec.read(zero.load(words, action * stride + lane), &mut sum, action + 1 == count);
            rows.set(action, Action { loss: zero, cumulative, play });
        }
        if C::NORMALIZES {
            rows.normalize(sum);
        }
        (zero.load(parent, lane) + rule.update(&mut rows, &mut SumOfSquares::empty(zero))).store(parent, lane);
        sum = zero;
        for (action, at) in (0..count).map(|action| (action, action * stride + lane)) {
            codec.write(zero.load(words, at), rows.get(action), &mut sum, action + 1 == count).store(words, at);
        }
    }
}
