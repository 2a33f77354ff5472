//! Studying a game that runs on [`SelfPlay`]: a game file, or a written game whose constraints need whole vectors.

use super::{Edit, HandValues, NamedPlay, NodeData, StudyError, Subject, check_play, read_play};
use crate::circuit::Retune;
use crate::games::payoff::Payoff;
use crate::games::setup::{Definition, Setup};
use crate::games::written::study::{AddedLocks, Paths, Reader, written_subject};
use crate::games::written::{StaticTerminals, Written};
use crate::games::{Player, SelfPlay, Sparse};
use crate::geometry::treeplex::{Lock, normalize, sort_locks};
use crate::labelled::InfosetStrategy;
use crate::node::{Geometry, Infoset, Part, Want};
use crate::scalar::Real;
use crate::sets::board_pass::Masses;
use crate::tree::StaticTree;
use crate::walks;
use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

const PLAYERS: [Player; 2] = [Player::First, Player::Second];
/// What stands before a label that both players have.
const PREFIXES: [&str; 2] = ["first: ", "second: "];

impl<T: Real, G, const N: usize, const M: usize, const PROOFS: usize> SelfPlay<T, G, N, M, PROOFS>
where
    G: Setup<T, N, M, First: Geometry<T>, Second: Geometry<T>>,
{
    /// The locks that were added to a player's treeplex.
    fn added_locks(&mut self, player: usize) -> Vec<Lock<T>> {
        if player == 0 {
            walks::added_locks(&mut self.first.circuit.root)
        } else {
            walks::added_locks(&mut self.second.circuit.root)
        }
    }

    /// Gives both treeplexes other added locks, and goes on as after a `retune`.
    fn add_locks(&mut self, mut locks: [Vec<Lock<T>>; 2]) -> Result<(), StudyError> {
        locks.iter_mut().for_each(|locks| sort_locks(locks));
        let Self { first, second, .. } = self.started();
        walks::check_locks(&mut first.circuit.root, &locks[0])?;
        walks::check_locks(&mut second.circuit.root, &locks[1])?;
        self.remember();
        walks::add_locks(&mut self.first.circuit.root, &locks[0]);
        walks::add_locks(&mut self.second.circuit.root, &locks[1]);
        self.adopt();
        Ok(())
    }

    /// The lowest loss of the opponent of a `player` who follows some `locks`, and elsewhere the answer.
    fn lowest_against_locks(&mut self, player: usize, mut locks: Vec<Lock<T>>) -> Result<T, StudyError> {
        sort_locks(&mut locks);
        let lowest = self.measure(|Self { first, second, payoff, .. }| {
            if player == 0 {
                let mut plan = first.write_answer().to_vec();
                normalize::<T, G::First>(&mut plan, &mut vec![T::ZERO; N], &locks);
                payoff.second_loss(&plan, &mut second.loss);
                second.circuit.root.respond(&*second.loss, &mut vec![T::ZERO; M], Want::Value)
            } else {
                let mut plan = second.write_answer().to_vec();
                normalize::<T, G::Second>(&mut plan, &mut vec![T::ZERO; M], &locks);
                payoff.first_loss(&plan, &mut first.loss);
                first.circuit.root.respond(&*first.loss, &mut vec![T::ZERO; N], Want::Value)
            }
        });
        let is_tree = if player == 0 { G::First::FACTS.sequence_form } else { G::Second::FACTS.sequence_form };
        match (is_tree, lowest.finite()) {
            (false, _) => Err(StudyError("this player's set is not made of information sets".to_owned())),
            (_, false) => Err(crate::error::Error::EmptyIntersection.into()),
            _ => Ok(lowest),
        }
    }

    /// A player's information sets.
    fn sets(&self, player: usize) -> impl Iterator<Item = InfosetStrategy<'_, T>> {
        self.strategy(PLAYERS[player], true).infosets()
    }

    /// The information set of a file that has this `path`, and its player.
    fn find(&self, path: &str) -> Result<(usize, InfosetStrategy<'_, T>), StudyError> {
        let named = |player: usize, key: &str| self.sets(player).find(|set| set.key() == key).map(|set| (player, set));
        let prefixed = || (0..2).find_map(|player| named(player, path.strip_prefix(PREFIXES[player])?));
        match (named(0, path), named(1, path)) {
            (Some(_), Some(_)) => {
                Err(StudyError(format!("both players have {path:?}; write \"first: {path}\" or \"second: {path}\"")))
            }
            (first, second) => first.or(second).or_else(prefixed).ok_or_else(|| self.unknown(path, 0..2)),
        }
    }

    fn unknown(&self, name: &str, players: core::ops::Range<usize>) -> StudyError {
        let mut known = players.flat_map(|player| self.sets(player)).map(|set| format!("{:?}", set.key()));
        let (some, more) =
            (Vec::from_iter(known.by_ref().take(12)).join(", "), if known.next().is_some() { " and more" } else { "" });
        StudyError(format!("there is no information set {name:?}; there are {some}{more}"))
    }

    /// Replaces the `locks` at the sets that a file's `strategy` names.
    fn follow(
        &self,
        player: usize,
        strategy: &mut dyn Iterator<Item = NamedPlay<T>>,
        locks: Vec<Lock<T>>,
    ) -> Result<Vec<Lock<T>>, StudyError> {
        let (sets, mut plays) = (BTreeMap::from_iter(self.sets(player).map(|set| (set.key(), set))), BTreeMap::new());
        for named in strategy {
            let set = sets.get(&named.0).ok_or_else(|| self.unknown(&named.0, player..player + 1))?;
            let play = read_play(&named, &set.action_keys())?;
            plays.extend((set.place().stride > 0).then(|| (set.place().first, locks_of(set.place(), &play))));
        }
        let kept = Vec::from_iter(locks.into_iter().filter(|lock| !plays.contains_key(&(lock.first as usize))));
        Ok(kept.into_iter().chain(plays.into_values().flatten()).collect())
    }
}

