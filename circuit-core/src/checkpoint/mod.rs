//! Saving what a circuit has learned, and restoring it. `docs/checkpoint-format.md` specifies the bytes.
//!
//! Each part lists its fields once, in [`Persist::transfer`]. The [`Archive`] decides what becomes of them: one
//! pass measures, one writes, one checks and one loads. So nothing is loaded until all has been found sound.

mod archive;
mod fields;
mod frame;
mod io;
mod order;
mod own;
mod part;
mod public;

pub use archive::Archive;
pub use fields::mix;
pub use fields::{COUNT, Span, WORD, pattern};
#[cfg(feature = "alloc")]
pub use frame::measure;
pub use frame::{FRAME, restore, save};
pub use io::{restore_from, save_to};
pub use order::{Order, in_order};
pub use own::{OWN, transfer_own};
pub use part::{HEAD, Kind, Persist, Site};
pub use public::{Checkpoint, framed};
