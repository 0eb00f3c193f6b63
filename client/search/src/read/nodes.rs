//! XML as its nodes, in turn.

use super::Outcome;
use crate::{Obstacle, limits};
use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesStart, Event},
};

/// Elements and attributes go by their names without a prefix.
pub enum Node<'a> {
    Open(&'a str, &'a [(String, String)]),
    Close(&'a str),
    Text(&'a str),
    /// A comment, an instruction or a declaration.
    Remark(&'a str),
}

pub fn walk(xml: &str, mut visit: impl FnMut(Node) -> Outcome) -> Outcome {
    let (mut reader, mut text, mut nesting) = (Reader::from_str(xml), String::new(), 0_usize);
    reader.config_mut().expand_empty_elements = true;
    loop {
        let event = reader.read_event().map_err(|_| Obstacle::Damaged);
        if !text.is_empty() && !matches!(event, Ok(Event::Text(_) | Event::CData(_) | Event::GeneralRef(_))) {
            visit(Node::Text(&text))?;
            text.clear();
        }
        match event? {
            Event::Start(_) if nesting == limits::NESTING => return Err(Obstacle::Limit),
            Event::Start(start) => {
                nesting += 1;
                visit(Node::Open(start.local_name().as_ref(), &attributes(&start)?))?;
            }
            Event::End(end) => {
                nesting = nesting.saturating_sub(1);
                visit(Node::Close(end.local_name().as_ref()))?;
            }
            Event::Text(more) => text.push_str(&more.xml10_content()),
            Event::CData(more) => text.push_str(&more.xml10_content()),
            Event::GeneralRef(reference) => match reference.resolve_char_ref().map_err(|_| Obstacle::Damaged)? {
                Some(character) => text.push(character),
                // One of HTML's is resolved with the rest of the text.
                None => match resolve_predefined_entity(&reference) {
                    Some(character) => text.push_str(character),
                    None => text.extend(["&", &reference, ";"]),
                },
            },
            Event::Comment(remark) | Event::DocType(remark) => visit(Node::Remark(&remark))?,
            Event::PI(remark) => visit(Node::Remark(&remark))?,
            Event::Eof => return if nesting == 0 { Ok(()) } else { Err(Obstacle::Damaged) },
            Event::Decl(_) | Event::Empty(_) => {}
        }
    }
}

fn attributes(start: &BytesStart) -> Result<Vec<(String, String)>, Obstacle> {
    /// More than any format has. Each takes many times its size in memory.
    const MOST: usize = 10_000;
    let mut all = Vec::new();
    for attribute in start.attributes().with_checks(false) {
        let attribute = attribute.map_err(|_| Obstacle::Damaged)?;
        if all.len() == MOST {
            return Err(Obstacle::Limit);
        }
        if attribute.key.as_namespace_binding().is_none() {
            let value =
                attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or_else(|_| attribute.value.clone());
            all.push((attribute.key.local_name().as_ref().to_owned(), value.into()));
        }
    }
    Ok(all)
}
