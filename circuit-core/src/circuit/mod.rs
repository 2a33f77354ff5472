//! The root of a circuit: where losses are checked, and the decision is kept.

mod restart;

pub use restart::RESTART_BYTES;

use crate::checkpoint::{Archive, Persist, Site};
use crate::error::Error;
use crate::kernel::{Vector, as_vector, check_loss};
use crate::node::{Bounds, Change, Choice, Focus, Geometry, Node, Optimum, PointKind, PriceList, Track, Want};
use crate::scalar::Real;
use crate::state::{Derived, Learned};
use crate::walks::{self, Refusal};
use bytemuck::Zeroable;
use nalgebra::SVector;
use restart::SamplerSource;

/// The 32nds of their terms that constraints hold back, each time that a round is offered.
const WITHHELD: [usize; 8] = [0, 1, 2, 4, 8, 16, 28, 32];

/// How far a circuit has come.
#[derive(Clone, Copy, PartialEq, Eq, Zeroable)]
#[repr(u8)]
enum Stage {
    /// A `const fn` has put the start off, or it failed. Each use tries it, and a loss gets its error.
    Unstarted = 0,
    /// It decides and observes.
    Running,
    /// The same, but a `start_at` is so recent that it samples each loss first.
    Sampling,
    /// Its nodes have started inside another circuit, whose root has taken over its duties.
    Inside,
}

/// The copies of the decision that a circuit needs, with `C` as its root.
pub const fn copies<C: Node<T>, T: Real>() -> usize {
    if C::KEEPS { 0 } else { 1 }
}

/// A tree of nodes with its current decision. A generated type wraps one of these.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Circuit<C, T, const N: usize, const COPIES: usize> {
    /// The outermost construction.
    pub root: C,
    /// The decision, unless the root keeps it.
    copy: Derived<[[T; N]; COPIES]>,
    /// The largest loss entry.
    limit: Derived<T>,
    /// While it is `Sampling`, what gives the code for that. So a program without a `start_at` links none of it.
    sampler: Derived<Option<SamplerSource<Circuit<C, T, N, COPIES>, T>>>,
    /// The age that was given then, and how many losses are still to be sampled.
    age: Learned<u16>,
    samples_left: Learned<u8>,
    stage: Stage,
}

impl<T: Real, C: Node<T>, const N: usize> Circuit<C, T, N, 1> {
    /// The copy of the decision, which a game borrows while it measures. What is written there
    /// stays until [`Circuit::refresh`].
    #[inline(always)]
    pub(crate) fn lend(&mut self) -> (&mut C, &mut [T; N]) {
        let [copy] = &mut *self.copy;
        (&mut self.root, copy)
    }
}

impl<T: Real, C: Node<T>, const N: usize, const COPIES: usize> Circuit<C, T, N, COPIES> {
    /// Makes the first decision, unless that is done already.
    pub fn start(&mut self) -> Result<Bounds<T>, Error> {
        let bounds = self.start_nodes()?;
        (*self.limit, self.stage) =
            (bounds.limit.lesser(T::LIMIT), if self.sampler.is_some() { Stage::Sampling } else { Stage::Running });
        walks::weigh(&mut self.root, false);
        self.refresh();
        Ok(bounds)
    }

    /// Starts the nodes, and requires that their numbers keep the arithmetic finite.
    #[inline(always)]
    fn start_nodes(&mut self) -> Result<Bounds<T>, Error> {
        let bounds = self.root.start(self.stage == Stage::Unstarted)?;
        if !(bounds.limit > T::TINY && bounds.max_norm <= T::CEILING) {
            return Err(Error::InvalidParameter("the circuit's numbers are too large for its scalar"));
        }
        Ok(bounds)
    }

    /// Starts the nodes alone, for a circuit inside another.
    #[inline]
    pub fn start_inside(&mut self) -> Result<Bounds<T>, Error> {
        self.show_sampler(None)?;
        let bounds = self.root.start(self.stage == Stage::Unstarted)?;
        self.stage = Stage::Inside;
        Ok(bounds)
    }

    #[inline(always)]
    fn ensure_started(&mut self) -> Result<(), Error> {
        if self.stage == Stage::Running { Ok(()) } else { self.start_late(None) }
    }