/// The locks that fix a `play` at a set. A set with one action needs none.
fn locks_of<T: Real>(set: Infoset, play: &[Option<T>]) -> Vec<Lock<T>> {
    let fixed = play.iter().zip(0..).filter(|_| set.actions > 1);
    fixed.filter_map(|(&probability, action)| Some(Lock::at(set, action, probability?))).collect()
}

/// The implementations for the payoff `$Payoff`, which has these `$parameters` and `$sizes`.
macro_rules! for_payoff {
    ($Payoff:ty [$($parameters:tt)*] [$($sizes:tt)*] impl [$($Trait:tt)*] { $($items:tt)* }) => {
        impl<
            T: Real, A, B, D1, D2, $($parameters)*, $($sizes)*
            const AVERAGING: usize, const UPDATES: u8, const RETUNING: usize, const ANCHORING: usize, const MULTIPLIERS: usize,
            const N: usize, const M: usize, const PROOFS: usize,
        > $($Trait)* SelfPlay<T, Definition<A, B, $Payoff, D1, D2, AVERAGING, UPDATES, RETUNING, ANCHORING, MULTIPLIERS>, N, M, PROOFS>
        where
            Definition<A, B, $Payoff, D1, D2, AVERAGING, UPDATES, RETUNING, ANCHORING, MULTIPLIERS>:
                Setup<T, N, M, First: Geometry<T>, Second: Geometry<T>, Payoff = $Payoff>,
        {
            $($items)*
        }
    };
}

