//! `audit`, `export` and `verify`.

use super::{authority, tokens::id_list};
use crate::{
    context::{Context, time},
    output::{Cell, Fields, Reply, fields, note},
};
use anyhow::{Result, ensure};
use cdedit_client::{Source, files, verify_export};
use cdedit_primitives::{
    export::{Absence, Absent, NEWEST_VERSION, Verified},
    ledger::Target,
};
use clap::Args;
use std::{
    collections::BTreeSet,
    io::{self, BufWriter, IsTerminal, Write},
    path::{Path, PathBuf},
};

/// How every export begins.
const EXPORT_MAGIC: &[u8] = b"CDEDITEX";

pub async fn audit(context: &Context, target: Target) -> Result<Reply> {
    let ledger = context.ledger().await?;
    let audited = ledger.chain.audit(target).await?;
    let check = |(word, passed): (&str, bool)| {
        let shown = format!("{word} {}", if passed { "ok" } else { "FAILED" });
        Cell::from(fields! { "check": word, "passed": passed }).shown_as(shown)
    };
    let lines = audited.account.versions.iter().zip(&audited.authority);
    let rows = lines.clone().map(|(line, authority)| {
        let findings = line.findings.iter().map(|found| (found.check.word(), found.passed));
        let findings = findings.chain(authority.iter().map(|found| (found.check.word(), found.passed)));
        fields! {
            "version": line.version,
            "by": line.author.as_ref().map(|author| ledger.account(author)),
            "token": line.token,
            "height": line.height,
            "time": time(line.time),
            "checks": findings.map(check).collect::<Cell>(),
        }
    });
    let reply = Reply::table("versions", rows.collect(), &["version", "by", "token", "time", "checks"]);
    let ok = audited.ok();
    if !ok {
        note(&format!("error: a check of {target} fails. Compare with another node, and tell the CA."));
    }
    let mut reply = if ok { reply.line(format!("Every check of {target} passes.")) } else { reply };
    if lines.into_iter().any(|(line, authority)| line.token.is_some() && authority.is_empty()) {
        reply = reply.line(
            "For an edit from before the authority log, the service's key and the attributes are taken on trust.",
        );
    }
    let state = audited.state.iter().map(|found| check((found.check.word(), found.passed))).collect::<Cell>();
    let reply = reply.line(format!("Its present state: {}.", state.text()));
    Ok(reply.with(fields! { "ok": ok, "state": state }).succeeded(ok))
}

/// What a command makes of live content that it cannot get.
#[derive(Args)]
struct Tolerance {
    /// Exit with 0 even if live contents are missing or withheld. Their records are named all the same
    #[arg(long)]
    allow_missing: bool,
}

impl Tolerance {
    /// Names the records, and returns whether that passes, with the fields that list them.
    fn judge(&self, absent: &[Absent], remedy: &str) -> (bool, Fields) {
        let ids = |records: BTreeSet<u64>| id_list(&Vec::from_iter(records));
        let records = ids(absent.iter().map(|absent| absent.record).collect());
        let [missing, withheld] =
            [Absence::Missing, Absence::Withheld].map(|why| ids(Absent::records(absent, why)));
        let causes = [
            (Absence::Missing, &missing, remedy),
            (Absence::Withheld, &withheld, "The node gives them only to a reader. Export as one, with --as"),
        ];
        for (why, records, remedy) in causes {
            let (count, named) = (absent.iter().filter(|absent| absent.absence == why).count(), records.text());
            match (count, self.allow_missing) {
                (0, _) => {}
                (_, true) => note(&format!("warning: {count} live content(s) are {why}, of record(s) {named}.")),
                (_, false) => note(&format!(
                    "error: {count} live content(s) are {why}, of record(s) {named}. {remedy}, or give --allow-missing."
                )),
            }
        }
        let count = absent.len();
        (
            count == 0 || self.allow_missing,
            fields! { "missing": count, "missing_records": records, "withheld_records": withheld },
        )
    }
}

#[derive(Args)]
pub struct Export {
    /// The file to write, or `-` for standard output. Only an earlier export is overwritten
    file: PathBuf,
    #[command(flatten)]
    tolerance: Tolerance,
}

