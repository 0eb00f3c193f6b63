//! Grades each place where a document has an identifier's letters. The best place gives the verdict.

mod edges;
mod excerpt;
mod fields;
mod garbled;
mod names;
mod numbers;
mod scattered;
mod seams;
mod unspaced;

use self::{fields::Scope, scattered::Parts};
use crate::{
    Document, Doubt, Query, Verdict, folding,
    gap::Gap,
    identifier::{Identifier, Kind, Pattern, Purpose},
    verdict::Grade,
};
use std::ops::Range;

/// Random bytes hardly spell so many given letters.
const BEYOND_CHANCE: usize = 8;

/// A verdict, with what a [`Tally`](crate::Tally) needs to know beside it.
#[derive(Debug)]
pub struct Judgement {
    /// The verdict.
    pub verdict: Verdict,
    /// Whether the document has the query's field, or the query names none.
    pub(crate) has_field: bool,
    /// Whether the person may be in a field that the query leaves out.
    pub(crate) is_in_other_field: bool,
}

/// A pattern's letters in a document.
struct Hit<'a> {
    document: &'a Document,
    identifier: &'a Identifier,
    pattern: &'a Pattern,
    letters: Range<usize>,
    /// The words that have them.
    words: Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Before,
    After,
}

const SIDES: [Side; 2] = [Side::Before, Side::After];

/// The best place so far.
struct Best<'a> {
    document: &'a Document,
    scope: Scope,
    grade: Grade,
    position: usize,
    is_in_other_field: bool,
}

impl Query {
    /// Reads a content, and judges it.
    pub fn search(&self, content: &[u8]) -> Verdict {
        self.judge(&Document::read(content)).verdict
    }

    /// Whether a document names the person.
    pub fn judge(&self, document: &Document) -> Judgement {
        judge(self, document)
    }
}

fn judge(query: &Query, document: &Document) -> Judgement {
    let scope = Scope::of(query.field.as_deref(), &document.fields);
    let mut best = Best { document, scope, grade: Grade::No, position: 0, is_in_other_field: false };
    let mut parts = Parts::default();
    for found in query.automaton.find_overlapping_iter(&document.words.letters) {
        let pattern = &query.patterns[found.pattern()];
        let words = document.words.at(found.start())..document.words.at(found.end() - 1) + 1;
        let identifier = &query.identifiers[pattern.identifier];
        let hit = Hit { document, identifier, pattern, letters: found.range(), words };
        let grade = match pattern.purpose {
            Purpose::Whole | Purpose::Turned => hit.grade(query.whole_words),
            Purpose::FirstPart | Purpose::LastPart => parts.see(&hit),
            Purpose::Ending => numbers::other_prefix(&hit),
            Purpose::Mailbox => edges::tagged_address(&hit),
        };
        if grade > Grade::No {
            best.offer(grade, identifier, hit.written());
        }
        if best.grade == Grade::Sure {
            break;
        }
    }
    for &position in &document.lost_letters {
        if best.grade == Grade::No
            && let Some(identifier) = garbled::around(&document.text, position, &query.identifiers)
        {
            best.offer(Grade::Maybe(Doubt::Garbled), identifier, position..position + 1);
        }
    }

    let verdict = match best.grade {
        Grade::Sure => Verdict::Match { excerpt: excerpt::at(document, best.position) },
        Grade::Maybe(doubt) => Verdict::Possible { excerpt: excerpt::at(document, best.position), doubt },
        Grade::No => document.obstacle.map_or(Verdict::Clear, Verdict::Unsearched),
    };
    Judgement { verdict, has_field: best.scope.is_present(), is_in_other_field: best.is_in_other_field }
}

impl Best<'_> {
    /// Lowers a grade to what the texts at `written` can give, and keeps it if it is the best.
    fn offer(&mut self, grade: Grade, identifier: &Identifier, written: Range<usize>) {
        let (mut grade, mut by_field) = (grade.min(identifier.ceiling), Grade::Sure);
        for piece in
            &self.document.pieces[self.document.piece_at(written.start)..=self.document.piece_at(written.end - 1)]
        {
            let is_chance = piece.role.is_among_noise && !identifier.is_as_long_as(BEYOND_CHANCE);
            grade = grade.min(match identifier.is_distinctive() && !is_chance {
                true => piece.role.distinctive,
                false => piece.role.plain,
            });
            by_field = by_field.min(self.scope.grade(piece.field, &self.document.fields));
        }
        self.is_in_other_field |= grade > Grade::No && by_field == Grade::No;
        let grade = grade.min(by_field);
        if grade == Grade::Sure || (self.grade == Grade::No && grade > Grade::No) {
            (self.grade, self.position) = (grade, written.start);
        }
    }
}

