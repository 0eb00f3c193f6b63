//! Finds the cell styles of an .ods workbook under which a number shows as more than its value.

use super::archive::Archive;
use crate::ReadError;
use cdedit_search::xml::{Node, walk};
use std::{
    collections::{BTreeMap, BTreeSet},
    io::{Read, Seek},
};

/// The names of the styles whose number format has leading zeros, a condition, or fixed text other than a sign.
pub fn patterned(archive: &mut Archive<impl Read + Seek>) -> Result<BTreeSet<String>, ReadError> {
    // Cell styles and number formats, each with the styles that take their format from it.
    let (mut found, mut heirs) = (Vec::new(), BTreeMap::<String, Vec<String>>::new());
    for part in ["styles.xml", "content.xml"] {
        if !archive.has(part) {
            continue;
        }
        let mut format = None;
        walk::<ReadError>(archive.part(part)?, |node| {
            match node {
                Node::Open("number-style", style) => format = style.get("style:name"),
                Node::Close("number-style") => format = None,
                Node::Open("number", number) if number.number("min-integer-digits") > Some(1) => {
                    found.extend(format.take());
                }
                Node::Text(text) if !text.trim_matches([' ', '\t', '\n', '-', '(', ')']).is_empty() => {
                    found.extend(format.take());
                }
                Node::Open("embedded-text" | "map", _) => found.extend(format.take()),
                Node::Open("style", style) => {
                    let source = style.get("data-style-name").or_else(|| style.get("parent-style-name"));
                    if let Some((source, name)) = source.zip(style.get("style:name")) {
                        heirs.entry(source).or_default().push(name);
                    }
                }
                _ => {}
            }
            Ok(())
        })?;
    }
    let mut patterned = BTreeSet::new();
    while let Some(name) = found.pop() {
        found.extend(heirs.remove(&name).unwrap_or_default());
        patterned.insert(name);
    }
    Ok(patterned)
}
