//! The evidence that an author keeps of what they stored: a line of JSON for each content.

use crate::{AccountId, Error, Result, Source, error::AtPath, parse_address};
use cdedit_primitives::{
    ledger::{Content, ContentId, Salt},
    pch::ChainId,
    policy::Policy,
};
use serde::Deserialize;
use std::io::{BufRead, BufReader, Read};

const FORMAT: &str = "cdedit-evidence";
const VERSION: u64 = 1;
/// Room for any content in hex.
const MAX_LINE_BYTES: u64 = 80 << 20;

/// One kept content.
pub(crate) struct Kept {
    pub content: Content<AccountId>,
    /// The owner and the readers that it is an envelope for.
    pub private: Option<(AccountId, Policy)>,
}

#[derive(Deserialize)]
struct Heading {
    format: String,
    version: u64,
}

#[derive(Deserialize)]
struct Line {
    chain: ChainId,
    id: ContentId,
    author: String,
    salt: String,
    content: String,
    owner: Option<String>,
    readers: Option<Policy>,
}

impl Kept {
    pub fn to_json(&self, chain: ChainId) -> serde_json::Value {
        let Content { author, salt, bytes } = &self.content;
        let mut line = serde_json::json!({
            "format": FORMAT,
            "version": VERSION,
            "chain": chain,
            "id": self.content.id(),
            "author": author,
            "salt": format!("0x{}", hex::encode(salt.0)),
            "content": format!("0x{}", hex::encode(bytes)),
        });
        if let Some((owner, readers)) = &self.private {
            (line["owner"], line["readers"]) = (owner.to_string().into(), readers.to_string().into());
        }
        line
    }

    /// Reads a line of a file, from 1, and checks its content against its id.
    pub fn read(source: Source, nth: u64, chain: ChainId) -> Result<Self> {
        let path = source.name().to_owned();
        let (mut file, mut text) = (BufReader::new(source.open()?), Vec::new());
        for line in 1..=nth {
            text.clear();
            if file.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut text).at("read", &path)? == 0 {
                return Err(Error::damaged(
                    &path,
                    format_args!("it has no line {line}. Check the file and the line"),
                ));
            }
        }
        // The causes are dropped, since they may quote the content.
        let unfit = |what: &str| Error::damaged(&path, format_args!("line {nth} {what}"));
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text);
        match serde_json::from_slice(text).ok().filter(|heading: &Heading| heading.format == FORMAT) {
            None => return Err(unfit("is not what --keep writes. Check the file")),
            Some(Heading { version, .. }) if version != VERSION => {
                return Err(Error::NewerFormat { path, version });
            }
            Some(_) => {}
        }
        match serde_json::from_slice::<Line>(text).ok().and_then(|line| Some((line.chain, line.into_kept()?))) {
            Some((of, kept)) if of == chain => Ok(kept),
            Some(_) => Err(unfit("is of another chain. Check --url")),
            None => Err(unfit("is damaged. Get another copy of the file")),
        }
    }
}

impl Line {
    fn into_kept(self) -> Option<Kept> {
        let bytes = |text: &str| hex::decode(text.strip_prefix("0x")?).ok();
        let (author, salt) = (parse_address(&self.author)?, Salt(bytes(&self.salt)?.try_into().ok()?));
        let content = Content { author, salt, bytes: bytes(&self.content)? };
        let private = match (self.owner, self.readers) {
            (Some(owner), Some(readers)) => Some((parse_address(&owner)?, readers)),
            (None, None) => None,
            _ => return None,
        };
        (content.id() == self.id).then_some(Kept { content, private })
    }
}