    /// Starts it, or if it is sampling shows the sampler a `loss`, if there is one.
    #[cold]
    #[inline(never)]
    fn start_late(&mut self, loss: Option<&[T]>) -> Result<(), Error> {
        match self.stage {
            Stage::Sampling if loss.is_none() => Ok(()),
            Stage::Sampling => self.show_sampler(loss),
            _ => self.start().map(drop),
        }
    }

    #[inline(always)]
    fn show_sampler(&mut self, loss: Option<&[T]>) -> Result<(), Error> {
        self.sampler.map_or(Ok(()), |sampler| sampler()(self, loss))
    }

    /// Brings the copy of the decision up to date.
    #[inline]
    pub(crate) fn refresh(&mut self) {
        if !C::KEEPS {
            self.root.decide::<false>(T::ONE, self.copy.as_flattened_mut());
        }
        walks::pin(&mut self.root, self.copy.as_flattened_mut());
    }

    /// The decision for this round.
    #[inline]
    pub fn decide(&mut self) -> &SVector<T, N> {
        self.started();
        self.decision()
    }

    /// [`Draw::draw`](crate::Draw::draw).
    pub fn draw(&mut self, random: u32) -> SVector<T, N> {
        let mut corner = [T::ZERO; N];
        self.started().draw(random, &mut corner);
        corner.into()
    }

    /// The decision, which is all zeros before the start.
    #[inline(always)]
    pub fn decision(&self) -> &SVector<T, N> {
        const { assert!(C::KEEPS || COPIES == 1) };
        // The length is a constant, so no panic is compiled.
        as_vector(if C::KEEPS { self.root.kept() } else { self.copy.as_flattened() }).expect("it has N entries")
    }

    /// The decision, if one has been made.
    pub fn known_decision(&self) -> Option<&[T]> {
        matches!(self.stage, Stage::Running | Stage::Sampling).then(|| self.decision().as_slice())
    }

    /// The started root.
    #[inline]
    pub fn started(&mut self) -> &mut C {
        // The error waits for the next loss.
        let _ = self.ensure_started();
        &mut self.root
    }

    /// The largest magnitude of a loss entry: zero if the circuit cannot start.
    #[inline]
    pub fn loss_limit(&mut self) -> T {
        self.started();
        *self.limit
    }

    /// The largest constraint violation at `point`, which is infinite if that is not finite.
    pub fn violation(&mut self, point: &[T]) -> T {
        let kind = if self.decide().as_slice() == point { PointKind::Decision } else { PointKind::Average };
        if point.mass().finite() { walks::violation(&mut self.root, point, T::ONE, kind) } else { T::INFINITY }
    }

    /// The lowest loss in the set, with its point.
    pub fn respond(&mut self, loss: &[T], response: &mut [T]) -> T
    where
        C: Geometry<T>,
    {
        let lowest = self.started().respond(loss, response, Want::Point);
        walks::pin(&mut self.root, response);
        lowest
    }

    /// [`Prices::prices`](crate::Prices::prices).
    pub fn prices(&mut self, loss: &[T], prices: &mut [T]) -> Result<usize, Error>
    where
        C: Geometry<T>,
    {
        self.ensure_started()?;
        check_loss(loss, *self.limit)?;
        let mut point = [T::ZERO; N];
        self.root.respond(loss, &mut point, Want::Point);
        PriceList::fill(prices, |list| {
            self.root.price(Optimum { loss, point: &point, reach: T::ONE, choice: Choice::Free }, list)
        })
    }

    /// Tells the parts inside blends of a step in the average.
    #[inline]
    pub fn track(&mut self, event: Track<T>) {
        if const { C::FACTS.tracked } {
            walks::track(self.started(), event);
        }
    }

    /// Says whether the loss is acceptable.
    #[inline]
    pub fn check(&mut self, loss: &[T]) -> Result<(), Error> {
        self.ensure_started()?;
        check_loss(loss, *self.limit)?;
        self.ask_user_learners(|root| walks::check(root, loss))
    }

