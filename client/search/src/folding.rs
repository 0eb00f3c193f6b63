//! One spelling for all the ways to write a name.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// The text in lower case, without accents, with one kind of apostrophe and hyphen, and with single spaces.
pub fn fold(text: &str) -> String {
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

/// Appends a word as [`fold`] spells it, with the digits of ASCII and one spelling for both Persian keyboards.
pub fn push_word(word: &str, to: &mut String) {
    if word.is_ascii() {
        let start = to.len();
        to.push_str(word);
        to[start..].make_ascii_lowercase();
    } else if word.chars().all(|it| matches!(it, '\u{4e00}'..='\u{9fff}' | '\u{ac00}'..='\u{d7a3}')) {
        // Chinese characters and Korean syllables fold to themselves.
        to.push_str(word);
    } else {
        to.extend(letters(word.chars()).filter(|it| it.is_alphanumeric() || is_combining_mark(*it)).map(unified));
    }
}

/// The zero of each script whose digits people write numbers with.
const ZEROS: [char; 19] =
    ['٠', '۰', '߀', '०', '০', '੦', '૦', '୦', '௦', '౦', '೦', '൦', '෦', '๐', '໐', '༠', '၀', '០', '᠐'];

fn unified(character: char) -> char {
    match character {
        'ي' | 'ى' => 'ی',
        'ك' => 'ک',
        'ة' | 'ۀ' => 'ه',
        _ if character.is_numeric() => {
            let digit = |zero: &char| char::from_digit(u32::from(character).checked_sub(u32::from(*zero))?, 10);
            ZEROS.iter().find_map(digit).unwrap_or(character)
        }
        _ => character,
    }
}

/// Whether the letter of a word that folds to this position is also written with two: `ü` as `ue`, `å` as `aa`.
pub fn is_umlaut_at(word: &str, position: usize) -> bool {
    let mut folded = String::new();
    word.nfc().any(|letter| {
        let start = folded.len();
        push_word(letter.encode_utf8(&mut [0; 4]), &mut folded);
        start == position && letter.to_lowercase().any(|it| digraph(it).is_some())
    })
}

/// The two letters that stand for an umlaut in lower case.
pub fn digraph(letter: char) -> Option<&'static str> {
    match letter {
        'ä' => Some("ae"),
        'ö' | 'ø' => Some("oe"),
        'ü' => Some("ue"),
        'å' => Some("aa"),
        _ => None,
    }
}

/// Through upper case and back, `ß` becomes `ss`, `ς` becomes `σ` and `ı` becomes `i`.
fn letters(text: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    let bare = text.map(plain).nfkd().filter(|character| !is_dispensable(*character));
    let caseless = bare.flat_map(char::to_lowercase).flat_map(char::to_uppercase).flat_map(char::to_lowercase);
    caseless.flat_map(unadorned).flatten().nfc()
}

/// Accents, vowel points that most writers leave out, and characters that do not show. The marks of other scripts
/// stay, since names differ by them.
pub fn is_dispensable(character: char) -> bool {
    matches!(character,
        '\u{300}'..='\u{36f}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}' | '\u{fe20}'..='\u{fe2f}'
        | '\u{591}'..='\u{5bd}' | '\u{5bf}' | '\u{5c1}' | '\u{5c2}' | '\u{5c7}'
        | '\u{640}' | '\u{64b}'..='\u{65f}' | '\u{670}'
        | '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}'
        | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0100}'..='\u{e01ef}')
}

/// One kind of apostrophe and of hyphen.
pub fn plain(character: char) -> char {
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
