//! `receipt` and `receipt verify`.

mod files;

pub use self::files::ensure_writable;

use crate::{
    commands::tokens::id_list,
    context::Context,
    output::{Cell, Fields, Reply, fields, note},
    parse,
    parse::Wait,
};
use anyhow::{Context as _, Result};
use cdedit_client::patience;
use cdedit_client::{Chain, Gathered, Source, read_receipt};
use cdedit_primitives::{
    ledger::{NodeId, RecordId},
    receipt::{self, Fault, Reason, ReceiptStatus},
};
use clap::Args;
use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};

#[derive(Args)]
pub struct Gather {
    /// The records, as in 1,2,5..9
    #[arg(required = true, value_parser = parse::ids)]
    ids: Vec<BTreeSet<RecordId>>,
    /// The file to write, complete or not. An earlier receipt of that name that proves more is moved aside
    #[arg(long, required = true, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How long to keep asking the nodes that have not signed
    #[arg(long, default_value_t = Wait(patience::RECEIPT), value_name = "TIME")]
    wait: Wait,
}

impl Gather {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let out = self.out.context("name a file with --out")?;
        ensure_writable(&out)?;
        let chain = context.chain().await?;
        let gathered = chain.receipt(&self.ids.into_iter().flatten().collect(), self.wait.0).await?;
        let (written, receipt) = (write(&chain, &out, &gathered).await?, gathered.receipt);
        let Written { standing, .. } = &written;
        let reply =
            Reply::details(describe(&receipt, standing).and(fields! { "file": Cell::string(out.display()) }));
        let remarks = receipt.remains().into_iter().chain(standing.caveat());
        Ok(written.tell_how_to_check(remarks.fold(reply, Reply::line)).succeeded(standing.complete))
    }
}

/// A receipt that is in its file.
pub struct Written {
    pub standing: ReceiptStatus,
    /// The command that checks it, if any node has signed.
    check: Option<String>,
}

impl Written {
    pub fn tell_how_to_check(&self, reply: Reply) -> Reply {
        let line = self
            .check
            .as_ref()
            .map(|command| format!("To check the receipt against a node that has signed it: {command}"));
        line.into_iter().fold(reply, Reply::line).with(fields! { "check": self.check.as_deref() })
    }
}

/// Saves a receipt, and says why if it is not complete.
pub async fn write(chain: &Chain, path: &Path, Gathered { receipt, refusals, .. }: &Gathered) -> Result<Written> {
    files::save_receipt(path, receipt)?;
    let (standing, own) = (receipt.standing(), chain.node_id().await?);
    explain_gaps(receipt, &standing, Some(refusals));
    let signer = standing.confirmed.iter().find(|node| **node == own).or(standing.confirmed.first());
    // So that a name which starts with a hyphen is taken for no option.
    let file =
        if path.as_os_str().as_encoded_bytes().starts_with(b"-") { &Path::new(".").join(path) } else { path };
    let file = shlex::try_quote(&file.to_string_lossy())?.into_owned();
    Ok(Written { check: signer.map(|node| format!("cdedit receipt verify {file} --trust {node}")), standing })
}

#[derive(Args)]
pub struct Verify {
    /// The receipt
    file: PathBuf,
    /// A node that you trust, and that must have signed. It can be given several times, and needs no connection
    #[arg(long, value_name = "PEER_ID")]
    trust: Vec<NodeId>,
    /// Compare it with the ledger of the node at --url
    #[arg(long)]
    compare: bool,
    /// Also write a page for people to read or print. The page of another receipt is moved aside
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl Verify {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let receipt = match read_receipt(Source::from_argument(&self.file))? {
            Ok(receipt) => receipt,
            Err(fault) => return Ok(unsound(&fault)),
        };
        let verified = match receipt.verify(&self.trust) {
            Ok(verified) if self.compare => {
                verified.compared_with(&context.chain().await?.counterpart_of(&receipt).await?)
            }
            verdict => verdict,
        };
        let verified = match verified {
            Ok(verified) => verified,
            Err(fault) => return Ok(unsound(&fault)),
        };
        self.html.map(|path| files::save_page(&path, &verified.to_html(), &receipt)).transpose()?;
        let (standing, words) = (&verified.standing, verified.wording());
        explain_gaps(&receipt, standing, None);
        if !verified.is_trusted() {
            note(
                "error: the receipt was checked against nothing that you trust, and anybody could have made it up. Give \
                 --trust with the peer id of a node that you know, or --compare to ask your own node.",
            );
        }
        let verdict = fields! { "ok": verified.is_proof(), "sound": true, "trusted": verified.is_trusted() };
        let reply = Reply::details(verdict.and(describe(&receipt, standing)));
        let lines = [words.summary].into_iter().chain(words.remains).chain([words.trust]).chain(words.limits);
        Ok(lines.fold(reply, Reply::line).succeeded(verified.is_proof()))
    }
}

/// Nothing that such a file says is repeated.
fn unsound(fault: &Fault) -> Reply {
    note(&format!("error: {fault}."));
    let none = || Cell::from_iter([0u8; 0]);
    let verdict = fields! { "ok": false, "sound": false, "complete": false, "fault": Cell::string(fault) };
    let nothing = fields! { "records": none(), "confirmed": none(), "unconfirmed": none() };
    Reply::says("The receipt does not verify.", verdict.and(nothing)).succeeded(false)
}

fn describe(receipt: &receipt::Receipt, standing: &ReceiptStatus) -> Fields {
    let names = BTreeMap::from_iter(receipt.concerned().into_iter().map(|stay| (stay.node, &stay.name)));
    let nodes = |ids: &[NodeId]| Cell::from_iter(ids.iter().map(|id| Cell::string(id).shown_as(names[id])));
    fields! {
        "complete": standing.complete,
        "records": id_list(&standing.records),
        "confirmed": nodes(&standing.confirmed),
        "wiped": nodes(&standing.wiped),
        "lost": nodes(&standing.lost),
        "unconfirmed": nodes(&standing.unconfirmed),
        "live": id_list(&standing.live),
        "refillable": id_list(&standing.refillable),
        "older_than_list": id_list(&standing.older_than_list),
        "chain": Cell::string(receipt.body().chain),
        "fingerprint": Cell::string(receipt.body().hash()),
    }
}

/// Says why a receipt is not complete. `refusals` are known only to whoever gathered it.
fn explain_gaps(receipt: &receipt::Receipt, standing: &ReceiptStatus, refusals: Option<&BTreeMap<NodeId, Reason>>) {
    if receipt.body().nodes.iter().all(|stay| stay.left.is_some()) {
        note("error: the chain lists no node, so none can sign. The CA must run `cdedit ca node add` for each.");
    }
    for stay in receipt.concerned().into_iter().filter(|stay| standing.unconfirmed.contains(&stay.node)) {
        let cause = match (stay.left, refusals) {
            (Some(_), _) if stay.wipe.is_some() => {
                "was still listed after its wipe, and could get this content. Have it wiped again, or the CA run `cdedit \
                 ca node remove --lost`"
            }
            (Some(_), _) => {
                "left without a wipe. Have its operator run `cdedit-node wipe`, and the CA record that. If its key is \
                 lost, the CA runs `cdedit ca node remove --lost`"
            }
            (None, Some(refusals)) => Reason::explain(refusals.get(&stay.node).copied()),
            (None, None) => "has not signed. Ask for a new receipt",
        };
        note(&format!("error: node {} ({}) {cause}.", stay.name, stay.node));
    }
}
