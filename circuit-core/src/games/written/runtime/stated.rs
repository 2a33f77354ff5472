//! The constraints of a game on the heap, as its definition states them. They are spelt out for the boards that are solved.

use super::indexing::Indexing;
use super::private::boards_of;
use super::suits::Renaming;
use crate::checkpoint::Archive;
use crate::constraints::{Form, Written};
use crate::dual::{GivenPenalty, Penalty};
use crate::error::{Error, HandLabel};
use crate::games::written::constrained::{Constraints, HeapLists, ListSizes, RowForm, trunk_vectors};
use crate::games::written::locks::{LaneLock, LockedMove};
use crate::games::written::study::{MovePattern, Paths};
use crate::kernel::Vector;
use crate::labelled::{Key, matches};
use crate::scalar::Real;
use crate::tree::{Board, Hand, Shape, Trunk, list_trunk};
use alloc::vec;
use alloc::vec::Vec;

/// A player's constraints in lanes.
pub type HeapConstraints<T> = Constraints<T, GivenPenalty<T>, HeapLists>;

/// How a term reads its information sets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// `prob`: each set has a row of its own.
    Each,
    /// `x[..]`: their sum.
    Sum,
    /// `share`: their mean, by the range.
    Share,
}

/// One of a term's hands, as the wiring sees it.
#[derive(Clone, Copy)]
pub struct Holding {
    /// The hand as a bit mask, or the type's index.
    pub hand: u64,
    lane: usize,
}

/// The sequences of one action at some information sets, or those that lead there, each with a factor.
#[derive(Clone)]
pub struct Term<T> {
    target: MovePattern,
    /// The action, or none for the parent.
    action: Option<usize>,
    reading: Reading,
    /// The hands, each with its lane.
    hands: Vec<(Hand, Holding)>,
    /// For each lane, its factor and its weight in a share.
    factors: Vec<T>,
    weights: Vec<T>,
}

impl<T: Real> Term<T> {
    /// That of a player's information sets with this `name`, and of an `action` there.
    ///
    /// # Errors
    ///
    /// The tree has no such sets, or they have no such action.
    pub fn new<const LANES: usize>(
        paths: &Paths<'_, LANES>,
        (player, name): (usize, &str),
        action: Option<impl Key>,
        reading: Reading,
    ) -> Option<Self> {
        let mut words = name.split_ascii_whitespace();
        let (only, target) = (paths.take_hand(player, &mut words).ok()?, paths.find_move(words).ok()?);
        let place = |key| target.actions.iter().zip(1..).position(|(label, number)| matches(key, number, label));
        let action = match action {
            Some(key) => Some(place(key)?),
            None => None,
        };
        let taken = target.cards.iter().flatten().fold(paths.indexing.deck.0, |taken, card| taken | 1 << card);
        (target.turn.player == player && only.is_none_or(|hand| hand.mask() & taken == 0)).then_some(())?;
        let hands = paths
            .indexing
            .hands(player)
            .zip(0..)
            .filter(|(hand, _)| only.is_none_or(|only| only == *hand) && hand.mask() & taken == 0);
        let hands = hands.map(|(hand, lane)| (hand, Holding { hand: paths.holding(hand), lane })).collect();
        let zeros = vec![T::ZERO; paths.indexing.strides()[player]];
        Some(Self { target, action, reading, hands, factors: zeros.clone(), weights: zeros })
    }

    /// Its hands.
    pub fn holdings(&self) -> Vec<Holding> {
        self.hands.iter().map(|pair| pair.1).collect()
    }

    /// Gives one of them its `factor`, and its `weight` in a share.
    pub fn put(&mut self, Holding { lane, .. }: Holding, factor: T, weight: T) {
        (self.factors[lane], self.weights[lane]) = (factor, weight);
    }

    /// Makes the factors of a share those of its sequences, given the weight of each lane in the `range`.
    fn weigh<const LANES: usize>(&mut self, indexing: &Indexing<LANES>, range: &[T]) -> Result<(), Error> {
        if !self.weights.iter().all(|&weight| weight >= T::ZERO && weight <= T::LIMIT) {
            return Err(Error::InvalidParameter("a share has a weight that is negative, NaN or too large"));
        }
        // Each `*` runs over the cards that the hand and the others leave.
        let (named, open) = (
            self.target.cards.iter().flatten().count(),
            self.target.cards.iter().filter(|card| card.is_none()).count(),
        );
        let boards =
            (0..open).map(|earlier| (indexing.cards[0] - indexing.hand - named - earlier) as f64).product::<f64>();
        self.weights.combine(range, |weight, range| weight * range);
        let total = boards * self.weights.iter().map(|weight| weight.widened()).sum::<f64>();
        (total > 0.0)
            .then_some(())
            .ok_or(Error::InvalidParameter("a share gives no weight to any hand that is dealt"))?;
        // An infinite bound lifts the row, which has to see it whatever the share.
        self.factors.combine(&self.weights, |factor, weight| {
            if factor.finite() { factor * T::nearest(weight.widened() / total) } else { factor }
        });
        Ok(())
    }

