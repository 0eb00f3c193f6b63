//! The judging of a content, and the reader of dates. The first line has the texts, parted by `;`. The rest is the content.
#![no_main]

#[allow(dead_code)]
#[path = "../../client/src/dates.rs"]
mod dates;

use cdedit_search::{Document, Query, Verdict};
use dates::{Date, Period};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (line, content) = input.split_at(input.iter().position(|byte| *byte == b'\n').map_or(0, |at| at + 1));
    let text = String::from_utf8_lossy(line);
    let _ = (text.trim().parse::<Date>(), text.trim().parse::<Period>().map(|period| Date::now().plus(period)));
    let Ok(query) = Query::new(text.split(';')) else { return };
    let document = Document::read(content);
    let finds = |query: &Query| matches!(query.judge(&document).verdict, Verdict::Match { .. });
    assert!(!finds(&query) || finds(&query.clone().in_part()));
    finds(&query.in_field("name").unwrap());
});
