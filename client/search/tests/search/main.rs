//! Each rule with a case on either side of it.

mod addresses;
mod archives;
mod encodings;
mod fields;
mod labels;
mod mail;
mod markup;
mod names;
mod numbers;
mod pdf;
mod queries;

use cdedit_search::{Query, Verdict};

fn query(text: &str) -> Query {
    Query::new([text]).unwrap()
}

/// The verdict as one word: `match`, `clear`, a doubt or an obstacle.
fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Match { .. } => "match",
        Verdict::Possible { doubt, .. } => doubt.word(),
        Verdict::Unsearched(obstacle) => obstacle.word(),
        Verdict::Clear => "clear",
    }
}

fn verdict(text: &str, content: impl AsRef<[u8]>) -> &'static str {
    word(query(text).search(content.as_ref()))
}

/// Checks each text against contents, and reports all that go otherwise than expected.
#[track_caller]
fn check(expected: &str, cases: &[(&str, &[&str])]) {
    let all = cases
        .iter()
        .flat_map(|(text, contents)| contents.iter().map(move |content| (text, content, verdict(text, content))));
    let wrong = Vec::from_iter(all.filter(|(.., found)| *found != expected));
    assert!(wrong.is_empty(), "expected {expected}: {wrong:#?}");
}
