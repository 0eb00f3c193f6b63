//! The rules for names: longer names, names over several fields, and words that are labels.

use super::{Hit, SIDES, Side, is_capitalised};
use crate::{
    Document,
    Doubt::{Joined, Label, Scattered},
    gap,
    identifier::Purpose,
    verdict::Grade,
    vocabulary::{self, NamePart},
};

/// A line of so many bytes was most likely wrapped, and so its end is a space.
const WRAPPED_LINE: usize = 50;

/// The grade of a name by its place among fields and labels.
pub fn grade(hit: &Hit) -> Grade {
    let (first, last) = (hit.document.piece_of(hit.words.start), hit.document.piece_of(hit.words.end - 1));
    if first != last {
        // Any two texts can end and start with the letters of a short name.
        if hit.identifier.is_unspaced() && !hit.is_whole_words() {
            return Grade::No;
        }
        return Grade::sure_if(hit.fills_texts() && is_one_name(hit, first, last), Scattered);
    }
    match hit.pattern.purpose {
        Purpose::Turned if hit.identifier.is_unspaced() => {
            Grade::maybe_if(hit.is_whole_words() && hit.words.len() > 1, Scattered)
        }
        Purpose::Turned => Grade::sure_if(hit.fills_line(), Scattered),
        _ if is_one_part(hit, first) => Grade::Maybe(Joined),
        _ => Grade::sure_if(hit.identifier.is_distinctive() || !may_be_label(hit), Label),
    }
}

/// Whether all of a full name is only one part of another. Jean Pierre is not `Dubois, Jean-Pierre`.
fn is_one_part(hit: &Hit, piece: usize) -> bool {
    if !hit.identifier.is_full_name() {
        return false;
    }
    let is_compound = (hit.words.start + 1..hit.words.end).all(|word| hit.document.gap_before(word).0 == "-");
    let has_other_part = |side| matches!(hit.beside(side), (gap, Some(word)) if gap.marks_are(",") && !hit.document.written(word).starts_with(char::is_lowercase));
    let is_surname = |other: usize| part_of(hit.document, other) == Some(NamePart::Family);
    let is_given = part_of(hit.document, piece) == Some(NamePart::Given)
        && (piece.saturating_sub(2)..hit.document.pieces.len().min(piece + 3)).any(is_surname);
    (is_given && !hit.identifier.is_unspaced())
        || (is_compound && (part_of(hit.document, piece).is_some() || SIDES.into_iter().any(has_other_part)))
}

pub fn part_of(document: &Document, piece: usize) -> Option<NamePart> {
    vocabulary::name_part(document.fields.name(document.pieces[piece].field?))
}

/// Whether the fields from `first` to `last` hold one whole name, in the order that was typed. Thomas Martin is not
/// Martin Thomas.
fn is_one_name(hit: &Hit, first: usize, last: usize) -> bool {
    let document = hit.document;
    let ends = [part_of(document, first), part_of(document, last)];
    let [given, family] = if hit.pattern.purpose == Purpose::Turned { [ends[1], ends[0]] } else { ends };
    // Chinese, Japanese and Korean names are typed with the surname first.
    let [given, family] = if hit.identifier.is_unspaced() { [family, given] } else { [given, family] };
    let is_in_order =
        given.is_none_or(|it| it == NamePart::Given) && family.is_none_or(|it| it == NamePart::Family);

    let field = |piece: usize| document.pieces[piece].field.map(|id| document.fields.name(id));
    let adds_to = |own: usize, other: usize| {
        document.separator_of(own.max(other)) != gap::END
            && field(own).is_some()
            && (field(own) == field(other) || part_of(document, other) == Some(NamePart::Middle))
    };
    is_in_order && !first.checked_sub(1).is_some_and(|before| adds_to(first, before)) && !adds_to(last, last + 1)
}

/// Whether one word stands as the label of a form or the name of a column does.
fn may_be_label(hit: &Hit) -> bool {
    let [(before, previous), (after, next)] = SIDES.map(|side| hit.beside(side));
    let starts_value = previous.is_none() || before.ends_value();
    let has_colon = after.0.trim_start_matches(['"', '\'']).starts_with([':', '=']);
    let is_cell_border = |gap: gap::Gap| {
        let line = gap.0.trim_matches(['\n', '\r']);
        line.contains(['\t', '|'])
            || (!gap.breaks_line() && gap.is_wide())
            || ([",", ";"].contains(&line.trim_matches('"')) && !gap.breaks_line())
    };
    let is_cell = (next.is_none() || after.ends_value())
        && (previous.is_some() && is_cell_border(before) || next.is_some() && is_cell_border(after));
    let heads_list = previous.is_none() && next.is_some() && after.breaks_line() && after.has_only("\"");
    let is_between_commas = [before, after].iter().all(|gap| gap.has_any(",;") && !gap.breaks_line());
    starts_value && (has_colon || is_cell || heads_list || is_between_commas)
}

