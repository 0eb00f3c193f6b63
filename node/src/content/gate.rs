//! Who is asking over the RPC, and whether they may have content at all.

use super::View;
use cdedit_primitives::{
    ledger::NodeId,
    pass::{Pass, PassError, Purpose},
    pch::ChainId,
};
use sp_runtime::{MultiSignature, traits::Verify};
use sp_timestamp::Timestamp;

#[derive(Clone, Copy)]
pub struct Gate {
    pub chain: ChainId,
    pub node: NodeId,
    /// Whether public content needs a member's pass too.
    pub members_only: bool,
}

impl Gate {
    /// The account whose pass this is, if it holds here and now.
    pub fn identify(&self, pass: &str, purpose: Purpose) -> Result<[u8; 32], PassError> {
        let terms = pass.parse::<Pass>()?.verify(is_signed)?;
        terms.check(purpose, self.chain, self.node, Timestamp::current().as_millis()).map(|()| terms.account)
    }

    /// Whether the caller may have public content. An envelope asks more of them.
    pub fn admits(&self, view: &View, caller: Option<&[u8; 32]>) -> Result<bool, cdedit_store::ChainError> {
        if self.members_only { caller.map_or(Ok(false), |account| view.is_member(account)) } else { Ok(true) }
    }
}

/// A wallet does not say of which kind its signature is.
fn is_signed(account: &[u8; 32], message: &[u8], signature: &[u8]) -> bool {
    let readings = [
        signature.try_into().map(MultiSignature::Sr25519),
        signature.try_into().map(MultiSignature::Ed25519),
        signature.try_into().map(MultiSignature::Ecdsa),
    ];
    readings.into_iter().flatten().any(|signature| signature.verify(message, &(*account).into()))
}
