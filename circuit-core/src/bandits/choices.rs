//! What a bandit chooses: an action of each simplex, a subset, or a path.

use crate::checkpoint::mix;
use crate::geometry::treeplex::{self, infosets};
use crate::geometry::{Edge, Graph, subsets};
use crate::kernel::{Clip, Vector};
use crate::node::{Infoset, Node, Want, random_for};
use crate::scalar::Real;
use core::marker::PhantomData;

/// In the place of an action, where a path is shorter than the longest.
pub const NO_ACTION: u32 = u32::MAX;

/// The corners of a set `C` of `N` coordinates, each of which is at most `M` actions.
pub trait Choices<T: Real, C, const N: usize, const M: usize> {
    /// Whether some have fewer actions than others.
    const LENGTHS_DIFFER: bool = false;

    /// A digest of what the types do not say of them.
    fn shape() -> u32 {
        0
    }

    /// The coordinate of an action, which has this `place` in its choice.
    #[inline(always)]
    fn coordinate(_place: usize, action: u32) -> usize {
        action as usize
    }

    /// Bars the actions that no choice among the `allowed` ones has, and says whether such a choice may be left.
    #[inline(always)]
    fn narrow(_allowed: &mut [bool; N]) -> bool {
        true
    }

    /// Turns what each action itself adds to the lowest loss into what the best choice that has it adds.
    #[inline(always)]
    fn widen(_gaps: &mut [T; N]) {}

    /// Draws a choice, which has each action as often as the `distribution` says.
    fn draw(distribution: &[T; N], random: u32) -> [u32; M];

    /// Turns some losses into the choice with the lowest, as ones and zeros.
    fn choose_lowest(entries: &mut [T; N]);

    /// Gives the actions that were not `allowed` the `charges` that keep them level with some drawn `actions`, which have these `losses`.
    fn level(charges: &mut [T; N], allowed: &[bool; N], actions: &[u32; M], losses: &[T; M]);
}

/// What to take off each action's sum of losses, so that the least of them are zero. That changes no decision.
pub trait Offsets {
    /// The highest that a coordinate of the learner's decision may be taken to be, unless the learner's own set is a simplex.
    const CUBE: Option<usize>;

    /// Turns the sums into those offsets.
    #[inline(always)]
    fn offsets<T: Real, const N: usize>(sums: &mut [T; N]) {
        *sums = [sums.iter().fold(T::INFINITY, |least, sum| sum.lesser(least)); N];
    }
}

/// Those of one simplex.
impl Offsets for () {
    const CUBE: Option<usize> = None;
}

/// An action from each simplex of the bandit's set.
#[derive(Clone)]
pub struct Simplexes;

/// One of the simplexes of the set `C`.
#[inline]
fn simplex<T: Real, C: Node<T>>(place: usize) -> Infoset {
    C::infoset::<false>(place).unwrap_or(Infoset::root(0))
}

/// How many of the 2³² random numbers draw an action of this probability.
#[inline]
fn winning_numbers<T: Real>(probability: T) -> u32 {
    (probability * (T::count(1 << 16) * T::count(1 << 16))).whole()
}

/// Draws from one simplex. What rounding leaves over goes to the likeliest action.
#[inline]
fn draw_action<T: Real>(distribution: &[T], mut random: u32) -> u32 {
    let mut likeliest = (0, 0);
    for (&probability, action) in distribution.iter().zip(0..) {
        let winning_numbers = winning_numbers(probability);
        let Some(rest) = random.checked_sub(winning_numbers) else { return action };
        (random, likeliest) = (rest, if winning_numbers > likeliest.0 { (winning_numbers, action) } else { likeliest });
    }
    likeliest.1
}

impl<T: Real, C: Node<T>, const N: usize, const M: usize> Choices<T, C, N, M> for Simplexes {
    #[inline]
    fn shape() -> u32 {
        infosets::<T, C>().filter(|_| M > 1).fold(0, |digest, set| mix(digest, set.actions as u32))
    }

    #[inline(always)]
    fn coordinate(place: usize, action: u32) -> usize {
        simplex::<T, C>(place).first.wrapping_add(action as usize)
    }

    #[inline]
    fn draw(distribution: &[T; N], random: u32) -> [u32; M] {
        let mut drawn = [0; M];
        for (place, drawn) in drawn.iter_mut().enumerate() {
            let Infoset { first, actions, .. } = simplex::<T, C>(place);
            *drawn =
                draw_action(distribution.part(first, actions), if M > 1 { random_for(random, place) } else { random });
        }
        drawn
    }

    fn choose_lowest(entries: &mut [T; N]) {
        treeplex::respond::<T, C>(&{ *entries }, entries, Want::Point, &[]);
    }

    #[inline]
    fn level(charges: &mut [T; N], allowed: &[bool; N], _: &[u32; M], losses: &[T; M]) {
        for (place, &loss) in losses.iter().enumerate() {
            let Infoset { first, actions, .. } = simplex::<T, C>(place);
            let own = charges.part_mut(first, actions).iter_mut().zip(allowed.after(first));
            own.filter(|(_, allowed)| !**allowed).for_each(|(charge, _)| *charge = loss);
        }
    }
}

