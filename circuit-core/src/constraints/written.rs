//! The constraints in the user's own words.

use crate::given::{Constant, Literal};

/// One comparison, function or set, as it is written.
pub struct Written {
    /// Its text.
    pub text: &'static str,
    /// What it has become.
    pub form: Form,
}

/// What a [`Written`] constraint has become.
#[derive(Clone, Copy)]
pub enum Form {
    /// The next row.
    Row,
    /// The next rows, of which it has this many.
    Rows(usize),
    /// The next function or set.
    Extra,
    /// Locks that the treeplex below keeps.
    Locks,
}

/// A type that stands for some constraints' texts, or `()` for none.
pub trait AsWritten {
    /// The texts.
    const WRITTEN: &'static [Written];
}

impl AsWritten for () {
    const WRITTEN: &'static [Written] = &[];
}

impl<P: Constant<K, Value = [Written]>, const K: usize> AsWritten for Literal<P, K> {
    const WRITTEN: &'static [Written] = P::VALUE;
}
