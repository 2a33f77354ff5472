//! How an information set or an action is named.

use core::fmt;

/// Names an information set or an action: an integer, or a label that is unique.
///
/// An information set's integer is its number in the game file, or else its position from 1 in
/// the circuit's definition. An action's is its position from 1. In a game that is written in the
/// macro, a set goes by its [whole name](crate::InfosetStrategy::name). The trait is sealed.
pub trait Key: Matches {}

/// What a [`Key`] does.
pub trait Matches: Copy {
    /// Its text, if it is a label.
    fn text(&self) -> Option<&str> {
        None
    }

    /// Its value, if it is an integer.
    fn integer(self) -> Option<usize> {
        None
    }
}

/// Whether a key names the thing with this number and label.
pub fn matches(key: impl Key, number: usize, label: &str) -> bool {
    key.integer() == Some(number) || key.text() == Some(label)
}

impl Key for &str {}
impl Matches for &str {
    fn text(&self) -> Option<&str> {
        Some(self)
    }
}

#[cfg(feature = "alloc")]
impl Key for &alloc::string::String {}
#[cfg(feature = "alloc")]
impl Matches for &alloc::string::String {
    fn text(&self) -> Option<&str> {
        Some(self)
    }
}

macro_rules! integer_keys {
    ($($Integer:ident)*) => {$(
        impl Key for $Integer {}
        impl Matches for $Integer {
            fn integer(self) -> Option<usize> {
                usize::try_from(self).ok()
            }
        }
    )*};
}

integer_keys!(i32 u32 u64 usize);

/// The one item of an iterator, if it has exactly one.
pub fn only<I: Iterator>(mut items: I) -> Option<I::Item> {
    items.next().filter(|_| items.next().is_none())
}

/// Writes a label on one line, with control characters escaped.
pub fn write_label(f: &mut fmt::Formatter<'_>, label: &str) -> fmt::Result {
    label.chars().try_for_each(|c| if c.is_control() { write!(f, "{}", c.escape_default()) } else { write!(f, "{c}") })
}

/// Writes what comes before the number of the action at this position, from 0, in a line of a table.
pub fn write_action(f: &mut fmt::Formatter<'_>, position: usize, label: &str) -> fmt::Result {
    f.write_str(if position == 0 { ": " } else { ", " })?;
    if label.is_empty() { write!(f, "#{}", position + 1) } else { write_label(f, label) }
}