/// Whether the `word` beside a full name may belong to it, as `Nadal` does to `Lucia Ferrer`.
pub fn edge(hit: &Hit, side: Side, word: usize) -> Grade {
    let document = hit.document;
    if !hit.identifier.is_full_name() || hit.identifier.is_unspaced() || !is_spaced_from(hit, side, word) {
        return Grade::Sure;
    }
    let (written, folded) = (document.written(word), document.words.folded(word));
    let (further_gap, further) = side.beside(document, word);
    let is_label = side == Side::After && further_gap.0.starts_with(':');
    // `van Dijk` is a surname alone, and any given name can stand before it.
    let is_surname = side == Side::Before && vocabulary::is_particle(&hit.identifier.words[0]);
    if is_label || is_surname || vocabulary::is_title(folded) || written.starts_with(char::is_numeric) {
        return Grade::Sure;
    }
    let other_side = if side == Side::Before { Side::After } else { Side::Before };
    let fills_text =
        further.is_none() && hit.beside(other_side).1.is_none() && !written.starts_with(char::is_lowercase);
    // In a text that is all in capitals, they say nothing.
    let is_capitals = |word: usize| {
        document.written(word).starts_with(char::is_uppercase) && !is_capitalised(document.written(word))
    };
    let stands_out = is_capitalised(written)
        // The `O` of `O'Keane`.
        || (written.starts_with(char::is_uppercase) && further_gap.marks_are("'") && further_gap.is_tight())
        || (is_capitals(word)
            && is_capitals(hit.words.start)
            && [further, hit.beside(other_side).1].into_iter().flatten().any(|it| !is_capitals(it)));
    // A script without capitals shows a longer name only where that stands between punctuation.
    let is_set_off =
        |(gap, word): (gap::Gap, Option<usize>)| word.is_none() || gap.marks().next().is_some() || gap.is_wide();
    let is_caseless = !written.starts_with(|it: char| it.is_lowercase() || it.is_uppercase());
    let piece = document.pieces[document.piece_of(word)];
    let holds_name =
        piece.role.holds_name || piece.field.is_some_and(|id| !vocabulary::is_for_prose(document.fields.name(id)));
    let is_longer = match side {
        _ if is_caseless => {
            holds_name || (is_set_off((further_gap, further)) && is_set_off(hit.beside(other_side)))
        }
        Side::After if vocabulary::is_particle(folded) => {
            further.is_some_and(|it| is_capitalised(document.written(it)))
        }
        Side::After => fills_text || stands_out,
        // Any word has a capital at the start of a sentence.
        Side::Before => {
            let is_within_sentence = further.is_some_and(|it| {
                let is_after_title = vocabulary::is_title(document.words.folded(it)) && !further_gap.is_wide();
                is_after_title
                    || is_spaced(document, word)
                    || (further_gap.marks_are(",") && !further_gap.is_wide())
            });
            (fills_text && holds_name) || (is_within_sentence && stands_out)
        }
    };
    Grade::sure_if(!is_longer, Joined)
}

/// Whether just a space, or the end of a wrapped line, parts a hit from the `word` on this side of it.
pub fn is_spaced_from(hit: &Hit, side: Side, word: usize) -> bool {
    is_spaced(hit.document, if side == Side::Before { word + 1 } else { word })
}

/// Whether just a space stands before a word, or the end of a wrapped line.
pub fn is_spaced(document: &Document, word: usize) -> bool {
    let gap = document.gap_before(word);
    let is_wrapped = || {
        let before = &document.text.as_bytes()[..document.words.list[word - 1].written().end];
        let line = before.iter().rev().take(WRAPPED_LINE).take_while(|byte| !byte.is_ascii_control());
        line.count() == WRAPPED_LINE
    };
    gap.is_one_space() || (["\n", "\r\n"].contains(&gap.0.trim_matches(' ')) && is_wrapped())
}
