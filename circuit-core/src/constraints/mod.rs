//! Constraints, and the region of a set that meets them.

mod extras;
mod frame;
mod linear;
mod mend;
mod multiplier;
mod narrow;
mod region;
mod row;
mod rows;

pub use extras::{Extras, Function, Inside, Within};
pub use linear::{Linear, LinearRows, View};
pub use multiplier::{FixedPenalty, Learned, Market, Multiplier, Penalty};
pub use region::{Region, Sizes};
pub use row::{Row, lenience};
pub use rows::Rows;
