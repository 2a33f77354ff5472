//! A written tree with its named subtrees put in place.
//!
//! An argument is read where it is used: as a number, a subtree, or a name such as `first`. A number
//! is worked out once for each call, so that expressions do not grow with the depth of the tree.

use super::amounts::{Amount, Amounts, Role};
use super::{Checker, Range, mentions};
use crate::layout::{self, DEEPEST, LARGEST};
use crate::report::{counted, suggest};
use crate::syntax::{Argument, Branch, CHANCE, PARTS, Subtree, Tree, name_of};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use syn::Ident;
use syn::ext::IdentExt;

/// A tree whose numbers are places among those of its [`Amounts`].
pub type Public = layout::Public<usize>;

/// The most `reveal`s on a path, as in `circuit-core`.
const MOST_REVEALS: usize = 8;

/// A tree, written out.
pub struct Expanded {
    pub root: Public,
    pub amounts: Amounts,
    /// The first `showdown` and the first `reveal`.
    pub showdown: Option<Span>,
    pub reveal: Option<Span>,
}

/// The inside of one call.
struct Frame<'s> {
    /// How many of the subtrees it may use.
    visible: usize,
    parameters: Vec<Given<'s>>,
}

struct Given<'s> {
    name: &'s Ident,
    argument: &'s Argument,
    /// Where the argument was written.
    frame: Rc<Frame<'s>>,
    number: OnceCell<Option<Amount>>,
}

/// What a name stands for.
enum Meaning<'s> {
    Mover(usize),
    Leaf { showdown: bool },
    Reveal,
    Chance,
    Subtree(usize),
    Tree(&'s Tree, Rc<Frame<'s>>),
}

/// How far a path has come.
#[derive(Clone, Copy, Default)]
struct Depth {
    steps: usize,
    reveals: usize,
}

struct Expander<'c, 'a, 's> {
    checker: &'c mut Checker<'a>,
    subtrees: &'s [Subtree],
    places: HashMap<&'s Ident, usize>,
    /// The subtrees in which a mistake has been reported.
    failed: HashSet<usize>,
    steps: usize,
    /// Whether a limit has been reported, which ends the expansion.
    stopped: bool,
    done: Expanded,
}

const BROKEN: Public = Public::Leaf { showdown: false, amount: 0, extra: None };

impl Checker<'_> {
    /// Writes out a tree. Its numbers are read with the operand in hand.
    pub(super) fn expand(&mut self, subtrees: &[Subtree], root: &Tree) -> Expanded {
        let mut places = HashMap::new();
        for (place, Subtree { name, parameters, .. }) in subtrees.iter().enumerate() {
            if PARTS.iter().any(|part| name == part) {
                self.errors
                    .at(name.span(), format!("`{name}` is a part of the language; give the subtree another name"));
            } else if *places.entry(name).or_insert(place) != place {
                self.errors.at(name.span(), format!("there is already a subtree `{name}`"));
            }
            for (_, twice) in parameters.iter().enumerate().filter(|&(at, name)| parameters[..at].contains(name)) {
                self.errors.at(twice.span(), format!("the parameter `{twice}` is declared twice"));
            }
            for upper in parameters.iter().filter(|name| name.unraw().to_string().starts_with(char::is_uppercase)) {
                self.errors.at(
                    upper.span(),
                    "write a parameter's name in lower case, so that it cannot clash with a constant",
                );
            }
        }
        let done = Expanded { root: BROKEN, amounts: Amounts::default(), showdown: None, reveal: None };
        let mut expander =
            Expander { checker: self, subtrees, places, failed: HashSet::new(), steps: 0, stopped: false, done };
        let outside = Rc::new(Frame { visible: subtrees.len(), parameters: Vec::new() });
        let expanded = Expanded { root: expander.tree(root, &outside, Depth::default()), ..expander.done };
        if self.errors.count() == 0 {
            self.refuse_unused(subtrees, root);
        }
        expanded
    }

    /// What is never used is never checked, and most likely forgotten.
    fn refuse_unused(&mut self, subtrees: &[Subtree], root: &Tree) {
        let mut used = HashSet::new();
        root.names(&mut used);
        for Subtree { name, parameters, body } in subtrees.iter().rev() {
            let mut inside = HashSet::new();
            body.names(&mut inside);
            let unused_parameters = parameters.iter().filter(|parameter| !inside.remove(*parameter));
            for unused in unused_parameters.chain(Some(name).filter(|name| !used.contains(*name))) {
                if !unused.to_string().starts_with('_') {
                    self.errors
                        .at(unused.span(), format!("`{unused}` is never used; if that is meant, call it `_{unused}`"));
                }
            }
            used.extend(inside);
        }
    }
}