impl Export {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let to_stdout = self.file == Path::new("-");
        ensure!(
            !(to_stdout && (context.json || io::stdout().is_terminal())),
            "an export is binary. Name a file, or pipe it without --json"
        );
        let chain = context.chain().await?;
        let export = async |out: &mut dyn Write, name: &Path, scratch: &Path| {
            chain.export(out, name, files::nameless_in(scratch)?).await
        };
        let exported = if to_stdout {
            export(&mut BufWriter::new(io::stdout()), Path::new("standard output"), &std::env::temp_dir()).await?
        } else {
            let mut file = files::NewFile::replacing_kind(&self.file, EXPORT_MAGIC)?;
            let exported = export(&mut file, &self.file, files::parent(&self.file)).await?;
            file.finish_replacing().map(|()| exported)?
        };
        let (ok, missing) = self.tolerance.judge(&exported.absent, "All else is written. Export from another node");
        let report = fields! { "ok": ok, "format": NEWEST_VERSION, "contents": exported.contents }
            .and(missing)
            .and(fields! {
                "history_length": exported.history.length,
                "history_hash": Cell::string(exported.history.hash),
            });
        let reply = Reply::details(report.and(authority::head(exported.authority)));
        Ok(if to_stdout { Reply::none() } else { reply }.succeeded(ok))
    }
}

#[derive(Args)]
pub struct Verify {
    /// An export, which is checked with no node [default: the node's ledger]
    file: Option<PathBuf>,
    /// Also compare the export's two hashes with the node's
    #[arg(long, requires = "file")]
    compare: bool,
    #[command(flatten)]
    tolerance: Tolerance,
}

impl Verify {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let examination = match &self.file {
            Some(file) => verify_export(Source::from_argument(file))?,
            None => context.chain().await?.verify().await?,
        };
        let verified = match examination {
            Ok(verified) => verified,
            Err(fault) => return Ok(failure(&fault.to_string())),
        };
        let Verified { summary, authority, governed_since, .. } = verified;
        if self.compare {
            let ledger = context.ledger().await?;
            if let Some(difference) = ledger.chain.compare(summary.chain, summary.history, authority).await? {
                return Ok(failure(&difference.to_string()));
            }
            let later = ledger.overview.history.length.saturating_sub(summary.history.length);
            note(&format!("The node has this history, and {later} later entries."));
        }
        let (ok, missing) = self.tolerance.judge(&verified.absent, "All else holds. Get them from another node");
        let counts = fields! {
            "ok": ok,
            "records": summary.records,
            "blocks": summary.blocks,
            "edits": summary.edits,
            "contents": summary.contents,
        };
        let heads = fields! {
            "format": verified.format,
            "chain": Cell::string(summary.chain),
            "history_length": summary.history.length,
            "history_hash": Cell::string(summary.history.hash),
        };
        let mut reply = Reply::details(counts.and(missing).and(heads).and(authority::head(authority)));
        reply = reply.with(fields! { "governed_since": governed_since });
        if let (false, Err(fault)) = (ok, verified.complete()) {
            reply = reply.with(fields! { "fault": Cell::string(fault) });
        }
        reply = match governed_since {
            None => reply.line("There is no authority log, so roles, attributes and service keys are taken on trust."),
            // A chain's first epoch can stand within its first state.
            Some(0 | 1) => reply,
            Some(since) => reply.line(format!(
                "Before entry {since}, where the authority log starts, roles, attributes and service keys are taken on trust."
            )),
        };
        let is_compared = self.file.is_none() || self.compare;
        if !is_compared {
            let caveat = "The file was compared with nothing: it is sound in itself, as a made-up one can be. --compare \
                          checks it against a node that you trust.";
            if context.json {
                note(caveat);
            }
            reply = reply.line(caveat);
        }
        Ok(reply.with(fields! { "compared": is_compared }).succeeded(ok))
    }
}

fn failure(fault: &str) -> Reply {
    note(&format!("error: {fault}. Do not rely on this copy: get another, or compare with another node."));
    Reply::says("The ledger does not verify.", fields! { "ok": false, "fault": fault }).succeeded(false)
}
