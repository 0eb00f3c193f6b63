//! What a receipt says, in words for people who are not engineers. The page and the console both show these.

use super::{
    Address, Cause, Erased, ErasureRecord, Receipt, ReceiptStatus, Refill, Status, Verified, exposure::Exposure,
    naming::records,
};
use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use cdedit_ledger::types::{Moment, NodeId, RecordId};
use jiff::{Timestamp, tz::Offset};
use serde::Serialize;

const UNTRUSTED: &str = "No node was named as trusted, and anybody could have made up such a network. \
    Get a node's peer id from its operator, and check again with that one as trusted, or compare with a node of your own. \
    A node that has left vouches for nothing.";

const COMPARED: &str = "It was compared with a node that is trusted for this check, which has the same list of nodes \
    and the same erasures.";

const LIMITS: [&str; 3] = [
    "A statement is the word of a node's operator about that node's store at one moment. It is no proof about backups, \
     exports, or what a disk keeps below its file system.",
    "It says nothing of copies that people took while they could read the content.",
    "It does not say what the records held or whom they were about, nor whether other records hold the same.",
];

/// A verified receipt in sentences.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Wording {
    /// What it shows, in a few words.
    pub headline: &'static str,
    /// Whether nothing is left to worry about: the receipt is a proof, no node is lost, and no content is live or
    /// older than the list of nodes.
    pub settled: bool,
    /// What the headline means.
    pub summary: String,
    /// Each erased content.
    pub erasures: Vec<ErasureWords>,
    /// What is left of the records, and what can become of them.
    pub remains: Vec<String>,
    /// Each node that could have had the content.
    pub nodes: Vec<NodeWords>,
    /// Whose word it all rests on.
    pub trust: String,
    /// What it cannot show.
    pub limits: Vec<String>,
}

/// One erased content.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ErasureWords {
    /// Its record.
    pub record: RecordId,
    /// Which content of the record it was.
    pub what: String,
    /// When it was erased.
    pub when: String,
    /// Whether that was asked for, and when.
    pub request: String,
    /// The owner, if they asked.
    pub requester: Option<Address>,
    /// The modifier. `None` where the ledger erased it by itself.
    pub editor: Option<Address>,
}

/// One node.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct NodeWords {
    /// Its name on the list.
    pub name: String,
    /// Its peer id.
    pub peer_id: NodeId,
    /// Whether it has signed, or was wiped.
    pub confirms: bool,
    /// What it has or has not done.
    pub says: String,
}

impl Verified<'_> {
    /// The receipt in sentences.
    pub fn wording(&self) -> Wording {
        let Self { receipt, standing, trusted, is_compared } = self;
        let nodes = Vec::from_iter(receipt.body.exposures().iter().map(|it| receipt.describe_node(it)));
        let names = |is_so: &dyn Fn(&NodeWords) -> bool| {
            Vec::from_iter(nodes.iter().filter(|node| is_so(node)).map(|node| format!("“{}”", node.name)))
                .join(", ")
        };
        let subject = records(&standing.records);
        let is_whole = standing.live.is_empty();
        let headline = match (standing.complete, standing.lost.is_empty(), is_whole) {
            _ if !self.is_trusted() => "Not checked against anything that you trust",
            (false, ..) => "Not confirmed by every node",
            (true, true, true) => "Erased, and confirmed by every node",
            (true, true, false) => "Erased in part, and confirmed by every node",
            (true, false, true) => "Erased, but a lost node cannot confirm it",
            (true, false, false) => "Erased in part, but a lost node cannot confirm it",
        };
        let summary = match names(&|node| !node.confirms) {
            silent if !silent.is_empty() => {
                format!("content of {subject} is erased on the ledger, but there is no word from {silent}.")
            }
            _ if is_whole => format!("all content of {subject} is erased."),
            _ => format!("some content of {subject} is erased, and some is still stored."),
        };
        let doubt = if self.is_trusted() {
            ""
        } else {
            "Anybody could have written this file. It only claims what follows. "
        };
        let signed = date(receipt.statements.iter().map(|statement| statement.time).min().unwrap_or_default());
        let caveat = standing.caveat().map_or(String::new(), |caveat| format!(" {caveat}"));
        let confirming = standing.confirmed.len() + standing.wiped.len();
        let trust = match names(&|node| trusted.contains(&node.peer_id)) {
            none if none.is_empty() => if *is_compared { COMPARED } else { UNTRUSTED }.into(),
            named => {
                format!("It is signed by {named}, named as trusted for this check. That vouches for all of it.")
            }
        };
        let body = &receipt.body;
        let erasures = (body.records.iter()).flat_map(|record| {
            record.erasures.iter().map(|it| describe(record, it, body.due_at(record.record, it)))
        });
        Wording {
            headline,
            settled: self.is_proof() && is_whole && standing.caveat().is_none(),
            summary: format!(
                "{doubt}As of {signed}: {summary} Nodes that confirm it: {confirming} of {}.{caveat}",
                nodes.len()
            ),
            erasures: erasures.collect(),
            remains: receipt.remains(),
            trust,
            nodes,
            limits: LIMITS.map(String::from).into(),
        }
    }
}

