//! A block diagram, and its text in Graphviz's and Mermaid's languages.

use std::fmt::Write;

const RED: &str = "#c0392b";
const BLUE: &str = "#1f5fbf";

/// The paper's symbols.
#[derive(Clone, Copy)]
pub enum Shape {
    /// Where the loss enters or the decision leaves.
    Port,
    /// A regret minimizer.
    Learner,
    /// An operation on losses.
    OnLosses,
    /// An operation on decisions.
    OnDecisions,
}

#[derive(Clone, Copy)]
pub enum Flow {
    Loss,
    Decision,
    /// A decision of the round that is ending, or its loss.
    Earlier,
}

#[derive(Default)]
pub struct Graph {
    /// Each block's shape and its lines of text.
    blocks: Vec<(Shape, Vec<String>)>,
    wires: Vec<(usize, usize, Flow)>,
}

/// A label on one line, with every character that could be markup as `{prefix}#code;`.
pub fn escaped(label: &str, prefix: &str) -> String {
    let mut text = String::new();
    for c in label.chars() {
        match c {
            ' ' | ',' | '+' | '=' | '\'' | '/' => text.push(c),
            _ if c.is_alphanumeric() => text.push(c),
            _ if c.is_control() || c.is_whitespace() => text.push(' '),
            // The marks that reorder text, and the code points that XML lacks.
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}' => {
                text.push(char::REPLACEMENT_CHARACTER)
            }
            _ if !c.is_ascii() => text.push(c),
            _ => _ = write!(text, "{prefix}#{};", u32::from(c)),
        }
    }
    text
}

/// Some lines of a block, each shortened and escaped.
fn lines(lines: &[String], prefix: &str) -> Vec<String> {
    let shorten = |line: &String| line.chars().take(60).chain(line.chars().nth(60).map(|_| '…')).collect::<String>();
    lines.iter().map(|line| escaped(&shorten(line), prefix)).collect()
}

impl Graph {
    pub fn block(&mut self, shape: Shape, lines: impl IntoIterator<Item = impl Into<String>>) -> usize {
        self.blocks.push((shape, lines.into_iter().map(Into::into).collect()));
        self.blocks.len() - 1
    }

    pub fn wire(&mut self, from: usize, to: usize, flow: Flow) {
        self.wires.push((from, to, flow));
    }

    pub fn graphviz(&self) -> String {
        let mut text = "digraph circuit {\n  rankdir=LR;\n  node [fontname=\"Helvetica\", fontsize=11];\n".to_owned();
        for (id, (shape, label)) in self.blocks.iter().enumerate() {
            let style = match shape {
                Shape::Port => "shape=plain".to_owned(),
                Shape::Learner => "shape=box, penwidth=2".to_owned(),
                Shape::OnLosses => format!("shape=box, height=0.3, color=\"{RED}\""),
                Shape::OnDecisions => format!("shape=ellipse, height=0.3, color=\"{BLUE}\""),
            };
            // Graphviz reads entities before escapes, so a backslash has to be doubled as well.
            let label = lines(label, "&").join("\\n").replace("&#92;", "\\\\");
            _ = writeln!(text, "  n{id} [label=\"{label}\", {style}];");
        }
        for (from, to, flow) in &self.wires {
            let color = if matches!(flow, Flow::Loss) { RED } else { BLUE };
            let dashed = if matches!(flow, Flow::Earlier) { ", style=dashed, constraint=false" } else { "" };
            _ = writeln!(text, "  n{from} -> n{to} [color=\"{color}\"{dashed}];");
        }
        text + "}\n"
    }

    pub fn mermaid(&self) -> String {
        let mut text = "flowchart LR\n".to_owned();
        for (id, (shape, label)) in self.blocks.iter().enumerate() {
            let (open, close) = match shape {
                Shape::Port => (">", "]"),
                Shape::Learner => ("[[", "]]"),
                Shape::OnLosses => ("[", "]"),
                Shape::OnDecisions => ("([", "])"),
            };
            _ = writeln!(text, "  n{id}{open}\"{}\"{close}", lines(label, "").join("<br>"));
        }
        for (index, (from, to, flow)) in self.wires.iter().enumerate() {
            let arrow = if matches!(flow, Flow::Earlier) { "-.->" } else { "-->" };
            let color = if matches!(flow, Flow::Loss) { RED } else { BLUE };
            _ = writeln!(text, "  n{from} {arrow} n{to}\n  linkStyle {index} stroke:{color}");
        }
        text
    }
}
