//! Naming records in a sentence.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use cdedit_ledger::types::RecordId;

/// How many records a sentence names.
const NAMED: usize = 12;

/// Names records for a sentence, as in `records 3, 4 and 9`.
pub(super) fn records(ids: &[RecordId]) -> String {
    let listed = |ids: &[RecordId]| Vec::from_iter(ids.iter().map(RecordId::to_string)).join(", ");
    match ids {
        [] => "no record".into(),
        [only] => format!("record {only}"),
        [others @ .., last] if ids.len() <= NAMED => format!("records {} and {last}", listed(others)),
        _ => format!("records {} and {} more", listed(&ids[..NAMED - 1]), ids.len() + 1 - NAMED),
    }
}
