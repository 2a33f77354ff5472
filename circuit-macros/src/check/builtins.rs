//! The built-in learners. A new one is a row here, and a `Rule` in `circuit-core`.

use super::Range;
use crate::report::list;
use proc_macro2::TokenStream;
use quote::quote;

/// A row of the table.
pub struct Builtin {
    /// Its name, and then any others.
    pub names: &'static [&'static str],
    /// A user gives all of these, or none.
    pub parameters: &'static [Parameter],
    /// Whether it has an `optimistic` form.
    pub optimistic: bool,
    /// Whether it learns on intervals, boxes and balls too, as a `Descent`.
    pub bodies: bool,
    /// The narrowest storage that it runs on.
    pub storage: Storage,
    /// The rule's type.
    pub rule: fn(Generics<'_>) -> TokenStream,
}

/// The option `storage` of a game on the heap, from the widest on.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Storage {
    Full,
    /// It has no room for a sum of squares.
    Packed,
    /// Nor for a play, which has to be the positive regrets.
    Compact,
}

/// One of a learner's numbers.
pub struct Parameter {
    /// The rule's field, and the name in the manual.
    pub field: &'static str,
    /// What an error calls it.
    pub what: &'static str,
    pub range: Range,
    /// Its value if none is given. Without one, the rule gets `()`.
    pub default: Option<f64>,
}

/// What a rule's type is made from.
pub struct Generics<'a> {
    pub scalar: &'a TokenStream,
    /// The type of each parameter.
    pub numbers: &'a [TokenStream],
    pub optimistic: bool,
}

const PLAIN: Builtin = Builtin {
    names: &[],
    parameters: &[],
    optimistic: false,
    bodies: false,
    storage: Storage::Full,
    rule: |_| quote!(),
};
const STEP: Parameter = Parameter { field: "step", what: "a step", range: Range::Positive, default: None };
const ALPHA: Parameter = Parameter { field: "alpha", what: "alpha", range: Range::Any, default: None };
const BETA: Parameter = Parameter { field: "beta", what: "beta", range: Range::Any, default: None };
const SHARE: Parameter =
    Parameter { field: "share", what: "the prediction's share", range: Range::NonNegative, default: None };

pub const BUILTINS: &[Builtin] = &[
    Builtin { names: &["rm", "cfr"], storage: Storage::Compact, rule: |_| quote!(Rm), ..PLAIN },
    Builtin { names: &["rm+", "cfr+"], storage: Storage::Compact, rule: |_| quote!(RmPlus), ..PLAIN },
    Builtin {
        names: &["dcfr"],
        storage: Storage::Compact,
        parameters: &[Parameter { default: Some(1.5), ..ALPHA }, Parameter { default: Some(0.0), ..BETA }],
        rule: |Generics { scalar, numbers, .. }| quote!(Dcfr<#scalar, #(#numbers,)* ()>),
        ..PLAIN
    },
    Builtin {
        names: &["pdcfr"],
        storage: Storage::Packed,
        parameters: &[
            Parameter { default: Some(1.2), ..ALPHA },
            Parameter { default: Some(0.5), ..BETA },
            Parameter { default: Some(0.2), ..SHARE },
        ],
        rule: |Generics { scalar, numbers, .. }| quote!(Dcfr<#scalar, #(#numbers),*>),
        ..PLAIN
    },
    Builtin { names: &["prm+", "pcfr+"], storage: Storage::Packed, rule: |_| quote!(Predictive<1>), ..PLAIN },
    Builtin { names: &["sapcfr+"], storage: Storage::Packed, rule: |_| quote!(Predictive<3>), ..PLAIN },
    Builtin {
        names: &["pdcfr+"],
        storage: Storage::Packed,
        parameters: &[Parameter { default: Some(1.7), ..ALPHA }, Parameter { default: Some(1.0 / 3.0), ..SHARE }],
        rule: |Generics { scalar, numbers, .. }| quote!(PdcfrPlus<#scalar, #(#numbers),*>),
        ..PLAIN
    },
    Builtin { names: &[ANCHORED], rule: |Generics { scalar, .. }| quote!(Anchored<#scalar>), ..PLAIN },
    Builtin {
        names: &["hedge"],
        parameters: &[STEP],
        optimistic: true,
        rule: |Generics { numbers, optimistic, .. }| quote!(Hedge<#(#numbers,)* #optimistic>),
        ..PLAIN
    },
    Builtin {
        names: &["ogd"],
        storage: Storage::Full,
        parameters: &[STEP],
        optimistic: true,
        bodies: true,
        rule: |Generics { numbers, optimistic, .. }| quote!(Ogd<#(#numbers,)* #optimistic>),
    },
    Builtin { names: &["tsallis"], rule: |_| quote!(Tsallis), ..PLAIN },
    // A bandit gives it a type of its own.
    Builtin { names: &[MAILLARD], rule: |_| quote!(Tsallis), ..PLAIN },
];

/// The learner of an interval, a box or a ball in a game that names none. No name leads to this row.
pub const ON_BODIES_IN_GAMES: Builtin =
    Builtin { names: &["optimistic ogd"], bodies: true, rule: |_| quote!(Ogd<(), true, true>), ..PLAIN };

/// The learner in a game of any sum, as Xu and others published it. Simultaneous updates need the whole prediction. No name leads to this row.
pub const IN_GENERAL_GAMES: Builtin = Builtin {
    names: &["pdcfr+(2.3, 1)"],
    parameters: &[Parameter { default: Some(2.3), ..ALPHA }, Parameter { default: Some(1.0), ..SHARE }],
    rule: |Generics { scalar, numbers, .. }| quote!(PdcfrPlus<#scalar, #(#numbers),*>),
    ..PLAIN
};

/// The learner under `storage = compact`: `pdcfr` without its prediction. No name leads to this row.
pub const IN_COMPACT_GAMES: Builtin = Builtin {
    names: &["pdcfr(1.2, 0.5, 0)"],
    parameters: &[
        Parameter { default: Some(1.2), ..ALPHA },
        Parameter { default: Some(0.5), ..BETA },
        Parameter { default: Some(0.0), ..SHARE },
    ],
    storage: Storage::Compact,
    rule: |Generics { scalar, numbers, .. }| quote!(Dcfr<#scalar, #(#numbers),*>),
    ..PLAIN
};

/// The learner that a game moves to its average.
pub const ANCHORED: &str = "anchored";

/// The learner that only a bandit has.
pub const MAILLARD: &str = "maillard";

/// The learners that run where a definition names none.
pub const ON_SIMPLEXES: &str = "rm+";
pub const IN_GAMES: &str = "pdcfr+";
pub const IN_WRITTEN_GAMES: &str = "pdcfr";
pub const IN_BANDITS: &str = "tsallis";
pub const ON_BODIES: &str = "ogd";

/// The row with this name.
pub fn find(name: &str) -> Option<&'static Builtin> {
    BUILTINS.iter().find(|builtin| builtin.names.contains(&name))
}

/// The names of the learners that pass a test, as a list in words.
pub fn listed(test: impl Fn(&Builtin) -> bool) -> String {
    list(BUILTINS.iter().filter(|row| test(row)).map(|row| format!("`{}`", row.names[0])))
}
