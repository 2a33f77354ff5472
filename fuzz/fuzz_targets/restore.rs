//! `restore`, past the checksum. An input is offered to each small circuit of the tests, of which one has its shape.

#![no_main]

// The tests use the rest of these files.
#[allow(dead_code)]
#[path = "../../tests/suite/checkpoints/kinds.rs"]
mod kinds;
#[allow(dead_code)]
#[path = "../../tests/suite/checkpoints/subject.rs"]
mod subject;

use std::sync::LazyLock;

/// A checkpoint of each kind.
static SAMPLES: LazyLock<Vec<Vec<u8>>> =
    LazyLock::new(|| kinds::kinds().iter().map(|kind| (kind.make)(false).save()).collect());

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut bytes = input.to_vec();
    bytes.resize(bytes.len().max(32), 0);
    subject::seal(&mut bytes);
    // Only the kinds with the same scalar and the same first record are worth the time.
    for (kind, _) in
        kinds::kinds().iter().zip(&*SAMPLES).filter(|(_, own)| own[5] == bytes[5] && own[18..32] == bytes[18..32])
    {
        let mut subject = (kind.make)(false);
        if kinds::is_accepted(kind, &mut *subject, &bytes, 20) {
            subject.figures();
        }
    }
});
