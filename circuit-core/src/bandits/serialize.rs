//! Picks in serde's formats. They go as their own bytes, so that the checksum covers them and no digit is lost.

use crate::error::{CheckpointError, Error};
use crate::kernel::Clip;
use core::fmt;
use serde_core::de::{self, SeqAccess, Visitor};
use serde_core::ser::{self, Serializer};

/// No pick has more bytes than this for each of its bandit's actions.
const MOST_BYTES: usize = 64;

/// Writes a pick of a bandit with `N` actions, given its `save`.
pub fn serialize<S: Serializer, const N: usize>(
    serializer: S,
    save: impl FnOnce(&mut [u8]) -> Result<usize, Error>,
) -> Result<S::Ok, S::Error> {
    let mut bytes = [[0; MOST_BYTES]; N];
    let length = save(bytes.as_flattened_mut()).map_err(ser::Error::custom)?;
    serializer.serialize_bytes(bytes.as_flattened().part(0, length))
}

/// Reads one, given its `from_bytes`.
pub struct PickVisitor<P, const N: usize>(pub fn(&[u8]) -> Result<P, Error>);

impl<'de, P, const N: usize> Visitor<'de> for PickVisitor<P, N> {
    type Value = P;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the bytes of a bandit's pick")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<P, E> {
        self.0(bytes).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<P, A::Error> {
        let (mut bytes, mut length) = ([[0; MOST_BYTES]; N], 0);
        while let Some(byte) = sequence.next_element()? {
            let too_long = || de::Error::custom(Error::from(CheckpointError::OtherShape));
            *bytes.as_flattened_mut().get_mut(length).ok_or_else(too_long)? = byte;
            length += 1;
        }
        self.visit_bytes(bytes.as_flattened().part(0, length))
    }
}
