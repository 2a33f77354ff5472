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
    /// Locks the game so.
    pub fn apply(&self, game: &mut dyn Solve) -> Result<(), Box<dyn Error>> {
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
        let mut has_hands = false;
        game.lock_hands(&self.path, &mut |hand| {
            let weight = Some(self.hands.weight(hand)).filter(|&weight| weight > 0.0)?;
            has_hands = true;
            Some(actions.iter().map(|action| (*action == self.action).then_some(weight)).collect())
        })?;
        if has_hands { Ok(()) } else { Err(format!("the player at {:?} holds none of those hands", self.path).into()) }
    }
}
