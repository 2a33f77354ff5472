//! The manual's code blocks, as doctests.
