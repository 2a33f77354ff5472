//! The crate's error type, and the details of a checkpoint's.

mod checkpoint;
mod hand;

pub use checkpoint::{CheckpointError, SavedLearner, StreamError};
pub use hand::HandLabel;

use core::fmt;

/// Why a circuit could not be built, or refused a loss or a checkpoint.
///
/// ```
/// use circuit_core::{Error, prelude::*};
///
/// let mut learner = circuit!(simplex(2));
/// let refused = learner.observe(&SVector::from([0.0, f64::NAN]));
/// assert_eq!(refused, Err(Error::NonFiniteLoss { index: 1 }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// An entry of the loss is NaN or infinite.
    NonFiniteLoss {
        /// The first coordinate at fault.
        index: usize,
    },
    /// An entry of the loss is past the circuit's `loss_limit()`.
    LossTooLarge {
        /// The first coordinate at fault.
        index: usize,
    },
    /// A number in the circuit's definition is out of range. The text says which.
    InvalidParameter(&'static str),
    /// The constraints of an `intersect` provably leave no point of its set.
    EmptyIntersection,
    /// No point of an `intersect` was found, and no proof that there is none.
    NoFeasiblePoint,
    /// A user's own type refused the round. The text says why.
    Refused(&'static str),
    /// A bandit's loss lies outside the range that its `losses` gives.
    LossOutOfRange,
    /// A checkpoint could not be saved or restored.
    Checkpoint(CheckpointError),
    /// A game whose size comes at run time needs more memory than the allocator gives.
    OutOfMemory {
        /// What it needs. It is `usize::MAX` if that is too many to count.
        bytes: usize,
    },
    /// In a written game, a lock gives this hand a probability below 0 or above 1.
    InvalidLock(HandLabel),
}

impl Error {
    /// The message without its details, for panics in `const fn`.
    pub(crate) const fn summary(&self) -> &'static str {
        match self {
            Self::NonFiniteLoss { .. } => "the loss is NaN or infinite",
            Self::LossTooLarge { .. } => "the loss is past the circuit's limit",
            Self::LossOutOfRange => {
                "the loss is outside the bandit's range, which is 0..=1 unless `losses` says otherwise"
            }
            Self::OutOfMemory { .. } if cfg!(feature = "alloc") => "the game is too large for this machine's memory",
            // No constructor returns these, so firmware carries no text for them.
            Self::Checkpoint(_) | Self::OutOfMemory { .. } => "",
            Self::InvalidParameter(text) | Self::Refused(text) => text,
            Self::InvalidLock(_) => "a lock is no probability",
            Self::EmptyIntersection => "the intersection is empty: no point of the set meets all the constraints",
            Self::NoFeasiblePoint => {
                "found no point that meets all the constraints: the intersection is empty or very thin"
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.summary())?;
        match self {
            Self::NonFiniteLoss { index } | Self::LossTooLarge { index } => {
                write!(f, " at coordinate {index}")
            }
            Self::Checkpoint(error) => error.fmt(f),
            Self::InvalidLock(hand) if !hand.text().is_empty() => write!(f, " for the hand {hand}"),
            Self::OutOfMemory { bytes } if *bytes < usize::MAX => {
                write!(f, ": it needs {} MB", bytes.div_ceil(1_000_000))
            }
            _ => Ok(()),
        }
    }
}

impl core::error::Error for Error {}
