//! The picks that users hold between a draw and its report.

use super::drawn::Drawn;
use crate::checkpoint::{restore, save};
use crate::error::Error;
use crate::kernel::{Clip, Vector};
use crate::scalar::Real;
use core::fmt;

/// Defines a pick around a `Drawn` of at most `$most` actions, with its storage.
macro_rules! pick {
    ($(#[$doc:meta])* $Pick:ident<$N:ident $(, $M:ident)?> $most:tt, $kind:expr) => {
        $(#[$doc])*
        ///
        /// It is `Copy`, and can be [stored](crate::manual::bandits#stored-picks). With the feature `serde` it is `Serialize` and `Deserialize`, as those bytes.
        #[derive(Clone, Copy, PartialEq)]
        pub struct $Pick<T, const $N: usize $(, const $M: usize)?>(#[doc(hidden)] pub Drawn<T, $N, $most>);

        impl<T: Real, const $N: usize $(, const $M: usize)?> $Pick<T, $N $(, $M)?> {
            /// The bytes that [`save`](Self::save) writes.
            pub const SAVED_BYTES: usize = Drawn::<T, $N, $most>::BYTES;

            /// Writes it to the start of `bytes`, with a checksum, and returns their number.
            ///
            /// # Errors
            ///
            /// There are fewer than [`SAVED_BYTES`](Self::SAVED_BYTES).
            pub fn save(&self, bytes: &mut [u8]) -> Result<usize, Error> {
                let mut drawn = self.0;
                save::<T>(&mut |archive| drawn.transfer(archive, $kind), bytes)
            }

            /// Reads one that [`save`](Self::save) has written, on any machine.
            ///
            /// # Errors
            ///
            /// The bytes are damaged, or are not a pick of this kind, scalar and size.
            pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
                let mut drawn = Drawn::BLANK;
                restore::<T>(&mut |archive| drawn.transfer(archive, $kind), bytes).map(|()| Self(drawn))
            }
        }

        #[cfg(feature = "serde")]
        impl<T: Real, const $N: usize $(, const $M: usize)?> serde_core::Serialize for $Pick<T, $N $(, $M)?> {
            fn serialize<S: serde_core::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                super::serialize::serialize::<S, $N>(serializer, |bytes| self.save(bytes))
            }
        }

        #[cfg(feature = "serde")]
        impl<'de, T: Real, const $N: usize $(, const $M: usize)?> serde_core::Deserialize<'de> for $Pick<T, $N $(, $M)?> {
            fn deserialize<D: serde_core::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_bytes(super::serialize::PickVisitor::<Self, $N>(Self::from_bytes))
            }
        }
    };
}

pick! {
    /// An action that a [`Bandit`](crate::Bandit) has drawn, to be given back with its loss. It has a byte for each of the `N` actions.
    Pick<N> 1, (1, false)
}
pick! {
    /// An action from each of `M` simplexes, which have `N` in all, to be given back with one loss for the whole.
    ProductPick<N, M> M, (2, false)
}
pick! {
    /// `K` different items of `N`, to be given back with a loss for each.
    SubsetPick<N, K> K, (3, false)
}
pick! {
    /// A path of at most `M` edges, in a graph of `N`, to be given back with a loss for each.
    PathPick<N, M> M, (4, true)
}

impl<T: Real, const N: usize> Pick<T, N> {
    /// The action, from 0.
    #[inline]
    pub fn action(&self) -> usize {
        self.0.actions[0] as usize
    }

    /// The probability with which it was drawn.
    #[inline]
    pub fn probability(&self) -> T {
        self.0.probabilities.at(0)
    }
}

impl<T: Real, const N: usize, const M: usize> ProductPick<T, N, M> {
    /// Each simplex's action, from 0.
    #[inline]
    pub fn actions(&self) -> [usize; M] {
        self.0.actions.map(|action| action as usize)
    }

    /// The probability with which each was drawn. The draws are independent.
    #[inline]
    pub fn probabilities(&self) -> [T; M] {
        self.0.probabilities
    }
}

impl<T: Real, const N: usize, const K: usize> SubsetPick<T, N, K> {
    /// The items, from 0, in rising order.
    #[inline]
    pub fn actions(&self) -> [usize; K] {
        self.0.actions.map(|action| action as usize)
    }

    /// The probability with which each was among those drawn.
    #[inline]
    pub fn probabilities(&self) -> [T; K] {
        self.0.probabilities
    }
}

impl<T: Real, const N: usize, const M: usize> PathPick<T, N, M> {
    /// The edges from the source to the sink, each by its place in the definition, from 0.
    #[inline]
    pub fn actions(&self) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator + Clone + use<T, N, M> {
        self.0.actions.into_iter().take(self.0.count()).map(|action| action as usize)
    }

    /// The probability with which the path had each.
    #[inline]
    pub fn probabilities(&self) -> &[T] {
        self.0.probabilities.part(0, self.0.count())
    }
}

impl<T: fmt::Debug, const N: usize> fmt::Debug for Pick<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Drawn { actions: [action], probabilities: [probability], .. } = &self.0;
        f.debug_struct("Pick").field("action", action).field("probability", probability).finish()
    }
}

macro_rules! debug {
    ($($Pick:ident)*) => {$(
        impl<T: Real, const N: usize, const M: usize> fmt::Debug for $Pick<T, N, M> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let (actions, probabilities) = (self.0.actions.part(0, self.0.count()), self.0.probabilities.part(0, self.0.count()));
                f.debug_struct(stringify!($Pick)).field("actions", &actions).field("probabilities", &probabilities).finish()
            }
        }
    )*};
}

debug!(ProductPick SubsetPick PathPick);
