//! Seeded mutations of definitions and game files. None may panic.

use crate::{compiler, gamefile, layout};
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

/// Definitions that use the whole language. The fuzzer starts from them too.
const DEFINITIONS: &str = include_str!("definitions.txt");

const GAMES: [&str; 3] = [
    "EFG 2 R \"\" { \"A\" \"B\" } \"c\" c \"\" 1 \"\" { \"h\" 1/2 \"l\" 0.5 } 3 \"\" { 1 1 } p \"\" 1 1 \"K\" { \"a\" \"b\" } 0 \
     p \"\" 2 1 \"\" { \"c\" \"d\" } 0 t \"\" 1 \"\" { 2 -2 } t \"\" 2 \"\" { 1, -1 } t \"\" 0 p \"\" 1 2 \"é\" { \"a\" } 0 \
     p \"\" 2 1 0 t \"\" 2 t \"\" 1",
    "NFG 1 R \"\" { \"A\" \"B\" } { 2 2 } 1 -1 0 0 2 -2 1e0 -1",
    "NFG 1 R \"\" { \"A\" \"B\" } { { \"a\" \"b\" } { \"c\" } } \"\" { { \"\" 1 -1 } } 1 0",
];

/// Compiles a definition, and says whether it had errors.
fn fails(definition: &TokenStream) -> bool {
    compiler::compile(quote!([circuit_core] #definition)).to_string().contains("compile_error")
}

fn all_tokens(tokens: TokenStream, all: &mut Vec<TokenTree>) {
    for token in tokens {
        if let TokenTree::Group(group) = &token {
            all_tokens(group.stream(), all);
        }
        all.push(token);
    }
}

fn mutate(tokens: TokenStream, pool: &[TokenTree], rng: &mut Rng) -> TokenStream {
    let mut mutated = Vec::new();
    for token in tokens {
        let other = pool[rng.random_range(0..pool.len())].clone();
        match (rng.random_range(0..120), token) {
            (0, _) => {}
            (1, token) => mutated.extend([other, token]),
            (2, _) => mutated.push(other),
            (3..=15, token) if std::mem::discriminant(&token) == std::mem::discriminant(&other) => mutated.push(other),
            (_, TokenTree::Group(group)) => {
                mutated.push(Group::new(group.delimiter(), mutate(group.stream(), pool, rng)).into())
            }
            (_, token) => mutated.push(token),
        }
    }
    mutated.into_iter().collect()
}

#[test]
fn mutated_definitions_never_panic() {
    let definitions: Vec<TokenStream> = DEFINITIONS.lines().map(|line| line.parse().unwrap()).collect();
    let mut pool = Vec::new();
    all_tokens(
        "0 1e999 99999999999999999999999999999999999999999 0x10 '\\0' \"\" r#fn _ () [] {} é".parse().unwrap(),
        &mut pool,
    );
    for definition in &definitions {
        assert!(!fails(definition), "{definition}");
        all_tokens(definition.clone(), &mut pool);
    }
    let mut rng = Rng::seed_from_u64(1);
    let refused = definitions
        .iter()
        .cycle()
        .take(20_000)
        .filter(|&definition| fails(&mutate(definition.clone(), &pool, &mut rng)));
    assert!((2000..19_000).contains(&refused.count()), "the mutations reach both outcomes");
}

#[test]
fn mutated_games_never_panic() {
    let (mut rng, mut read) = (Rng::seed_from_u64(2), 0);
    let odd = [
        "0",
        "1",
        "2",
        "-1",
        "4294967295",
        "1e308",
        "{",
        "}",
        "\"",
        "\\",
        "p",
        "t",
        "c",
        "\n",
        "\0",
        "\u{a0}",
        "£",
        "",
    ];
    for game in GAMES.iter().cycle().take(60_000) {
        let mut words: Vec<&str> = game.split(' ').collect();
        for _ in 0..rng.random_range(1..3) {
            let (at, other) = (rng.random_range(0..words.len()), rng.random_range(0..words.len()));
            words[at] = if rng.random() { words[other] } else { odd[other % odd.len()] };
        }
        let mut bytes = words.join(" ").into_bytes();
        match (rng.random_range(0..8), rng.random_range(0..bytes.len())) {
            (0, at) => bytes.truncate(at),
            (1, at) => bytes[at] = rng.random(),
            _ => {}
        }
        if let Ok(form) = gamefile::read(&bytes) {
            let game = layout::Game::new(form);
            match &game.products {
                Some([first, second]) => assert!(first.largest() == second.largest(), "both players see one matrix"),
                None => assert!(game.losses().len() >= game.form.players(), "each player has an empty sequence"),
            }
            read += 1;
        }
    }
    assert!((2000..58_000).contains(&read), "the mutations reach both outcomes");
}

#[test]
fn huge_definitions_are_refused_without_overflowing_the_stack() {
    let nested = |open: &str, close: &str, n: usize| format!("{}simplex(2){}", open.repeat(n), close.repeat(n));
    let number = |before: &str, after: &str, n: usize| format!("interval({}1{}, 2)", before.repeat(n), after.repeat(n));
    let mut definitions = vec![nested("hull(", ")", 500), nested("rm on ", "", 100_000)];
    for n in [90, 390, 5000] {
        let chains = ["- ", "& ", "|a, b| ", "return ", "a = ", "a..", "A::<B, ", "if a {1} else ", "1 + "];
        definitions.extend(chains.map(|before| number(before, "", n)));
        definitions.extend([".a", "()", "[0]", " as A", "?"].map(|after| number("", after, n)));
        definitions.push(format!("intersect(simplex(2), {}x[0] <= 1)", "x[1] + ".repeat(n)));
    }
    definitions.push(nested("intersect(simplex(2), ", " ?)", 38));
    // The compiler gives a macro this much stack.
    let thread = std::thread::Builder::new().stack_size(8 << 20);
    let refused = thread.spawn(move || definitions.iter().filter(|text| fails(&text.parse().unwrap())).count());
    assert!(refused.unwrap().join().unwrap() >= 17);
}
