//! The lines of an `.efg` file. Nodes are written in prefix order.

use std::collections::HashMap;

pub struct Writer {
    pub text: String,
    infosets: [HashMap<String, usize>; 3],
    chance_nodes: usize,
    outcomes: HashMap<Vec<i32>, usize>,
}

impl Writer {
    pub fn new(title: &str) -> Self {
        Self::for_players(title, 2)
    }

    /// That of a game of two or three `players`.
    pub fn for_players(title: &str, players: usize) -> Self {
        let names = ["\"First\"", "\"Second\"", "\"Third\""][..players].join(" ");
        let text = format!("EFG 2 R \"{title}\" {{ {names} }}\n\"\"\n");
        Self { text, infosets: Default::default(), chance_nodes: 0, outcomes: HashMap::new() }
    }

    /// A chance node with equally likely branches.
    pub fn chance(&mut self, branches: &[String]) {
        self.chance_nodes += 1;
        let list: Vec<String> = branches.iter().map(|name| format!("\"{name}\" 1/{}", branches.len())).collect();
        self.text += &format!("c \"\" {} \"\" {{ {} }} 0\n", self.chance_nodes, list.join(" "));
    }

    /// A move of a player, who counts from 0, and whose information set is all that `known` tells apart.
    pub fn decision(&mut self, player: usize, known: &str, actions: &[impl AsRef<str>]) {
        let sets = &mut self.infosets[player];
        let next = sets.len() + 1;
        let number = *sets.entry(known.to_owned()).or_insert(next);
        self.text += &format!("p \"\" {} {number}", player + 1);
        if number == next {
            let list: Vec<String> = actions.iter().map(|name| format!("\"{}\"", name.as_ref())).collect();
            self.text += &format!(" \"{}\" {{ {} }}", known.trim(), list.join(" "));
        }
        self.text += " 0\n";
    }

    /// A leaf at which `player` wins `amount` from the other.
    pub fn leaf(&mut self, player: usize, amount: i32) {
        let payoff = if player == 0 { amount } else { -amount };
        self.outcome(vec![payoff, -payoff]);
    }

    /// A leaf with a payoff for each player.
    pub fn outcome(&mut self, payoffs: Vec<i32>) {
        let (next, list) = (self.outcomes.len() + 1, Vec::from_iter(payoffs.iter().map(i32::to_string)).join(" "));
        let number = *self.outcomes.entry(payoffs).or_insert(next);
        self.text += &format!("t \"\" {number} \"\" {{ {list} }}\n");
    }
}
