//! Strategies and values as maps by label. Each entry is written as it is read, so nothing is copied.
//!
//! Where labels are missing or repeated, all keys of that map begin with the number, so none is lost.

use super::strategy::{InfosetStrategy, Strategy};
use super::values::{InfosetValues, Values};
use crate::node::Names;
use crate::scalar::Real;
use core::fmt::{self, Display};
use serde_core::ser::{Serialize, SerializeMap, SerializeStruct, Serializer};

/// A map's key: a label, with a number before it if it needs one.
struct Title<D> {
    number: Option<usize>,
    label: D,
    is_blank: bool,
}

impl<D: Display> Serialize for Title<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.number {
            None => serializer.collect_str(&self.label),
            Some(number) if self.is_blank => serializer.collect_str(&number),
            Some(number) => serializer.collect_str(&format_args!("{number} {}", self.label)),
        }
    }
}

/// The key of an information set.
fn title<'a, T: Real>(play: &InfosetStrategy<'a, T>) -> Title<impl Display + use<'a, T>> {
    let is_distinct = matches!(play.set.names, Names::File(labels, _) if labels.distinct);
    Title { number: (!is_distinct).then_some(play.number()), label: play.name(), is_blank: play.label().is_empty() }
}

/// Writes the information sets, and after them the coordinates if those are shown one by one.
fn infosets<'a, T: Real, S: Serializer, E: Serialize>(
    serializer: S,
    strategy: &Strategy<'a, T>,
    sets: impl Iterator<Item = (InfosetStrategy<'a, T>, impl Serialize)>,
    coordinate: impl Fn(usize) -> E,
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(strategy.infosets().count() + strategy.loose().len()))?;
    for (play, entry) in sets {
        map.serialize_entry(&title(&play), &entry)?;
    }
    for index in strategy.loose() {
        let label = fmt::from_fn(|f| write!(f, "x[{index}]"));
        map.serialize_entry(&Title { number: None, label, is_blank: false }, &coordinate(index))?;
    }
    map.end()
}

/// Writes a number for each action of an information set.
fn actions<T: Real, S: Serializer>(
    serializer: S,
    play: &InfosetStrategy<'_, T>,
    numbers: impl Iterator<Item = (&'static str, impl Serialize)>,
) -> Result<S::Ok, S::Error> {
    let is_new =
        |(place, label): (usize, &str)| !label.is_empty() && play.labels().take(place).all(|earlier| earlier != label);
    let (is_distinct, mut map) =
        (play.labels().enumerate().all(is_new), serializer.serialize_map(Some(play.set.actions))?);
    for ((label, entry), number) in numbers.zip(1..) {
        map.serialize_entry(
            &Title { number: (!is_distinct).then_some(number), label, is_blank: label.is_empty() },
            &entry,
        )?;
    }
    map.end()
}

/// A map from each information set's name to its play.
impl<T: Real + Serialize> Serialize for Strategy<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        infosets(serializer, self, self.infosets().map(|play| (play, play)), |index| self.entry(index))
    }
}

/// A map from each action's label to its probability.
impl<T: Real + Serialize> Serialize for InfosetStrategy<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        actions(serializer, self, self.actions())
    }
}

/// A map from each information set's name to its values.
impl<T: Real + Serialize> Serialize for Values<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        infosets(serializer, &self.strategy, self.infosets().map(|set| (set.strategy(), set)), |index| {
            self.slope(index)
        })
    }
}

/// The fields `value`, `likelihood` and `actions`, which maps each action's label to its value.
impl<T: Real + Serialize> Serialize for InfosetValues<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Actions<'a, T>(InfosetValues<'a, T>);

        impl<T: Real + Serialize> Serialize for Actions<'_, T> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                actions(serializer, &self.0.strategy(), self.0.actions())
            }
        }

        let mut fields = serializer.serialize_struct("InfosetValues", 3)?;
        fields.serialize_field("value", &self.value())?;
        fields.serialize_field("likelihood", &self.likelihood())?;
        fields.serialize_field("actions", &Actions(*self))?;
        fields.end()
    }
}
