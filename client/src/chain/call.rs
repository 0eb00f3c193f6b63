//! Runtime calls, named rather than numbered, so that they fit any runtime with the pallet.

use super::{SessionKeys, runtime::Runtime};
use crate::{AccountId, Error, Result};
use cdedit_primitives::{
    ledger::{Balance, NodeId, NodeName},
    policy::Credentials,
    receipt::WipeStatement,
};
use codec::{Compact, Decode, Encode};

/// The name under which the runtime holds the pallet.
pub(super) const PALLET: &str = "Cdedit";
/// The variant `MultiAddress::Id`.
const BY_ID: u8 = 0;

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

    /// Any call, with its arguments in SCALE.
    pub fn encoded(pallet: &str, name: &str, arguments: Vec<u8>) -> Self {
        Self { arguments, ..Self::new(pallet, name, ()) }
    }

    /// A call of the CDEdit pallet.
    pub fn cdedit(name: &str, arguments: impl Encode) -> Self {
        Self::new(PALLET, name, arguments)
    }

    /// A transfer that leaves the sender's account open.
    pub fn transfer(to: &AccountId, amount: Balance) -> Self {
        Self::new("Balances", "transfer_keep_alive", ((BY_ID, to), Compact(amount)))
    }

    /// Registers the signer's session keys.
    pub fn set_session_keys(SessionKeys { keys, proof }: &SessionKeys) -> Self {
        Self::encoded("Session", "set_keys", [keys.clone(), proof.encode()].concat())
    }

    /// Makes `call` as root. For the holder of the sudo key.
    pub fn sudo(call: Self) -> Self {
        Self { inner: vec![call], ..Self::new("Sudo", "sudo", ()) }
    }

    /// Hands the sudo key to another account. For its holder.
    pub fn set_sudo_key(to: &AccountId) -> Self {
        Self::new("Sudo", "set_key", (BY_ID, to))
    }

    /// Records the attributes and identity of a member's key. For the CA.
    pub fn set_credentials(who: &AccountId, credentials: &Credentials) -> Self {
        Self::cdedit("set_credentials", (who, credentials))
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

    /// Its arguments in SCALE, without the calls among them.
    pub fn arguments(&self) -> &[u8] {
        &self.arguments
    }

    /// Its leading arguments.
    pub(crate) fn decode<T: Decode>(&self) -> Result<T> {
        T::decode(&mut &self.arguments[..]).map_err(|error| Error::incompatible(self, error))
    }

    pub(crate) fn inner(&self) -> &[Self] {
        &self.inner
    }

    pub(super) fn data(&self, runtime: &Runtime) -> Result<Vec<u8>> {
        let index = runtime.call_index(&self.pallet, &self.name);
        let index = index.ok_or_else(|| Error::incompatible(self, "the runtime has no such call"))?;
        let inner = self.inner.iter().map(|call| call.data(runtime)).collect::<Result<Vec<_>>>()?;
        Ok([&index[..], &self.arguments, &inner.concat()].concat())
    }
}

impl std::fmt::Display for Call {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}", self.pallet, self.name)
    }
}
