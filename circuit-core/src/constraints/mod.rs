//! Constraints, and the region of a set that meets them.

mod extras;
mod linear;
mod region;
mod rows;

pub use extras::{Extras, Function, Inside, Within};
pub use linear::{Linear, LinearRows, View};
pub use region::Region;
pub use rows::Rows;
