//! Whether a content names a person. Clients run this on what they read: there is no index, and no node learns the text.
//!
//! ```
//! use cdedit_primitives::search::{Query, Sighting};
//!
//! let query = Query::new("Renée Weiß").unwrap();
//! assert!(matches!(query.search(br#"{"name": "RENE\u0301E WEISS"}"#), Sighting::Found { .. }));
//! assert_eq!(query.search("Renée Weißmann".as_bytes()), Sighting::Absent);
//! ```

mod encodings;
mod folding;
mod json;
mod packed;
#[cfg(test)]
mod tests;
mod words;

use self::{folding::fold, json::Escapes};
use alloc::{string::String, vec::Vec};
use zeroize::Zeroizing;

/// The longest text or field, in bytes.
pub const MAX_TEXT_BYTES: usize = 1024;
/// How often JSON can be nested within JSON's strings.
const NESTING: u32 = 4;
/// How many characters an excerpt has, and how many of them come before the match.
const EXCERPT: (usize, usize) = (100, 40);
/// One in about so many random bytes folds to a given letter.
const SPELLINGS: u64 = 30;
/// A tenth of random bytes are noise, a quarter of the places are between words, and one false match in 1,000 is too many.
const NOISE_WEIGHT: u64 = 10 * 1_000 / 4;

/// Why there is nothing to search for. No message quotes the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum QueryError {
    #[error("the text is blank, or has no letter or digit, and would match nearly everything. Give a name")]
    Blank,
    #[error("the text has several lines. Search for one at a time")]
    SeveralLines,
    #[error("the text or the field is over {MAX_TEXT_BYTES} bytes. Give a shorter one")]
    TooLong,
    #[error("the field's name is blank. Give one such as `name`, or `contact.email`")]
    BlankField,
}

/// What is searched for. It is personal data, so it is wiped, and does not print.
#[derive(Clone)]
pub struct Query {
    text: Zeroizing<String>,
    field: Option<String>,
    whole_words: bool,
}

/// What a search of one content comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sighting {
    /// It has the text.
    Found {
        /// The text among its neighbours, by which a person can tell a namesake.
        excerpt: String,
    },
    /// It does not.
    Absent,
    /// It has no such field.
    NoField,
    /// It is compressed, as archives, pictures and most documents are, and may have the text within. Or it is so
    /// like random bytes that it would have so short a text by chance.
    Compressed,
}

impl core::fmt::Debug for Query {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("Query(..)")
    }
}

impl Query {
    /// Finds `text` as whole words, whatever its case, accents, spacing, JSON escapes and encoding.
    pub fn new(text: &str) -> Result<Self, QueryError> {
        if text.trim().contains(['\n', '\r']) {
            return Err(QueryError::SeveralLines);
        }
        let text = Zeroizing::new(folded(text)?);
        let is_specific = text.contains(char::is_alphanumeric);
        is_specific.then_some(Self { text, field: None, whole_words: true }).ok_or(QueryError::Blank)
    }

    /// Also finds it within longer words.
    pub fn in_part(self) -> Self {
        Self { whole_words: false, ..self }
    }

    /// Looks only at the JSON values under this key, at any depth. `a.b` is also `b` within `a`.
    pub fn in_field(self, name: &str) -> Result<Self, QueryError> {
        let field = Some(folded(name)?).filter(|name| !name.is_empty()).ok_or(QueryError::BlankField)?;
        Ok(Self { field: Some(field), ..self })
    }

    /// Whether it looks only at one field.
    pub fn has_field(&self) -> bool {
        self.field.is_some()
    }

    /// Bytes that are equal just for queries that find the same. They are as secret as the text.
    pub fn identity(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(codec::Encode::encode(&(self.text.as_str(), &self.field, self.whole_words)))
    }

    /// Searches one content.
    pub fn search(&self, content: &[u8]) -> Sighting {
        let (mut has_field, mut is_doubtful) = (self.field.is_none(), false);
        for text in encodings::readings(content) {
            let is_found = match &self.field {
                Some(field) => self.is_in_field(&text, field, NESTING, &mut has_field),
                None => self.is_in(&text, NESTING),
            };
            if is_found && self.is_beyond_chance(&text) {
                return Sighting::Found { excerpt: self.excerpt(&text) };
            }
            is_doubtful |= is_found;
        }
        match (is_doubtful || packed::is_compressed(content), has_field) {
            (true, _) => Sighting::Compressed,
            (false, true) => Sighting::Absent,
            (false, false) => Sighting::NoField,
        }
    }

    fn is_in(&self, text: &str, nesting: u32) -> bool {
        if nesting > 0 && json::is_json(text) {
            return json::find_scalar(text, None, |scalar, _| self.is_in(scalar, nesting - 1));
        }
        // Outside a string of JSON, `\t` is the start of a folder's name.
        self.position(&json::unescape(text, Escapes::Unicode)).is_some()
            || (nesting > 0 && json::escaped_strings(text).any(|string| self.is_in(&string, nesting - 1)))
    }

    /// Whether random bytes would hardly spell the text in a reading that has so many of them.
    fn is_beyond_chance(&self, reading: &str) -> bool {
        let is_noise = |it: &char| match it {
            '\0' | '\t'..='\r' => false,
            _ => it.is_control() || matches!(*it, '\u{e000}'..='\u{f8ff}' | char::REPLACEMENT_CHARACTER),
        };
        let noise = reading.chars().filter(is_noise).count() as u64;
        noise * NOISE_WEIGHT < SPELLINGS.saturating_pow(self.text.len() as u32) || noise == 0
    }

    fn is_in_field(&self, text: &str, field: &str, nesting: u32, has_field: &mut bool) -> bool {
        json::find_scalar(text, Some(field), |scalar, is_within| {
            *has_field |= is_within;
            match is_within {
                true => self.is_in(scalar, nesting),
                false => {
                    nesting > 0 && json::is_json(scalar) && self.is_in_field(scalar, field, nesting - 1, has_field)
                }
            }
        })
    }

    /// Where the folded text has it.
    fn position(&self, text: &str) -> Option<usize> {
        let folded = fold(text);
        if self.whole_words { words::find(&folded, &self.text) } else { folded.find(self.text.as_str()) }
    }

    fn excerpt(&self, text: &str) -> String {
        let text = json::unescape(text, if json::is_json(text) { Escapes::All } else { Escapes::Unicode });
        let skipped =
            folding::characters_before(&text, self.position(&text).unwrap_or(0)).saturating_sub(EXCERPT.1);
        let mut rest =
            text.chars().skip(skipped).map(|character| if character.is_control() { ' ' } else { character });
        let shown = String::from_iter(rest.by_ref().take(EXCERPT.0));
        let shown = Vec::from_iter(shown.trim_start_matches('\u{feff}').split_whitespace()).join(" ");
        let cut = |is_cut| if is_cut { "…" } else { "" };
        [cut(skipped > 0), &shown, cut(rest.any(|character| character != ' '))].concat()
    }
}

fn folded(text: &str) -> Result<String, QueryError> {
    if text.len() > MAX_TEXT_BYTES {
        Err(QueryError::TooLong)
    } else {
        Ok(Zeroizing::new(fold(text)).trim().into())
    }
}
