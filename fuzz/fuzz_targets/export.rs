//! The export reader gives the same verdict however the file is cut into pieces, and never panics.
#![no_main]

use cdedit_primitives::{
    curve::Native,
    export::{Fault, Verified, Verifier},
};

/// That of the pallet's mock runtime, whose frozen exports are the seeds.
type Account = u64;

fn verify(file: &[u8], piece: usize) -> Result<Verified, Fault> {
    let mut verifier = Verifier::<Account, Native>::default();
    file.chunks(piece).try_for_each(|bytes| verifier.feed(bytes))?;
    verifier.report()
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let verdict = verify(file, usize::MAX);
    assert_eq!(verify(file, 1 + file.len() % 61), verdict);
    if verdict.is_ok() {
        assert!(verify(&file[..file.len() - 1], usize::MAX).is_err());
    }
});
