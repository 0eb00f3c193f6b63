//! `forget`, and `receipt replay`, which forgets again.

use super::{
    receipts,
    search::{self, SearchArgs, ids},
    sources,
};
use crate::{
    context::{Context, Ledger},
    output::{Cell, Fields, Reply, fields, note},
    prompt,
};
use anyhow::{Context as _, Result, ensure};
use cdedit_client::{Chain, Error, Findings, Forgotten, Left};
use cdedit_primitives::{
    ledger::{NodeId, RecordId},
    workflows::patience,
};
use clap::Args;
use std::{
    collections::BTreeSet,
    fs::File,
    io::{self, IsTerminal},
    os::fd::AsFd,
    path::{Path, PathBuf},
};

#[derive(Args)]
pub struct Forget {
    #[command(flatten)]
    search: SearchArgs,
    /// Erase without asking
    #[arg(long, short)]
    yes: bool,
    /// Write the receipt for what is erased. An earlier receipt of that name that proves more is moved aside
    #[arg(long, value_name = "FILE")]
    receipt: Option<PathBuf>,
    /// How long to wait for a record that another's token locks, or for the token service
    #[arg(long, default_value_t = patience::FORGETTING.into(), value_name = "TIME")]
    wait: humantime::Duration,
}

impl Forget {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let (query, client) = (self.search.query()?, context.editor().await?);
        let ledger = context.ledger_on(client.chain().clone()).await?;
        // What would keep the receipt from being written must show before anything is erased.
        if let Some(path) = &self.receipt {
            receipts::ensure_writable(path)?;
            ledger.view.all_listings().await?;
        }
        let findings = self.search.search(&query, &client.reader(), None).await?;
        if !findings.matches.is_empty() {
            self.confirm(&ledger, &findings)?;
        }
        let resumable = |_: &Error| note("It has stopped. The same command finishes the job.");
        let forgotten = client.forget(&query, &findings, *self.wait).await.inspect_err(resumable)?;

        let no_match = format!("None of the {} content(s) that were searched matches.", findings.searched);
        let reply = report(&ledger, &forgotten, findings.matches.is_empty().then_some(no_match));
        let mut reply =
            search::gaps(&findings).into_iter().fold(reply, Reply::line).with(search::unsearched(&findings));
        let (records, mut is_proved) = (forgotten.provable(), true);
        match &self.receipt {
            Some(path) if !records.is_empty() => {
                let written = prove(client.chain(), &records, path).await;
                let written =
                    written.inspect_err(|error| note(&format!("error: no receipt is written: {error:#}."))).ok();
                is_proved = written.as_ref().is_some_and(|written| written.standing.complete);
                let file = written.as_ref().map(|_| Cell::string(path.display()));
                reply = reply.with(fields! { "receipt": file, "complete": is_proved }).line(match &written {
                    Some(written) if is_proved && written.standing.lost.is_empty() => {
                        format!("Every node has signed the receipt, which is in {}.", path.display())
                    }
                    Some(_) if is_proved => {
                        format!(
                            "Every node but those that are lost has signed the receipt, which is in {}.",
                            path.display()
                        )
                    }
                    _ => "There is no complete receipt yet. The same command asks the nodes again.".into(),
                });
                reply = written.iter().fold(reply, |reply, written| written.tell_how_to_check(reply));
            }
            Some(_) => {
                reply = reply.with(no_receipt()).line("This run has erased nothing, so it writes no receipt.")
            }
            None => reply = reply.with(no_receipt()),
        }
        if self.receipt.is_some() && !forgotten.requested.is_empty() {
            reply = reply.line("What is only requested is in no receipt yet. Run this again once it is erased.");
        }
        let is_whole = is_proved && forgotten.left.is_empty() && findings.unsearched.is_empty();
        if is_whole {
            forgotten.finish()?;
        }
        Ok(reply.succeeded(is_whole))
    }

    /// With `--yes` a script's log gets no excerpt, which would be one more copy.
    fn confirm(&self, ledger: &Ledger, findings: &Findings) -> Result<()> {
        if self.yes {
            return Ok(());
        }
        let terminal = match io::stdin().is_terminal() {
            true => io::stdin().as_fd().try_clone_to_owned().map(File::from).ok(),
            // The text came through a pipe, from someone at a terminal.
            false if self.search.reads_stdin() && io::stderr().is_terminal() => File::open("/dev/tty").ok(),
            false => None,
        };
        search::gaps(findings).into_iter().fold(search::matches(ledger, findings), Reply::line).note();
        let terminal = terminal
            .context("there is no terminal to ask at, so nothing is erased. Check the matches, then add --yes")?;
        ensure!(
            prompt::agrees(terminal, "Erase all of these for good? Leave out others with --except.")?,
            "the answer is not yes, so nothing is erased"
        );
        Ok(())
    }
}