impl ReceiptStatus {
    /// A warning, if a node may have had the content and will never confirm its erasure.
    pub fn caveat(&self) -> Option<String> {
        let older = (!self.older_than_list.is_empty()).then(|| {
            format!(
                "Content of {} is older than the list of nodes. A node that was never listed may have had it.",
                records(&self.older_than_list)
            )
        });
        let lost = self.lost.iter().map(|node| {
            format!("The key of node {node} is on record as lost. That node may still have the content.")
        });
        Some(Vec::from_iter(lost.chain(older)).join(" ")).filter(|caveat| !caveat.is_empty())
    }
}

impl Receipt {
    /// What is left of the records, and what can become of them.
    pub fn remains(&self) -> Vec<String> {
        type Test = fn(&ErasureRecord<Address>) -> bool;
        let cases: [(Test, &str, &str); 5] = [
            (|it| it.status == Status::Live, "The present content of", "is still stored."),
            (
                |it| it.waiting_correction.is_some(),
                "A correction that the owner has proposed for",
                "is still stored.",
            ),
            (|it| it.refill == Refill::Nobody, "Nobody can ever give", "content again."),
            (|it| it.refill == Refill::Owner, "Only at the owner's request can", "be given content again."),
            (
                |it| it.refill == Refill::Modifier && it.status != Status::Live,
                "An authorised editor can give",
                "content again.",
            ),
        ];
        let sentence = |(is_so, before, after): (Test, _, _)| {
            let ids =
                Vec::from_iter(self.body.records.iter().filter(|record| is_so(record)).map(|record| record.record));
            (!ids.is_empty()).then(|| format!("{before} {} {after}", records(&ids)))
        };
        let counted = self.body.proposals.map(|tally| {
            let (count, last) = (tally.count, date(tally.erased.time));
            format!("Nothing is left of {count} more proposed corrections that were not made. The last was erased on {last}.")
        });
        cases.into_iter().filter_map(sentence).chain(counted).collect()
    }

    fn describe_node(&self, exposure: &Exposure) -> NodeWords {
        let (listing, is_wiped) = (exposure.listing, exposure.is_wiped());
        let statement = self.statement_of(listing.node);
        let says = match (statement, listing.wipe, self.body.lost_at(listing.node), listing.left) {
            (Some(it), ..) => format!("Signed on {} that it has no file of this content.", date(it.time)),
            (_, Some(it), ..) if is_wiped => {
                format!("Has left. Signed on {} that it erased its whole store.", date(it.statement.time))
            }
            (_, _, Some(lost), _) => {
                format!(
                    "Its key was declared lost on {}. It cannot sign, and may still have the content.",
                    date(lost.time)
                )
            }
            (_, Some(it), ..) => format!(
                "Signed a wipe on {}, but could get the content after that, and may still have it.",
                date(it.statement.time)
            ),
            (.., Some(left)) => {
                format!("Left on {} without a signed wipe, and may still have the content.", date(left.time))
            }
            _ => "Has not signed, and may still have the content.".into(),
        };
        NodeWords {
            name: listing.name.to_string(),
            peer_id: listing.node,
            confirms: statement.is_some() || is_wiped,
            says,
        }
    }
}

fn describe(record: &ErasureRecord<Address>, erased: &Erased<Address>, due: Option<Moment>) -> ErasureWords {
    let what = match erased.cause {
        Cause::Erasure => "Its content",
        Cause::Correction => "An earlier content, replaced by a correction",
        Cause::Removal => "Its content, and its place in the ledger",
        Cause::DroppedProposal => "A proposed correction that was not made",
    };
    let request = match (erased.request.map(|asked| date(asked.made.time)), erased.cause) {
        (None, _) => due.map_or("No request on the ledger".into(), |due| {
            format!("None was needed: the owner had it kept until {}", date(due))
        }),
        (Some(made), Cause::DroppedProposal) => format!("The owner had proposed it on {made}"),
        (Some(made), _) => format!("The owner's, of {made}"),
    };
    ErasureWords {
        record: record.record,
        what: format!("{what}. Stored on {}.", date(erased.stored.time)),
        when: date(erased.erased.time),
        request,
        requester: erased.request.map(|_| record.owner),
        editor: erased.warrant.as_ref().map(|warrant| warrant.editor),
    }
}

/// Formats a time as in `24 December 2026, 09:05 UTC`.
pub(super) fn date(moment: Moment) -> String {
    match Timestamp::from_second((moment / 1000) as i64) {
        Ok(at) => Offset::UTC.to_datetime(at).strftime("%-d %B %Y, %H:%M UTC").to_string(),
        Err(_) => "an impossible date".into(),
    }
}
