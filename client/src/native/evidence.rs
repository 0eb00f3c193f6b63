//! The evidence that an author keeps of what they stored: a line of JSON for each content.

use crate::{
    AccountId, Error, FileError, Reader, Result, Source,
    error::AtPath,
    files::NewFile,
    outbox::Entry,
    parse_address,
    workflows::{Fetched, split},
};
use cdedit_primitives::{
    ledger::{Content, ContentId, Salt},
    pch::ChainId,
    policy::Policy,
};
use serde::Deserialize;
use std::{
    io::{BufRead, BufReader, Read, Write},
    path::Path,
};

const FORMAT: &str = "cdedit-evidence";
const VERSION: u64 = 1;
/// Room for any content in hex.
const MAX_LINE_BYTES: u64 = 80 << 20;

/// One kept content.
struct Kept {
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

impl Entry {
    /// Copies the contents and their salts into a new file.
    pub(crate) fn keep_evidence(&mut self, path: &Path) -> Result<()> {
        let mut file = NewFile::create(path)?;
        for nth in 0..self.ids().len() {
            let kept = Kept { content: self.content(nth)?, private: self.audience(nth).cloned() };
            writeln!(file, "{}", kept.to_json(self.heading.chain)).at("write", path)?;
        }
        file.finish()?;
        self.evidence = Some(path.into());
        Ok(())
    }
}

impl Reader {
    /// The content on one line, from 1, of a file that [`Storing::keep`](crate::Storing::keep) has made. The ledger
    /// must know its id.
    pub async fn read_kept(&self, file: Source, line: u64) -> Result<Vec<u8>> {
        let path = file.name().to_owned();
        let Kept { content, private } = Kept::read(file, line, self.chain.id())?;
        if self.chain.finalized().await?.contents(&[content.id()]).await? == [None] {
            let cause =
                format_args!("line {line} has a content that the ledger never had, so it is evidence of nothing");
            return Err(Error::damaged(&path, cause));
        }
        let (owner, readers) = private.map_or((content.author, None), |(owner, readers)| (owner, Some(readers)));
        Ok(split(self.open(Fetched { content, owner, readers }).await?)?.1)
    }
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
            None => return Err(unfit("is no kept evidence. Check the file")),
            Some(Heading { version, .. }) if version != VERSION => {
                return Err(FileError::NewerFormat { path, version }.into());
            }
            Some(_) => {}
        }
        match serde_json::from_slice::<Line>(text).ok().and_then(|line| Some((line.chain, line.into_kept()?))) {
            Some((of, kept)) if of == chain => Ok(kept),
            Some(_) => Err(unfit("is of another chain. Check the node's URL")),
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
