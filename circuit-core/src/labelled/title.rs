//! The keys of information sets and actions in a map. Where labels are missing or repeated, all keys of that map begin
//! with the number, so none is lost.

use super::strategy::InfosetStrategy;
use crate::node::Names;
use crate::scalar::Real;
#[cfg(feature = "alloc")]
use alloc::{string::String, string::ToString, vec::Vec};
use core::fmt::{self, Display};

/// A label, with a number before it if it needs one.
fn title(number: Option<usize>, label: impl Display, is_blank: bool) -> impl Display {
    fmt::from_fn(move |f| match number {
        None => label.fmt(f),
        Some(number) if is_blank => number.fmt(f),
        Some(number) => write!(f, "{number} {label}"),
    })
}

impl<'a, T: Real> InfosetStrategy<'a, T> {
    /// Its key.
    pub(super) fn title(&self) -> impl Display + use<'a, T> {
        let is_distinct = matches!(self.set.names, Names::File(labels, _) if labels.distinct);
        title((!is_distinct).then_some(self.number()), self.name(), self.label().is_empty())
    }

    /// Those of its actions.
    pub(super) fn action_titles(&self) -> impl Iterator<Item = impl Display + use<T>> + use<T> {
        let is_new = |(place, label): (usize, &str)| {
            !label.is_empty() && self.labels().take(place).all(|earlier| earlier != label)
        };
        let is_distinct = self.labels().enumerate().all(is_new);
        self.labels()
            .zip(1..)
            .map(move |(label, number)| title((!is_distinct).then_some(number), label, label.is_empty()))
    }

    /// Its key, as a string.
    #[cfg(feature = "alloc")]
    pub(crate) fn key(&self) -> String {
        self.title().to_string()
    }

    /// Those of its actions, likewise.
    #[cfg(feature = "alloc")]
    pub(crate) fn action_keys(&self) -> Vec<String> {
        self.action_titles().map(|title| title.to_string()).collect()
    }
}
