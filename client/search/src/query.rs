//! What is searched for.

use crate::{
    folding::fold,
    identifier::{Identifier, Pattern},
    limits::{IDENTIFIER_BYTES, IDENTIFIERS},
};
use aho_corasick::AhoCorasick;
use zeroize::Zeroizing;

/// Why there is nothing to search for. No message quotes the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum QueryError {
    #[error("the text is blank, or has no letter or digit, and would match nearly everything. Give a name")]
    Blank,
    #[error("the text has several lines. Give each as a text of its own")]
    SeveralLines,
    #[error("the text or the field is over {IDENTIFIER_BYTES} bytes. Give a shorter one")]
    TooLong,
    #[error("there are over {IDENTIFIERS} texts. Give those of one person")]
    TooMany,
    #[error("the field's name is blank. Give one such as `name`, or `contact.email`")]
    BlankField,
}

/// One person's identifiers: names, addresses and numbers. They are personal data, so it does not print.
#[derive(Clone)]
pub struct Query {
    /// Those that were given, and then those that follow from them.
    pub(crate) identifiers: Vec<Identifier>,
    /// Each given text, folded.
    folded: Zeroizing<Vec<String>>,
    pub(crate) patterns: Vec<Pattern>,
    /// Finds the letters of all patterns in one pass.
    pub(crate) automaton: AhoCorasick,
    pub(crate) field: Option<String>,
    pub(crate) whole_words: bool,
}

impl std::fmt::Debug for Query {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Query(..)")
    }
}

impl Query {
    /// Finds any of the `texts` as whole words.
    pub fn new(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, QueryError> {
        let (mut identifiers, mut folded) = (Vec::new(), Zeroizing::new(Vec::new()));
        for text in texts {
            let text = text.as_ref().trim();
            if text.contains(['\n', '\r']) {
                return Err(QueryError::SeveralLines);
            }
            if identifiers.len() == IDENTIFIERS {
                return Err(QueryError::TooMany);
            }
            folded.push(checked(text)?);
            identifiers.push(Identifier::new(text).ok_or(QueryError::Blank)?);
        }
        if identifiers.is_empty() {
            return Err(QueryError::Blank);
        }
        identifiers.extend(Vec::from_iter(identifiers.iter().flat_map(Identifier::derived)));
        let (letters, patterns): (Vec<_>, Vec<_>) =
            identifiers.iter().enumerate().flat_map(|(nth, identifier)| identifier.patterns(nth)).unzip();
        let automaton = AhoCorasick::new(letters).map_err(|_| QueryError::TooLong)?;
        Ok(Self { identifiers, folded, patterns, automaton, field: None, whole_words: true })
    }

    /// Also finds them within longer words.
    pub fn in_part(self) -> Self {
        Self { whole_words: false, ..self }
    }

    /// Looks only at the values under this key, column or element, at any depth. `a.b` is also `b` within `a`.
    pub fn in_field(self, name: &str) -> Result<Self, QueryError> {
        let field = Some(checked(name)?).filter(|name| !name.is_empty()).ok_or(QueryError::BlankField)?;
        Ok(Self { field: Some(field), ..self })
    }

    /// Whether it looks only at one field.
    pub fn has_field(&self) -> bool {
        self.field.is_some()
    }

    /// For each text, bytes that are equal for equal searches. They are as secret as the text.
    pub fn identities(&self) -> impl Iterator<Item = Zeroizing<Vec<u8>>> {
        self.folded.iter().map(|text| Zeroizing::new(codec::Encode::encode(&(text, &self.field, self.whole_words))))
    }
}

fn checked(text: &str) -> Result<String, QueryError> {
    if text.len() > IDENTIFIER_BYTES { Err(QueryError::TooLong) } else { Ok(fold(text).trim().into()) }
}
