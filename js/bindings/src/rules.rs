//! The rules that every client follows, by the names that `src/rules.ts` gives them. Their values cross as JSON.

use crate::{Result, json};
use cdedit_primitives::{
    ledger::{self, *},
    pch::ChainId,
    rpc::{self, Exclusion, PoolAnswer, UploadBar},
    workflows::{
        comparison::Counterpart,
        erasure::{self, Facts, Grouping, Setback, TokenSize, Way},
        filter::RecordFilter,
        forgetting::{self, Leftover, Proposal, Prospect, Spot},
        patience,
        premise::{self, Bar},
        retention,
        tokens::{self, Own, Scope},
    },
};
use serde::Deserialize;
use serde_json::json;
use wasm_bindgen::prelude::*;

type Address = String;
type Surveyed = erasure::Surveyed<Address>;
type Standing = Vec<(RecordId, Keeping, Option<Erasure>)>;

macro_rules! rules {
    ($($name:ident($($argument:ident: $kind:ty),+) => $result:expr;)+) => {
        /// Applies a rule to an array of arguments.
        #[wasm_bindgen]
        pub fn decide(rule: &str, arguments: &str) -> Result<String> {
            match rule {
                $(stringify!($name) => {
                    let ($($argument,)+): ($($kind,)+) = serde_json::from_str(arguments)?;
                    json(&$result)
                })+
                _ => Err(JsError::new("the package and its Wasm are of different releases: install it again")),
            }
        }
    };
}

rules! {
    poolAnswer(code: i32, message: String) => PoolAnswer::of(code, &message);
    exclusion(message: String) => Exclusion::of(&message);
    isPruned(message: String) => rpc::is_pruned(&message);
    storeError(code: i32) => rpc::code::word(code);
    hasMorePieces(size: u64, held: usize, last: usize) => {
        rpc::has_more_pieces(size.try_into().unwrap_or(usize::MAX), held, last)
    };
    uploadBar(standing: Option<NodeStanding>, of_envelopes: bool, has_peers: bool) => {
        UploadBar::of(standing, of_envelopes, has_peers)
    };

    admits(filter: RecordFilter<Address>, owner: Address, status: String, time: Moment) => {
        filter.admits(&owner, &status, time)
    };
    admitsKeeping(filter: RecordFilter<Address>, keeping: Keeping) => filter.admits_keeping(&keeping);
    difference(node: Counterpart, chain: ChainId, history: HistoryHead, authority: Option<AuthorityHead>) => {
        node.difference(chain, history, authority)
    };
    recordsPerRetention(roles: Option<Roles>, batch_edits: u32) => retention::records_per_call(roles, batch_edits);

    contentBar(records: Standing) => Bar::first(records);
    areAllRequested(erasures: usize, records: Standing) => premise::are_all_requested(erasures, records);
    readersOfInsertions(given: Option<String>, removed: Vec<(RecordId, String)>) => {
        premise::readers_of_insertions(given, removed)
    };

    allows(token: Work, used: u32, is_live: bool, need: Work) => {
        Own { scope: token.scope(), used, is_live }.allows(&need.scope())
    };
    claimsErasureOnly(is_erasure: bool, is_upgraded: bool) => tokens::claims_erasure_only(is_erasure, is_upgraded);
    advice(reason: Rejection) => tokens::advice(reason);

    way(facts: Facts) => facts.way();
    contest(records: Vec<Surveyed>, token: TokenId, targets: Targets) => {
        let mut records = records;
        erasure::contest(&mut records, token, &targets.0);
        records
    };
    isInTheWay(waiting: TokenId, is_erasure_only: bool, asked: Option<TokenId>) => {
        erasure::is_in_the_way(waiting, is_erasure_only, asked)
    };
    triage(record: Surveyed, seen: Version) => record.triage(seen, false);
    plan(grouping: Grouping, open: Vec<Surveyed>) => grouping.plan(open);
    stillStands(planned: Vec<Surveyed>, now: Vec<Surveyed>, is_alone: bool, others: Vec<Way>) => {
        erasure::still_stands(planned.iter().zip(&now), is_alone, others)
    };
    tokenSize(level: Option<Level>, most: usize, answers: Vec<(usize, bool)>) => {
        let mut size = TokenSize::new(level, most);
        for (asked, is_granted) in answers {
            if is_granted { size.grant(asked) } else { _ = size.refuse(asked) }
        }
        size.get()
    };
    setback(reason: String) => Setback::of(&reason, false);

    splitMatches(matches: Vec<Spot>) => forgetting::split(&matches);
    disposal(proposal: Proposal) => proposal.disposal();
    recourse(leftover: Leftover) => leftover.recourse();
    prospect(reason: Option<String>) => Prospect::of(reason.as_deref());
}

/// Sizes, counts, and times in milliseconds.
#[wasm_bindgen]
pub fn constants() -> Result<String> {
    json(&json!({
        "page": rpc::PAGE,
        "shortPage": rpc::SHORT_PAGE,
        "pieceBytes": rpc::PIECE_BYTES,
        "spent": tokens::SPENT,
        "races": patience::RACES,
        "idRaces": patience::ID_RACES,
        "sealMs": patience::SEAL * 1000,
        "replicationMs": patience::REPLICATION.as_millis(),
        "proposalMs": patience::PROPOSAL.as_millis(),
        "storeMs": patience::STORE.as_millis(),
        "stallMs": patience::STALL.as_millis(),
        "stallLookMs": patience::STALL_LOOK.as_millis(),
        "forgettingMs": patience::FORGETTING.as_millis(),
        "receiptMs": patience::RECEIPT.as_millis(),
        "receiptRetryMs": patience::RECEIPT_RETRY.as_millis(),
    }))
}

/// What the entry that made a target's next version did to it.
#[wasm_bindgen(js_name = describeChange)]
pub fn describe_change(entry: &[u8], is_record: bool) -> Result<String> {
    let Entry::<crate::Account> { action, .. } = crate::decode(entry)?;
    Ok(premise::describe_change(&action, if is_record { Target::Record(0) } else { Target::Block(0) }).into())
}

/// A token's terms, or what a piece of work needs of them.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Work {
    targets: Targets,
    edits: u32,
    request: Option<RequestId>,
    erasure_only: bool,
}

impl Work {
    fn scope(&self) -> Scope<'_> {
        Scope {
            targets: &self.targets.0,
            edits: self.edits,
            request: self.request,
            erasure_only: self.erasure_only,
        }
    }
}

#[derive(Deserialize)]
#[serde(from = "WrittenTargets")]
struct Targets(ledger::Targets);

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum WrittenTargets {
    Records(Vec<RecordId>),
    Blocks { first: BlockIndex, count: u32 },
}

impl From<WrittenTargets> for Targets {
    fn from(written: WrittenTargets) -> Self {
        Self(match written {
            WrittenTargets::Records(ids) => ledger::Targets::Records(List::truncate_from(ids)),
            WrittenTargets::Blocks { first, count } => ledger::Targets::Blocks { first, count },
        })
    }
}
