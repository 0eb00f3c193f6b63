//! Where words begin and end.

use unicode_normalization::char::is_combining_mark;

/// The first place at which `wanted` stands in `text` as whole words. Both are folded.
pub(super) fn find(text: &str, wanted: &str) -> Option<usize> {
    let (first, last) = (wanted.chars().next()?, wanted.chars().next_back()?);
    let is_address = wanted.trim_matches('@').contains('@');
    let mut from = 0;
    loop {
        let start = from + text[from..].find(wanted)?;
        let (before, after) = (text[..start].chars().rev(), text[start + wanted.len()..].chars());
        let is_marked = after.clone().next().is_some_and(is_combining_mark);
        if !is_marked && !goes_on(first, before, is_address) && !goes_on(last, after, is_address) {
            return Some(start);
        }
        // Matches can overlap.
        from = start + first.len_utf8();
    }
}

/// Whether the word that ends in `edge` goes on into `beyond`. `jo.ann@example.org` is not Ann's address.
fn goes_on(edge: char, mut beyond: impl Iterator<Item = char>, is_address: bool) -> bool {
    let next = match beyond.next() {
        Some('.' | '-' | '_' | '+') if is_address => beyond.next(),
        next => next,
    };
    is_in_word(edge) && next.is_some_and(is_in_word)
}

fn is_in_word(character: char) -> bool {
    (character.is_alphanumeric() || is_combining_mark(character)) && !is_unspaced(character)
}

/// Thai, Lao, Burmese, Khmer, kana and Chinese characters, whose writers put no spaces between words.
fn is_unspaced(character: char) -> bool {
    matches!(character,
        '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3005}'..='\u{30ff}'
        | '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}')
}
