//! XML. Each element and attribute is a field, unless it is a page or an office document.

use super::{Outcome, Place, Texts, escapes, html, office};
use crate::{
    Doubt, Obstacle,
    document::Role,
    gap,
    xml::{Node, root, walk},
};

/// The elements with which a page, or a piece of one, starts.
const HTML_ROOTS: &[&str] =
    &["html", "body", "div", "p", "span", "table", "ul", "ol", "b", "a", "h1", "h2", "section"];
const OFFICE_NAMESPACES: &[&str] = &["opendocument", "schemas.openxmlformats.org", "schemas.microsoft.com/office"];

/// `None` if it is no well-formed XML, or is HTML.
pub fn read(texts: &mut Texts, xml: &str, place: Place) -> Option<Outcome> {
    if !xml.trim_start().starts_with('<') {
        return None;
    }
    let is_page = |root: &str| HTML_ROOTS.contains(&root) && html::has_tags(xml);
    // `<ada@example.org>` is an address.
    root(xml).filter(|root| !is_page(root) && !root.contains('@'))?;
    let (start, checkpoint) = (&xml[..xml.floor_char_boundary(2048)], texts.checkpoint());
    let outcome = match OFFICE_NAMESPACES.iter().any(|namespace| start.contains(namespace)) {
        true => office::part(texts, xml, &mut office::Strings::default(), place),
        false => data(texts, xml, place),
    };
    // A reader can also fail on sound XML, as at a limit. Only malformed XML is left to the other readers.
    if outcome.is_err() && is_malformed(xml) {
        texts.roll_back(checkpoint);
        return None;
    }
    Some(outcome)
}

fn is_malformed(xml: &str) -> bool {
    let outcome: Outcome = walk(xml.as_bytes(), |node| match node {
        Node::Open(_, element) => Ok(element.attributes().map(drop)?),
        _ => Ok(()),
    });
    outcome == Err(Obstacle::Damaged)
}

struct Element {
    place: Place,
    /// The name of its last child, and whether that had elements or attributes of its own.
    last_child: (String, bool),
}

fn data(texts: &mut Texts, xml: &str, place: Place) -> Outcome {
    let mut open = vec![Element { place, last_child: Default::default() }];
    walk(xml.as_bytes(), |node| {
        let parent = open.last_mut().ok_or(Obstacle::Damaged)?;
        match node {
            Node::Open(name, element) => {
                let attributes = element.attributes()?;
                if parent.last_child.0 == name {
                    texts.separate(if parent.last_child.1 { gap::END } else { gap::APART });
                }
                // The outlines of a drawing can be letters.
                let is_drawing = name == "path" && attributes.iter().any(|(key, _)| key == "d");
                texts.note(if is_drawing { Err(Obstacle::NotText) } else { Ok(()) });
                let place = texts.field(name, parent.place, true)?;
                parent.last_child = (name.into(), attributes.len() > 2);
                open.push(Element { place, last_child: Default::default() });
                attributes.iter().try_for_each(|(key, value)| {
                    // `<field name="ward">` names a column.
                    let is_name = ["name", "key", "type", "class", "id"].contains(&key.as_str());
                    let place = texts.field(key, place, true)?;
                    super::value(texts, value, if is_name { place.as_only(Role::CAPTION) } else { place })
                })
            }
            Node::Close(_) => {
                let is_answer = |name: &str| name.starts_with("value") || name.starts_with("answer");
                let last = open.pop().map(|closed| closed.last_child.0).unwrap_or_default();
                open.last_mut().ok_or(Obstacle::Damaged)?.last_child.1 |= !last.is_empty() && !is_answer(&last);
                Ok(())
            }
            Node::Text(text) => super::value(texts, text, parent.place),
            Node::Remark(remark) => escapes::text(texts, remark, place.aside(Role::doubtful(Doubt::Hidden))),
        }
    })
}