for_payoff! { Sparse<P> [P] [] impl [Subject<T> for] {
    fn node(&mut self, path: &str) -> Result<NodeData<T>, StudyError> {
        let (player, set) = self.started().find(path)?;
        let (mut hands, mut ranges) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
        (hands[player], ranges[player]) = (vec![0], vec![set.reach()]);
        let (path, strategy) = (path.to_owned(), set.actions().map(|action| action.1).collect());
        Ok(NodeData { path, player: Some(player), actions: set.action_keys(), has_children: false, board: 0, hands, ranges, strategy })
    }

    fn values_at(&mut self, path: &str) -> Vec<Option<HandValues<T>>> {
        let Ok((player, key)) = self.find(path).map(|(player, set)| (player, set.key())) else { return Vec::new() };
        let values = self.values(PLAYERS[player]).infosets().find(|set| set.strategy().key() == key);
        vec![values.and_then(|set| {
            let actions = set.actions().map(|action| action.1).collect::<Option<_>>()?;
            Some(HandValues { likelihood: set.likelihood()?, value: set.value()?, actions })
        })]
    }

    fn odds(&mut self, path: &str, player: usize, equity: bool) -> Vec<Option<T>> {
        let Some(reach) = self.find(path).ok().filter(|found| found.0 == player).map(|found| found.1.reach()) else { return Vec::new() };
        vec![(!equity && reach > T::ZERO && self.values_at(path).iter().all(Option::is_some)).then_some(T::ONE)]
    }

    fn paths(&mut self, player: usize) -> Vec<(String, Vec<String>)> {
        let theirs = alloc::collections::BTreeSet::from_iter(self.started().sets(1 - player).map(|set| set.key()));
        let path = |key: String| if theirs.contains(&key) { PREFIXES[player].to_string() + &key } else { key };
        self.sets(player).map(|set| (path(set.key()), set.action_keys())).collect()
    }

    fn export(&mut self, player: usize, path: &str) -> Result<Box<dyn Iterator<Item = NamedPlay<T>> + '_>, StudyError> {
        let named = |set: InfosetStrategy<'_, T>| (set.key(), set.action_keys().into_iter().zip(set.actions().map(|action| action.1)).collect());
        self.started();
        if path.is_empty() {
            return Ok(Box::new(self.sets(player).map(named)));
        }
        Ok(Box::new(Some(self.find(path)?).filter(|found| found.0 == player).map(|found| named(found.1)).into_iter()))
    }

    fn edit(&mut self, edit: Edit<'_, T>) -> Result<(), StudyError> {
        let mut locks = [0, 1].map(|player| self.started().added_locks(player));
        match edit {
            Edit::Unlock(None) => locks = [Vec::new(), Vec::new()],
            Edit::Follow(player, strategy) => locks[player] = self.follow(player, strategy, core::mem::take(&mut locks[player]))?,
            Edit::Unlock(Some(path)) => {
                let (player, set) = self.find(path)?;
                locks[player].retain(|lock| set.place().stride == 0 || lock.first as usize != set.place().first);
            }
            Edit::Lock(path, habit) => {
                let ((player, set), mut play) = (self.find(path)?, Vec::new());
                if habit(0, 0, &mut play) {
                    check_play(&mut play, &set.action_keys(), || path.to_owned())?;
                    locks[player].retain(|lock| set.place().stride == 0 || lock.first as usize != set.place().first);
                    locks[player].extend(locks_of(set.place(), &play));
                }
            }
        }
        self.add_locks(locks)
    }

    fn reply(&mut self, player: usize, strategy: &mut dyn Iterator<Item = NamedPlay<T>>) -> Result<Option<T>, StudyError> {
        let locks = self.started().follow(player, strategy, Vec::new())?;
        let (lowest, value) = (self.lowest_against_locks(player, locks)?, self.value(Player::First));
        Ok(Some(if player == 0 { value - lowest } else { -value - lowest }).filter(|_| self.iterations() > 0))
    }
}}

for_payoff! { Written<T, P, K, LANES, WORK> [P: StaticTree, K: StaticTerminals<T, LANES>] [const LANES: usize, const WORK: usize,] impl [] {
    fn added(&mut self) -> (Paths<'_, LANES>, AddedLocks<T>) {
        let added = self.started().payoff.study().locks.clone();
        (self.payoff.paths(), added)
    }

    /// The answers are in coordinates, so each reading first moves them into lanes.
    fn reader(&mut self) -> Reader<'_, T, K, Masses<'_, T>, LANES> {
        self.measure(|Self { first, second, payoff, .. }| payoff.copy_into_lanes([first.write_answer(), second.write_answer()]));
        self.payoff.reader_of_copies()
    }

    fn relock(&mut self, added: AddedLocks<T>) -> Result<(), StudyError> {
        let locks = [0, 1].map(|player| added.in_coordinates(&self.payoff.paths(), player));
        self.add_locks(locks)?;
        self.payoff.study().locks = added;
        Ok(())
    }

    fn lowest_against(&mut self, player: usize, locks: &AddedLocks<T>) -> Result<T, StudyError> {
        let locks = locks.in_coordinates(&self.payoff.paths(), player);
        self.lowest_against_locks(player, locks)
    }
}}

for_payoff! { Written<T, P, K, LANES, WORK> [P: StaticTree, K: StaticTerminals<T, LANES>] [const LANES: usize, const WORK: usize,] impl [Subject<T> for] {
    written_subject!();
}}
