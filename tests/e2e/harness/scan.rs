//! Looks for content in files.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// Every file under `root`. A folder that does not exist has none, and one that cannot be read fails the test.
pub fn files_under(root: &Path) -> Vec<PathBuf> {
    let entries = match fs::read_dir(root) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Vec::new(),
        listed => listed.unwrap_or_else(|error| panic!("cannot list {}: {error}", root.display())),
    };
    let entries = entries.map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// Whether `haystack` has the start of `content`: raw, in hex, or as Rust prints a list of bytes.
pub fn contains(haystack: &[u8], content: &[u8]) -> bool {
    assert!(content.len() >= 16, "so short a content could occur by chance");
    let start = &content[..content.len().min(32)];
    let listed = format!("{start:?}");
    let (lower, upper) = (hex::encode(start), hex::encode_upper(start));
    [start, lower.as_bytes(), upper.as_bytes(), listed.trim_matches(['[', ']']).as_bytes()]
        .iter()
        .any(|needle| memchr::memmem::find(haystack, needle).is_some())
}

/// The files under `root` that have `content`.
pub fn files_with(root: &Path, content: &[u8]) -> Vec<PathBuf> {
    files_where(root, |bytes| contains(bytes, content))
}

/// The files under `root` whose bytes match. One that cannot be read fails the test.
pub fn files_where(root: &Path, matches: impl Fn(&[u8]) -> bool) -> Vec<PathBuf> {
    let has_it = |path: &PathBuf| match fs::read(path) {
        Ok(bytes) => matches(&bytes),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => false,
        Err(error) => panic!("cannot read {}: {error}", path.display()),
    };
    files_under(root).into_iter().filter(has_it).collect()
}
