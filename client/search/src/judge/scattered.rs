//! A name whose first and last parts are both there, and not side by side.

use super::{Hit, SIDES, Side, names};
use crate::{
    Document,
    Doubt::Scattered,
    gap,
    identifier::Purpose,
    verdict::Grade,
    vocabulary::{self, NamePart},
};
use std::{collections::BTreeMap, ops::Range};

/// The most words that stand between the parts as middle names.
const MIDDLE_NAMES: usize = 2;
/// The most words between the entries of a form, or between two pages' lines.
const FORM_WORDS: usize = 60;
/// The most texts between two fields of one row.
const ROW_FIELDS: usize = 500;
/// The most words that a value has which holds a part of a name.
const VALUE_WORDS: usize = 4;

/// Where each identifier's first part and last part were seen last.
#[derive(Default)]
pub struct Parts(BTreeMap<(usize, bool), Range<usize>>);

impl Parts {
    /// Takes a hit of one part, and grades it with the other.
    pub fn see(&mut self, hit: &Hit) -> Grade {
        let is_split = hit.words.len() > hit.pattern.seams.len() + 1;
        if !hit.is_whole_words() || is_split || !hit.has_its_umlauts() {
            return Grade::No;
        }
        let (identifier, is_last) = (hit.pattern.identifier, hit.pattern.purpose == Purpose::LastPart);
        self.0.insert((identifier, is_last), hit.words.clone());
        let Some(earlier) = self.0.get(&(identifier, !is_last)).filter(|it| it.end <= hit.words.start) else {
            return Grade::No;
        };
        let between = earlier.end..hit.words.start;
        let [first, last] = if is_last { [earlier, &hit.words] } else { [&hit.words, earlier] };
        let is_there = is_around(hit, earlier, is_last)
            || (is_near(hit.document, between.clone())
                && (is_in_values(hit, first, last) || (is_last && is_over_pages(hit.document, between))));
        Grade::maybe_if(is_there, Scattered)
    }
}

/// Whether only further names stand between the `earlier` part and this one.
fn is_around(hit: &Hit, earlier: &Range<usize>, is_in_order: bool) -> bool {
    let (document, identifier, between) = (hit.document, hit.identifier, earlier.end..hit.words.start);
    let has_middle = identifier.parts.len() > 2;
    if between.len() > if is_in_order { MIDDLE_NAMES } else { 1 } || (between.is_empty() && !has_middle) {
        return false;
    }
    let is_within_name = |word: usize| {
        let gap = document.gap_before(word);
        let marks = if is_in_order { ".-'\"()_" } else { ".-," };
        gap.has_only(marks) && (!gap.is_wide() || names::is_spaced(document, word))
    };
    let is_all_small = document.written(hit.words.start).starts_with(char::is_lowercase);
    let is_name = |word: usize| {
        let (written, folded) = (document.written(word), document.words.folded(word));
        let is_small = written.starts_with(char::is_lowercase) && !is_all_small && !vocabulary::is_particle(folded);
        !is_small && !written.starts_with(char::is_numeric)
    };
    let is_own = |word: usize| {
        let folded = document.words.folded(word);
        let is_initial = folded.chars().count() == 1;
        is_initial || identifier.words.iter().any(|own| own == folded)
    };
    // Eva Soler Peña is not Eva Gil Soler without her middle part.
    let goes_on = has_middle
        && [(Side::Before, earlier.start), (Side::After, hit.words.end - 1)].into_iter().any(|(side, word)| {
            let (gap, beside) = side.beside(document, word);
            let is_surname = |it| is_name(it) && (side == Side::After || !is_in_order);
            beside.is_some_and(|it| gap.is_tight() || (gap.is_one_space() && is_surname(it)))
        });
    !goes_on
        && (between.start..=between.end).all(is_within_name)
        && between.into_iter().all(|word| if has_middle { is_own(word) } else { is_name(word) })
}

/// Whether the words on both sides of `between` are of one row, or of one form.
fn is_near(document: &Document, between: Range<usize>) -> bool {
    let (first, last) = (document.piece_of(between.start - 1), document.piece_of(between.end));
    let has_field =
        |piece: usize| document.pieces[piece].field.is_some_and(|id| document.fields.get(id).is_certain);
    let is_row = first != last && has_field(first) && has_field(last) && last - first <= ROW_FIELDS;
    (is_row || between.len() <= FORM_WORDS)
        && (first + 1..=last).all(|piece| document.separator_of(piece) != gap::END)
}

/// Whether one part has a value to itself, and the other may have one more name with it.
fn is_in_values(hit: &Hit, first: &Range<usize>, last: &Range<usize>) -> bool {
    let document = hit.document;
    let (Some(given), Some(family)) = (value_of(document, first), value_of(document, last)) else { return false };
    let is_own = |value: &Range<usize>, part: &Range<usize>| {
        let is_typed = |word| hit.identifier.words.iter().any(|own| own == document.words.folded(word));
        value.clone().all(|word| part.contains(&word) || is_typed(word))
    };
    let is_field_for =
        |part: &Range<usize>, kind| names::part_of(document, document.piece_of(part.start)) == Some(kind);
    let has_no_field = document.pieces[document.piece_of(first.start)].field.is_none();
    let is_given = is_field_for(first, NamePart::Given) || (has_no_field && given.start == first.start);
    match (is_own(&given, first), is_own(&family, last)) {
        _ if given == family => false,
        (true, true) => true,
        _ if hit.identifier.parts.len() > 2 => false,
        (true, false) => is_field_for(last, NamePart::Family) || (has_no_field && family.start == last.start),
        (false, true) => is_given,
        (false, false) => is_given && is_field_for(last, NamePart::Family),
    }
}

/// The words of the short value that has a part.
fn value_of(document: &Document, part: &Range<usize>) -> Option<Range<usize>> {
    let [start, end] = SIDES.map(|side| {
        let step = |nth| if side == Side::Before { part.start - nth } else { part.end + nth };
        (0..VALUE_WORDS).map(step).find(|word| document.gap_before(*word).ends_value())
    });
    Some(start?..end?).filter(|value| value.len() <= VALUE_WORDS)
}

/// Whether a wrapped line ends with the first part and a later one starts with the last, as around a page's footer.
fn is_over_pages(document: &Document, between: Range<usize>) -> bool {
    let [end, start] = [between.start, between.end].map(|word| document.gap_before(word));
    !between.is_empty()
        && end.breaks_line()
        && end.marks_are("")
        && start.breaks_line()
        && !document.starts_text(between.end)
}