    /// Lets the user's types observe the loss: all of them, or none.
    #[inline]
    pub fn admit(&mut self, loss: &[T]) -> Result<(), Error> {
        if self.stage != Stage::Running {
            self.start_late(Some(loss))?;
        }
        check_loss(loss, *self.limit)?;
        self.ask_user_learners(|root| walks::check(root, loss).and_then(|()| walks::commit(root)))
    }

    /// Asks the user's types. What they refuse may be a constraint's addition to the loss, which
    /// would be the same in every later round. So they are asked again with less of it.
    #[inline]
    fn ask_user_learners(&mut self, mut ask: impl FnMut(&mut C) -> Result<(), Refusal>) -> Result<(), Error> {
        if const { !(C::FACTS.has_user_learner && C::FACTS.constrained) } {
            return ask(&mut self.root).map_err(|refusal| refusal.error);
        }
        let mut verdict = Ok(());
        for withheld in WITHHELD.map(|parts| T::count(parts) / T::count(32)) {
            walks::withhold(&mut self.root, withheld);
            let Err(refusal) = ask(&mut self.root) else { return Ok(()) };
            verdict = verdict.and(Err(refusal.error));
            if refusal.lasting {
                break;
            }
        }
        verdict
    }

    /// Ends the round. If the loss is admitted, `judged` sees the decision before it changes.
    #[inline]
    pub fn observe(&mut self, loss: &SVector<T, N>, judged: impl FnOnce(&[T])) -> Result<(), Error> {
        self.admit(loss.as_slice())?;
        judged(self.decision().as_slice());
        self.track(Track::Round(T::ONE));
        self.root.observe(loss.as_slice());
        walks::weigh(&mut self.root, true);
        self.refresh();
        Ok(())
    }

    /// Ends the round, with the boxes and balls kept in a `focus` that may be another in each round.
    pub(crate) fn observe_within(&mut self, focus: Focus<'_, T>, loss: &[T]) -> Result<(), Error> {
        self.admit(loss)?;
        self.root.within(focus, Some(loss));
        walks::weigh(&mut self.root, true);
        self.refresh();
        Ok(())
    }

    /// Ends the round with an admitted loss, which it may overwrite.
    #[inline]
    pub fn consume(&mut self, loss: &mut [T]) {
        self.track(Track::Round(T::ONE));
        self.root.consume(loss);
        walks::weigh(&mut self.root, true);
        self.refresh();
    }
}

impl<T: Real, C: Node<T> + Persist<T>, const N: usize, const COPIES: usize> Persist<T> for Circuit<C, T, N, COPIES> {
    const BYTES: usize = C::BYTES;

    #[inline]
    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        if let Err(error) = self.ensure_started() {
            return archive.fail(error);
        }
        self.root.transfer(archive, site);
        if archive.loads() {
            self.refresh();
        }
    }
}

/// The outermost part of a generated type, which takes new numbers all at once or not at all.
///
/// The generated `retune` calls `remember`, and exchanges the numbers. If the `attempt` then fails,
/// it exchanges them back and calls `revert`, and otherwise `adopt`.
pub trait Retune {
    /// Saves what an attempt overwrites.
    fn remember(&mut self);
    /// Finds out whether the new numbers will do.
    fn attempt(&mut self) -> Result<(), Error>;
    /// Puts back what was saved.
    fn revert(&mut self);
    /// Makes the decision under the new numbers.
    fn adopt(&mut self);
}

impl<T: Real, C: Node<T>, const N: usize, const COPIES: usize> Circuit<C, T, N, COPIES> {
    /// Takes a step that cannot fail.
    fn change(&mut self, step: Change) {
        let _ = walks::change(&mut self.root, step);
    }
}

impl<T: Real, C: Node<T>, const N: usize, const COPIES: usize> Retune for Circuit<C, T, N, COPIES> {
    fn remember(&mut self) {
        self.started();
        self.change(Change::Remember);
    }

    fn attempt(&mut self) -> Result<(), Error> {
        self.start_nodes().and_then(|_| walks::change(&mut self.root, Change::Attempt))
    }

    // A circuit that could not start before still cannot, and says so at its next loss.
    fn revert(&mut self) {
        self.change(Change::Revert);
        let _ = self.start();
    }

    fn adopt(&mut self) {
        self.change(Change::Adopt);
        let _ = self.start();
    }
}
