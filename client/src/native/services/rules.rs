//! The token service's rules file.

use super::{super::dev_accounts, blocks_in};
use crate::{
    AccountId, Error, FileError, Home, HomeError, Result, Source, dates::parse_duration, rows::decode_text,
};
use cdedit_primitives::ledger::{Height, Level};
use serde::{Deserialize, Deserializer, de::Error as _};
use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

const VERSION: u64 = 1;
const MAX_FILE_BYTES: u32 = 4 << 20;

/// What the token service refuses beyond what the runtime does. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// The largest `n`, and the most records or blocks, of one token.
    pub max_edits: Option<u32>,
    /// How many blocks a token lives, if the chain allows that many and they are enough to use it.
    pub lifetime: Option<Height>,
    /// How many tokens one modifier of each level may get.
    pub rates: BTreeMap<Level, Rate>,
    /// The accounts that get none.
    pub blocked: BTreeSet<AccountId>,
}

/// At most so many tokens in any stretch of so many blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rate {
    /// The number of tokens.
    pub tokens: u32,
    /// The number of blocks.
    #[serde(deserialize_with = "blocks")]
    pub per: Height,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<u64>,
    #[serde(alias = "max-edits")]
    max_edits: Option<u32>,
    lifetime: Option<Lifetime>,
    #[serde(default)]
    rate: BTreeMap<Level, Rate>,
    #[serde(default)]
    blocked: Vec<String>,
}

#[derive(Deserialize)]
struct Lifetime(#[serde(deserialize_with = "blocks")] Height);

impl Rules {
    /// Reads a TOML file. Blocked accounts are addresses, names in `home`, or development names.
    pub fn read(path: &Path, home: &Home) -> Result<Self> {
        Self::parse(&Source::File(path.into()).read(MAX_FILE_BYTES)?, path, home)
    }

    fn parse(bytes: &[u8], path: &Path, home: &Home) -> Result<Self> {
        // No value has a use for the quotes and spaces that word processors put in.
        let text = decode_text(bytes).map_err(|error| Error::damaged(path, error))?;
        let text = text.replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'").replace('\u{a0}', " ");
        let malformed = |error: toml::de::Error| {
            let line =
                error.span().and_then(|span| text.get(..span.start)).map_or(1, |before| before.split('\n').count());
            Error::damaged(
                path,
                format_args!("line {line}: {}. Mend that line", error.message().trim().replace('\n', ": ")),
            )
        };
        let table: toml::Table = text.parse().map_err(malformed)?;
        if let Some(version) = table.get("version").and_then(|version| u64::try_from(version.as_integer()?).ok())
            && version > VERSION
        {
            return Err(FileError::NewerFormat { path: path.into(), version }.into());
        }
        let file: File = toml::from_str(&text).map_err(malformed)?;
        let address = |who: &String| {
            let known = home
                .known_address(who.trim())?
                .or_else(|| dev_accounts::account(who.trim()).map(|account| account.id()));
            known.ok_or_else(|| Error::damaged(path, Error::Home(HomeError::UnknownAccount(who.clone()))))
        };
        let blocked = file.blocked.iter().map(address).collect::<Result<_>>()?;
        Ok(Self {
            max_edits: file.max_edits,
            lifetime: file.lifetime.map(|blocks| blocks.0),
            rates: file.rate,
            blocked,
        })
    }
}

fn blocks<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Height, D::Error> {
    let text = String::deserialize(deserializer).ok();
    let blocks = text.and_then(|text| parse_duration(text.trim()).ok()).map(blocks_in);
    blocks
        .filter(|blocks| *blocks > 0)
        .ok_or_else(|| D::Error::custom("expected a duration in quotes, such as \"90s\", \"10m\" or \"1h\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    const FULL: &str = "version = 1\nmax_edits = 8\nlifetime = \"10m\"\nblocked = [\"eve\"] # für immer\n\n\
                        [rate]\n1T = { tokens = 2, per = \"1h\" }\nnb = { tokens = 0, per = \"1 day\" }\n";

    fn parse(bytes: impl AsRef<[u8]>) -> Result<Rules> {
        Rules::parse(bytes.as_ref(), Path::new("rules.toml"), &Home::new(tempfile::tempdir().unwrap().path()))
    }

    #[test]
    fn the_format_is_frozen_however_it_is_saved() {
        let expected = Rules {
            max_edits: Some(8),
            lifetime: Some(600),
            rates: [
                (Level::OneRecord, Rate { tokens: 2, per: 3600 }),
                (Level::ManyBlocks, Rate { tokens: 0, per: 86_400 }),
            ]
            .into(),
            blocked: [dev_accounts::account("eve").unwrap().id()].into(),
        };
        let utf16: Vec<_> =
            format!("\u{feff}{}", FULL.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
        let typeset = encoding_rs::WINDOWS_1252.encode(&FULL.replace("\"10m\"", "“10m”")).0.into_owned();
        for bytes in [FULL.as_bytes(), &utf16, &typeset] {
            assert_eq!(parse(bytes).unwrap(), expected);
        }
        assert_eq!(parse("").unwrap(), Rules::default());
    }

    #[test]
    fn a_mistake_is_named_rather_than_ignored() {
        for (text, expected) in [
            ("\nmax_edit = 3", "line 2: unknown field `max_edit`"),
            ("lifetime = 600", "line 1: expected a duration"),
            ("lifetime = \"0s\"", "line 1: expected a duration"),
            ("[rate]\n2T = { tokens = 1, per = \"1h\" }", "line 2: expected one of: 1T, nT, 1B, nB"),
            ("blocked = [\"mallory\"]", "`mallory` is neither"),
            ("version = 2\nnovelty = true", "format version 2"),
        ] {
            let message = parse(text).unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