/// `M` different items.
#[derive(Clone)]
pub struct Items;

impl<T: Real, C, const N: usize, const M: usize> Choices<T, C, N, M> for Items {
    fn narrow(allowed: &mut [bool; N]) -> bool {
        allowed.iter().filter(|&&allowed| allowed).count() >= M
    }

    fn draw(distribution: &[T; N], random: u32) -> [u32; M] {
        let mut subset = *distribution;
        subsets::round(&mut subset, M, random);
        let mut items = subset.iter().zip(0..).filter(|&(&share, _)| share > T::ZERO).map(|(_, item)| item);
        [(); M].map(|()| items.next().unwrap_or(NO_ACTION))
    }

    fn choose_lowest(entries: &mut [T; N]) {
        subsets::choose_lowest(entries, M, Want::Point);
    }

    fn level(charges: &mut [T; N], allowed: &[bool; N], _: &[u32; M], losses: &[T; M]) {
        let mean = losses.dot(&[T::ONE; M]) / T::count(M);
        charges.iter_mut().zip(allowed).filter(|(_, allowed)| !**allowed).for_each(|(charge, _)| *charge = mean);
    }
}

impl Offsets for Items {
    const CUBE: Option<usize> = Some(1);
}

/// A path through the graph `G`.
#[derive(Clone)]
pub struct Route<G>(PhantomData<G>);

impl<T: Real, C, G: Graph, const N: usize, const M: usize> Choices<T, C, N, M> for Route<G> {
    const LENGTHS_DIFFER: bool = true;

    fn shape() -> u32 {
        G::digest()
    }

    fn narrow(allowed: &mut [bool; N]) -> bool {
        G::prune(allowed, &mut [false; N])
    }

    // An edge's own gap holds what follows it, but not the way to it.
    fn widen(gaps: &mut [T; N]) {
        let mut ways = [T::INFINITY; N];
        ways.put(0, T::ZERO);
        for &edge in G::EDGES {
            let through = ways.at(edge.tail as usize) + edge.of(gaps);
            gaps.put(edge.coordinate as usize, through);
            ways.get_mut(edge.head as usize).into_iter().for_each(|way| *way = through.lesser(*way));
        }
    }

    fn draw(distribution: &[T; N], random: u32) -> [u32; M] {
        // Rounding may have left a trace of flow on its way to an edge that has none.
        let (mut open, mut flow, mut path) = (distribution.map(|flow| flow > T::ZERO), *distribution, [NO_ACTION; M]);
        G::prune(&mut open, &mut [false; N]);
        flow.iter_mut().zip(open).filter(|(_, open)| !open).for_each(|(flow, _)| *flow = T::ZERO);
        let mut places = path.iter_mut();
        G::draw(&flow, random, |edge| places.next().into_iter().for_each(|place| *place = edge as u32));
        path
    }

    fn choose_lowest(entries: &mut [T; N]) {
        let (loss, mut distances) = (*entries, [T::ZERO; N]);
        G::distances(&loss, Want::Point, &mut distances);
        G::shortest_path(&loss, &distances, entries);
    }

    // A vertex's value is what the rest of the way costs. A barred edge is charged the fall in value along it, however
    // many edges it cuts short.
    fn level(charges: &mut [T; N], allowed: &[bool; N], actions: &[u32; M], losses: &[T; M]) {
        let mut values = [T::ZERO; N];
        for (vertex, edges) in G::vertices().rev() {
            let is_open = |edge: &&Edge| allowed.get(edge.coordinate as usize) == Some(&true);
            let taken = edges
                .iter()
                .find_map(|edge| Some((edge, actions.iter().position(|&action| action == edge.coordinate)?)));
            let (sum, count) = edges
                .iter()
                .filter(is_open)
                .fold((T::ZERO, 0), |(sum, count), edge| (sum + edge.of(charges) + edge.ahead(&values), count + 1));
            let value =
                taken.map_or(sum / T::count(count.max(1)), |(edge, place)| losses.at(place) + edge.ahead(&values));
            values.put(vertex, value);
            edges
                .iter()
                .filter(|edge| !is_open(edge))
                .for_each(|edge| charges.put(edge.coordinate as usize, value - edge.ahead(&values)));
        }
    }
}

impl<G: Graph> Offsets for Route<G> {
    // No flow is above one, and a bound that it came to rest on would only flatten the projection's dual function.
    const CUBE: Option<usize> = Some(2);

    fn offsets<T: Real, const N: usize>(sums: &mut [T; N]) {
        let mut distances = [T::ZERO; N];
        G::distances(sums, Want::Value, &mut distances);
        G::EDGES.iter().for_each(|edge| {
            sums.put(edge.coordinate as usize, distances.at(edge.tail as usize) - edge.ahead(&distances))
        });
    }
}
