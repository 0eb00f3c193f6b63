//! Which encoding a text has. The search and `cdedit-tables` both ask here.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8};

/// The encoding to try first, and the length of the byte-order mark that names it.
///
/// Without a mark it is UTF-8, unless the text has the escapes of ISO-2022-JP, whose bytes would pass for UTF-8.
pub fn expected(bytes: &[u8]) -> (&'static Encoding, usize) {
    let has_escapes = || bytes.contains(&0x1b) && memchr::memmem::find(bytes, b"\x1b$").is_some();
    Encoding::for_bom(bytes).unwrap_or_else(|| (if has_escapes() { ISO_2022_JP } else { UTF_8 }, 0))
}

/// chardetng's guess for a text that is not valid in the [`expected`] encoding.
pub fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}
