//! Draws a circuit as the paper does: losses flow in on the left, and decisions out on the right.

use super::graph::{Flow, Graph, Shape};
use crate::check::{
    BanditMethod, Body, Circuit, Constrained, File, Game, Kind, Learner, Method, Node, Private, Rule, Updates, Written,
};
use crate::report::counted;
use quote::ToTokens;

/// A treeplex with more information sets than this is one box.
const MOST_INFOSETS: usize = 12;

/// The blocks at which a part takes its loss and gives its decision.
type Ports = (usize, usize);

pub fn draw(circuit: &Circuit<'_>) -> Graph {
    let mut graph = Graph::default();
    match &circuit.body {
        Some(Body::Set(node)) => {
            let inside = graph.node(node);
            graph.around(&[inside], (Shape::Port, "loss"), (Shape::Port, "decision"));
        }
        Some(Body::Game(game)) => graph.game(game),
        Some(Body::GeneralGame(game)) => {
            let ((payoffs, plays), _) = graph.construction(&game.players, "payoffs", "joint play");
            graph.wire(plays, payoffs, Flow::Earlier);
        }
        Some(Body::Bandit(bandit)) => {
            let inside = graph.node(&bandit.set);
            let draw = if bandit.method == BanditMethod::Exploring { "explore\nand draw" } else { "draw" };
            let (estimate, draw) = graph.around(&[inside], (Shape::OnLosses, "estimate"), (Shape::OnDecisions, draw));
            graph.wire(draw, estimate, Flow::Earlier);
            graph.around(&[(estimate, draw)], (Shape::Port, "loss of the pick"), (Shape::Port, "pick"));
        }
        Some(Body::Paced(paced)) => {
            let inside = graph.node(&paced.set);
            let (charge, scale) =
                graph.around(&[inside], (Shape::OnLosses, "ℓ + Σ β c"), (Shape::OnDecisions, "scale to\nthe budgets"));
            graph.wire(scale, charge, Flow::Earlier);
            graph.around(&[(charge, scale)], (Shape::Port, "loss and costs"), (Shape::Port, "decision"));
        }
        Some(Body::RuntimeGame(Some(game))) => {
            let players = [0, 1].map(|player| {
                let inside = graph.node(&game.players[player]);
                graph.player(inside, player, game.regularizers[player].is_some())
            });
            graph.self_play(players, game.updates == Updates::Simultaneous);
        }
        None | Some(Body::RuntimeGame(None)) => {}
    }
    graph
}

impl Graph {
    fn learner(&mut self, set: &str, learner: &str) -> Ports {
        let block = self.block(Shape::Learner, [set, learner].into_iter().filter(|line| !line.is_empty()));
        (block, block)
    }

    /// Feeds the parts from one new block, and gathers their decisions in another.
    fn around(&mut self, parts: &[Ports], before: (Shape, &str), after: (Shape, &str)) -> Ports {
        let (input, output) = (self.block(before.0, [before.1]), self.block(after.0, after.1.lines()));
        for &(loss, decision) in parts {
            self.wire(input, loss, Flow::Loss);
            self.wire(decision, output, Flow::Decision);
        }
        (input, output)
    }

