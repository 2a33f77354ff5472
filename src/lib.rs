//! The manual's code blocks, as doctests.

#![cfg(doctest)]

macro_rules! pages {
    ($($name:ident $path:literal)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme "../README.md"
    crate_readme "../circuit-core/README.md"
    tutorial "../docs/tutorial.md"
    game_tutorial "../docs/game-tutorial.md"
    terms "../docs/terms.md"
    methods "../docs/methods.md"
    constraints "../docs/constraints.md"
    game_files "../docs/game-files.md"
    portfolio "../docs/portfolio.md"
    checkpoint_format "../docs/checkpoint-format.md"
    language "../docs/language.md"
    choosing "../docs/choosing.md"
    change "../docs/change.md"
    checkpoints "../docs/checkpoints.md"
    bandits "../docs/bandits.md"
    budgets "../docs/budgets.md"
    games "../docs/games.md"
    general_games "../docs/general-games.md"
    written_games "../docs/written-games.md"
    large_games "../docs/large-games.md"
    studying "../docs/studying.md"
    holdem_package "../docs/holdem.md"
    own_types "../docs/own-types.md"
    bare_metal "../docs/bare-metal.md"
    performance "../docs/performance.md"
    architecture "../docs/architecture.md"
}
