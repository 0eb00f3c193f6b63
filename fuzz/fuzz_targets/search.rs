//! The search of a content, and the reader of dates. The first line is the text, and the rest the content.
#![no_main]

#[allow(dead_code)]
#[path = "../../client/src/dates.rs"]
mod dates;

use cdedit_primitives::search::{Query, Sighting};
use dates::{Date, Period};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (line, content) = input.split_at(input.iter().position(|byte| *byte == b'\n').unwrap_or(0));
    let text = String::from_utf8_lossy(line);
    let _ = (text.parse::<Date>(), text.parse::<Period>().map(|period| Date::now().plus(period)));
    let Ok(query) = Query::new(&text) else { return };
    let finds = |query: &Query| matches!(query.search(content), Sighting::Found { .. });
    assert!(!finds(&query) || finds(&query.clone().in_part()));
    finds(&query.in_field("name").unwrap());
});
