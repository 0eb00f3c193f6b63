//! Tells a table from JSON, and both from what is neither.

use crate::{Format, ReadError, ReadOptions};

/// How many lines may stand above JSON, for it to be still noticed.
const LINES_ABOVE_JSON: usize = 50;
const FENCE: &str = "a Markdown fence around the rows";

/// How files of other formats begin, in lower case.
const OTHER_FORMATS: [(&str, &[&str]); 8] = [
    ("a vCard file", &["begin:vcard"]),
    ("an iCalendar file", &["begin:vcalendar"]),
    ("an LDIF file", &["dn: ", "dn:: "]),
    ("XML or HTML", &["<?xml", "<!doctype", "<!--", "<html", "<table", "<meta", "<head", "<body"]),
    ("a PDF file", &["%pdf-"]),
    ("an RTF file", &["{\\rtf"]),
    ("SQL", &["insert into ", "create table ", "drop table ", "begin transaction"]),
    ("an e-mail or a mailbox", &["mime-version:", "return-path:", "delivered-to:"]),
];

pub fn detect(sample: &str, options: &ReadOptions) -> Result<Format, ReadError> {
    let mut characters = sample.chars().filter(|character| !character.is_whitespace());
    match (characters.next(), characters.next()) {
        (Some('{'), Some('"' | '}' | '\'' | '/') | None)
        | (Some('['), Some('{' | '[' | ']' | '"' | '/' | '0'..='9') | None) => Ok(Format::Json),
        // Whoever says where a table starts has said that it is one.
        _ if options.header_line.or(options.first_line).is_some() => Ok(Format::Table),
        _ => refusal(sample).map_or(Ok(Format::Table), Err),
    }
}

/// What a text starts with, if that is a comment or a fence.
pub fn foreign_text(text: &[u8]) -> Option<&'static str> {
    match text {
        [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..] => Some(FENCE),
        [b'/', b'/' | b'*', ..] | [b'#', ..] | [b'-', b'-', b' ', ..] => {
            Some("a comment, which JSON does not allow")
        }
        _ => None,
    }
}

/// Why a text that does not start as JSON is no table either.
fn refusal(sample: &str) -> Option<ReadError> {
    let lines = (1..).zip(sample.lines().map(str::trim)).filter(|(_, text)| !text.is_empty());
    let lines: Vec<(u64, &str)> = lines.take(LINES_ABOVE_JSON).collect();
    let is_remark = |text: &str| foreign_text(text.as_bytes()).is_some() || ["---", "version: 1"].contains(&text);
    if let Some(&(line, text)) = lines.iter().find(|(_, text)| !is_remark(text))
        && let Some(format) = other_format(text, &lines)
    {
        return Some(ReadError::OtherFormat { line, format });
    }
    let &(line, first) = lines.first()?;
    let foreign = foreign_text(first.as_bytes());
    // A table's quoted cell may have JSON on lines of its own, with each quote doubled.
    let unquoted = lines.iter().take_while(|(_, text)| is_remark(text) || text.matches('"').count() % 2 == 0);
    if unquoted.clone().any(|(_, text)| starts_json(text)) {
        return Some(ReadError::ForeignText { line, what: foreign.unwrap_or("text above the JSON") });
    }
    let fence = unquoted.clone().find(|(_, text)| foreign_text(text.as_bytes()) == Some(FENCE));
    fence.map(|&(line, _)| ReadError::ForeignText { line, what: FENCE })
}

fn other_format(first: &str, lines: &[(u64, &str)]) -> Option<&'static str> {
    let lowered = first.to_lowercase();
    let known = OTHER_FORMATS.iter().find(|(_, starts)| starts.iter().any(|start| lowered.starts_with(start)));
    let is_setting = |text: &str| {
        let key = text.split_once(": ").or_else(|| text.split_once('=')).map(|(key, _)| key);
        let is_key = |key: &str| !key.contains([',', ';', '\t', '|', '"', '/']);
        key.or(text.strip_suffix(':')).or(text.strip_prefix('[')).is_some_and(is_key) || text == "---"
    };
    match known {
        Some((format, _)) => Some(format),
        None if first.starts_with('<') && lines.iter().any(|(_, text)| text.contains("</")) => Some("XML"),
        None if is_setting(first) && lines.iter().all(|(_, text)| is_setting(text)) && lines.len() > 1 => {
            Some("a list of keys and values, as in YAML")
        }
        None => None,
    }
}

fn starts_json(line: &str) -> bool {
    let inside = line.trim_start_matches(['[', ' ']).strip_prefix('{').map(str::trim_start);
    ["[", "{"].contains(&line)
        || !line.contains('\t') && inside.is_some_and(|rest| rest.is_empty() || rest.starts_with('"'))
        || ["= [", "= {", "=[{"].iter().any(|start| line.contains(start))
            && ["var ", "let ", "const ", "export ", "window."].iter().any(|start| line.starts_with(start))
}
