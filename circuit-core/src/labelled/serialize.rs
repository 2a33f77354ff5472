//! Strategies and values as maps by label. Each entry is written as it is read, so nothing is copied.

use super::strategy::{InfosetStrategy, Strategy};
use super::values::{InfosetValues, Values};
use crate::scalar::Real;
use core::fmt::{self, Display};
use serde_core::ser::{Serialize, SerializeMap, SerializeStruct, Serializer};

/// A map's key.
struct Title<D>(D);

impl<D: Display> Serialize for Title<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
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
        map.serialize_entry(&Title(play.title()), &entry)?;
    }
    for index in strategy.loose() {
        let label = fmt::from_fn(|f| write!(f, "x[{index}]"));
        map.serialize_entry(&Title(label), &coordinate(index))?;
    }
    map.end()
}

/// Writes a number for each action of an information set.
fn actions<T: Real, S: Serializer>(
    serializer: S,
    play: &InfosetStrategy<'_, T>,
    numbers: impl Iterator<Item = (&'static str, impl Serialize)>,
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(play.set.actions))?;
    for (title, (_, entry)) in play.action_titles().zip(numbers) {
        map.serialize_entry(&Title(title), &entry)?;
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
