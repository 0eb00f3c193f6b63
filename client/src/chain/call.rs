//! Runtime calls, named rather than numbered, so that they fit any runtime with the pallet.

use super::SessionKeys;
use crate::{AccountId, Error, Result};
use cdedit_primitives::{
    ledger::{Balance, NodeId, NodeName},
    receipt::WipeStatement,
};
use codec::{Compact, Decode, Encode};
use subxt::{Metadata, utils::MultiAddress};

/// The name under which the runtime holds the pallet.
pub(super) const PALLET: &str = "Cdedit";

/// A call that is ready to be signed.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Call {
    pallet: String,
    name: String,
    arguments: Vec<u8>,
    /// Calls that follow the arguments. Their indices are known only from metadata.
    inner: Vec<Call>,
}

impl Call {
    /// Any call, with its arguments as a tuple.
    pub fn new(pallet: &str, name: &str, arguments: impl Encode) -> Self {
        Self { pallet: pallet.into(), name: name.into(), arguments: arguments.encode(), inner: Vec::new() }
    }

    /// A call of the CDEdit pallet.
    pub fn cdedit(name: &str, arguments: impl Encode) -> Self {
        Self::new(PALLET, name, arguments)
    }

    /// A transfer that leaves the sender's account open.
    pub fn transfer(to: &AccountId, amount: Balance) -> Self {
        Self::new("Balances", "transfer_keep_alive", (MultiAddress::<_, ()>::Id(*to), Compact(amount)))
    }

    /// Registers the signer's session keys.
    pub fn set_session_keys(SessionKeys { keys, proof }: &SessionKeys) -> Self {
        // The keys are encoded already.
        Self { arguments: [keys.clone(), proof.encode()].concat(), ..Self::new("Session", "set_keys", ()) }
    }

    /// Makes `call` as root. For the holder of the sudo key.
    pub fn sudo(call: Self) -> Self {
        Self { inner: vec![call], ..Self::new("Sudo", "sudo", ()) }
    }

    /// Hands the sudo key to another account. For its holder.
    pub fn set_sudo_key(to: &AccountId) -> Self {
        Self::new("Sudo", "set_key", MultiAddress::<_, ()>::Id(*to))
    }

    /// Puts a node on the list of those that get content. For the CA.
    pub fn add_node(node: NodeId, name: &NodeName) -> Self {
        Self::new("Nodes", "add", (node, name))
    }

    /// Takes a node off that list. For the CA.
    pub fn remove_node(node: NodeId) -> Self {
        Self::new("Nodes", "remove", node)
    }

    /// Records a node's wipe, and takes the node off that list for good. For the CA.
    pub fn remove_wiped_node(statement: &WipeStatement) -> Self {
        Self::new("Nodes", "remove_wiped", (statement.peer_id, statement.wipe()))
    }

    /// Records that a node can sign nothing more, and takes it off that list for good. For the CA.
    pub fn remove_lost_node(node: NodeId) -> Self {
        Self::new("Nodes", "remove_lost", node)
    }

    /// One call that makes all of `calls` or none.
    pub fn batch(mut calls: Vec<Self>) -> Self {
        if calls.len() == 1 {
            return calls.remove(0);
        }
        let count = Compact(calls.len() as u32);
        Self { inner: calls, ..Self::new("Utility", "batch_all", count) }
    }

    /// The pallet's name.
    pub fn pallet(&self) -> &str {
        &self.pallet
    }

    /// The call's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn arguments(&self, metadata: &Metadata) -> Result<Vec<u8>> {
        let mut encoded = self.arguments.clone();
        for call in &self.inner {
            encoded.extend(call.data(metadata)?);
        }
        Ok(encoded)
    }

    pub(super) fn data(&self, metadata: &Metadata) -> Result<Vec<u8>> {
        let missing = || Error::incompatible(self, "the runtime has no such call");
        let pallet = metadata.pallet_by_name(&self.pallet).ok_or_else(missing)?;
        let variant = pallet.call_variant_by_name(&self.name).ok_or_else(missing)?;
        Ok([&[pallet.call_index(), variant.index], &self.arguments(metadata)?[..]].concat())
    }
}

impl std::fmt::Display for Call {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}", self.pallet, self.name)
    }
}
