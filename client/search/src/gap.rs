//! What stands between two words.

use crate::folding;

/// Starts a text that is the neighbour of the one before, as a row's next field is.
pub const NEXT: char = '\u{1f}';
/// Starts a text that belongs with those before, and is no neighbour.
pub const APART: char = '\u{1e}';
/// Starts a text that has nothing to do with those before, as the next row has not.
pub const END: char = '\u{1d}';
pub const SEPARATORS: [char; 3] = [NEXT, APART, END];

const NON_JOINER: char = '\u{200c}';

/// Whether it parts words for some writers, and is a stray within a word for others.
pub fn is_invisible_space(character: char) -> bool {
    matches!(character, '\u{200b}' | NON_JOINER)
}

/// It is empty where the script changes.
#[derive(Clone, Copy)]
pub struct Gap<'a>(pub &'a str);

impl Gap<'_> {
    /// Its punctuation.
    pub fn marks(self) -> impl DoubleEndedIterator<Item = char> {
        let shown = self.0.chars().filter(|it| !it.is_whitespace() && !folding::is_dispensable(*it));
        shown.map(|mark| match mark {
            '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(mark) - 0xfee0) as u8),
            _ => folding::plain(mark),
        })
    }

    pub fn marks_are(self, marks: &str) -> bool {
        self.marks().eq(marks.chars())
    }

    pub fn has_only(self, marks: &str) -> bool {
        self.marks().all(|mark| marks.contains(mark))
    }

    pub fn has_any(self, marks: &str) -> bool {
        self.marks().any(|mark| marks.contains(mark))
    }

    pub fn has_space(self) -> bool {
        self.0.contains(char::is_whitespace)
    }

    pub fn breaks_line(self) -> bool {
        self.0.contains(['\n', '\r', '\u{c}', '\u{2028}', '\u{2029}'])
    }

    /// Whether it is as wide as between columns or lines.
    pub fn is_wide(self) -> bool {
        self.breaks_line() || self.0.contains('\t') || self.0.contains("  ")
    }

    pub fn is_one_space(self) -> bool {
        self.marks_are("") && self.has_space() && !self.is_wide()
    }

    pub fn is_invisible(self) -> bool {
        self.marks_are("") && !self.has_space()
    }

    pub fn is_non_joiner(self) -> bool {
        self.is_invisible() && self.0.contains(NON_JOINER)
    }

    /// Whether a line ends in a hyphen.
    pub fn is_hyphenation(self) -> bool {
        self.marks_are("-") && self.breaks_line() && !self.0.starts_with(char::is_whitespace)
    }

    /// Whether it has no space, but for that after a hyphen at a line's end.
    pub fn is_tight(self) -> bool {
        !self.has_space() || self.is_hyphenation()
    }

    /// Whether it is one of the ways to write the space within a name. A URL writes it as `+`.
    pub fn is_like_space(self) -> bool {
        self.marks_are("") || (self.is_tight() && ["-", "+", "・", "·"].iter().any(|it| self.marks_are(it)))
    }

    /// Whether it ends a value that stands in a text: a cell, a line, or what follows a label.
    pub fn ends_value(self) -> bool {
        self.is_wide() || self.has_any(":=|,;،\"^") || self.parts_texts()
    }

    pub fn parts_texts(self) -> bool {
        self.0.contains(SEPARATORS)
    }
}
