//! `audit`, `export` and `verify`.

use crate::{
    context::{Context, time},
    output::{Cell, Reply, fields, note},
};
use anyhow::{Result, ensure};
use cdedit_client::{Chain, Source, files, verify_export};
use cdedit_primitives::{audit::Finding, export::Summary, ledger::Target};
use clap::Args;
use std::{
    io::{self, BufWriter, IsTerminal},
    path::{Path, PathBuf},
};

/// How every export begins.
const EXPORT_MAGIC: &[u8] = b"CDEDITEX";

pub async fn audit(context: &Context, target: Target) -> Result<Reply> {
    let ledger = context.ledger().await?;
    let account = ledger.chain.audit(target).await?;
    let check = |Finding { check, passed }: &Finding| {
        let shown = format!("{check} {}", if *passed { "ok" } else { "FAILED" });
        Cell::from(fields! { "check": check.word(), "passed": *passed }).shown_as(shown)
    };
    let rows = account.versions.iter().map(|line| {
        fields! {
            "version": line.version,
            "by": line.author.as_ref().map(|author| ledger.account(author)),
            "token": line.token,
            "height": line.height,
            "time": time(line.time),
            "checks": line.findings.iter().map(check).collect::<Cell>(),
        }
    });
    let reply = Reply::table("versions", rows.collect(), &["version", "by", "token", "time", "checks"]);
    if !account.ok() {
        note(&format!("error: a check of {target} fails. Compare with another node, and tell the CA."));
    }
    let reply = if account.ok() { reply.line(format!("Every check of {target} passes.")) } else { reply };
    Ok(reply.with(fields! { "ok": account.ok() }).succeeded(account.ok()))
}

#[derive(Args)]
pub struct Export {
    /// The file to write, or `-` for standard output. Only an earlier export is overwritten
    file: PathBuf,
}

impl Export {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let to_stdout = self.file == Path::new("-");
        ensure!(
            !(to_stdout && (context.json || io::stdout().is_terminal())),
            "an export is binary. Name a file, or pipe it without --json"
        );
        let chain = context.chain().await?;
        let exported = if to_stdout {
            chain.export(BufWriter::new(io::stdout()), Path::new("standard output"), &std::env::temp_dir()).await?
        } else {
            let mut file = files::NewFile::replacing_kind(&self.file, EXPORT_MAGIC)?;
            let exported = chain.export(&mut file, &self.file, files::parent(&self.file)).await?;
            file.finish_replacing().map(|()| exported)?
        };
        let (history, complete) = (exported.history, exported.missing == 0);
        if !complete {
            let missing = exported.missing;
            note(&format!(
                "error: this node lacks {missing} live content(s), so the export will not verify. Export from another node."
            ));
        }
        let reply = Reply::details(fields! {
            "ok": complete,
            "contents": exported.contents,
            "missing": exported.missing,
            "history_length": history.length,
            "history_hash": Cell::string(history.hash),
        });
        Ok(if to_stdout { Reply::none() } else { reply }.succeeded(complete))
    }
}

#[derive(Args)]
pub struct Verify {
    /// An export, which is checked with no node [default: the node's ledger]
    file: Option<PathBuf>,
    /// Also compare the export's history hash with the node's
    #[arg(long, requires = "file")]
    compare: bool,
}

impl Verify {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let verification = match &self.file {
            Some(file) => verify_export(Source::from_argument(file))?,
            None => context.chain().await?.verify().await?,
        };
        let summary = match verification {
            Ok(summary) => summary,
            Err(fault) => return Ok(failure(&fault.to_string())),
        };
        if self.compare
            && let Some(difference) = difference(&context.chain().await?, &summary).await?
        {
            return Ok(failure(difference));
        }
        let reply = Reply::details(fields! {
            "ok": true,
            "records": summary.records,
            "blocks": summary.blocks,
            "edits": summary.edits,
            "contents": summary.contents,
            "chain": Cell::string(summary.chain),
            "history_length": summary.history.length,
            "history_hash": Cell::string(summary.history.hash),
        });
        Ok(match self.file.is_some() && !self.compare {
            true => {
                reply.line("This stands if a node that you trust has the same history hash. --compare asks one.")
            }
            false => reply,
        })
    }
}

async fn difference(chain: &Chain, summary: &Summary) -> Result<Option<&'static str>> {
    let view = chain.finalized().await?;
    let hash = view.history_hash(summary.history.length).await?;
    let later = view.overview().await?.history.length.saturating_sub(summary.history.length);
    Ok(match hash {
        _ if chain.id() != summary.chain => Some("the export is of another chain than the node's"),
        None => Some("the export has more history than the node"),
        Some(hash) if hash != summary.history.hash => Some("the export's history is not the node's"),
        Some(_) => {
            note(&format!("The node has this history, and {later} later entries."));
            None
        }
    })
}

fn failure(fault: &str) -> Reply {
    note(&format!("error: {fault}. Do not rely on this copy: get another, or compare with another node."));
    Reply::says("The ledger does not verify.", fields! { "ok": false, "fault": fault }).succeeded(false)
}