    fn construction<'n>(
        &mut self,
        children: impl IntoIterator<Item = &'n Node>,
        on_loss: &str,
        on_decision: &str,
    ) -> (Ports, Vec<Ports>) {
        let parts: Vec<Ports> = children.into_iter().map(|child| self.node(child)).collect();
        (self.around(&parts, (Shape::OnLosses, on_loss), (Shape::OnDecisions, on_decision)), parts)
    }

    /// Adds the mixer of a hull or an information set.
    fn mix(&mut self, (ports, parts): (Ports, Vec<Ports>), title: &str, mixer: &Learner) -> Ports {
        let (values, (mixer, _)) = (self.block(Shape::OnLosses, ["ℓ(xᵢ)"]), self.learner(title, &mixer.name));
        self.wire(ports.0, values, Flow::Loss);
        parts.iter().for_each(|part| self.wire(part.1, values, Flow::Earlier));
        self.wire(values, mixer, Flow::Loss);
        self.wire(mixer, ports.1, Flow::Decision);
        ports
    }

    fn node(&mut self, node: &Node) -> Ports {
        let dim = node.dim.show();
        match &node.kind {
            Kind::Simplex(learner) => {
                let Rule::Swap(rows) = &learner.rule else {
                    return self.learner(&format!("simplex({dim})"), &learner.name);
                };
                let inside = self.learner(&format!("simplex({dim}) for each action"), &rows.name);
                let (share, chain) =
                    self.around(&[inside], (Shape::OnLosses, "xᵢ ℓ"), (Shape::OnDecisions, "swap\nx = Σ xᵢ qᵢ"));
                self.wire(chain, share, Flow::Earlier);
                (share, chain)
            }
            Kind::Subsets { learner, count } => {
                let inside = self.learner(&format!("simplex({dim})"), &learner.name);
                let title = format!("subsets({dim}, {})\nk p, cut to one", count.show());
                let (correct, cut) =
                    self.around(&[inside], (Shape::OnLosses, "ℓ + α (k p − x)"), (Shape::OnDecisions, &title));
                self.wire(cut, correct, Flow::Earlier);
                (correct, cut)
            }
            Kind::Paths { learner, graph, .. } => {
                let inside = self.learner("a simplex at each vertex", &learner.name);
                let title = format!("paths\n{}", counted(graph.edges.len(), "edge"));
                self.around(&[inside], (Shape::OnLosses, "ℓ + what follows"), (Shape::OnDecisions, &title))
            }
            Kind::Estimating(set) => match &set.kind {
                Kind::Subsets { learner, .. } | Kind::Paths { learner, .. } => {
                    self.learner(&format!("cube({dim})"), &learner.name)
                }
                _ => self.node(set),
            },
            Kind::Point(_) => self.learner("point", ""),
            Kind::Cuboid { learner, .. } if dim == "1" => self.learner("interval", &learner.name),
            Kind::Cuboid { learner, .. } => self.learner(&format!("box({dim})"), &learner.name),
            Kind::Ball { learner, .. } => self.learner(&format!("ball({dim})"), &learner.name),
            Kind::Polytope { learner, vertices } => {
                let mixer = self.learner(&format!("simplex({})", vertices.columns.show()), &learner.name);
                self.around(&[mixer], (Shape::OnLosses, "ℓ(vᵢ)"), (Shape::OnDecisions, "polytope\nΣ λᵢ vᵢ"))
            }
            Kind::Product { children, .. } => self.construction(children, "split", "product").0,
            Kind::Repeat { child, copies, .. } => {
                self.construction([&**child], "split", &format!("product\n{} copies", copies.show())).0
            }
            Kind::Minkowski { children, .. } => self.construction(children, "copy", "minkowski\nΣ xᵢ").0,
            Kind::Affine { child, .. } => self.construction([&**child], "Mᵀ ℓ", "affine\nM x + b").0,
            Kind::Hull { mixer, children, .. } => {
                let hull = self.construction(children, "copy", "hull\nΣ λᵢ xᵢ");
                self.mix(hull, &format!("mixer: simplex({})", children.len()), mixer)
            }
            Kind::Infoset { mixer, actions } => {
                let title = actions.iter().map(|action| action.0.as_str()).collect::<Vec<_>>().join(" | ");
                if actions.iter().all(|action| action.1.is_none()) {
                    return self.learner(&title, &mixer.name);
                }
                let infoset =
                    self.construction(actions.iter().filter_map(|action| action.1.as_ref()), "split", "infoset");
                self.mix(infoset, &title, mixer)
            }
            Kind::Treeplex { learner, file, player, .. } => self.treeplex(learner, file, *player),
            Kind::Written { learner, game, player, .. } => self.written(learner, game, *player),
            Kind::Constrained(constrained) => self.constrained(constrained),
            Kind::Named { plugin, .. } => self.learner(&plugin.ty.to_token_stream().to_string(), ""),
            Kind::Broken => self.learner("?", ""),
        }
    }

    fn treeplex(&mut self, learner: &Learner, file: &File, player: usize) -> Ports {
        let (sets, title) = (&file.game.form.infosets[player], format!("treeplex of player {}", player + 1));
        if sets.is_empty() || sets.len() > MOST_INFOSETS {
            let block = self.block(
                Shape::Learner,
                [title, file.name.clone(), counted(sets.len(), "information set"), learner.name.clone()],
            );
            return (block, block);
        }
        let lines = |set: &crate::gamefile::Infoset| {
            [format!("{} {}", set.number, set.label), set.actions.join(" | "), learner.name.clone()]
        };
        let blocks: Vec<Ports> =
            sets.iter().map(|set| self.block(Shape::Learner, lines(set))).map(|block| (block, block)).collect();
        for (set, block) in sets.iter().zip(&blocks).filter(|(set, _)| set.parent != 0) {
            let parent = sets.partition_point(|earlier| earlier.first <= set.parent) - 1;
            self.wire(block.1, blocks[parent].0, Flow::Earlier);
        }
        self.around(&blocks, (Shape::OnLosses, "split"), (Shape::OnDecisions, &title))
    }

    /// A block for each move, which stands for its information sets with every hand and board.
    fn written(&mut self, learner: &Learner, game: &Written, player: usize) -> Ports {
        let title = format!("treeplex of player {}", player + 1);
        let count: usize = game.layout.streets.iter().map(|street| street.rows[player].moves.len()).sum();
        let each = match game.private {
            Private::None => learner.name.clone(),
            Private::Types(_) => format!("{} for each type", learner.name),
            Private::Deal(_) => format!("{} for each hand", learner.name),
        };
        if count == 0 || count > MOST_INFOSETS {
            let block = self.block(Shape::Learner, [title, counted(count, "move"), each]);
            return (block, block);
        }
        // The block of the move that each row of the street in hand belongs to.
        let (mut blocks, mut owners) = (Vec::new(), vec![None]);
        for rows in game.layout.streets.iter().map(|street| &street.rows[player]) {
            owners = rows.entries.iter().map(|&row| owners[row]).collect();
            for chosen in &rows.moves {
                let path = if chosen.path.is_empty() { "at the start" } else { &chosen.path };
                let block = self.block(Shape::Learner, [path, &chosen.actions.join(" | "), &each]);
                owners[chosen.parent].into_iter().for_each(|parent| self.wire(block, parent, Flow::Earlier));
                owners.extend(chosen.actions.iter().map(|_| Some(block)));
                blocks.push((block, block));
            }
        }
        self.around(&blocks, (Shape::OnLosses, "split"), (Shape::OnDecisions, &title))
    }

    fn constrained(&mut self, constrained: &Constrained) -> Ports {
        let (loss, decision) = self.node(&constrained.child);
        let projects = matches!(constrained.method, Method::Project { .. });
        let shown = constrained
            .written
            .iter()
            .take(4)
            .map(|(text, _)| text.as_str())
            .chain(constrained.written.get(4).map(|_| "…"));
        let (correction, output) = if projects {
            let output = self.block(Shape::OnDecisions, ["project onto"].into_iter().chain(shown));
            self.wire(decision, output, Flow::Decision);
            let correction = self.block(Shape::OnLosses, ["ℓ + α (∇d(x) − ∇d([x]))"]);
            self.wire(output, correction, Flow::Earlier);
            (correction, output)
        } else {
            (self.block(Shape::OnLosses, ["ℓ + Σ β ∇g(x)"].into_iter().chain(shown)), decision)
        };
        self.wire(correction, loss, Flow::Loss);
        self.wire(decision, correction, Flow::Earlier);
        (correction, output)
    }

    fn game(&mut self, game: &Game) {
        let [first, second] = [0, 1].map(|player| {
            let inside = self.node(&game.players[player]);
            self.player(inside, player, game.regularizers[player].is_some())
        });
        self.self_play([first, second], game.updates == Updates::Simultaneous);
    }

    /// Gives a player's set its loss and its decision.
    fn player(&mut self, inside: Ports, player: usize, is_regularized: bool) -> Ports {
        let gradient = if is_regularized { [" + ∇d₁", " + ∇d₂"][player] } else { "" };
        let loss = format!("{}{gradient}", ["−A y", "Aᵀ x"][player]);
        self.around(&[inside], (Shape::OnLosses, &loss), (Shape::Port, ["x", "y"][player]))
    }

    fn self_play(&mut self, [first, second]: [Ports; 2], simultaneous: bool) {
        self.wire(first.1, second.0, if simultaneous { Flow::Earlier } else { Flow::Decision });
        self.wire(second.1, first.0, Flow::Earlier);
    }
}