    /// Whether a renaming of suits, which keeps the ranges, keeps it too.
    fn is_kept_by<const LANES: usize>(&self, indexing: &Indexing<LANES>, renaming: Renaming) -> bool {
        let keeps = |&(hand, Holding { lane, .. }): &(Hand, Holding)| {
            let image = indexing.lane(self.target.turn.player, renaming.hand(hand));
            image.is_some_and(|image| {
                self.factors[image] == self.factors[lane] && (self.hands.len() > 1 || image == lane)
            })
        };
        self.target.cards.iter().flatten().all(|&card| renaming.card(card) == card) && self.hands.iter().all(keeps)
    }

    /// The most boards that are solved and fit it.
    fn count_boards<const LANES: usize>(&self, indexing: &Indexing<LANES>) -> u128 {
        let open = self.target.cards.iter().filter(|card| card.is_none()).count() as u32;
        indexing.count_boards(self.target.turn.street).min((indexing.cards[0] as u128).pow(open))
    }

    /// Those boards.
    fn boards<'a, const LANES: usize>(
        &'a self,
        (shape, indexing): (&'a Shape<'_>, &'a Indexing<LANES>),
    ) -> impl Iterator<Item = Board> + Clone {
        let fits = move |board: &Board| {
            indexing
                .cards_of(shape, *board)
                .zip(&self.target.cards)
                .all(|(card, named)| named.is_none_or(|named| named == card))
        };
        boards_of(shape, self.target.turn.street).filter(fits)
    }

    /// The lanes of its hands that a board leaves.
    fn lanes<const LANES: usize>(
        &self,
        indexing: &Indexing<LANES>,
        board: Board,
    ) -> impl Iterator<Item = usize> + Clone {
        let revealed = indexing.deck.cards(board.mask);
        self.hands.iter().filter(move |(hand, _)| hand.mask() & revealed == 0).map(|pair| pair.1.lane)
    }

    /// Where its row begins in a `trunk`, on a board.
    fn place(&self, shape: &Shape<'_>, trunk: Trunk<'_>, board: Board) -> usize {
        let chosen = self.target.turn.read(shape);
        let row = self.action.map_or(chosen.parent, |action| chosen.first + action);
        trunk.place(shape, [board.street, board.number], row).unwrap_or(0)
    }

    fn digest(&self, archive: &mut Archive<'_>) {
        let numbers = [self.target.turn.turn, self.action.map_or(0, |action| action + 1), self.reading as usize];
        numbers
            .into_iter()
            .chain(self.target.cards.iter().map(|card| card.unwrap_or(64)))
            .for_each(|number| archive.digest(number as u32));
        for (hand, Holding { lane, .. }) in &self.hands {
            archive.in_any_order(|archive| {
                _ = (archive.digest(hand.number() as u32), archive.number(self.factors[*lane]))
            });
        }
    }
}

/// A comparison of the sum of some terms with a bound. In a ratio, the last term is the reach.
#[derive(Clone)]
struct Comparison<T> {
    terms: Vec<Term<T>>,
    bound: T,
    is_equality: bool,
    is_ratio: bool,
}

impl<T: Real> Comparison<T> {
    /// Whether each information set has a row of its own.
    fn is_each(&self) -> bool {
        self.terms[0].reading == Reading::Each
    }

    fn is_bound(&self) -> bool {
        self.is_each() && self.terms.len() == 2
    }

