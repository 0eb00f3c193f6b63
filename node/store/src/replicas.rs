//! The protocol by which a node counts the replicas of a content, SCALE-encoded.
//!
//! A request is `Vec<ContentId>`, and the reply is `Vec<bool>`: whether the peer has each. The peer reads no file for
//! it, so a client can ask often. [`confirmation`](crate::confirmation) is the slower question that checks each file.

use crate::{Chain, Error, MAX_IDS, Status, Store};
use cdedit_primitives::ledger::ContentId;
use codec::{DecodeAll, Encode};

/// The protocol's name and version. On the wire, the genesis hash comes before it.
pub const PROTOCOL: &str = "cdedit/replicas/1";

/// The largest request or reply, in bytes.
pub const MAX_MESSAGE_BYTES: u64 = 8 + 32 * MAX_IDS as u64;

/// Reads the reply to a request for `count` ids.
pub fn read_reply(mut reply: &[u8], count: usize) -> Result<Vec<bool>, Error> {
    Vec::decode_all(&mut reply).ok().filter(|answers| answers.len() == count).ok_or(Error::Malformed)
}

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// The reply to a peer that counts replicas. A node that is behind says that it has none.
    pub fn answer_replicas(&self, mut request: &[u8]) -> Result<Vec<u8>, Error> {
        let ids = Vec::<ContentId>::decode_all(&mut request).map_err(|_| Error::Malformed)?;
        Ok(Vec::from_iter(self.status(&ids)?.into_iter().map(|status| status == Status::Present)).encode())
    }
}
