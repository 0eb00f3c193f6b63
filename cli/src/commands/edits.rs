//! `edit` and `erase`.

use super::{Records, StoringArgs, overrides::Corrections, sources};
use crate::{
    context::Context,
    output::{Cell, Reply, fields},
    parse,
};
use anyhow::{Context as _, Result, ensure};
use cdedit_client::{Change, Edited};
use cdedit_primitives::ledger::{RecordId, TokenId};
use clap::Args;
use std::{collections::BTreeSet, path::PathBuf};

#[derive(Args)]
pub struct Edit {
    /// The record's id
    id: RecordId,
    /// Its new content. Without one, only its labels change
    #[arg(required_unless_present_any = ["about", "unlabelled"])]
    file: Option<PathBuf>,
    /// More records, each with its new content
    #[arg(value_name = "ID FILE")]
    more: Vec<PathBuf>,
    /// Also erase these records, as in 1,2,5..9
    #[arg(long, value_name = "IDS", value_parser = parse::ids)]
    erase: Option<BTreeSet<RecordId>>,
    /// Use this token, and not a new one for just these edits
    #[arg(long, value_name = "T")]
    token: Option<TokenId>,
    #[command(flatten)]
    storing: StoringArgs,
    #[command(flatten)]
    overrides: Corrections,
}

impl Edit {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let (pairs, rest) = self.more.as_chunks::<2>();
        ensure!(rest.is_empty(), "the last record has no file. Give a file after each id");
        ensure!(
            pairs.is_empty() || self.storing.about.is_empty(),
            "--about is for one record. Edit each on its own"
        );
        let (mut ids, mut files): (Vec<_>, Vec<_>) = self.file.iter().map(|file| (self.id, file.as_path())).unzip();
        let relabelled = self.file.is_none().then(|| Change::relabel(self.id));
        for [id, file] in pairs {
            let parsed = id.to_str().and_then(|id| id.parse().ok());
            ids.push(
                parsed.with_context(|| format!("`{}` is not a record's id. Give ID FILE pairs", id.display()))?,
            );
            files.push(file);
        }
        let replacements =
            ids.into_iter().zip(sources(files.into_iter())?).map(|(id, file)| Change::replace(id, file));
        let changes =
            replacements.chain(relabelled).chain(self.erase.into_iter().flatten().map(Change::erase)).collect();
        let editor = context.editor_overriding(self.overrides.into()).await?;
        Ok(reply(&editor.edit(changes, self.token, &self.storing.into()).await?, "edited"))
    }
}

#[derive(Args)]
pub struct Erase {
    #[command(flatten)]
    records: Records,
    /// Use this token, and not as few new ones as will do
    #[arg(long, value_name = "T")]
    token: Option<TokenId>,
}

impl Erase {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        Ok(reply(&context.editor().await?.erase(&self.records.ids(), self.token).await?, "erased"))
    }
}

/// The fields of the first edit stand at the top, and `edits` has all.
pub fn reply(edits: &[Edited], verb: &str) -> Reply {
    let row = |edit: &Edited| fields! { "record": edit.record, "version": edit.version, "token": edit.token };
    let tokens: BTreeSet<_> = edits.iter().filter_map(|edit| edit.token).collect();
    let sentence = match edits {
        [Edited { record, version, token: Some(token), .. }] => {
            format!(
                "Record {record} is {verb}: version {version}, under token {token}. The old content is gone from this node."
            )
        }
        [Edited { record, version, .. }] => format!("Record {record} was {verb} already: version {version}."),
        _ => {
            let made = edits.iter().filter(|edit| edit.token.is_some()).count();
            let earlier = if made < edits.len() {
                format!(" {} had been made already.", edits.len() - made)
            } else {
                String::new()
            };
            format!(
                "Made {made} edit(s) under {} token(s).{earlier} The old content is gone from this node.",
                tokens.len()
            )
        }
    };
    let all = fields! { "edits": edits.iter().map(row).collect::<Cell>(), "tokens": tokens.into_iter().collect::<Cell>() };
    Reply::says(sentence, edits.first().map_or(fields! {}, row).and(all))
}
