//! Whether an identifier ends where its letters do, or is part of something longer.

use super::{Hit, Side, is_capitalised, names, numbers, seams, unspaced};
use crate::{
    Doubt::{Joined, Spelling},
    gap::Gap,
    identifier::{Kind, LONG_NUMBER},
    verdict::Grade,
    vocabulary,
    words::{is_right_to_left, is_unspaced},
};
use unicode_normalization::char::is_combining_mark;

/// What ties two words into one.
const JOINERS: &str = "-._@'+";
/// What the mailbox of an address can have, beside letters and digits.
const MAILBOX_MARKS: &str = "-._'+%";
/// The letters that Arabic and Hebrew put before a name for `and`, `to` and the like.
const PREFIXES: &str = "ولبفکולבשמהכ";

pub fn grade(hit: &Hit, side: Side) -> Grade {
    let (rest, edge) = (hit.rest(side), hit.edge(side));
    if side == Side::After && rest.starts_with(is_combining_mark) {
        return Grade::No;
    }
    if is_unspaced(edge)
        && let Some(grade) = unspaced::grade(hit, side)
    {
        return grade;
    }
    if !rest.is_empty() {
        return within_word(hit, side, rest);
    }
    let (gap, word) = hit.beside(side);
    match (hit.identifier.kind, word) {
        (Kind::Address, _) => of_address(hit, side, gap, word),
        _ if edge.is_ascii_digit() => {
            numbers::edge(hit, side).min(word.map_or(Grade::Sure, |it| tied(hit, side, it)))
        }
        (_, None) => Grade::Sure,
        (Kind::Name, Some(word)) => tied(hit, side, word).min(names::edge(hit, side, word)),
        (_, Some(word)) => tied(hit, side, word),
    }
}

/// The word goes on with the letters `rest`.
fn within_word(hit: &Hit, side: Side, rest: &str) -> Grade {
    let (identifier, edge) = (hit.identifier, hit.edge(side));
    let goes_on_in_digits = side.nearest(rest).is_some_and(|it| it.is_ascii_digit());
    let is_possible = match identifier.kind {
        Kind::Address => false,
        // `tel2025550143`
        Kind::Number | Kind::Code => {
            edge.is_ascii_digit() && !goes_on_in_digits && rest.len() <= 4 && identifier.is_as_long_as(LONG_NUMBER)
        }
        Kind::Name if side == Side::Before => is_right_to_left(edge) && rest.len() == 2 && PREFIXES.contains(rest),
        // A footnote's number, or the genitive in a sentence.
        Kind::Name => {
            identifier.is_full_name() && (goes_on_in_digits || (rest == "s" && hit.beside(side).1.is_some()))
        }
    };
    Grade::maybe_if(is_possible, Joined)
}

/// Whether punctuation ties it to the `word` beside it.
fn tied(hit: &Hit, side: Side, word: usize) -> Grade {
    let (identifier, gap, folded) = (hit.identifier, hit.beside(side).0, hit.document.words.folded(word));
    if !gap.is_tight() || gap.0.is_empty() {
        return Grade::Sure;
    }
    if gap.is_invisible() {
        return Grade::sure_if(
            !gap.is_non_joiner() && (identifier.is_distinctive() || identifier.is_unspaced()),
            Joined,
        );
    }
    let typed = identifier.gap_before(if side == Side::Before { 0 } else { identifier.words.len() });
    let is_loose = match side {
        Side::Before => gap.marks_are("'") && identifier.is_full_name() && ["d", "l", "qu"].contains(&folded),
        Side::After if gap.marks_are("'") => folded == "s" || identifier.is_full_name(),
        Side::After => gap.marks_are(".") && vocabulary::is_file_extension(folded),
    };
    // A dash or an ellipsis has several marks.
    let is_joiner =
        gap.has_only(JOINERS) && (gap.marks().count() == 1 || gap.has_only("_")) && !gap.0.contains('—');
    let is_numbered = gap.marks_are("/") && hit.edge(side).is_ascii_digit() && folded.starts_with(char::is_numeric);
    Grade::sure_if(is_loose || gap.marks().eq(typed.marks()) || !(is_joiner || is_numbered), Joined)
}

/// An address that only ends in the text, or only starts with it, is another.
fn of_address(hit: &Hit, side: Side, gap: Gap, word: Option<usize>) -> Grade {
    let identifier = hit.identifier;
    let word = word.filter(|_| !gap.has_space() && !gap.is_invisible());
    if side == Side::After {
        return match word.filter(|_| gap.marks_are(".") || gap.marks_are("-")) {
            // The next sentence may lack its space.
            Some(word) => Grade::maybe_if(is_capitalised(hit.document.written(word)), Joined),
            None => Grade::Sure,
        };
    }
    let underscores = |gap: Gap| gap.0.len() - gap.0.trim_end_matches('_').len();
    match word {
        Some(_) if gap.0.contains("..") || gap.0.contains("--") => Grade::Maybe(Joined),
        Some(_) if gap.has_only(MAILBOX_MARKS) && !gap.0.contains('—') => Grade::No,
        _ if underscores(gap) == underscores(identifier.gap_before(0)) => Grade::Sure,
        // Underscores on both sides are emphasis.
        _ => Grade::maybe_if(hit.beside(Side::After).0.0.starts_with('_'), Joined),
    }
}

/// `ann+shop@example.org` reaches Ann. The hit is her mailbox.
pub fn tagged_address(hit: &Hit) -> Grade {
    const TAG_WORDS: usize = 4;
    let (document, words) = (hit.document, &hit.document.words);
    if !hit.is_whole_words() || hit.beside(Side::After).0.0 != "+" {
        return Grade::No;
    }
    let domain = &hit.identifier.words[hit.pattern.seams.len() + 1..];
    let is_domain = |at: usize| {
        let found = (at..words.list.len()).take(domain.len()).map(|word| words.folded(word));
        document.gap_before(at).0 == "@" && found.eq(domain)
    };
    let is_tagged = (hit.words.end + 1..words.list.len()).take(TAG_WORDS).any(is_domain);
    Grade::maybe_if(is_tagged, Spelling).min(grade(hit, Side::Before)).min(seams::grade(hit))
}
