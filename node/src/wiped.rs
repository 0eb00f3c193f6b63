//! What a chain's folder remembers of whose it is, and of its wipe.

use crate::folder::{self, ChainFolder};
use cdedit_primitives::{ledger::NodeId, receipt::WipeStatement};
use std::path::Path;

/// The statement in a file, if there is one.
pub fn read_statement(path: &Path) -> Result<Option<WipeStatement>, String> {
    let read =
        |text: String| WipeStatement::from_json(text.as_bytes()).map_err(|fault| format!("{path:?}: {fault}"));
    Some(folder::read_or_empty(path)?).filter(|text| !text.is_empty()).map(read).transpose()
}

/// Keeps the statement of a node that has signed a wipe true: erases whatever it holds, and refuses to run it.
pub fn enforce(folder: &ChainFolder) -> Result<(), String> {
    let Some(WipeStatement { peer_id, .. }) = read_statement(&folder.wipe_statement())? else { return Ok(()) };
    if folder.store().exists() {
        cdedit_store::wipe_store(&folder.store()).map_err(|error| format!("node {peer_id} was wiped: {error}"))?;
    }
    Err(format!(
        "node {peer_id} was wiped, so it keeps no content and cannot run again: start a new one with another \
         --base-path and key"
    ))
}

/// Notes that a node runs with this store, so that no other's key signs for its wipe.
pub fn note_user(folder: &ChainFolder, node: NodeId) -> Result<(), String> {
    let users = folder::read_or_empty(&folder.users())?;
    if names(&users, node) { Ok(()) } else { folder::replace(&folder.users(), &format!("{users}{node}\n")) }
}

/// Any node may be, where only a release that kept no such note has run.
pub fn may_be_user(folder: &ChainFolder, node: NodeId) -> Result<bool, String> {
    folder::read_or_empty(&folder.users()).map(|users| users.is_empty() || names(&users, node))
}

fn names(users: &str, node: NodeId) -> bool {
    users.lines().any(|user| user == node.to_string())
}
