//! `submit`.

use super::{
    StoringArgs,
    overrides::NewRecords,
    retention::{self, RetentionArgs},
    sources,
    tokens::id_list,
};
use crate::{
    advice::explain,
    context::{Context, time},
    output::{Cell, Reply, fields, note},
    parse,
};
use anyhow::{Result, ensure};
use cdedit_client::{Error, FileError, Source, Submitted};
use cdedit_primitives::policy::{Access, Identity, Policy};
use clap::{ArgGroup, Args};
use futures::{StreamExt, stream};
use std::path::PathBuf;

/// How many files are under way at once, at most.
const FILES_AT_ONCE: u64 = 128;
/// How many bytes of them, since each is in memory.
const BYTES_AT_ONCE: u64 = 32 << 20;

#[derive(Args)]
#[command(group = ArgGroup::new("mutability").required(true))]
pub struct Submit {
    /// The contents, each of which is stored untouched as a record of its own
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Whose attributes may edit it, as in 'dpo and (eu or uk)'
    #[arg(long, group = "mutability", value_parser = parse::names::<Policy>)]
    policy: Option<Policy>,
    /// Editors must also be within this identity, as in acme/eu
    #[arg(long, value_name = "PATH", conflicts_with = "immutable", value_parser = parse::names::<Identity>)]
    identity: Option<Identity>,
    /// Let only a block edit remove it
    #[arg(long, group = "mutability")]
    immutable: bool,
    /// Encrypt it, so that only you and those with these attributes can read it [default: it is public]
    #[arg(long, value_name = "POLICY", value_parser = parse::names::<Policy>)]
    readers: Option<Policy>,
    #[command(flatten)]
    retention: RetentionArgs,
    #[command(flatten)]
    storing: StoringArgs,
    #[command(flatten)]
    overrides: NewRecords,
}

impl Submit {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let (contents, retention) = (sources(self.files.iter().map(PathBuf::as_path))?, self.retention.get());
        ensure!(
            contents.len() == 1 || self.storing.keep.is_none(),
            "--keep is for one file. Submit each on its own"
        );
        // A mistyped name shows before any file is stored.
        let mut largest = 1;
        for file in contents.iter().filter(|source| matches!(source, Source::File(_))).map(Source::name) {
            let found =
                file.metadata().map_err(|cause| FileError::Io { action: "read", path: file.into(), cause })?;
            largest = found.len().max(largest);
        }
        let at_once = (BYTES_AT_ONCE / largest).clamp(1, FILES_AT_ONCE) as usize;
        let access = self.policy.map(|policy| Access { policy, identity: self.identity });
        let (client, mut storing) =
            (context.client().await?.overriding(self.overrides.into()), cdedit_client::Storing::from(self.storing));
        (storing.readers, storing.retention) = (self.readers, retention);
        let submit = |content| client.submit(content, access.clone(), &storing);
        let mut results = stream::iter(contents).map(submit).buffered(at_once).collect::<Vec<_>>().await;
        if results.len() > 1 {
            return Ok(several(&self.files, results));
        }
        let stored = results.remove(0)?;
        let sentence = format!("Stored as record {}, with digest {}.", stored.record, stored.digest);
        let reply =
            Reply::says(sentence, fields! { "record": stored.record, "digest": Cell::string(stored.digest) });
        let until = match retention {
            Some(_) => client.chain().finalized().await?.retention_of(stored.record).await?.retain_until,
            None => None,
        };
        let remark = until.map(|until| format!("It {}", retention::describe(until)));
        let more = fields! { "retain_until": until.map(time), "records": id_list(&[stored.record]) };
        Ok(remark.into_iter().fold(reply, Reply::line).with(more))
    }
}

/// A line for each file. In `records` one that is not stored has `null`.
fn several(files: &[PathBuf], results: Vec<Result<Submitted, Error>>) -> Reply {
    let records = Vec::from_iter(results.iter().map(|result| Some(result.as_ref().ok()?.record)));
    let count = records.iter().flatten().count();
    let line = |(file, result): (&PathBuf, Result<Submitted, Error>)| match result {
        Ok(stored) => Some(format!("{} is record {}.", file.display(), stored.record)),
        Err(error) => {
            note(&format!("error: {} is not stored: {}", file.display(), explain(&error.into())));
            None
        }
    };
    let reply = Reply::says(
        format!("Stored {count} of {} files.", files.len()),
        fields! { "records": Cell::from_iter(records) },
    );
    files.iter().zip(results).filter_map(line).fold(reply, Reply::line).succeeded(count == files.len())
}