fn no_receipt() -> Fields {
    fields! { "receipt": None::<&str>, "complete": None::<bool> }
}

#[derive(Args)]
pub struct Replay {
    /// The receipts
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// A node that you trust, and that must have signed each. It can be given several times
    #[arg(long, required = true, value_name = "PEER_ID")]
    trust: Vec<NodeId>,
    /// How long to wait for a record that another's token locks, or for the token service
    #[arg(long, default_value_t = patience::FORGETTING.into(), value_name = "TIME")]
    wait: humantime::Duration,
}

impl Replay {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let (receipts, client) = (sources(self.files.iter().map(PathBuf::as_path))?, context.editor().await?);
        let replayed = client.replay(receipts, &self.trust, *self.wait).await?;
        let is_whole = replayed.left.is_empty() && replayed.requested.is_empty();
        let idle = (is_whole && replayed.provable().is_empty()).then(|| "Nothing that they cover is live.".into());
        Ok(report(&context.ledger_on(client.chain().clone()).await?, &replayed, idle).succeeded(is_whole))
    }
}

/// What became of the records. `idle` is what to say where there were none.
fn report(ledger: &Ledger, forgotten: &Forgotten, idle: Option<String>) -> Reply {
    let Forgotten { erased, earlier, dropped, requested, left, .. } = forgotten;
    let dropped = BTreeSet::from_iter(dropped.keys().copied());
    let reason = |left: &Left| match &*left.reason {
        Error::Locked { holder, .. } => {
            let (address, shown) = (holder.to_string(), ledger.account(holder));
            let named =
                if shown.text() == address { address.clone() } else { format!("{} ({address})", shown.text()) };
            left.reason.to_string().replace(&address, &named)
        }
        other => other.to_string(),
    };
    let all = fields! {
        "erased": ids(erased),
        "earlier": ids(earlier),
        "dropped": ids(&dropped),
        "requested": ids(requested),
        "left": Cell::from_iter(left.iter().map(|it| fields! { "record": it.record, "reason": Cell::string(reason(it)) })),
    };
    let first = idle.unwrap_or_else(|| match erased.len() {
        0 => "Erased no record.".into(),
        count => format!("Erased {count} record(s): {}.", ids(erased).text()),
    });
    let others = [
        (earlier, "Erased since an earlier run: record(s)"),
        (&dropped, "Erased only the proposed correction, since the record itself does not match: request(s)"),
        (requested, "Still there, and requested from a modifier: record(s)"),
    ];
    let others =
        others.into_iter().filter(|(of, _)| !of.is_empty()).map(|(of, what)| format!("{what} {}.", ids(of).text()));
    let left = left.iter().map(|it| format!("Left record {}: {}.", it.record, reason(it).trim_end_matches('.')));
    others.chain(left).fold(Reply::says(first, all), Reply::line)
}

async fn prove(chain: &Chain, records: &BTreeSet<RecordId>, path: &Path) -> Result<receipts::Written> {
    receipts::write(chain, path, &chain.receipt(records, patience::RECEIPT).await?).await
}
