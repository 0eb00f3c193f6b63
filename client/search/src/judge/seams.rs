//! Whether the gaps within a hit are those of the identifier, or as good.

use super::{Hit, numbers};
use crate::{
    Doubt::{Scattered, Spelling},
    gap::Gap,
    identifier::Kind,
    verdict::Grade,
    words::is_unspaced,
};
use std::collections::BTreeMap;

/// So many letters in a row are hardly there by chance, whatever parts them.
const TELLING: usize = 8;

/// A place where the identifier, the text or both have a gap.
#[derive(Default)]
struct Seam<'a> {
    typed: Option<Gap<'a>>,
    written: Option<Gap<'a>>,
    /// Whether the text goes on with a small letter.
    is_before_small: bool,
    /// Whether a turned name starts over here.
    is_turn: bool,
}

pub fn grade(hit: &Hit) -> Grade {
    let (document, mut seams) = (hit.document, BTreeMap::<usize, Seam>::new());
    for &(at, word) in &hit.pattern.seams {
        let typed = Some(hit.identifier.gap_before(word));
        seams.insert(hit.letters.start + at, Seam { typed, is_turn: word == 0, ..Seam::default() });
    }
    for word in hit.words.start + 1..hit.words.end {
        let seam = seams.entry(document.words.list[word].folded().start).or_default();
        seam.written = Some(document.gap_before(word));
        seam.is_before_small = document.written(word).starts_with(char::is_lowercase);
    }

    let (mut grade, mut is_regrouped) = (Grade::Sure, false);
    for (at, seam) in seams.into_iter().filter(|(_, seam)| !seam.is_same()) {
        let (before, after) = document.words.letters.split_at(at);
        let letters = [before.chars().next_back(), after.chars().next()].map(Option::unwrap_or_default);
        grade = grade.min(match (hit.identifier.kind, letters.map(|it| it.is_ascii_digit())) {
            (kind, _) if seam.written.is_some_and(Gap::parts_texts) => seam.between_texts(kind, letters[0]),
            (Kind::Address, _) => {
                Grade::maybe_if(seam.typed.is_none() && seam.written.is_some_and(Gap::breaks_line), Spelling)
            }
            (_, [true, true]) => {
                is_regrouped = true;
                Grade::Sure
            }
            (_, [false, false]) => seam.between_letters(hit, is_unspaced(letters[0]) && is_unspaced(letters[1])),
            // `K-5210` is `K 5210`.
            _ => {
                let are_spaces = [seam.typed, seam.written].into_iter().flatten().all(Gap::is_like_space);
                Grade::sure_if(are_spaces && hit.identifier.is_distinctive(), Spelling)
            }
        });
    }
    if is_regrouped { grade.min(numbers::regrouped(hit)) } else { grade }
}

impl Seam<'_> {
    fn is_same(&self) -> bool {
        match (self.typed, self.written) {
            _ if self.is_turn => false,
            (Some(typed), Some(written)) => typed.marks().eq(written.marks()),
            (Some(only), None) | (None, Some(only)) => only.is_invisible(),
            (None, None) => true,
        }
    }

    /// The rules for names then say whether those texts hold anything else.
    fn between_texts(&self, kind: Kind, letter: char) -> Grade {
        match kind {
            Kind::Name if self.typed.is_some() || is_unspaced(letter) => Grade::Sure,
            Kind::Code => Grade::maybe_if(self.typed.is_some_and(Gap::has_space), Scattered),
            _ => Grade::No,
        }
    }

    fn between_letters(&self, hit: &Hit, are_unspaced: bool) -> Grade {
        match (self.typed, self.written) {
            // HL7 and DICOM write `Surname^First`.
            (_, written) if self.is_turn => {
                Grade::sure_if(written.is_some_and(|gap| gap.marks_are(",") || gap.marks_are("^")), Scattered)
            }
            (Some(typed), Some(written)) => {
                Grade::sure_if(typed.is_like_space() && written.is_like_space(), Spelling)
            }
            (Some(only), None) | (None, Some(only)) if are_unspaced && only.is_like_space() => Grade::Sure,
            (None, Some(written)) if written.is_hyphenation() && self.is_before_small => Grade::Sure,
            (None, Some(written)) => {
                Grade::maybe_if(written.is_tight() || hit.identifier.is_as_long_as(TELLING), Spelling)
            }
            (_, None) => Grade::Maybe(Spelling),
        }
    }
}
