//! What a reader takes from others: envelopes, key files and passes. The first byte picks one.
#![no_main]

use cdedit_primitives::{
    dev,
    envelope::{Audience, Envelope, MAX_OVERHEAD, Opener},
    keyring::KeyFile,
    pass::Pass,
    pch::{ChainId, PublicParams},
};
use std::sync::LazyLock;

fn frozen(name: &str) -> Vec<u8> {
    let vectors = include_str!("../../primitives/crypto/src/envelope/vectors.txt");
    let hex = vectors.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')).unwrap();
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

static PARAMS: LazyLock<PublicParams> = LazyLock::new(dev::params);
static SEALED: LazyLock<Vec<u8>> = LazyLock::new(|| frozen("envelope"));
static READER: LazyLock<KeyFile> = LazyLock::new(|| KeyFile::from_text(&frozen("read-only-key")).unwrap());

fn open(keys: &KeyFile, bytes: &[u8]) -> Option<Vec<u8>> {
    let audience = Audience::new(ChainId([7; 32]), &"owner", "nurse and ward-7".parse().unwrap());
    Opener::new(vec![keys.clone()]).open(&PARAMS, &audience, &"author", bytes).ok()
}

/// Only the frozen envelope opens.
fn envelope(bytes: &[u8]) {
    if let Ok(parsed) = Envelope::parse(bytes) {
        assert!(bytes.len() - parsed.content_len() <= MAX_OVERHEAD);
    }
    assert_eq!(open(&READER, bytes).is_some(), bytes == *SEALED);
}

/// A file that reads is written back whole, and yields the true content or none.
fn key_file(bytes: &[u8]) {
    let Ok(keys) = KeyFile::from_text(bytes) else { return };
    assert_eq!(KeyFile::from_text(keys.to_text().as_bytes()).unwrap().to_text(), keys.to_text());
    assert!(open(&keys, &SEALED).is_none_or(|content| content == b"pulse 72"));
}

/// A pass has one spelling.
fn pass(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(pass) = text.parse::<Pass>() {
        assert_eq!(pass.to_text(), text);
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let [which, bytes @ ..] = input {
        [envelope, key_file, pass][usize::from(*which) % 3](bytes);
    }
});
