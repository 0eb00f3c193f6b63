//! `forget`, and `receipt replay`, which forgets again.

use super::{
    receipts,
    search::{self, SearchArgs, ids},
    sources,
};
use crate::{
    context::{Context, Ledger},
    output::{Cell, Fields, Reply, fields, note},
    parse::Wait,
    prompt,
};
use anyhow::{Context as _, Result, anyhow, ensure};
use cdedit_client::patience;
use cdedit_client::{Chain, EditError, Error, Findings, Forgotten, Left};
use cdedit_primitives::ledger::{NodeId, RecordId};
use clap::Args;
use std::{
    collections::{BTreeMap, BTreeSet},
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
    /// How long to wait for a record that another's token locks, for the token service, or for a sealer that stands still
    #[arg(long, default_value_t = Wait(patience::FORGETTING), value_name = "TIME")]
    wait: Wait,
}

impl Forget {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let query = self.search.query()?;
        self.search.split_name().map_or(Ok(()), |slip| Err(anyhow!(slip)))?;
        let client = context.editor().await?;
        let (ledger, reader) = (context.ledger_on(client.chain().clone()).await?, client.reader());
        // What would keep the receipt from being written must show before anything is erased.
        self.receipt.iter().try_for_each(|path| receipts::ensure_writable(path))?;
        let mut search = reader.search(&query, self.search.choice());
        let findings = search::run(&mut search, None).await?;
        let is_idle = findings.matches.is_empty();
        if !is_idle {
            self.confirm(&ledger, &findings)?;
        }
        let agrees = async |arrived: &Findings| {
            note(&format!("{} more match(es) have arrived meanwhile.", arrived.matches.len()));
            self.confirm(&ledger, arrived).inspect_err(|error| note(&format!("error: {error}."))).is_ok()
        };
        let resumable = |_: &Error| note("It has stopped. The same command finishes the job.");
        let forgotten = client.forget(&mut search, findings, self.wait.0, agrees).await.inspect_err(resumable)?;

        let Forgotten { remaining, erased, .. } = &forgotten;
        let no_match = format!("None of the {} content(s) that were searched matches.", remaining.searched);
        let reply = report(&ledger, &forgotten, (is_idle && erased.is_empty()).then_some(no_match));
        let reply = search::gaps(remaining).into_iter().fold(reply, Reply::line).with(search::undecided(remaining));
        let (reply, is_proved) = match (&self.receipt, forgotten.provable()) {
            (Some(path), records) if !records.is_empty() => prove(client.chain(), &records, path, reply).await,
            (Some(_), _) => {
                (reply.with(no_receipt()).line("This run has erased nothing, so it writes no receipt."), true)
            }
            (None, _) => (reply.with(no_receipt()), true),
        };
        if !forgotten.is_complete() {
            return Ok(reply
                .line("The person is not forgotten yet. Run this again once the rest is settled.")
                .succeeded(false));
        }
        if is_proved {
            client.finish_forgetting(&forgotten).await?;
        }
        Ok(reply.succeeded(is_proved))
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
        let lines = search::doubts(ledger, findings).into_iter().chain(search::gaps(findings));
        lines.fold(search::matches(ledger, findings), Reply::line).note();
        let terminal = terminal
            .context("there is no terminal to ask at, so nothing is erased. Check the matches, then add --yes")?;
        ensure!(
            prompt::agrees(terminal, "Erase the matches for good? Leave out others with --except.")?,
            "the answer is not yes, so nothing is erased"
        );
        Ok(())
    }
}

fn no_receipt() -> Fields {
    fields! { "receipt": None::<&str>, "receipts": Cell::from_iter([""; 0]), "complete": None::<bool> }
}

#[derive(Args)]
pub struct Replay {
    /// The receipts
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// A node that you trust, and that must have signed each. It can be given several times
    #[arg(long, required = true, value_name = "PEER_ID")]
    trust: Vec<NodeId>,
    /// How long to wait for a record that another's token locks, for the token service, or for a sealer that stands still
    #[arg(long, default_value_t = Wait(patience::FORGETTING), value_name = "TIME")]
    wait: Wait,
}

impl Replay {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let (receipts, client) = (sources(self.files.iter().map(PathBuf::as_path))?, context.editor().await?);
        let replayed = client.replay(receipts, &self.trust, self.wait.0).await?;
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
        Error::Edit(EditError::Locked { holder, .. }) => {
            let (address, shown) = (holder.to_string(), ledger.account(holder));
            let named =
                if shown.text() == address { address.clone() } else { format!("{} ({address})", shown.text()) };
            left.reason.with_advice().replace(&address, &named)
        }
        other => other.with_advice(),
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
    // Reasons that differ only in their record's number stand once.
    let mut by_reason = BTreeMap::<_, (BTreeSet<_>, String)>::new();
    for it in left {
        let shape = reason(it).replace(|it: char| it.is_ascii_digit(), "");
        let token = if let Error::Edit(EditError::Locked { token, .. }) = *it.reason { Some(token) } else { None };
        by_reason.entry((shape, token)).or_insert_with(|| (BTreeSet::new(), reason(it))).0.insert(it.record);
    }
    let mut left = Vec::from_iter(by_reason.into_values());
    left.sort();
    let left = left.into_iter().map(|(records, reason)| {
        let which = if records.len() == 1 { "record" } else { "records" };
        format!("Left {which} {}: {}.", ids(&records).text(), reason.trim_end_matches('.'))
    });
    others.chain(left).fold(Reply::says(first, all), Reply::line)
}

/// Writes the receipt, in several files if one cannot hold it. Also returns whether all are complete.
async fn prove(chain: &Chain, records: &BTreeSet<RecordId>, path: &Path, reply: Reply) -> (Reply, bool) {
    let mut written = Vec::new();
    let write = async {
        for (nth, gathered) in chain.receipts(records, patience::RECEIPT).await?.iter().enumerate() {
            let path = if nth == 0 { path.into() } else { part_of(path, nth + 1) };
            written.push((receipts::write(chain, &path, gathered).await?, path));
        }
        anyhow::Ok(())
    };
    let is_written =
        write.await.inspect_err(|error| note(&format!("error: a receipt is not written: {error:#}."))).is_ok();
    let is_proved = is_written && written.iter().all(|(it, _)| it.standing.complete);
    let files = Cell::from_iter(written.iter().map(|(_, path)| Cell::string(path.display())));
    let has_lost = written.iter().any(|(it, _)| !it.standing.lost.is_empty());
    let reply = reply.line(match (is_proved, has_lost) {
        (true, false) => format!("Every node has signed the receipt, which is in {}.", files.text()),
        (true, true) => {
            format!("Every node but those that are lost has signed the receipt, which is in {}.", files.text())
        }
        (false, _) => "There is no complete receipt yet. The same command asks the nodes again.".into(),
    });
    let first = written.first().map(|(_, path)| Cell::string(path.display()));
    let reply = reply.with(fields! { "receipt": first, "receipts": files, "complete": is_proved });
    (written.iter().take(1).fold(reply, |reply, (it, _)| it.tell_how_to_check(reply)), is_proved)
}

/// `receipt.part2.json` for `receipt.json`.
fn part_of(path: &Path, nth: usize) -> PathBuf {
    path.with_extension(format!("part{nth}")).with_added_extension(path.extension().unwrap_or_default())
}
