//! Names in which a program has put `?` or `�` for a letter that it could not write.

use crate::{
    folding,
    identifier::{Identifier, Kind},
    words::is_letter,
};

/// How many bytes on each side of such a sign can be of the same name.
const REACH: usize = 48;
const SIGNS: [char; 2] = ['?', char::REPLACEMENT_CHARACTER];

/// The name whose words all stand around the sign at `position`, one of them with letters lost.
pub fn around<'a>(text: &str, position: usize, identifiers: &'a [Identifier]) -> Option<&'a Identifier> {
    let near =
        &text[text.floor_char_boundary(position.saturating_sub(REACH))..text.ceil_char_boundary(position + REACH)];
    let tokens = near.split(|it| !is_letter(it) && !SIGNS.contains(&it)).filter(|token| !token.is_empty());
    // Each token as the stretches between its signs.
    let tokens = Vec::from_iter(tokens.map(|token| {
        let stretches = Vec::from_iter(token.split(SIGNS).map(|stretch| {
            let mut folded = String::new();
            folding::push_word(stretch, &mut folded);
            folded
        }));
        (stretches, token.strip_suffix('?').is_some_and(|word| !word.contains(SIGNS)))
    }));
    identifiers.iter().filter(|identifier| identifier.kind == Kind::Name).find(|identifier| {
        let is_whole = |word: &String| {
            tokens.iter().any(|(stretches, _)| stretches[0] == *word && stretches[1..].concat().is_empty())
        };
        let is_garbled = |word: &String| {
            // A question may just end there.
            let candidates = tokens.iter().filter(|(_, may_ask)| !may_ask || !identifier.text.is_ascii());
            candidates.into_iter().any(|(stretches, _)| is_with_losses(stretches, word))
        };
        let mut lacking = identifier.words.iter().filter(|word| !is_whole(word)).peekable();
        lacking.peek().is_some() && lacking.all(is_garbled)
    })
}

/// Whether `word` has the stretches in turn, with a letter or two for each run of signs, and most of its letters in them.
fn is_with_losses(stretches: &[String], word: &str) -> bool {
    let [first, middle @ .., last] = stretches else { return false };
    let kept = stretches.iter().map(String::len).sum::<usize>();
    let signs = stretches.len() - 1;
    let Some(mut rest) = word.strip_prefix(first.as_str()).and_then(|rest| rest.strip_suffix(last.as_str())) else {
        return false;
    };
    let has_middle =
        middle.iter().all(|stretch| rest.split_once(stretch.as_str()).map(|(_, after)| rest = after).is_some());
    has_middle && 2 * kept >= word.len() && (1..=2 * signs).contains(&word.len().saturating_sub(kept))
}
