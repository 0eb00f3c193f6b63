//! A receipt as JSON, and the reading of such files after editors and mail programs have had them.

use super::{Address, Answer, Body, Fault, MAX_FILE_BYTES, Question, Statement};
use alloc::{
    string::{String, ToString},
    vec::Vec,
};
use cdedit_ledger::types::NodeId;
use core::fmt::Write;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

const FORMAT: JsonFormat = JsonFormat { format: "cdedit-receipt", name: "receipt", newest: 3 };

/// A body, and nodes' statements on it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Receipt {
    format: String,
    version: u64,
    pub(super) body: Body<Address>,
    pub(super) statements: Vec<Statement>,
}

impl Receipt {
    /// How every file that [`Receipt::to_json`] writes begins.
    pub const START: &str = "{\n  \"format\": \"cdedit-receipt\"";

    /// A receipt that no node has signed yet.
    pub fn new(body: Body<Address>) -> Result<Self, Fault> {
        let body = body.condensed();
        body.check()?;
        Ok(Self { format: FORMAT.format.into(), version: body.version(), body, statements: Vec::new() })
    }

    /// Reads a file. Nothing in it is to be relied on before [`Receipt::verify`].
    pub fn from_json(file: &[u8]) -> Result<Self, Fault> {
        let read: Self = FORMAT.read(file)?;
        let misnumbered = || Fault::Malformed("its version is not that of its fields".into());
        (read.version == read.body.version()).then_some(read).ok_or_else(misnumbered)
    }

    /// The text of the receipt's file.
    pub fn to_json(&self) -> Result<String, Fault> {
        Some(write(self)).filter(|text| text.len() <= MAX_FILE_BYTES / 2).ok_or(Fault::TooManyErasures)
    }

    /// What the chain said.
    pub fn body(&self) -> &Body<Address> {
        &self.body
    }

    /// The statements so far.
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    /// What to ask the listed nodes that have not signed. `None` if there is none.
    pub fn question(&self) -> Option<Question> {
        let Body { height, history, authority, ref records, .. } = self.body;
        let (nodes, records) = (self.nodes_yet_to_sign(), records.iter().map(|record| record.record).collect());
        (!nodes.is_empty()).then(|| Question { records, height, history, authority, body: self.body.hash(), nodes })
    }

    /// Keeps those statements of an answer that are sound and new.
    pub fn take(&mut self, answer: &Answer) {
        let hash = self.body.hash();
        for statement in &answer.statements {
            if self.check_statement(statement, hash, &self.statements).is_ok() {
                self.statements.push(*statement);
            }
        }
        self.statements.sort_by_key(|statement| statement.peer_id);
    }

    /// Starts afresh from a later receipt, if no node has signed, or the records or the list of nodes have changed.
    pub fn renew(&mut self, later: Self) {
        let (old, new) = (&self.body, &later.body);
        let is_same = (&old.records, old.proposals, &old.nodes, &old.losses)
            == (&new.records, new.proposals, &new.nodes, &new.losses);
        if self.statements.is_empty() || !is_same {
            *self = later;
        }
    }

    fn nodes_yet_to_sign(&self) -> Vec<NodeId> {
        let listed = self.body.nodes.iter().filter(|listing| listing.left.is_none()).map(|listing| listing.node);
        listed.filter(|node| self.statement_of(*node).is_none()).collect()
    }

    pub(super) fn statement_of(&self, node: NodeId) -> Option<&Statement> {
        self.statements.iter().find(|statement| statement.peer_id == node)
    }
}

/// One kind of JSON file.
pub(super) struct JsonFormat {
    pub format: &'static str,
    pub name: &'static str,
    /// The last version that this release reads.
    pub newest: u64,
}

#[derive(Deserialize)]
struct FileHeader {
    format: String,
    version: u64,
}

impl JsonFormat {
    /// Reads a file of this format. It accepts each value in one spelling alone, and no key twice, so that no
    /// change of the file passes unseen.
    pub fn read<T: Serialize + DeserializeOwned>(&self, file: &[u8]) -> Result<T, Fault> {
        if file.len() > MAX_FILE_BYTES {
            return Err(Fault::TooLarge(self.name));
        }
        let text = without_layout(&decode(file));
        match serde_json::from_str(&text).ok().filter(|header: &FileHeader| header.format == self.format) {
            None => return Err(Fault::WrongKind(self.name)),
            Some(FileHeader { version, .. }) if version > self.newest => return Err(Fault::NewerVersion(version)),
            Some(FileHeader { version: 1.., .. }) => {}
            Some(_) => return Err(Fault::WrongKind(self.name)),
        }
        let malformed = |error: serde_json::Error| Fault::Malformed(error.to_string().chars().take(200).collect());
        let value: T = serde_json::from_str(&text).map_err(malformed)?;
        let as_given: serde_json::Value = serde_json::from_str(&text).map_err(malformed)?;
        let is_canonical = serde_json::to_value(&value).map_err(malformed)? == as_given;
        is_canonical.then_some(value).ok_or_else(|| Fault::Malformed("a value is left out or spelt anew".into()))
    }
}

/// Writes JSON in ASCII, because every editor and mail program leaves that as it is.
pub(super) fn write(value: &impl Serialize) -> String {
    let json = serde_json::to_string_pretty(value).unwrap_or_default() + "\n";
    let mut ascii = String::with_capacity(json.len());
    for unit in json.encode_utf16() {
        let _ = if unit < 0x7f { ascii.write_char(char::from(unit as u8)) } else { write!(ascii, "\\u{unit:04x}") };
    }
    ascii
}

/// Decodes a file as UTF-16 of either byte order, as UTF-8, or else as Latin-1.
fn decode(file: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(file.as_chunks().0.iter().copied().map(unit)))
    };
    match (file, str::from_utf8(file)) {
        ([0xff, 0xfe, ..] | [_, 0, ..], _) => utf16(u16::from_le_bytes),
        ([0xfe, 0xff, ..] | [0, ..], _) => utf16(u16::from_be_bytes),
        (_, Ok(text)) => text.into(),
        (_, Err(_)) => file.iter().copied().map(char::from).collect(),
    }
}

/// Strips whatever pads a line, including no-break spaces and byte order marks. That changes no value, since no
/// JSON string spans lines.
fn without_layout(text: &str) -> String {
    let is_layout = |character: char| character.is_whitespace() || ['\u{feff}', '\u{1a}'].contains(&character);
    text.split('\n').flat_map(|line| [line.trim_matches(is_layout), "\n"]).collect()
}
