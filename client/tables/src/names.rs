//! Names as people see them, and lists of them in messages.

use cdedit_primitives::text::plain_spaces;

/// How many items a message lists.
const LISTED: usize = 12;

/// A column's name with plain spaces, and without the marks that nobody sees.
pub fn plain_name(name: &str) -> String {
    let unseen = ['\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}'];
    plain_spaces(name).replace(unseen, "").trim().into()
}

/// A form in which all the ways to type a name are equal.
pub fn loose_name(name: &str) -> String {
    plain_name(name).split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

pub fn listed(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(LISTED).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// Names from a file, escaped so that they cannot control a terminal.
pub fn quoted(names: &[String]) -> String {
    listed(names.iter().map(|name| format!("{:?}", format!("{name:.64}"))))
}
