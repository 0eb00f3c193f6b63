//! A text as its words. Their folded letters stand in one string with nothing between them, so that one pass finds
//! an identifier however it is spaced, grouped or punctuated. The rules then look at the gaps.

use crate::{folding, gap};
use std::ops::Range;
use unicode_normalization::char::is_combining_mark;

#[derive(Default)]
pub struct Words {
    /// All words, folded. A NUL parts those that no identifier can span.
    pub letters: String,
    pub list: Vec<Word>,
}

pub struct Word {
    written: Range<u32>,
    folded: Range<u32>,
}

impl Word {
    /// Where it stands in the text.
    pub fn written(&self) -> Range<usize> {
        self.written.start as usize..self.written.end as usize
    }

    /// Where it stands among the letters.
    pub fn folded(&self) -> Range<usize> {
        self.folded.start as usize..self.folded.end as usize
    }
}

/// How a script shows where a word ends. All but the first put no space there, or add endings to a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Script {
    Spaced,
    Han,
    Hiragana,
    Katakana,
    Hangul,
    /// Thai, Lao, Burmese and Khmer.
    SoutheastAsian,
}

impl Script {
    pub fn of(character: char) -> Self {
        match character {
            _ if character < '\u{e00}' || character.is_numeric() => Self::Spaced,
            '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' => Self::SoutheastAsian,
            '\u{3040}'..='\u{309f}' => Self::Hiragana,
            '\u{30a0}'..='\u{30ff}' | '\u{ff66}'..='\u{ff9f}' => Self::Katakana,
            '\u{3005}'..='\u{3007}' | '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' => Self::Han,
            '\u{20000}'..='\u{3ffff}' => Self::Han,
            '\u{1100}'..='\u{11ff}' | '\u{3130}'..='\u{318f}' | '\u{ac00}'..='\u{d7ff}' => Self::Hangul,
            _ => Self::Spaced,
        }
    }
}

pub fn is_unspaced(character: char) -> bool {
    Script::of(character) != Script::Spaced
}

pub fn is_right_to_left(character: char) -> bool {
    matches!(character, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
        && character.is_alphabetic()
}

pub fn is_letter(character: char) -> bool {
    // These two are whole phrases.
    character.is_alphanumeric()
        && !matches!(character, '\u{fdfa}' | '\u{fdfb}')
        && folding::plain(character) == character
}

/// Whether it goes on with whatever word it follows.
fn is_trailing(character: char) -> bool {
    !character.is_ascii()
        && !gap::is_invisible_space(character)
        && (is_combining_mark(character) || folding::is_dispensable(character))
}

impl Words {
    /// `text` must be shorter than 100 MiB, as the limits see to, or its folded letters may not have 32-bit positions.
    pub fn of(text: &str) -> Self {
        let mut words =
            Self { letters: String::with_capacity(text.len()), list: Vec::with_capacity(text.len() / 8) };
        let mut open: Option<(usize, Script)> = None;
        for (at, character) in text.char_indices() {
            let script = match character {
                _ if character.is_ascii_alphanumeric() => Some(Script::Spaced),
                _ if character.is_ascii() => None,
                _ if is_trailing(character) => continue,
                _ => is_letter(character).then(|| Script::of(character)),
            };
            if script != open.map(|(_, script)| script) {
                open.into_iter().for_each(|(start, _)| words.push(text, start..at));
                open = script.map(|script| (at, script));
            }
            if matches!(character, gap::APART | gap::END) {
                words.letters.push('\0');
            }
        }
        open.into_iter().for_each(|(start, _)| words.push(text, start..text.len()));
        words
    }

    fn push(&mut self, text: &str, written: Range<usize>) {
        let start = self.letters.len();
        folding::push_word(&text[written.clone()], &mut self.letters);
        if self.letters.len() > start {
            let (written, folded) =
                (written.start as u32..written.end as u32, start as u32..self.letters.len() as u32);
            self.list.push(Word { written, folded });
        }
    }

    /// The word that has this one of the letters.
    pub fn at(&self, letter: usize) -> usize {
        self.list.partition_point(|word| word.folded().end <= letter)
    }

    pub fn folded(&self, nth: usize) -> &str {
        &self.letters[self.list[nth].folded()]
    }
}
