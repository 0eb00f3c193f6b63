//! Walks the XML of a workbook's part.

use super::{super::ReadError, damaged};
use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesStart, Event},
};
use std::io::{BufReader, Read};

/// Elements go by their names without a prefix.
pub enum Node<'a> {
    Open(&'a str, Element<'a>),
    Close(&'a str),
    Text(&'a str),
}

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

    pub fn number(&self, name: &str) -> Option<u64> {
        self.get(name)?.trim().parse().ok()
    }

    /// How many bytes the attributes take.
    pub fn size(&self) -> u64 {
        self.0.attributes_raw().len() as u64
    }
}

pub fn walk(part: impl Read, mut visit: impl FnMut(Node) -> Result<(), ReadError>) -> Result<(), ReadError> {
    let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(part)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(start) => visit(Node::Open(start.local_name().as_ref(), Element(&start)))?,
            Event::End(end) => visit(Node::Close(end.local_name().as_ref()))?,
            Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::GeneralRef(reference) => match reference.resolve_char_ref().map_err(damaged)? {
                Some(character) => visit(Node::Text(character.encode_utf8(&mut [0; 4])))?,
                None => {
                    visit(Node::Text(resolve_predefined_entity(&reference.xml10_content()).unwrap_or_default()))?
                }
            },
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
