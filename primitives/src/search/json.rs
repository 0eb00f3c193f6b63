//! The keys and values of JSON.
//!
//! A parser would drop the first of two equal keys, round long numbers and give up at a stray comma. This reads on.

use super::folding::fold;
use alloc::{borrow::Cow, string::String, vec::Vec};
use serde::de::IgnoredAny;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Escapes {
    /// Only `\uXXXX`.
    Unicode,
    All,
}

/// Whether it starts with an object or a list, and is JSON values to its end.
pub(super) fn is_json(text: &str) -> bool {
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    text.starts_with(['{', '[']) && values.all(|value| value.is_ok())
}

/// Whether `test` holds for any key or value. It also learns whether that lies within a value of the folded `field`.
pub(super) fn find_scalar(text: &str, field: Option<&str>, mut test: impl FnMut(&str, bool) -> bool) -> bool {
    let (mut rest, mut path) = (text, Path { field, keys: Vec::new(), within: None });
    while let Some(first) = rest.chars().next() {
        let is_bare = |character: char| !"\"{}[],:\n".contains(character);
        let length = match first {
            '"' => string_length(rest),
            _ => rest.find(|character| !is_bare(character)).unwrap_or(rest.len()).max(1),
        };
        let token;
        (token, rest) = rest.split_at(length);
        let scalar = match first {
            '"' => unescape(token[1..].strip_suffix('"').unwrap_or(&token[1..]), Escapes::All),
            _ if is_bare(first) && !token.trim().is_empty() => token.into(),
            _ => {
                path.follow(first);
                continue;
            }
        };
        let is_key = rest.trim_start().starts_with(':');
        if is_key {
            path.enter(&scalar);
        }
        if test(&scalar, !is_key && path.within.is_some()) {
            return true;
        }
    }
    false
}

/// Where in the document a scalar stands.
struct Path<'a> {
    field: Option<&'a str>,
    /// The last key of each object that is open, folded.
    keys: Vec<String>,
    /// How many objects were open at the field's key.
    within: Option<usize>,
}

impl Path<'_> {
    fn follow(&mut self, punctuation: char) {
        match punctuation {
            '{' if self.field.is_some() => self.keys.push(String::new()),
            '}' => {
                self.keys.pop();
                self.within = self.within.filter(|depth| *depth <= self.keys.len());
            }
            _ => {}
        }
    }

    fn enter(&mut self, key: &str) {
        let (Some(field), Some(last)) = (self.field, self.keys.last_mut()) else { return };
        *last = fold(key).trim().into();
        let outer = self.within.filter(|depth| *depth < self.keys.len());
        self.within = outer.or_else(|| self.ends_with(field).then_some(self.keys.len()));
    }

    fn ends_with(&self, mut field: &str) -> bool {
        for key in self.keys.iter().rev() {
            match field.strip_suffix(key.as_str()).map(|outer| (outer, outer.strip_suffix('.'))) {
                Some(("", _)) => return true,
                Some((_, Some(outer))) => field = outer,
                _ => return false,
            }
        }
        false
    }
}

/// The strings of JSON within other text, as in a log's line, that have escapes. They come without those.
pub(super) fn escaped_strings(mut text: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let quoted = core::iter::from_fn(move || {
        let from_quote = &text[text.find('"')?..];
        let string;
        (string, text) = from_quote.split_at(string_length(from_quote));
        Some(string)
    });
    let sound = quoted.filter(|string| string.contains('\\') && serde_json::from_str::<IgnoredAny>(string).is_ok());
    sound.map(|string| unescape(&string[1..string.len() - 1], Escapes::All))
}

/// With both quotes, or as far as the text goes.
fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    let closes = |byte: u8| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && byte == b'\\';
        !was_escaped && byte == b'"'
    };
    text.bytes().skip(1).position(closes).map_or(text.len(), |position| position + 2)
}

/// What is no escape stays as it is.
pub(super) fn unescape(text: &str, escapes: Escapes) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((before, escape)) = rest.split_once('\\') {
        let short = || Some((short_escape(escape.chars().next()?).filter(|_| escapes == Escapes::All)?, 1));
        let (character, length) = unicode_escape(escape).or_else(short).unwrap_or(('\\', 0));
        plain.extend(before.chars().chain([character]));
        rest = &escape[length..];
    }
    (plain + rest).into()
}

fn short_escape(letter: char) -> Option<char> {
    match letter {
        '"' | '\\' | '/' => Some(letter),
        'b' | 'f' | 'n' | 'r' | 't' => Some(' '),
        _ => None,
    }
}

/// The character after a backslash, and how long its escape is.
fn unicode_escape(escape: &str) -> Option<(char, usize)> {
    let unit = |text: &str| {
        let digits = text.strip_prefix('u')?.get(..4).filter(|digits| !digits.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let units = [Some(unit(escape)?), escape[5..].strip_prefix('\\').and_then(unit)];
    let character = char::decode_utf16(units.into_iter().flatten()).next()?.unwrap_or(char::REPLACEMENT_CHARACTER);
    Some((character, 6 * character.len_utf16() - 1))
}
