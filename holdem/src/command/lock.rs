//! The option `--lock`.

use super::games::Solve;
use crate::Range;
use crate::cards::NAMES;
use circuit_core::Player;
use std::error::Error;

/// At the decision after the `path`, each of the `hands` takes the `action` as often as its weight says.
pub struct Lock {
    pub path: String,
    pub hands: Range,
    pub action: String,
}

impl Lock {
    /// Whether its path stands for all that the `other`'s does.
    fn covers(&self, other: &Self) -> bool {
        let [own, theirs] = [self, other].map(|lock| Vec::from_iter(lock.path.split_ascii_whitespace()));
        own.len() == theirs.len()
            && own.iter().zip(theirs).all(|(&own, theirs)| own == theirs || (own == "*" && NAMES.contains(&theirs)))
    }

    /// Locks the game so. A hand with a weight below 1 keeps what the `earlier` locks say of its other actions.
    pub fn apply(&self, earlier: &[Self], game: &mut dyn Solve) -> Result<(), Box<dyn Error>> {
        let steps = self.path.split_ascii_whitespace().map(|step| if NAMES.contains(&step) { "*" } else { step });
        let pattern = Vec::from_iter(steps).join(" ");
        let mut moves = [Player::First, Player::Second].map(|player| game.paths(player)).into_iter().flatten();
        let Some((_, actions)) = moves.find(|(path, _)| *path == pattern) else {
            // The game says which step is wrong.
            game.lock_hands(&self.path, &mut |_| None)?;
            return Err(format!("there is no decision at {:?}", self.path).into());
        };
        if !actions.contains(&self.action) {
            let (action, path, known) = (&self.action, &self.path, actions.join(", "));
            return Err(format!("there is no action {action:?} at {path:?}; there are {known}").into());
        }
        let (locks, mut has_hands) =
            (Vec::from_iter(earlier.iter().filter(|lock| lock.covers(self)).chain([self])), false);
        game.lock_hands(&self.path, &mut |hand| {
            (self.hands.weight(hand) > 0.0).then_some(())?;
            has_hands = true;
            let mut play = vec![None; actions.len()];
            for (lock, weight) in
                locks.iter().map(|lock| (lock, lock.hands.weight(hand))).filter(|&(_, weight)| weight > 0.0)
            {
                for (probability, action) in play.iter_mut().zip(&actions) {
                    *probability = (*action == lock.action).then_some(weight).or(probability.filter(|_| weight < 1.0));
                }
            }
            Some(play)
        })?;
        if has_hands { Ok(()) } else { Err(format!("the player at {:?} holds none of those hands", self.path).into()) }
    }
}
