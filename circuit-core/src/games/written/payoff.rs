//! The payoff of a written game, as a map between the players' coordinates.

use super::stakes::{Margin, Query, ROUNDINGS, Stakes};
use crate::checkpoint::{Order, Tape};
use crate::games::Player;
use crate::games::enclosure::{Enclosed, Near};
use crate::games::payoff::Payoff;
use crate::kernel::{Aligned, Clip, Enclosure, Vector, roundoff};
use crate::scalar::Real;
use crate::sets::pages;
use crate::state::{Derived, Scratch};
use crate::tree::{Board, Flow, Naming, Roots, Seat, Sheet, Tree, Walk, Width};
use bytemuck::Zeroable;

/// A likelihood counts as zero up to this multiple of the bound on its noise.
const CLEARANCE: usize = 256;

/// The payoff of the tree `P`, whose private information and amounts are `K`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "K: Zeroable, T: Zeroable")]
pub struct Written<T, P, K, const LANES: usize, const WORK: usize> {
    /// The numbers.
    pub stakes: K,
    pub(super) seats: Derived<[Seat<P, LANES>; 2]>,
    work: Scratch<Aligned<T, WORK>>,
}

impl<T: Real, P: Tree, K: Stakes<T, LANES>, const LANES: usize, const WORK: usize> Written<T, P, K, LANES, WORK> {
    /// The share of its terms' magnitudes by which a player's precise loss may be off at the root.
    pub(super) fn share(player: usize) -> T {
        let roundings = ROUNDINGS + P::SHAPE.streets.len() + P::SHAPE.additions(player);
        T::count(roundings + roundings / 16) * roundoff::<T>()
    }

