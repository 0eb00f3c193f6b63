//! A secret as text: its bytes in base64, between a `BEGIN` and an `END` line.

use crate::secret::{Format, FormatError};
use alloc::{string::String, vec::Vec};
use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};
use zeroize::Zeroizing;

const LINE_LENGTH: usize = 64;

/// One kind of block in a key file.
pub(super) struct Armor {
    pub format: Format,
    pub begin: &'static str,
    pub end: &'static str,
}

impl Armor {
    pub fn wrap(&self, bytes: &[u8]) -> Zeroizing<String> {
        let body = Zeroizing::new(STANDARD_NO_PAD.encode(bytes));
        let mut text = Zeroizing::new(String::with_capacity(self.begin.len() + 2 * body.len() + self.end.len()));
        text.push_str(self.begin);
        for line in body.as_bytes().chunks(LINE_LENGTH) {
            text.extend(line.iter().copied().map(char::from).chain(['\n']));
        }
        text.push_str(self.end);
        text
    }

    /// Finds the block and reads its bytes. [`FormatError::WrongKind`] means that the file has no such block.
    pub fn unwrap<T>(
        &self,
        file: &[u8],
        read: impl FnOnce(&[u8]) -> Result<T, FormatError>,
    ) -> Result<T, FormatError> {
        let (symbols, damaged) = (base64_symbols(file), self.format.damaged());
        let (_, rest) =
            split_at_marker(&symbols, self.begin).ok_or(FormatError::WrongKind { expected: self.format.kind })?;
        let (body, _) = split_at_marker(rest, self.end).ok_or(damaged)?;
        let mut bytes = Zeroizing::new(Vec::new());
        STANDARD_NO_PAD.decode_vec(body, &mut bytes).map_err(|_| damaged)?;
        read(&bytes).map_err(|error| if matches!(error, FormatError::WrongKind { .. }) { damaged } else { error })
    }

    /// Whether the file has the block's last line.
    pub fn ends_in(&self, file: &[u8]) -> bool {
        split_at_marker(&base64_symbols(file), self.end).is_some()
    }
}

/// The characters of base64's alphabet in a text that is UTF-16 or any superset of ASCII.
fn base64_symbols(file: &[u8]) -> Zeroizing<Vec<u8>> {
    let zeros_from = |start| file.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let is_symbol = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    let mut symbols = Zeroizing::new(Vec::with_capacity(file.len()));
    // In UTF-16 the high byte of each ASCII character is zero.
    match (0..2).find(|&high| zeros_from(high) > file.len() / 4) {
        Some(high) => {
            let ascii = file.as_chunks::<2>().0.iter().filter(|unit| unit[high] == 0);
            symbols.extend(ascii.map(|unit| unit[1 - high]).filter(is_symbol));
        }
        None => symbols.extend(file.iter().copied().filter(is_symbol)),
    }
    symbols
}

/// What comes before and after the letters of a marker line.
fn split_at_marker<'a>(symbols: &'a [u8], marker: &str) -> Option<(&'a [u8], &'a [u8])> {
    let letters = base64_symbols(marker.as_bytes());
    let start = symbols.windows(letters.len()).position(|window| window == *letters)?;
    Some((&symbols[..start], &symbols[start + letters.len()..]))
}
