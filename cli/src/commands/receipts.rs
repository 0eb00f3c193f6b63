//! `receipt` and `receipt verify`.

use super::tokens::id_list;
use crate::{
    context::Context,
    output::{Cell, Fields, Reply, fields, note},
    parse,
};
use anyhow::{Context as _, Result, ensure};
use cdedit_client::{Gathered, Source, files::NewFile, read_receipt};
use cdedit_primitives::{
    ledger::{NodeId, RecordId},
    receipt::{self, Fault, PAGE_START, Reason, Standing},
    workflows::patience,
};
use clap::{Args, Subcommand};
use std::{
    collections::{BTreeMap, BTreeSet},
    io::Write,
    path::{Path, PathBuf},
};

#[derive(Args)]
#[command(subcommand_negates_reqs = true)]
pub struct Receipt {
    #[command(subcommand)]
    command: Option<Command>,
    /// The records, as in 1,2,5..9
    #[arg(required = true, value_parser = parse::ids)]
    ids: Vec<BTreeSet<RecordId>>,
    /// The file to write, complete or not. Only an earlier receipt is overwritten
    #[arg(long, required = true, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How long to keep asking the nodes that have not signed
    #[arg(long, default_value_t = patience::RECEIPT.into(), value_name = "TIME")]
    wait: humantime::Duration,
}

#[derive(Subcommand)]
enum Command {
    /// Check a receipt, with no node
    Verify {
        /// The receipt
        file: PathBuf,
        /// A node that you trust, and that must have signed. It can be given several times
        #[arg(long, value_name = "PEER_ID")]
        trust: Vec<NodeId>,
        /// Also write a page for people to read or print. Only an earlier such page is overwritten
        #[arg(long, value_name = "FILE")]
        html: Option<PathBuf>,
    },
}

impl Receipt {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        if let Some(Command::Verify { file, trust, html }) = self.command {
            return verify(&file, &trust, html.as_deref());
        }
        let out = self.out.context("name a file with --out")?;
        let file = replacing(&out, receipt::Receipt::START)?;
        let chain = context.chain().await?;
        let gathered = chain.receipt(&self.ids.into_iter().flatten().collect(), *self.wait).await?;
        let (standing, receipt) = (write(file, &gathered)?, gathered.receipt);
        let reply =
            Reply::details(describe(&receipt, &standing).and(fields! { "file": Cell::string(out.display()) }));
        let remarks = receipt.remains().into_iter().chain(standing.caveat());
        Ok(remarks.fold(reply, Reply::line).succeeded(standing.complete))
    }
}

/// Saves a receipt, and says why if it is not complete.
pub fn write(file: NewFile, Gathered { receipt, refusals, .. }: &Gathered) -> Result<Standing> {
    save(file, &receipt.to_json()?)?;
    let standing = receipt.standing();
    explain_gaps(receipt, &standing, Some(refusals));
    Ok(standing)
}

fn verify(file: &Path, trusted: &[NodeId], html: Option<&Path>) -> Result<Reply> {
    let page = html.map(|path| replacing(path, PAGE_START)).transpose()?;
    let receipt = match read_receipt(Source::from_argument(file))? {
        Ok(receipt) => receipt,
        Err(fault) => return Ok(unsound(&fault)),
    };
    let verified = match receipt.verify(trusted) {
        Ok(verified) => verified,
        Err(fault) => return Ok(unsound(&fault)),
    };
    page.map(|page| save(page, &verified.to_html())).transpose()?;
    let (standing, words) = (&verified.standing, verified.wording());
    explain_gaps(&receipt, standing, None);
    let reply =
        Reply::details(fields! { "ok": standing.complete, "sound": true }.and(describe(&receipt, standing)));
    let lines = [words.summary].into_iter().chain(words.remains).chain([words.trust]).chain(words.limits);
    Ok(lines.fold(reply, Reply::line).with(fields! { "trusted": !trusted.is_empty() }).succeeded(standing.complete))
}

/// Nothing that such a file says is repeated.
fn unsound(fault: &Fault) -> Reply {
    note(&format!("error: {fault}."));
    let none = || Cell::from_iter([0u8; 0]);
    let verdict = fields! { "ok": false, "sound": false, "complete": false, "fault": Cell::string(fault) };
    let nothing = fields! { "records": none(), "confirmed": none(), "unconfirmed": none() };
    Reply::says("The receipt does not verify.", verdict.and(nothing)).succeeded(false)
}

fn describe(receipt: &receipt::Receipt, standing: &Standing) -> Fields {
    let names = BTreeMap::from_iter(receipt.concerned().into_iter().map(|stay| (stay.node, &stay.name)));
    let nodes = |ids: &[NodeId]| Cell::from_iter(ids.iter().map(|id| Cell::string(id).shown_as(names[id])));
    fields! {
        "complete": standing.complete,
        "records": id_list(&standing.records),
        "confirmed": nodes(&standing.confirmed),
        "wiped": nodes(&standing.wiped),
        "unconfirmed": nodes(&standing.unconfirmed),
        "live": id_list(&standing.live),
        "refillable": id_list(&standing.refillable),
        "older_than_list": id_list(&standing.older_than_list),
        "chain": Cell::string(receipt.body().chain),
        "fingerprint": Cell::string(receipt.body().hash()),
    }
}

/// Says why a receipt is not complete. `refusals` are known only to whoever gathered it.
fn explain_gaps(receipt: &receipt::Receipt, standing: &Standing, refusals: Option<&BTreeMap<NodeId, Reason>>) {
    if receipt.body().nodes.iter().all(|stay| stay.left.is_some()) {
        note("error: the chain lists no node, so none can sign. The CA must run `cdedit ca node add` for each.");
    }
    for stay in receipt.concerned().into_iter().filter(|stay| standing.unconfirmed.contains(&stay.node)) {
        let cause = match (stay.left, refusals) {
            (Some(_), _) => "left without a wipe. Have its operator run `cdedit-node wipe`, and the CA record that",
            (None, Some(refusals)) => Reason::explain(refusals.get(&stay.node).copied()),
            (None, None) => "has not signed. Ask for a new receipt",
        };
        note(&format!("error: node {} ({}) {cause}.", stay.name, stay.node));
    }
}

pub fn replacing(path: &Path, start: &str) -> Result<NewFile> {
    ensure!(path != Path::new("-"), "standard output has the result. Give a file's name");
    Ok(NewFile::replacing_kind(path, start.as_bytes())?)
}

fn save(mut file: NewFile, text: &str) -> Result<()> {
    file.write_all(text.as_bytes())?;
    Ok(file.finish_replacing()?)
}
