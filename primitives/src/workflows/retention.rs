//! Setting retention times.

use crate::ledger::Roles;

/// For how many records one call sets it. The chain takes only the shortest calls from an owner who has lost their role.
pub fn records_per_call(roles: Option<Roles>, batch_edits: u32) -> usize {
    if roles.unwrap_or_default() == Roles::default() { 1 } else { batch_edits as usize }
}
