//! HTML, as a browser's tokenizer reads it.

use super::{Outcome, Place, Texts, escapes, flow::Flow, table::Kind};
use crate::{Doubt, Obstacle, document::Role, limits};
use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

/// The elements that can stand within a word.
const INLINE: &[&str] = &[
    "a", "abbr", "b", "bdi", "bdo", "big", "cite", "code", "em", "font", "i", "ins", "mark", "nobr", "ruby", "rb",
    "small", "span", "strong", "u", "wbr", "o:p",
];
/// The attributes that people write.
const CAPTIONS: &[&str] =
    &["alt", "aria-label", "content", "href", "placeholder", "src", "srcdoc", "style", "title", "value"];

/// Whether it has a tag that no address in angle brackets could be.
pub fn has_tags(text: &str) -> bool {
    let is_tag = |after: &str| {
        let starts = |start: &&str| after.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
        after.strip_prefix('/').is_some_and(|name| name.starts_with(|it: char| it.is_ascii_alphabetic()))
            || ["br>", "br/", "br ", "p>", "img ", "html>", "!doctype html"].iter().any(starts)
    };
    text.split('<').skip(1).any(is_tag)
}

/// `None` if it has no tags.
pub fn read(texts: &mut Texts, html: &str, place: Place) -> Option<Outcome> {
    has_tags(html).then(|| {
        if html.len() > limits::HTML_BYTES {
            return Err(Obstacle::Limit);
        }
        let mut flow = Flow::new(texts, place);
        let outcome = walk(&mut flow, html);
        flow.finish().and(outcome)?;
        // A stray `<` makes a tag of any text.
        texts.push(&htmlize::unescape_attribute(html), place.aside(Role::MARKUP))
    })
}

fn walk(flow: &mut Flow, html: &str) -> Outcome {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let hidden = flow.place.aside(Role::doubtful(Doubt::Hidden));
    // Where tags only stand here and there in a text, its lines are lines.
    let mut keeps_lines = !html.trim_start().starts_with('<');
    let mut last_opened = String::new();
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        flow.texts.step()?;
        match token {
            Token::StartTag(tag) => {
                last_opened = String::from_utf8_lossy(&tag.name).into();
                keeps_lines |= last_opened == "pre";
                open(flow, &last_opened, &tag)?;
            }
            Token::EndTag(tag) => {
                last_opened.clear();
                close(flow, &String::from_utf8_lossy(&tag.name))?;
            }
            Token::String(text) => match (last_opened.as_str(), String::from_utf8_lossy(&text)) {
                ("style", style) => escapes::text(flow.texts, &style, flow.place.aside(Role::MARKUP))?,
                ("script" | "rt" | "rp", other) => super::value(flow.texts, &other, hidden)?,
                (_, text) if keeps_lines => flow.write(&text)?,
                (_, text) => flow.write(&collapsed(&text))?,
            },
            Token::Comment(comment) => escapes::text(flow.texts, &String::from_utf8_lossy(&comment), hidden)?,
            _ => {}
        }
    }
    Ok(())
}

fn collapsed(text: &str) -> String {
    let mut characters = Vec::from_iter(text.chars().map(|it| if it.is_ascii_whitespace() { ' ' } else { it }));
    characters.dedup_by(|later, earlier| *later == ' ' && *earlier == ' ');
    characters.into_iter().collect()
}

fn open(flow: &mut Flow, name: &str, tag: &StartTag<()>) -> Outcome {
    let caption = flow.place.aside(Role::CAPTION);
    if name.contains('@') {
        flow.texts.push(name, caption)?;
    }
    for (key, value) in &tag.attributes {
        let key = String::from_utf8_lossy(key);
        if CAPTIONS.contains(&&*key) || key.starts_with("data-") {
            let place = if key == "style" { flow.place.aside(Role::MARKUP) } else { caption };
            super::value(flow.texts, &String::from_utf8_lossy(value), place)?;
        }
    }
    match name {
        "table" => return flow.start_table(),
        "tr" => flow.end_row(),
        // Their end tags can be left out.
        "td" | "th" => flow.end_cell(1),
        _ => return close(flow, name),
    }
    Ok(())
}

fn close(flow: &mut Flow, name: &str) -> Outcome {
    match name {
        "table" if flow.is_in_table() => return flow.end_table(Kind::Layout),
        "sup" | "sub" => return flow.write(" "),
        "td" | "th" | "tr" | "rt" | "rp" => {}
        _ if INLINE.contains(&name) => {}
        _ => flow.end_line(),
    }
    Ok(())
}
