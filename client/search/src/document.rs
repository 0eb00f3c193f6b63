//! A content as the texts that it has, each with its field.

use crate::{
    Doubt, Obstacle,
    gap::{self, Gap},
    verdict::Grade,
    words::Words,
};
use std::ops::Range;

/// A content, read. Any number of queries can [judge](crate::Query::judge) it.
pub struct Document {
    /// All texts, each behind one of [`gap::SEPARATORS`].
    pub(crate) text: String,
    pub(crate) pieces: Vec<Piece>,
    pub(crate) fields: Fields,
    pub(crate) words: Words,
    /// Where `text` has a sign that stands for a lost letter.
    pub(crate) lost_letters: Vec<usize>,
    /// What kept some part from being read.
    pub(crate) obstacle: Option<Obstacle>,
}

/// One text. It starts after its separator, and ends at the next.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub start: u32,
    pub field: Option<FieldId>,
    pub role: Role,
}

/// The best grade that a text can give, for a distinctive identifier and for one that could be any word or number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Role {
    pub distinctive: Grade,
    pub plain: Grade,
    /// Whether it lies among bytes that are no text, which spell short identifiers by chance.
    pub is_among_noise: bool,
    /// Whether it is one name, and no sentence.
    pub holds_name: bool,
}

impl Role {
    /// What people write and read.
    pub const VALUE: Self = Self::new(Grade::Sure, Grade::Sure);
    /// Whom a content is about, or a mail is from or to.
    pub const NAME: Self = Self { holds_name: true, ..Self::VALUE };
    /// A file's name or a document's property.
    pub const CAPTION: Self = Self::new(Grade::Sure, Grade::Maybe(Doubt::Label));
    /// A column's name.
    pub const HEADING: Self = Self::new(Grade::Maybe(Doubt::Label), Grade::No);
    /// What programs write for programs, such as a style's name.
    pub const MARKUP: Self = Self::new(Grade::Maybe(Doubt::Hidden), Grade::No);
    /// Letters in a picture or another binary file.
    pub const STRAY: Self = Self { is_among_noise: true, ..Self::new(Grade::Sure, Grade::No) };

    const fn new(distinctive: Grade, plain: Grade) -> Self {
        Self { distinctive, plain, is_among_noise: false, holds_name: false }
    }

    pub const fn doubtful(doubt: Doubt) -> Self {
        Self::new(Grade::Maybe(doubt), Grade::Maybe(doubt))
    }

    pub fn min(self, other: Self) -> Self {
        Self {
            distinctive: self.distinctive.min(other.distinctive),
            plain: self.plain.min(other.plain),
            is_among_noise: self.is_among_noise || other.is_among_noise,
            holds_name: self.holds_name || other.holds_name,
        }
    }
}

pub(crate) type FieldId = u32;

/// The keys, columns and elements that texts stand under. A field comes after its parent.
#[derive(Default)]
pub(crate) struct Fields {
    names: String,
    pub list: Vec<Field>,
}

pub(crate) struct Field {
    name: Range<u32>,
    pub parent: Option<FieldId>,
    /// False for the first row of a table that may have no header.
    pub is_certain: bool,
}

impl Fields {
    pub fn add(&mut self, name: &str, parent: Option<FieldId>, is_certain: bool) -> FieldId {
        let start = self.names.len() as u32;
        self.names.push_str(name);
        self.list.push(Field { name: start..self.names.len() as u32, parent, is_certain });
        self.list.len() as FieldId - 1
    }

    /// Keeps the first `count` fields.
    pub fn truncate(&mut self, count: usize) {
        self.list.truncate(count);
        self.names.truncate(self.list.last().map_or(0, |last| last.name.end as usize));
    }

    pub fn get(&self, id: FieldId) -> &Field {
        &self.list[id as usize]
    }

    pub fn name(&self, id: FieldId) -> &str {
        let name = &self.get(id).name;
        &self.names[name.start as usize..name.end as usize]
    }
}

impl Document {
    /// What kept some part of it from being read, unless its labels say whom it is about.
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle
    }

    /// A word as it is written.
    pub(crate) fn written(&self, word: usize) -> &str {
        &self.text[self.words.list[word].written()]
    }

    /// What stands before a word, or after the last if `word` is their count. It may reach into other texts.
    pub(crate) fn gap_before(&self, word: usize) -> Gap<'_> {
        let start = word.checked_sub(1).map_or(0, |before| self.words.list[before].written().end);
        Gap(&self.text[start..self.words.list.get(word).map_or(self.text.len(), |word| word.written().start)])
    }

    /// The piece that has this position of the text.
    pub(crate) fn piece_at(&self, position: usize) -> usize {
        self.pieces.partition_point(|piece| piece.start as usize <= position).saturating_sub(1)
    }

    pub(crate) fn piece_of(&self, word: usize) -> usize {
        self.piece_at(self.words.list[word].written().start)
    }

    pub(crate) fn range_of(&self, piece: usize) -> Range<usize> {
        let end = self.pieces.get(piece + 1).map_or(self.text.len(), |next| next.start as usize) - 1;
        self.pieces[piece].start as usize..end
    }

    /// The one of [`gap::SEPARATORS`] that stands before a piece.
    pub(crate) fn separator_of(&self, piece: usize) -> char {
        self.pieces.get(piece).map_or(gap::END, |piece| char::from(self.text.as_bytes()[piece.start as usize - 1]))
    }

    /// Whether a word is the first of its text. That holds for the count of words too.
    pub(crate) fn starts_text(&self, word: usize) -> bool {
        self.gap_before(word).parts_texts()
    }
}

impl std::fmt::Debug for Document {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Document(..)")
    }
}
