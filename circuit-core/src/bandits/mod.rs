//! Learning from the losses of the played actions alone.
//!
//! ```text
//! loss ─▶ estimate ─▶ [ set ] ─ x ─▶ explore ─ p ─▶ draw ─┬─▶ actions
//!             ▲                                           │
//!             └────────────────── pick ◀──────────────────┘
//! ```
//!
//! The `choices` say what a draw is, and the `method` how to estimate and to explore. The set is an ordinary circuit.

mod adaptive;
mod arms;
mod bandit;
mod choices;
mod coins;
mod drawn;
mod effects;
mod exploring;
mod floors;
mod importance_weighted;
mod maillard;
mod method;
mod pick;
#[cfg(feature = "serde")]
mod serialize;
mod tsallis_inf;

pub use adaptive::Adaptive;
pub use arms::{Arms, Confine};
pub use bandit::Bandit;
pub use choices::{Items, Route, Simplexes};
pub use exploring::Exploring;
pub use importance_weighted::{ImportanceWeighted, LossRange};
pub use maillard::Maillard;
pub use pick::{PathPick, Pick, ProductPick, SubsetPick};
pub use tsallis_inf::TsallisInf;
