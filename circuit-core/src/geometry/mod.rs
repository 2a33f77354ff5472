//! Best responses, projections and the mending of averages, on the shapes that several sets share.

mod blend;
mod cuboid;
mod graph;
mod parts;
pub mod subsets;
pub mod treeplex;
pub mod wolfe;

pub use blend::{blend_radius, blended, mend_blend};
pub use cuboid::{bound_on_box, project_on_box, respond_on_box};
pub use graph::{Edge, Graph};
pub use parts::{price_blended, split_optimum};
