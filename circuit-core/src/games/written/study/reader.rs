//! A node of a written game, and what takes a pass over the tree below it.

use super::play::{Located, Play};
use crate::games::study::{HandValues, NodeData, StudyError};
use crate::games::written::payoff::CLEARANCE;
use crate::games::written::runtime::{Number, Public, TreeTables};
use crate::games::written::solver::{Question, Scope, Solver};
use crate::games::written::terminals::{Margin, Terminals};
use crate::games::written::terms::Answer;
use crate::scalar::Real;
use crate::sets::board_pass::Proportions;
use crate::tree::{Origin, Section, Shape, Subgames};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

/// Both answers, with what the solver needs to judge them.
pub struct Reader<'a, T, K, M, const LANES: usize> {
    /// The answers.
    pub play: Play<'a, T, M, LANES>,
    /// As in [`Solver`].
    pub terminals: &'a K,
    /// As in [`Solver`].
    pub spare: usize,
    /// As in [`Solver`].
    pub work: &'a mut [T],
}

impl<'a, T: Real, K: Terminals<T, LANES>, M: Proportions<T> + 'a, const LANES: usize> Reader<'a, T, K, M, LANES> {
    fn solver<'s>(&'s mut self, shape: &'s Shape<'s>) -> Solver<'s, T, K, LANES, true> {
        let hand_indices = self.play.paths.indexing.hand_indices.each_ref();
        Solver { shape, hand_indices, terminals: self.terminals, spare: self.spare, work: self.work }
    }

    /// [`Study::node`](crate::Study::node).
    ///
    /// # Errors
    ///
    /// As there.
    pub fn node(&self, path: &str) -> Result<NodeData<T>, StudyError> {
        let (Play { paths, .. }, at) = (self.play, self.play.locate(path.split_ascii_whitespace())?);
        let (hands, player) =
            ([0, 1].map(|player| self.play.hands(&at, player)), at.position.turn.map(|turn| turn.player));
        let ranges = [0, 1].map(|player| {
            let (reach, hand_index) = (self.play.reach(&at, player, usize::MAX), &paths.indexing.hand_indices[player]);
            let mut weights = vec![T::ZERO; reach.len()];
            self.terminals.write_range(hand_index, player, &mut weights);
            hands[player].iter().map(|&(_, lane)| weights[lane] * reach[lane]).collect()
        });
        Ok(NodeData {
            strategy: self.play.strategy(&at, hands[player.unwrap_or(0)].iter().map(|pair| pair.0)),
            actions: paths.steps(&at.position),
            board: paths.indexing.deck.0 | at.revealed,
            hands: hands.map(|hands| hands.into_iter().map(|(hand, _)| paths.holding(hand)).collect()),
            path: at.position.path,
            has_children: true,
            player,
            ranges,
        })
    }

    /// The mean of a row over the lanes that stand for each of a player's hands.
    fn means(&self, at: &Located<'_>, player: usize) -> impl Fn(&[T]) -> Vec<T> + use<T, K, M, LANES> {
        let hands = self.play.hands(at, player).into_iter();
        let alike = Vec::from_iter(hands.map(|(hand, _)| Vec::from_iter(self.play.alike(at, player, hand))));
        move |row| {
            alike
                .iter()
                .map(|lanes| lanes.iter().fold(T::ZERO, |sum, &lane| sum + row[lane]) / T::count(lanes.len()))
                .collect()
        }
    }

    /// [`GameNode::values`](crate::GameNode::values).
    pub fn values(&mut self, path: &str) -> Option<Vec<Option<HandValues<T>>>> {
        let (play, at) = (self.play, self.play.locate(path.split_ascii_whitespace()).ok()?);
        let (turn, view, board) = (at.position.turn?, play.paths.indexing.view(play.paths.tables), at.solved.board);
        let (shape, player, chosen) = (&view.shape(), turn.player, play.paths.move_of(turn));
        let (street, all) =
            (shape.street(board.street), shape.board_rows(player, board.street, play.paths.indexing.strides()[player]));
        let subgame = street.subgames.partition_point(|subgame| subgame[2 + player] as usize <= turn.turn);
        let (mut section, mut subgames) = (Section::of(Subgames::of(street, 0..0)), [subgame, subgame + 1]);
        if board.street + 1 < shape.streets.len() {
            subgames = play.paths.last_subgames(&at.position);
        } else if board.street > 0 {
            section = Section::EMPTY;
            section.take(shape, board.street, subgame, 0);
        }
        let (first, reach) =
            (section.parts()[0].rows(player, all).working(chosen.first), play.reach(&at, 1 - player, board.street));
        // A value is a loss over a likelihood. So no loss is dropped, and a likelihood has to stand well above the noise.
        let [losses, likelihoods] = [(false, T::ZERO), (true, T::count(CLEARANCE))].map(|(moves, floor)| {
            // A likelihood needs no later street.
            let subgames = Some(if moves && board.street + 1 < shape.streets.len() { [0; 2] } else { subgames });
            let origin =
                Origin { board, entry: street.subgames[subgame][1 - player] as usize, reach: &reach, subgames };
            let question = Question {
                moves,
                origin,
                ..Question::losses(player, Some(Margin { floor, ..Margin::NONE }), Scope::Sections)
            };
            let mut solver = self.solver(shape);
            solver.losses_against(question, play.answers[player], play.answers[1 - player]).losses[first..]
                [..chosen.actions * all.stride]
                .to_vec()
        });
        let (means, size) =
            (self.means(&at, player), shape.class(board.street, board.number).map_or(1, |class| class.size));
        let losses = Vec::from_iter(losses.chunks(all.stride).map(&means));
        let strategy = play.strategy(&at, play.hands(&at, player).into_iter().map(|pair| pair.0));
        let values_of = |(hand, (likelihood, play)): (usize, (T, &[T]))| {
            let actions = Vec::from_iter(losses.iter().map(|row| T::ZERO - row[hand] / likelihood));
            let value = actions.iter().zip(play).fold(T::ZERO, |sum, (&value, &share)| sum + value * share);
            (likelihood > T::TINY).then(|| HandValues {
                likelihood: likelihood / T::count(size as usize),
                value,
                actions,
            })
        };
        Some(means(&likelihoods).into_iter().zip(strategy.chunks(chosen.actions)).enumerate().map(values_of).collect())
    }

    /// For each of a player's hands, the opponent's mass that it meets at a position if cards are revealed up to a `street`.
    /// It is times the chance of coming there. With `showdown`, it is the mass that the hand beats there, less that which beats it.
    fn run_out(&mut self, at: &Located<'_>, (player, street): (usize, usize), showdown: bool) -> Vec<T> {
        let leaf = Public::Leaf { showdown, amount: Number::One(1.0), extra: None };
        let tables = TreeTables::new(&(0..street).fold(leaf, |next, _| Public::Reveal(Box::new(next))));
        let (play, means) = (self.play, self.means(at, player));
        let (mut view, reach) = (play.paths.indexing.view(&tables), play.reach(at, 1 - player, usize::MAX));
        view.read_from(at.position.chance.unwrap_or(0));
        let origin = Origin { board: at.solved.board, entry: 0, reach: &reach, subgames: None };
        let margin = Margin { floor: T::count(CLEARANCE), ..Margin::NONE };
        let question = Question {
            in_units: at.position.chance.is_none(),
            origin,
            ..Question::losses(player, Some(margin), Scope::Whole)
        };
        let (shape, none) = (view.shape(), Answer::plain(play.answers[0].masses));
        let losses = means(self.solver(&shape).losses_against(question, none, none).losses);
        losses.into_iter().map(|loss| if showdown { T::ZERO - loss } else { loss.magnitude() }).collect()
    }

    /// [`GameNode::frequencies`](crate::GameNode::frequencies), or with `equity` [`GameNode::equity`](crate::GameNode::equity).
    pub fn odds(&mut self, path: &str, player: usize, equity: bool) -> Option<Vec<Option<T>>> {
        let at = self.play.locate(path.split_ascii_whitespace()).ok()?;
        let (street, hands) = (at.solved.board.street, self.play.hands(&at, player));
        if !equity {
            let (reach, met) = (self.play.reach(&at, player, usize::MAX), self.run_out(&at, (player, street), false));
            let masses = Vec::from_iter(hands.iter().zip(met).map(|(&(_, lane), met)| reach[lane] * met));
            let total = T::nearest(masses.iter().map(|mass| mass.widened()).sum());
            return Some(masses.into_iter().map(|mass| (total > T::ZERO).then(|| mass / total)).collect());
        }
        let Some(last) = self.play.paths.tables.last_showdowns().filter(|&last| last >= street) else {
            return Some(vec![None; hands.len()]);
        };
        let [met, beaten] = [false, true].map(|showdown| self.run_out(&at, (player, last), showdown));
        let equity = |(met, beaten): (T, T)| {
            (met > T::TINY).then(|| (T::HALF + T::HALF * beaten / met).positive().lesser(T::ONE))
        };
        Some(met.into_iter().zip(beaten).map(equity).collect())
    }
}
