//! The authority log's entries, whose facts polkadot.js sees only as bytes.

use crate::{Account, Result, access::describe_reading, decode, json};
use cdedit_primitives::ledger::*;
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

/// An account stands in it as hex.
#[wasm_bindgen(js_name = decodeAuthorityEntry)]
pub fn decode_authority_entry(entry: &[u8]) -> Result<String> {
    let entry: AuthorityEntry = decode(entry)?;
    let fact = entry.fact::<Account>();
    json(&json!({
        "height": entry.height,
        "time": entry.time,
        "history": entry.history,
        "kind": fact.as_ref().map_or("unknown", Fact::word),
        "fields": fact.map(fields),
    }))
}

/// The word for a request's status, given its record's `Keeping`.
#[wasm_bindgen(js_name = requestWord)]
pub fn request_word(status: &str, keeping: &[u8]) -> Result<String> {
    Ok(decode::<Keeping>(keeping)?.request_word(status.parse()?).into())
}

fn fields(fact: Fact<Account>) -> Value {
    let hex = |account: Account| format!("0x{}", hex::encode(account));
    match fact {
        Fact::Runtime { spec_version, code, .. } => json!({"specVersion": spec_version, "code": code}),
        Fact::Ca(who) => json!({"account": hex(who)}),
        Fact::Roles(who, Roles { owner, sealer, modifier }) => {
            let modifier = modifier.map(|rank| json!({"level": rank.level.word(), "ceiling": rank.ceiling.word()}));
            json!({"account": hex(who), "roles": {"owner": owner, "sealer": sealer, "modifier": modifier}})
        }
        Fact::Credentials(who, credentials) => json!({"account": hex(who), "credentials": credentials}),
        Fact::Service(Service { account, key }) => json!({"account": hex(account), "key": key}),
        Fact::BlockPolicy(policy) => json!({"policy": policy.map(|policy| policy.to_string())}),
        Fact::Periods(periods) => json!({"periods": periods}),
        Fact::RequestMade { request, record } => json!({"request": request, "record": record}),
        Fact::RequestClosed { request, record, closure } => {
            json!({"request": request, "record": record, "closure": closure.word()})
        }
        Fact::ErasureToken(token) => json!({"token": token}),
        Fact::Readers { record, readers } => json!({"record": record, "readers": readers}),
        Fact::Reading(who, reading) => json!({"account": hex(who), "reading": describe_reading(reading)}),
        Fact::NodeJoined(node, name) => json!({"peerId": node, "name": name.to_string()}),
        Fact::NodeLeft(node) | Fact::NodeWiped(node, _) | Fact::NodeLost(node) => json!({"peerId": node}),
        Fact::Retention { record, until } => json!({"record": record, "until": until}),
        Fact::Hold(record) | Fact::Release(record) => json!({"record": record, "hold": null}),
        Fact::HoldPlaced { hold, record } | Fact::HoldReleased { hold, record } => {
            json!({"record": record, "hold": hold})
        }
        _ => Value::Null,
    }
}
