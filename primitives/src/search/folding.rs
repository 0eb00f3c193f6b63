//! One spelling for all the ways to write a name.

use alloc::string::String;
use unicode_normalization::UnicodeNormalization;

/// The text in lower case, without accents, with one kind of apostrophe and hyphen, and with single spaces.
pub(super) fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    let push = |character: char| {
        if !character.is_whitespace() {
            folded.push(character);
        } else if !folded.ends_with(' ') {
            folded.push(' ');
        }
    };
    if text.is_ascii() {
        text.chars().map(|character| plain(character).to_ascii_lowercase()).for_each(push);
    } else {
        letters(text.chars()).for_each(push);
    }
    folded
}

/// About how many characters of `text` fold to the first `bytes` bytes.
pub(super) fn characters_before(text: &str, bytes: usize) -> usize {
    // Words are folded whole, since a letter can take up its neighbours.
    let (mut characters, mut left) = (0, bytes);
    for (nth, word) in text.split_inclusive(char::is_whitespace).enumerate() {
        let folded = fold(word);
        let (size, count) = (if nth > 0 && folded == " " { 0 } else { folded.len() }, word.chars().count());
        if size > left {
            return characters + (left as u64 * count as u64 / size as u64) as usize;
        }
        (characters, left) = (characters + count, left - size);
    }
    characters
}

/// Through upper case and back, `ß` becomes `ss`, `ς` becomes `σ` and `ı` becomes `i`.
fn letters(text: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    let bare = text.map(plain).nfkd().filter(|character| !is_dispensable(*character));
    let caseless = bare.flat_map(char::to_lowercase).flat_map(char::to_uppercase).flat_map(char::to_lowercase);
    caseless.flat_map(unadorned).flatten().nfc()
}

/// Accents, vowel points that most writers leave out, and characters that do not show. The marks of other scripts
/// stay, since names differ by them.
fn is_dispensable(character: char) -> bool {
    matches!(character,
        '\u{300}'..='\u{36f}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}' | '\u{fe20}'..='\u{fe2f}'
        | '\u{591}'..='\u{5bd}' | '\u{5bf}' | '\u{5c1}' | '\u{5c2}' | '\u{5c7}'
        | '\u{640}' | '\u{64b}'..='\u{65f}' | '\u{670}'
        | '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}'
        | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0100}'..='\u{e01ef}')
}

fn plain(character: char) -> char {
    match character {
        '`' | '´' | '‘' | '’' | 'ʻ' | 'ʼ' | '′' => '\'',
        '\u{2010}'..='\u{2015}' | '−' => '-',
        // Footnote marks and the like would else become part of their word.
        '¹' | '²' | '³' | '⁰' | '⁴'..='⁹' | '™' | '℠' => '^',
        other => other,
    }
}

/// The letters whose stroke or ligature Unicode does not take apart.
fn unadorned(character: char) -> [Option<char>; 2] {
    match character {
        'æ' => [Some('a'), Some('e')],
        'œ' => [Some('o'), Some('e')],
        'þ' => [Some('t'), Some('h')],
        'đ' | 'ð' => [Some('d'), None],
        'ħ' => [Some('h'), None],
        'ł' => [Some('l'), None],
        'ø' => [Some('o'), None],
        'ŧ' => [Some('t'), None],
        other => [Some(other), None],
    }
}