    /// Walks over the boards. On each, `plan` writes the opponent's plan, the leaves are settled,
    /// and after the later boards `leave` gets the losses. Returns those of the empty sequences.
    #[inline]
    pub(super) fn walk<const BOOKS: usize>(
        &mut self,
        (player, margin, moves): (usize, Option<Margin<T>>, bool),
        (widths, books): ([(usize, Width); BOOKS], [&mut [T]; BOOKS]),
        plan: impl Fn(&Query<'_, T, LANES>, &mut Sheet<'_, T, BOOKS>) + Sync,
        leave: impl Fn(&Query<'_, T, LANES>, Sheet<'_, T, BOOKS>) + Sync,
    ) -> Roots<'_, T> {
        let (Self { stakes, seats, work }, shape) = (self, P::SHAPE);
        let margin = margin.or(stakes.cancels().then_some(Margin::NONE));
        let query = &Query { shape, rosters: [&seats[0].roster, &seats[1].roster], player, margin, moves };
        let enter = |mut sheet: Sheet<'_, T, BOOKS>| {
            plan(query, &mut sheet);
            stakes.settle(query, sheet.board, sheet.plans, sheet.losses, sheet.spare);
        };
        let leave = |sheet: Sheet<'_, T, BOOKS>| leave(query, sheet);
        let [up, down] = [player, 1 - player].map(|player| Flow { player, stride: query.rosters[player & 1].stride() });
        Walk { shape, down, up, spare: K::SPARE, books: widths, enter, leave }.run(&mut work.0, books)
    }

    /// Walks over the boards with a player's plan alone.
    #[inline]
    pub(super) fn descend(&mut self, down: Flow, book: &mut [T], enter: impl Fn(Sheet<'_, T, 1>) + Sync) {
        let (books, leave) = ([(down.player, Width::Lanes(down.stride))], |_: Sheet<'_, T, 1>| ());
        Walk { shape: P::SHAPE, down, up: Flow::NONE, spare: 0, books, enter, leave }.run(&mut self.work.0, [book]);
    }

    /// Writes a player's losses against the `other`'s coordinates, or with `moves` what [`Query`] says.
    fn product(&mut self, player: usize, margin: Option<Margin<T>>, moves: bool, other: &[T], loss: &mut [T]) {
        fn pair_up<T, const LANES: usize>(
            query: &Query<'_, T, LANES>,
            player: usize,
            board: Board,
            visit: impl FnMut(usize, usize),
        ) {
            let (shape, roster) = (query.shape, query.rosters[player & 1]);
            let sizes = [shape.kept(player, board.street, Width::Hands), shape.hands(player, board.street)];
            pages::pair_up(
                shape.page(player, board.street, roster.stride()),
                sizes,
                roster.lanes_on(shape, player, board),
                visit,
            );
        }
        loss.after_mut(P::SHAPE.dim(player)).fill(T::ZERO);
        self.walk(
            (player, margin, moves),
            ([(player, Width::Hands)], [loss]),
            |query, Sheet { board, plans, .. }| {
                let (opponent, stride) = (1 - player, query.sides()[1].stride());
                let other = other.after(P::SHAPE.start(opponent, board.street, board.number, Width::Hands));
                // A lane without a hand has no weight, but what it holds has to be finite.
                plans.after_mut(P::SHAPE.page(opponent, board.street, stride).borrowed * stride).fill(T::ZERO);
                pair_up(query, opponent, *board, |s, at| plans.put(at, other.at(s)));
            },
            |query, Sheet { board, losses, books: [loss], .. }| {
                pair_up(query, player, board, |s, at| loss.put(s, losses.at(at)))
            },
        );
    }
}

impl<T: Real, P: Tree, K: Stakes<T, LANES>, const LANES: usize, const WORK: usize, const R: usize, const C: usize>
    Payoff<T, R, C> for Written<T, P, K, LANES, WORK>
{
    const APPRAISES: bool = true;

    fn transfer(&mut self, tape: &mut Tape<'_>, _: [Order<'_>; 2], _: (&mut [T; R], &mut [T; C])) {
        tape.variant(4);
        self.stakes.digest(P::SHAPE, tape);
    }

    fn start(&mut self) {
        for (player, seat) in self.seats.iter_mut().enumerate() {
            (seat.player, seat.deck) = (player, self.stakes.deck());
            seat.roster.fill(P::SHAPE, player, |hand| self.stakes.plays(player, hand));
        }
        self.stakes.start(P::SHAPE, [&self.seats[0].roster, &self.seats[1].roster]);
    }

    fn largest(&self) -> T {
        self.stakes.largest()
    }

    fn first_loss(&mut self, y: &[T], loss: &mut [T; R]) {
        self.product(0, None, false, y, loss);
    }

    fn second_loss(&mut self, x: &[T], loss: &mut [T; C]) {
        self.product(1, None, false, x, loss);
    }

    // One product gives the losses, and one more their doubts, from the magnitudes of the amounts.
    fn enclose(&mut self, player: Player, other: Near<'_, T>, out: &mut Enclosed<'_, T>) {
        let (player, share) = (player as usize, Self::share(player as usize));
        let doubts = &mut *out.scratch[1];
        for (coordinate, doubt) in doubts.iter_mut().enumerate() {
            *doubt = (other.doubt(coordinate) + share * other.plan.at(coordinate).magnitude()) * (T::ONE + share);
        }
        self.product(player, Some(Margin::NONE), false, other.plan, out.loss);
        let margin = Margin { loss: T::ZERO, size: T::ONE, noise: T::TWO / share, ..Margin::NONE };
        self.product(player, Some(margin), false, doubts, out.doubt);
        for coordinate in 0..out.loss.len() {
            let mut sum = Enclosure::EMPTY;
            sum.add(out.loss.at(coordinate));
            sum.doubt(out.doubt.at(coordinate));
            out.put(coordinate, sum);
        }
    }

    fn naming(&self, player: Player) -> Option<&dyn Naming> {
        Some(&self.seats[player as usize])
    }

    fn appraise(&mut self, player: Player, other: &[T], loss: &mut [T], likelihoods: &mut [T]) {
        // A value is a loss over a likelihood. So no loss is dropped, and a likelihood has to stand well above the noise.
        let [all, clear] = [T::ZERO, T::count(CLEARANCE)].map(|floor| Some(Margin { floor, ..Margin::NONE }));
        self.product(player as usize, all, false, other, loss);
        self.product(player as usize, clear, true, other, likelihoods);
    }
}
