//! The lines of an `.efg` file. Nodes are written in prefix order.

use std::collections::HashMap;

pub struct Writer {
    pub text: String,
    infosets: [HashMap<String, usize>; 2],
    chance_nodes: usize,
    outcomes: HashMap<i32, usize>,
}

impl Writer {
    pub fn new(title: &str) -> Self {
        let text = format!("EFG 2 R \"{title}\" {{ \"First\" \"Second\" }}\n\"\"\n");
        Self { text, infosets: Default::default(), chance_nodes: 0, outcomes: HashMap::new() }
    }

    /// A chance node with equally likely branches.
    pub fn chance(&mut self, branches: &[String]) {
        self.chance_nodes += 1;
        let list: Vec<String> = branches.iter().map(|name| format!("\"{name}\" 1/{}", branches.len())).collect();
        self.text += &format!("c \"\" {} \"\" {{ {} }} 0\n", self.chance_nodes, list.join(" "));
    }

    /// A move of player 0 or 1, whose information set is all that `known` tells apart.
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
        let next = self.outcomes.len() + 1;
        let number = *self.outcomes.entry(payoff).or_insert(next);
        self.text += &format!("t \"\" {number} \"\" {{ {payoff} {} }}\n", -payoff);
    }
}