    /// Adds its rows.
    fn spell_out<const LANES: usize>(
        &self,
        (shape, indexing): (&Shape<'_>, &Indexing<LANES>),
        own: &mut HeapConstraints<T>,
    ) {
        let (first, player) = (&self.terms[0], self.terms[0].target.turn.player);
        let (of, stride) = ((shape, player), indexing.strides()[player]);
        let is_lifted =
            |lane: usize| self.bound == T::INFINITY || self.terms.iter().any(|term| !term.factors[lane].finite());
        let form =
            |reach_terms: usize| RowForm { is_equality: self.is_equality, is_bound: self.is_bound(), reach_terms };
        if self.is_each() {
            for board in first.boards((shape, indexing)) {
                let places =
                    Vec::from_iter(self.terms.iter().map(|term| term.place(shape, own.trunk(of, stride), board)));
                for lane in first.lanes(indexing, board) {
                    let terms = self.terms.iter().zip(&places).filter(|_| !is_lifted(lane));
                    terms.for_each(|(term, place)| own.push(place + lane, term.factors[lane]));
                    own.close(T::ZERO, form(1));
                }
            }
            return;
        }
        let (is_lifted, mut count) = (self.bound == T::INFINITY || (0..stride).any(is_lifted), 0);
        for term in self.terms.iter().filter(|_| !is_lifted) {
            count = 0;
            for board in term.boards((shape, indexing)) {
                let (place, size) = (
                    term.place(shape, own.trunk(of, stride), board),
                    shape.class(board.street, board.number).map_or(1, |class| class.size),
                );
                for lane in term.lanes(indexing, board) {
                    own.push(place + lane, term.factors[lane] * T::count(size as usize));
                    count += 1;
                }
            }
        }
        own.close(if is_lifted { T::ZERO } else { self.bound }, form(if self.is_ratio { count } else { 0 }));
    }
}

/// A player's constraints and entropy.
#[derive(Clone)]
pub struct Stated<T> {
    /// The entropy's weight, or zero.
    pub entropy: T,
    /// The option `penalty`.
    pub penalty: GivenPenalty<T>,
    /// The constraints' texts. There are none without a `lagrangian`.
    pub written: &'static [Written],
    comparisons: Vec<Comparison<T>>,
    /// Those of the comparison that is not closed yet.
    open: Vec<Term<T>>,
    /// Each has the probabilities for its factors.
    locks: Vec<Term<T>>,
}

impl<T: Real> Stated<T> {
    /// None of them.
    pub fn none() -> Self {
        let penalty = GivenPenalty { is_fixed: false, number: T::ZERO };
        Self { entropy: T::ZERO, penalty, written: &[], comparisons: Vec::new(), open: Vec::new(), locks: Vec::new() }
    }

    /// Whether there is a `lagrangian`.
    pub fn is_held(&self) -> bool {
        !self.written.is_empty()
    }

    /// Whether it has anything but locks.
    pub fn has_rows(&self) -> bool {
        !self.comparisons.is_empty()
    }

    /// Adds a term to the open comparison, given each lane's weight in the `range`.
    ///
    /// # Errors
    ///
    /// It is a share whose weights will not do.
    pub fn add_term<const LANES: usize>(
        &mut self,
        mut term: Term<T>,
        indexing: &Indexing<LANES>,
        range: &[T],
    ) -> Result<(), Error> {
        if term.reading == Reading::Share {
            term.weigh(indexing, range)?;
        }
        self.open.push(term);
        Ok(())
    }

    /// Closes that comparison.
    pub fn close(&mut self, bound: T, is_equality: bool, is_ratio: bool) {
        self.comparisons.push(Comparison { terms: core::mem::take(&mut self.open), bound, is_equality, is_ratio });
    }

    /// Adds a lock, whose factors are its probabilities. The hands have these `names`.
    ///
    /// # Errors
    ///
    /// One is no probability.
    pub fn add_lock(&mut self, term: Term<T>, (names, size): (&[&str], usize)) -> Result<(), Error> {
        for (hand, Holding { lane, .. }) in &term.hands {
            HandLabel::require_probability(
                term.factors[*lane].widened(),
                T::FEASIBILITY.widened(),
                (names, size),
                hand.0,
            )?;
        }
        self.locks.push(term);
        Ok(())
    }

    fn terms(&self) -> impl Iterator<Item = &Term<T>> + Clone {
        self.comparisons.iter().flat_map(|comparison| &comparison.terms)
    }

    /// Whether a renaming of suits, which keeps the ranges, keeps all of them.
    pub fn is_kept_by<const LANES: usize>(&self, indexing: &Indexing<LANES>, renaming: Renaming) -> bool {
        self.terms().chain(&self.locks).all(|term| term.is_kept_by(indexing, renaming))
    }

    fn named(&self) -> impl Iterator<Item = [usize; 2]> {
        self.terms().map(|term| [term.target.turn.street, term.target.turn.turn])
    }

