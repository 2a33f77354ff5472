//! What is done by a walk over a circuit's parts, a file each.
//!
//! A visitor enters only the parts whose facts promise it work, so the rest cost no code.

mod change;
mod charge;
mod forgetting;
#[cfg(feature = "alloc")]
mod locks;
mod multipliers;
mod pace;
mod pin;
mod recenter;
mod restart;
mod stalls;
mod track;
mod user_learners;
mod violation;
mod weigh;

pub use change::{change, regrets, rescale};
pub use charge::charge_actions;
pub use forgetting::forgetting;
#[cfg(feature = "alloc")]
pub use locks::{add_locks, added_locks, check_locks};
pub use multipliers::multipliers;
pub use pace::pace;
pub use pin::pin;
pub use recenter::recenter;
pub use restart::restart;
pub use stalls::stalls;
pub use track::track;
pub use user_learners::{Refusal, check, commit, withhold};
pub use violation::violation;
pub use weigh::{Penalties, weigh};