impl Tree {
    /// Adds every name that it mentions, but for those of actions.
    fn names(&self, found: &mut HashSet<Ident>) {
        match self {
            Self::Choice(name, actions) => {
                found.insert(name.clone());
                for Branch { probability, tree, .. } in actions {
                    probability.iter().for_each(|probability| add_names(probability.number.to_token_stream(), found));
                    tree.names(found);
                }
            }
            Self::Call(name, arguments) => {
                found.insert(name.clone());
                for Argument { tree, number, .. } in arguments.iter().flatten() {
                    match tree {
                        Some(tree) => tree.names(found),
                        None => add_names(number.to_token_stream(), found),
                    }
                }
            }
            Self::Broken => {}
        }
    }
}

fn add_names(tokens: TokenStream, found: &mut HashSet<Ident>) {
    for token in tokens {
        match token {
            TokenTree::Ident(name) => _ = found.insert(name),
            TokenTree::Group(group) => add_names(group.stream(), found),
            _ => {}
        }
    }
}

impl Argument {
    fn span(&self) -> Span {
        match (&self.number, &self.tree) {
            (Some(number), _) => syn::spanned::Spanned::span(number),
            (None, Some(Tree::Choice(name, _) | Tree::Call(name, _))) => name.span(),
            _ => Span::call_site(),
        }
    }
}

impl<'s> Expander<'_, '_, 's> {
    fn fail(&mut self, span: Span, message: impl std::fmt::Display) -> Public {
        self.checker.errors.at(span, message);
        BROKEN
    }

    fn stop(&mut self, span: Span, message: String) -> Public {
        self.stopped = true;
        self.fail(span, message)
    }

