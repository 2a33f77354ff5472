//! Constraints, as a user states them: linear rows, convex functions and convex sets.

mod extras;
#[cfg(feature = "alloc")]
mod filter;
mod kind;
mod linear;
mod norm;
mod row;
mod saved;
mod written;

pub use extras::{Extras, Function, Inside, Within};
#[cfg(feature = "alloc")]
pub use filter::{find_conflict, spans_of};
pub use kind::RowKind;
pub use linear::{Linear, LinearRows, RowPlace, View};
pub use norm::{Norm, Norm1, sign};
pub use row::{Reading, Row, lenience};
pub use saved::PersistExtras;
pub use written::{AsWritten, Form, Written};
