//! `authority`.

use super::{Page, members};
use crate::{
    context::{Context, Ledger, time},
    output::{Cell, Fields, Reply, fields},
};
use anyhow::Result;
use cdedit_client::{AccountId, chain::BLOCK_TIME};
use cdedit_primitives::ledger::*;

pub async fn list(context: &Context, page: Page) -> Result<Reply> {
    let ledger = context.ledger().await?;
    let (head, mut entries) = (ledger.view.authority_head().await?, Vec::new());
    while let wanted @ 1.. = page.limit - entries.len() as u32 {
        let more = ledger.view.authority_log(page.from.saturating_add(entries.len() as u64), wanted).await?;
        if more.is_empty() {
            break;
        }
        entries.extend(more);
    }
    let rows = entries.iter().zip(page.from..).map(|(entry, index)| row(&ledger, index, entry)).collect();
    let reply = Reply::table("entries", rows, &["entry", "time", "history_length", "kind", "fact"]);
    Ok(reply.continued("--from", page.next(head.length)).with(self::head(head)))
}

pub fn head(head: AuthorityHead) -> Fields {
    fields! { "authority_length": head.length, "authority_hash": (head.length > 0).then(|| Cell::string(head.hash)) }
}

fn row(ledger: &Ledger, index: AuthorityIndex, entry: &AuthorityEntry) -> Fields {
    let fact = entry.fact();
    fields! {
        "entry": index,
        "height": entry.height,
        "time": time(entry.time),
        "history_length": entry.history,
        "kind": fact.as_ref().map_or("unknown", Fact::word),
        "fact": fact.map(|fact| describe(ledger, fact)),
    }
}

fn describe(ledger: &Ledger, fact: Fact<AccountId>) -> Fields {
    let account = |who: &AccountId| fields! { "account": ledger.account(who) };
    match fact {
        Fact::Runtime { spec_version, code, .. } => {
            fields! { "spec_version": spec_version, "hash": code.map(Cell::string) }
        }
        Fact::Rules(edition) => fields! { "edition": edition },
        Fact::Ca(who) => account(&who),
        Fact::Roles(who, roles) => account(&who).and(members::roles(&roles)),
        Fact::Credentials(who, credentials) => account(&who).and(members::credentials(Some(&credentials))),
        Fact::Service(Service { account: who, key }) => {
            let key = Cell::string(key);
            let short = format!("{}…", &key.text()[..18]);
            account(&who).and(fields! { "key": key.shown_as(short) })
        }
        Fact::BlockPolicy(policy) => fields! { "block_policy": policy.map(Cell::string) },
        Fact::Periods(now) => periods(&now),
        Fact::RequestMade { request, record } => fields! { "request": request, "record": record },
        Fact::RequestClosed { request, record, closure } => {
            fields! { "request": request, "record": record, "status": closure.word() }
        }
        Fact::ErasureToken(token) => fields! { "token": token },
        Fact::Readers { record, readers } => fields! { "record": record, "readers": Cell::string(readers) },
        Fact::Reading(who, reading) => account(&who).and(members::reading(&reading)),
        Fact::NodeJoined(node, name) => fields! { "peer_id": Cell::string(node), "name": Cell::string(name) },
        Fact::NodeLeft(node) | Fact::NodeLost(node) => fields! { "peer_id": Cell::string(node) },
        Fact::NodeWiped(node, wipe) => fields! { "peer_id": Cell::string(node), "wiped": time(wipe.time) },
        Fact::Retention { record, until } => fields! { "record": record, "retain_until": until.map(time) },
        Fact::Hold(record) | Fact::Release(record) => fields! { "record": record },
        Fact::HoldPlaced { hold, record } | Fact::HoldReleased { hold, record } => {
            fields! { "record": record, "hold": hold }
        }
        _ => fields! {},
    }
}

pub fn periods(periods: &Periods) -> Fields {
    let period =
        |blocks: Height| Cell::from(blocks).shown_as(cdedit_client::dates::describe_duration(BLOCK_TIME * blocks));
    fields! {
        "answer": period(periods.answer),
        "token": period(periods.token),
        "challenge": period(periods.challenge),
        "request": period(periods.request),
        "verdict": period(periods.verdict),
    }
}
