//! Why a checkpoint could not be saved or restored.

use super::Error;
use core::fmt;

/// Why a [checkpoint](crate::Checkpoint) could not be saved or restored. It comes as [`Error::Checkpoint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
// As a whole word it leaves the layout of `Error` as it is without it, which firmware copies with less code.
#[repr(align(4))]
pub enum CheckpointError {
    /// There is too little room to save it. `SAVED_BYTES` is always enough.
    ShortBuffer,
    /// The bytes begin as all ones or all zeros, as in erased flash: nothing was saved there.
    Erased,
    /// The bytes are something else than a checkpoint.
    NotACheckpoint,
    /// A later release wrote it, in a format that this one does not know.
    LaterVersion,
    /// The bytes end before the checkpoint does.
    Truncated,
    /// The checksum does not agree.
    Damaged,
    /// It is of a circuit in `f32` and this one is in `f64`, or the reverse.
    OtherScalar,
    /// It is of a circuit with other parts or sizes, or of a game with another tree.
    OtherShape,
    /// It is of another learner, or of the other kind of penalty. This is the one that ran.
    OtherLearner(SavedLearner),
    /// It holds a number that no circuit could have learned, such as a NaN or a negative probability.
    OutOfRange,
}

impl From<CheckpointError> for Error {
    #[inline]
    fn from(error: CheckpointError) -> Self {
        Self::Checkpoint(error)
    }
}

impl fmt::Display for CheckpointError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ShortBuffer => "there is too little room for the checkpoint",
            Self::Erased => "there is no checkpoint: the bytes are erased",
            Self::NotACheckpoint => "the bytes are not a checkpoint",
            Self::LaterVersion => "the checkpoint is in the format of a later release",
            Self::Truncated => "the checkpoint is cut short",
            Self::Damaged => "the checkpoint is damaged",
            Self::OtherScalar => "the checkpoint is of a circuit in the other scalar",
            Self::OtherShape => "the checkpoint is of a circuit with other parts or sizes, or of another game tree",
            Self::OtherLearner(saved) => return write!(f, "the checkpoint is of another learner: {saved}"),
            Self::OutOfRange => "the checkpoint holds a number that is NaN or out of range",
        })
    }
}

impl core::error::Error for CheckpointError {}

/// The learner that a checkpoint names. It prints as a definition would have it, such as `rm+(memory = ..)`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SavedLearner(pub(crate) u8);

/// Defines each learner's code in a checkpoint, and its name. A code never changes.
macro_rules! learners {
    ($($NAME:ident $code:literal $name:literal)*) => {
        impl SavedLearner {
            $(pub(crate) const $NAME: Self = Self($code);)*

            /// Its name without its options, such as `rm+`.
            #[must_use]
            pub const fn name(self) -> &'static str {
                match self.0 % Self::OPTIMISTIC {
                    $($code => $name,)*
                    _ => "a learner of a later release",
                }
            }
        }
    };
}

learners! {
    RM 1 "rm"
    RM_PLUS 2 "rm+"
    DCFR 3 "dcfr"
    PDCFR 4 "pdcfr"
    PRM_PLUS 5 "prm+"
    SAPCFR_PLUS 6 "sapcfr+"
    PDCFR_PLUS 7 "pdcfr+"
    ANCHORED 8 "anchored"
    HEDGE 9 "hedge"
    OGD 10 "ogd"
    TSALLIS 11 "tsallis"
    TSALLIS_INF 12 "tsallis"
    OWN 13 "a type of your own"
    FIXED_PENALTY 14 "penalty = fixed(..)"
    LEARNED_PENALTY 15 "penalty = learned"
    MAILLARD 16 "maillard"
}

impl SavedLearner {
    pub(crate) const OPTIMISTIC: u8 = 32;
    pub(crate) const STEP: u8 = 64;
    pub(crate) const MEMORY: u8 = 128;

    /// The same learner, with an `option` if that is `present`.
    pub(crate) const fn with(self, option: u8, present: bool) -> Self {
        Self(if present { self.0 | option } else { self.0 })
    }
}

impl fmt::Display for SavedLearner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has = |option: u8| self.0 & option != 0;
        f.write_str(if has(Self::OPTIMISTIC) { "optimistic " } else { "" })?;
        f.write_str(self.name())?;
        f.write_str(match (has(Self::STEP), has(Self::MEMORY)) {
            (false, false) => "",
            (true, false) => "(..)",
            (false, true) => "(memory = ..)",
            (true, true) => "(.., memory = ..)",
        })
    }
}

impl fmt::Debug for SavedLearner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Why a checkpoint could not be saved to a writer or restored from a reader, whose own errors are `E`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum StreamError<E> {
    /// As from `save` or `restore`. The circuit is unchanged.
    Refused(Error),
    /// The reader or the writer failed. The circuit is unchanged.
    Io(E),
    /// The checkpoint was found sound, but on its second reading the reader failed or gave other bytes.
    /// The circuit's state was half overwritten, so it has begun afresh.
    Interrupted(Option<E>),
}

impl<E: fmt::Display> fmt::Display for StreamError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const AFRESH: &str = "the circuit has begun afresh";
        match self {
            Self::Refused(error) => error.fmt(f),
            Self::Io(error) => error.fmt(f),
            Self::Interrupted(Some(error)) => write!(f, "the checkpoint could not be read again, so {AFRESH}: {error}"),
            Self::Interrupted(None) => write!(f, "the checkpoint changed while it was read, so {AFRESH}"),
        }
    }
}

impl<E: core::error::Error> core::error::Error for StreamError<E> {}