impl<'a> Hit<'a> {
    /// The grade of all of an identifier, in its own order or turned.
    fn grade(&self, whole_words: bool) -> Grade {
        let edge = |side| if whole_words { edges::grade(self, side) } else { Grade::Sure };
        let grade = edge(Side::Before).min(edge(Side::After));
        if grade == Grade::No || !self.has_its_umlauts() {
            return Grade::No;
        }
        let grade = grade.min(seams::grade(self));
        if self.identifier.kind == Kind::Name && grade > Grade::No { grade.min(names::grade(self)) } else { grade }
    }

    /// `Mueller` is `Müller`, and `Michael` is not `Michal`.
    fn has_its_umlauts(&self) -> bool {
        self.pattern.umlauts.iter().map(|at| self.letters.start + at).all(|at| {
            let word = self.document.words.at(at);
            folding::is_umlaut_at(self.document.written(word), at - self.document.words.list[word].folded().start)
        })
    }

    /// Where the document's text has it. Within a longer word that is an estimate.
    fn written(&self) -> Range<usize> {
        let (first, last) =
            (&self.document.words.list[self.words.start], &self.document.words.list[self.words.end - 1]);
        let start = (first.written().start + self.rest(Side::Before).len()).min(first.written().end - 1);
        self.document.text.floor_char_boundary(start)..last.written().end
    }

    /// The letters of its first or last word that are not its own.
    fn rest(&self, side: Side) -> &'a str {
        let words = &self.document.words;
        &words.letters[match side {
            Side::Before => words.list[self.words.start].folded().start..self.letters.start,
            Side::After => self.letters.end..words.list[self.words.end - 1].folded().end,
        }]
    }

    fn is_whole_words(&self) -> bool {
        SIDES.iter().all(|side| self.rest(*side).is_empty())
    }

    /// Its first or last letter.
    fn edge(&self, side: Side) -> char {
        side.farthest(&self.document.words.letters[self.letters.clone()]).unwrap_or_default()
    }

    fn beside(&self, side: Side) -> (Gap<'a>, Option<usize>) {
        side.beside(self.document, if side == Side::Before { self.words.start } else { self.words.end - 1 })
    }

    /// Whether its texts hold nothing else.
    fn fills_texts(&self) -> bool {
        self.is_whole_words() && SIDES.iter().all(|side| self.beside(*side).1.is_none())
    }

    /// Whether nothing else stands on its line.
    fn fills_line(&self) -> bool {
        let is_end = |(gap, word): (Gap, Option<usize>)| word.is_none() || gap.breaks_line();
        self.is_whole_words() && SIDES.iter().all(|side| is_end(self.beside(*side)))
    }
}

impl Side {
    /// The gap on this side of a word, as far as its text goes, and the word beyond that if the text has one.
    fn beside(self, document: &Document, word: usize) -> (Gap<'_>, Option<usize>) {
        let Gap(gap) = document.gap_before(if self == Self::Before { word } else { word + 1 });
        let separators = crate::gap::SEPARATORS;
        match (self, gap.rsplit_once(separators), gap.split_once(separators)) {
            (Self::Before, Some((_, own)), _) | (Self::After, _, Some((own, _))) => (Gap(own), None),
            (Self::Before, ..) => (Gap(gap), Some(word - 1)),
            (Self::After, ..) => (Gap(gap), Some(word + 1)),
        }
    }

    /// Of a text on this side, the character that touches the hit.
    fn nearest(self, text: &str) -> Option<char> {
        if self == Self::Before { text.chars().next_back() } else { text.chars().next() }
    }

    fn farthest(self, text: &str) -> Option<char> {
        if self == Self::Before { text.chars().next() } else { text.chars().next_back() }
    }
}

fn is_capitalised(word: &str) -> bool {
    word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase)
}