    fn meaning(&mut self, name: &'s Ident, frame: &Rc<Frame<'s>>) -> Option<Meaning<'s>> {
        if let Some(given) = frame.parameters.iter().find(|given| given.name == name) {
            return match &given.argument.tree {
                Some(Tree::Call(inner, None)) => self.meaning(inner, &given.frame),
                Some(tree) => Some(Meaning::Tree(tree, given.frame.clone())),
                None => {
                    self.fail(given.argument.span(), format!("expected a tree, since `{name}` is used as one"));
                    None
                }
            };
        }
        let (word, place) = (name.to_string(), self.places.get(name).copied());
        let message = match (word.as_str(), place) {
            ("first" | "second", _) => return Some(Meaning::Mover(usize::from(word == "second"))),
            ("pay" | "showdown", _) => return Some(Meaning::Leaf { showdown: word == "showdown" }),
            ("reveal", _) => return Some(Meaning::Reveal),
            (_, Some(place)) if place < frame.visible => return Some(Meaning::Subtree(place)),
            (_, Some(place)) if place == frame.visible => format!("`{word}` cannot contain itself: a tree has to end"),
            (_, Some(_)) => format!("`{word}` is defined further down; move its `let` before this one"),
            (CHANCE, None) => return Some(Meaning::Chance),
            ("deal" | "types", None) => format!("`{word}` stands once, before the tree"),
            _ => {
                let subtrees = self.subtrees[..frame.visible].iter().map(|subtree| &subtree.name);
                let own: Vec<String> =
                    subtrees.chain(frame.parameters.iter().map(|given| given.name)).map(Ident::to_string).collect();
                let names: Vec<&str> =
                    PARTS.iter().copied().chain([CHANCE]).chain(own.iter().map(String::as_str)).collect();
                format!("unknown subtree `{word}`; {}", suggest(&word, "names here", &names))
            }
        };
        self.fail(name.span(), message);
        None
    }

    fn tree(&mut self, tree: &'s Tree, frame: &Rc<Frame<'s>>, depth: Depth) -> Public {
        let (Tree::Choice(name, _) | Tree::Call(name, _), false) = (tree, self.stopped) else { return BROKEN };
        let (span, depth) = (name.span(), Depth { steps: depth.steps + 1, ..depth });
        self.steps += 1;
        if depth.steps > DEEPEST {
            return self.stop(span, format!("the tree is more than {DEEPEST} moves and calls deep"));
        } else if self.steps > LARGEST {
            return self.stop(span, format!("the tree has more than {LARGEST} moves, leaves and calls"));
        }
        let Some(meaning) = self.meaning(name, frame) else { return BROKEN };
        let arguments = match (tree, &meaning) {
            (Tree::Choice(_, actions), &Meaning::Mover(player)) => return self.choice(player, actions, frame, depth),
            (Tree::Choice(_, outcomes), Meaning::Chance) => return self.chance(span, outcomes, frame, depth),
            (Tree::Call(_, arguments), _) => arguments.as_deref().unwrap_or_default(),
            _ => {
                return self.fail(span, format!("only `first`, `second` and `chance` choose; `{name}` takes no `=>`"));
            }
        };
        let is_raked =
            matches!((&meaning, arguments), (Meaning::Leaf { showdown: true }, [Argument { rake: None, .. }, _]));
        if let Some(span) = arguments.iter().find_map(|argument| argument.rake).filter(|_| !is_raked) {
            return self.fail(
                span,
                "only a showdown has a rake; write `showdown(amount, rake = chips)`, or `pay(first, second)`",
            );
        }
        match (meaning, arguments) {
            (Meaning::Mover(_), _) => {
                self.fail(span, format!("a player needs actions; write `{name}(action => tree, ...)`"))
            }
            (Meaning::Chance, _) => {
                self.fail(span, format!("chance needs outcomes; write `{name}(rain: 0.3 => tree, ...)`"))
            }
            (Meaning::Leaf { showdown }, [amount]) => self.leaf(span, showdown, (amount, None), frame),
            (Meaning::Leaf { showdown }, [amount, extra]) if showdown == extra.rake.is_some() => {
                self.leaf(span, showdown, (amount, Some(extra)), frame)
            }
            (Meaning::Leaf { showdown: true }, _) => {
                self.fail(span, "write `showdown(amount)`, or `showdown(amount, rake = chips)`")
            }
            (Meaning::Leaf { .. }, _) => {
                self.fail(span, "write `pay(amount)`, or `pay(first, second)` with what each player wins")
            }
            (Meaning::Reveal, _) if depth.reveals == MOST_REVEALS => {
                self.stop(span, format!("a path has at most {MOST_REVEALS} `reveal`s"))
            }
            (Meaning::Reveal, [Argument { tree: Some(tree), .. }]) => {
                self.done.reveal.get_or_insert(span);
                Public::Reveal(Box::new(self.tree(tree, frame, Depth { reveals: depth.reveals + 1, ..depth })))
            }
            (Meaning::Reveal, _) => self.fail(span, format!("write `{name}(tree)`, with what follows the card")),
            (Meaning::Tree(tree, frame), []) => self.tree(tree, &frame, depth),
            (Meaning::Tree(..), _) => self.fail(span, format!("`{name}` is a whole tree here, and takes no arguments")),
            (Meaning::Subtree(place), _) => self.call(span, place, arguments, frame, depth),
        }
    }

    /// A branch's name, which has to differ from the `names` before it.
    fn name(&mut self, branch: &Branch, what: &str, names: &mut HashSet<String>) -> String {
        let name = branch.name.unraw().to_string();
        if !names.insert(name.clone()) {
            self.fail(branch.name.span(), format!("this move already has an {what} `{name}`"));
        }
        name
    }

    fn choice(&mut self, player: usize, written: &'s [Branch], frame: &Rc<Frame<'s>>, depth: Depth) -> Public {
        let (mut actions, mut names) = (Vec::new(), HashSet::new());
        for branch in written {
            if let Some(probability) = &branch.probability {
                self.fail(probability.span(), "only `chance` has probabilities; to fix a player's, use a lock");
            }
            actions.push((self.name(branch, "action", &mut names), self.tree(&branch.tree, frame, depth)));
        }
        Public::Move { player, actions }
    }

    fn chance(&mut self, span: Span, written: &'s [Branch], frame: &Rc<Frame<'s>>, depth: Depth) -> Public {
        let (mut outcomes, mut names, mut total) = (Vec::new(), HashSet::new(), Some(0.0));
        for branch in written {
            let name = self.name(branch, "outcome", &mut names);
            let Some(probability) = &branch.probability else {
                return self
                    .fail(branch.name.span(), format!("an outcome needs its probability, as in `{name}: 0.5 => ..`"));
            };
            let Some(place) = self.keep(probability, ("a probability", Range::NonNegative), frame) else {
                return BROKEN;
            };
            total = if let Amount::Literal(value) = self.done.amounts.numbers[place] {
                total.map(|total| total + value)
            } else {
                None
            };
            outcomes.push((name, place, self.tree(&branch.tree, frame, depth)));
        }
        match total.filter(|total: &f64| (total - 1.0).abs() > 1e-6) {
            Some(total) => {
                self.fail(span, format!("the probabilities must add up to 1, but these add up to {}", total as f32))
            }
            None => Public::Chance(outcomes),
        }
    }

    fn call(
        &mut self,
        span: Span,
        place: usize,
        arguments: &'s [Argument],
        frame: &Rc<Frame<'s>>,
        depth: Depth,
    ) -> Public {
        let Subtree { name, parameters, body } = &self.subtrees[place];
        if self.failed.contains(&place) || matches!(body, Tree::Broken) {
            return BROKEN;
        }
        if arguments.len() != parameters.len() {
            let (wanted, names) = (counted(parameters.len(), "argument"), parameters.iter().map(Ident::to_string));
            let usage =
                if parameters.is_empty() { String::new() } else { format!("({})", Vec::from_iter(names).join(", ")) };
            return self.fail(
                span,
                format!("`{name}` takes {wanted}, and has {} here; write `{name}{usage}`", arguments.len()),
            );
        }
        let given = |(name, argument)| Given { name, argument, frame: frame.clone(), number: OnceCell::new() };
        let inside = Frame { visible: place, parameters: parameters.iter().zip(arguments).map(given).collect() };
        let errors = self.checker.errors.count();
        let tree = self.tree(body, &Rc::new(inside), depth);
        if self.checker.errors.count() > errors {
            self.failed.insert(place);
        }
        tree
    }

    fn leaf(
        &mut self,
        span: Span,
        showdown: bool,
        (amount, extra): (&'s Argument, Option<&'s Argument>),
        frame: &Rc<Frame<'s>>,
    ) -> Public {
        let Some(amount) = self.keep(amount, ("an amount", Range::Any), frame) else { return BROKEN };
        if showdown {
            self.done.showdown.get_or_insert(span);
        }
        let role = if showdown { ("a rake", Range::NonNegative) } else { ("an amount", Range::Any) };
        Public::Leaf { showdown, amount, extra: extra.and_then(|extra| self.keep(extra, role, frame)) }
    }

    /// Makes an argument one of the tree's numbers, and returns its place.
    fn keep(&mut self, argument: &'s Argument, role: (&'static str, Range), frame: &Rc<Frame<'s>>) -> Option<usize> {
        let number = self.number(argument, Some(role), frame)?;
        self.done.amounts.numbers.push(number);
        Some(self.done.amounts.numbers.len() - 1)
    }

    /// An argument as a number.
    fn number(&mut self, argument: &'s Argument, role: Role, frame: &Rc<Frame<'s>>) -> Option<Amount> {
        let named = if let Some(Tree::Call(name, _)) = &argument.tree { Some(name) } else { None };
        let is_variable = |name: &Ident| {
            frame.parameters.iter().any(|given| given.name == name)
                || self.checker.mentions_parameter(name.to_token_stream())
        };
        let is_tree = named.is_some_and(|name| {
            (self.places.contains_key(name) || PARTS.iter().any(|part| name == part)) && !is_variable(name)
        });
        let Some(expr) = argument.number.as_ref().filter(|_| !is_tree) else {
            self.fail(argument.span(), "expected a number, found a tree");
            return None;
        };
        let mut bound = Vec::new();
        for given in
            frame.parameters.iter().filter(|given| mentions(expr.to_token_stream(), &|name, _| name == given.name))
        {
            let number = given.number.get_or_init(|| self.number(given.argument, None, &given.frame));
            bound.push((given.name.clone(), (*number)?));
        }
        match bound[..] {
            [(ref name, number)] if role.is_none() && name_of(expr) == Some(name) => Some(number),
            _ => self.done.amounts.evaluate(self.checker, (expr, role), &bound),
        }
    }
}