    /// The room that a player's lists need.
    pub fn sizes<const LANES: usize>(
        &self,
        (shape, player): (&Shape<'_>, usize),
        indexing: &Indexing<LANES>,
    ) -> ListSizes {
        let (stride, mut moves) =
            (indexing.strides()[player], vec![bytemuck::zeroed(); self.terms().count() * (super::layout::DEEPEST + 1)]);
        let count = list_trunk((shape, player), self.named(), &mut moves);
        let width = Trunk::new((shape, player), &moves[..count], stride).width();
        let length = (0..shape.streets.len())
            .map(|street| indexing.count_boards(street) * shape.kept(player, street, width) as u128)
            .sum::<u128>();
        let sets = |term: &Term<T>| term.count_boards(indexing) * term.hands.len() as u128;
        let block = |term: &Term<T>| term.count_boards(indexing) * (term.target.actions.len() * stride) as u128;
        ListSizes {
            moves: count as u128,
            rows: self.comparisons.iter().map(|own| if own.is_each() { sets(&own.terms[0]) } else { 1 }).sum(),
            entries: self.terms().map(sets).sum(),
            vectors: length * trunk_vectors(self.comparisons.iter().any(Comparison::is_bound)) as u128,
            locked: self.locks.iter().map(|term| term.count_boards(indexing)).sum(),
            blocks: self.locks.iter().map(block).sum(),
        }
    }

    /// A player's constraints on the boards that are listed, if there is memory for them.
    pub fn spell_out<const LANES: usize>(
        &self,
        (shape, player): (&Shape<'_>, usize),
        indexing: &Indexing<LANES>,
    ) -> Option<HeapConstraints<T>> {
        let mut own = HeapConstraints::allocate(self.penalty, self.sizes((shape, player), indexing))?;
        let locks = self.locks.iter().flat_map(|term| {
            term.boards((shape, indexing)).flat_map(move |board| {
                let (chosen, action) = (term.target.turn.read(shape), term.action.unwrap_or(0));
                let row = LockedMove::row_of((shape, player), board, chosen);
                term.lanes(indexing, board).map(move |lane| LaneLock {
                    row,
                    actions: chosen.actions,
                    action,
                    lane,
                    probability: term.factors[lane],
                })
            })
        });
        own.begin(((shape, player), indexing.strides()[player]), self.named(), locks);
        self.comparisons.iter().for_each(|comparison| comparison.spell_out((shape, indexing), &mut own));
        Some(own)
    }

    /// The number of each comparison's rows there.
    pub fn row_counts<'a, const LANES: usize>(
        &'a self,
        (shape, indexing): (&'a Shape<'_>, &'a Indexing<LANES>),
    ) -> impl Iterator<Item = usize> {
        let sets =
            move |term: &Term<T>| term.boards((shape, indexing)).map(|board| term.lanes(indexing, board).count()).sum();
        self.comparisons.iter().map(move |own| if own.is_each() { sets(&own.terms[0]) } else { 1 })
    }

    /// The texts, each with those rows.
    pub fn written_with_rows<const LANES: usize>(&self, on: (&Shape<'_>, &Indexing<LANES>)) -> Vec<Written> {
        let mut counts = self.row_counts(on);
        let mut form = |form: Form| if let Form::Locks = form { form } else { Form::Rows(counts.next().unwrap_or(0)) };
        self.written.iter().map(|written| Written { text: written.text, form: form(written.form) }).collect()
    }

    /// A bound on any entry of the penalties' gradient, for multipliers of at most one.
    pub fn strongest_pull(&self) -> T {
        self.terms()
            .flat_map(|term| &term.factors)
            .filter(|factor| factor.finite())
            .fold(T::ZERO, |sum, factor| sum + factor.magnitude())
    }

    /// Adds its numbers to a checkpoint's digest. Without any, that stays as it is.
    pub fn digest(&self, archive: &mut Archive<'_>) {
        let numbers = [self.entropy, self.penalty.max().unwrap_or(T::ZERO)];
        archive.numbers(if self.is_held() || self.entropy > T::ZERO { &numbers } else { &[] });
        self.terms().chain(&self.locks).for_each(|term| term.digest(archive));
        for Comparison { bound, is_equality, terms, .. } in &self.comparisons {
            archive.number(*bound);
            archive.digest(2 * terms.len() as u32 + u32::from(*is_equality));
        }
    }
}
