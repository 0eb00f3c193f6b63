//! The readers of documents, mail and archives. The fuzzer stops at a panic, also at one that a search would survive.
#![no_main]

use cdedit_search::{Document, Query};
use std::{
    io::{Cursor, Write},
    sync::LazyLock,
};

static QUERY: LazyLock<Query> =
    LazyLock::new(|| Query::new(["Anna Holm", "anna@example.org", "07700900461"]).unwrap());

/// mail-parser asserts this of some damaged mails, in a build with debug assertions only.
fn pass_over_debug_assertion() {
    let stop = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.payload_as_str().is_some_and(|message| message.starts_with("Invalid part ID")) {
            stop(panic)
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: pass_over_debug_assertion(), |input: &[u8]| {
    QUERY.judge(&Document::read(input));
    // No mutation gets past a zip file's checksums, so an office document is made around the input.
    if input.starts_with(b"<") {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for name in ["[Content_Types].xml", "xl/sharedStrings.xml"] {
            zip.start_file(
                name,
                zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
            zip.write_all(input).unwrap();
        }
        QUERY.judge(&Document::read(&zip.finish().unwrap().into_inner()));
    }
});
