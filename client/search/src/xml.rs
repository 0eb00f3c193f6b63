//! Walks XML node by node. The search reads documents with it, and `cdedit-tables` the parts of a workbook.

use crate::{Obstacle, limits};
use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesStart, Event},
};
use std::io::BufRead;

/// No format has more on one element, and each takes many times its size in memory.
const MAX_ATTRIBUTES: usize = 10_000;

/// Why XML cannot be walked to its end.
#[derive(Debug, thiserror::Error)]
pub enum XmlError {
    /// The parser found a fault.
    #[error(transparent)]
    Malformed(#[from] quick_xml::Error),
    /// The text ends inside an element.
    #[error("an element is not closed")]
    Unclosed,
    /// The elements are nested deeper than [`limits::NESTING`], or one has too many attributes.
    #[error("an element is nested too deep, or has too many attributes")]
    Limit,
}

impl From<XmlError> for Obstacle {
    fn from(error: XmlError) -> Self {
        match error {
            XmlError::Malformed(_) | XmlError::Unclosed => Self::Damaged,
            XmlError::Limit => Self::Limit,
        }
    }
}

/// One step of a walk. Elements go by their names without a prefix.
pub enum Node<'a> {
    /// An element starts.
    Open(&'a str, Element<'a>),
    /// An element ends.
    Close(&'a str),
    /// All the text between two other nodes, with its references resolved.
    Text(&'a str),
    /// A comment, an instruction or a document type.
    Remark(&'a str),
}

/// The attributes of an element. They are parsed only when they are asked for.
pub struct Element<'a>(&'a BytesStart<'a>);

impl Element<'_> {
    /// The attribute of this name, with or without a prefix.
    pub fn get(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let mut attributes = attributes.with_checks(false).map_while(Result::ok);
        let found =
            attributes.find(|found| found.key.as_ref() == name || found.key.local_name().as_ref() == name)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
    }

    /// The same, if it is a whole number.
    pub fn number(&self, name: &str) -> Option<u64> {
        self.get(name)?.trim().parse().ok()
    }

    /// How many bytes the attributes take.
    pub fn size(&self) -> u64 {
        self.0.attributes_raw().len() as u64
    }

    /// Each attribute's name without its prefix, and its value. Namespaces are left out.
    pub(crate) fn attributes(&self) -> Result<Vec<(String, String)>, XmlError> {
        let mut all = Vec::new();
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(quick_xml::Error::from)?;
            if all.len() == MAX_ATTRIBUTES {
                return Err(XmlError::Limit);
            }
            if attribute.key.as_namespace_binding().is_none() {
                let value =
                    attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or_else(|_| attribute.value.clone());
                all.push((attribute.key.local_name().as_ref().to_owned(), value.into()));
            }
        }
        Ok(all)
    }
}

/// Passes each node of XML in UTF-8 to `visit`, and stops at the first error of either.
pub fn walk<E: From<XmlError>>(xml: impl BufRead, mut visit: impl FnMut(Node) -> Result<(), E>) -> Result<(), E> {
    let (mut reader, mut buffer) = (Reader::from_reader(xml), Vec::new());
    let (mut text, mut nesting) = (String::new(), 0_usize);
    reader.config_mut().expand_empty_elements = true;
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(XmlError::from);
        if !text.is_empty() && !matches!(event, Ok(Event::Text(_) | Event::CData(_) | Event::GeneralRef(_))) {
            visit(Node::Text(&text))?;
            text.clear();
        }
        match event? {
            Event::Start(_) if nesting == limits::NESTING => return Err(XmlError::Limit.into()),
            Event::Start(start) => {
                nesting += 1;
                visit(Node::Open(start.local_name().as_ref(), Element(&start)))?;
            }
            Event::End(end) => {
                nesting = nesting.saturating_sub(1);
                visit(Node::Close(end.local_name().as_ref()))?;
            }
            Event::Text(more) => text.push_str(&more.xml10_content()),
            Event::CData(more) => text.push_str(&more.xml10_content()),
            Event::GeneralRef(reference) => match reference.resolve_char_ref().map_err(XmlError::from)? {
                Some(character) => text.push(character),
                // An entity of HTML stays as it is written, since the search resolves those later.
                None => match resolve_predefined_entity(&reference) {
                    Some(character) => text.push_str(character),
                    None => text.extend(["&", &reference, ";"]),
                },
            },
            Event::Comment(remark) | Event::DocType(remark) => visit(Node::Remark(&remark))?,
            Event::PI(remark) => visit(Node::Remark(&remark))?,
            Event::Eof => return if nesting == 0 { Ok(()) } else { Err(XmlError::Unclosed.into()) },
            Event::Decl(_) | Event::Empty(_) => {}
        }
    }
}

/// The name of the first element, in lower case. Nothing after its start is parsed.
pub(crate) fn root(xml: &str) -> Option<String> {
    let mut reader = Reader::from_str(xml);
    loop {
        match reader.read_event().ok()? {
            Event::Start(start) | Event::Empty(start) => {
                Element(&start).attributes().ok()?;
                return Some(start.local_name().as_ref().to_ascii_lowercase());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}
