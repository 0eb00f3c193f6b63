//! The pass with which an account asks a node for something that not everyone may have.
//!
//! A pass is text, so that a wallet shows its user what they sign:
//!
//! ```text
//! CDEdit pass, version 1
//! Purpose: read
//! Account: 0x…
//! Chain: 0x…
//! Node: 12D3KooW…
//! Expires: 1800000000
//! Signature: 0x…
//! ```
//!
//! The signature covers the other lines between `<Bytes>` and `</Bytes>`, as a browser extension signs any
//! message. That is always over 256 bytes, and Substrate signs a transaction of such a length by its
//! hash. So a pass is never valid as a transaction, on any chain.

use crate::types::{Moment, NodeId};
use alloc::{format, string::String, vec::Vec};
use cdedit_crypto::{pch::ChainId, worded_enum};
use core::{fmt, str::FromStr};

const HEADING: &str = "CDEdit pass, version 1";
/// For how many seconds a client makes a pass.
const LIFETIME_SECONDS: u64 = 5 * 60;
/// How many seconds a client's clock may be ahead of the node's.
const CLOCK_SKEW_SECONDS: u64 = 5 * 60;
/// How many seconds before its end a client stops using a pass.
const RENEWAL_MARGIN_SECONDS: u64 = 30;
/// The longest text that is parsed, which is far more than any pass has.
const MAX_BYTES: usize = 1024;

worded_enum! {
    /// What a pass is for.
    #[non_exhaustive]
    Purpose {
        /// Downloading content.
        Read = 0, "read";
        /// Having nodes sign a receipt.
        Receipt = 1, "receipt";
    }
}

/// Why a node does not honour a pass. No message quotes the pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum PassError {
    #[error("the pass is malformed, or of a newer version: make it with a client of the node's release")]
    Malformed,
    #[error("the pass is for another purpose: sign one for this")]
    OtherPurpose,
    #[error("the pass is for another chain: sign one for this chain")]
    OtherChain,
    #[error("the pass is for another node: sign one for this node")]
    OtherNode,
    #[error("the pass has expired: sign another, and if that fails too compare your clock with the node's")]
    Expired,
    #[error("the pass would last too long: sign one for a few minutes, and compare your clock with the node's")]
    TooLong,
    #[error("the pass is not signed by its account: sign it again")]
    BadSignature,
}

/// The fields of a pass that its account signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PassTerms {
    /// What it asks for.
    pub purpose: Purpose,
    /// Who asks.
    pub account: [u8; 32],
    /// On which chain.
    pub chain: ChainId,
    /// Which node it asks.
    pub node: NodeId,
    /// The second, since the Unix epoch, from which it no longer holds.
    pub expires: u64,
}

impl PassTerms {
    /// The terms of a pass that starts `now`.
    pub fn new(purpose: Purpose, account: [u8; 32], chain: ChainId, node: NodeId, now: Moment) -> Self {
        Self { purpose, account, chain, node, expires: now / 1000 + LIFETIME_SECONDS }
    }

    /// The moment from which a client should sign another.
    pub fn renew_at(&self) -> Moment {
        self.expires.saturating_sub(RENEWAL_MARGIN_SECONDS).saturating_mul(1000)
    }

    /// The bytes to sign.
    pub fn message(&self) -> Vec<u8> {
        format!("<Bytes>{self}</Bytes>").into()
    }

    /// Makes a pass of these terms and a signature of [`Self::message`].
    pub fn signed(self, signature: Vec<u8>) -> Pass {
        Pass { terms: self, signature }
    }

    /// Checks that they hold `now`, for what this node of this chain is asked.
    pub fn check(&self, purpose: Purpose, chain: ChainId, node: NodeId, now: Moment) -> Result<(), PassError> {
        let now = now / 1000;
        let faults = [
            (self.purpose != purpose, PassError::OtherPurpose),
            (self.chain != chain, PassError::OtherChain),
            (self.node != node, PassError::OtherNode),
            (self.expires <= now, PassError::Expired),
            (self.expires > now + LIFETIME_SECONDS + CLOCK_SKEW_SECONDS, PassError::TooLong),
        ];
        faults.into_iter().try_for_each(|(is_so, fault)| if is_so { Err(fault) } else { Ok(()) })
    }
}

impl fmt::Display for PassTerms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { purpose, account, chain, node, expires } = self;
        writeln!(f, "{HEADING}\nPurpose: {purpose}\nAccount: 0x{}", hex::encode(account))?;
        write!(f, "Chain: {chain}\nNode: {node}\nExpires: {expires}")
    }
}

/// Signed terms. Whoever has a pass can use it, so keep it out of logs.
#[derive(Clone, PartialEq, Eq)]
pub struct Pass {
    terms: PassTerms,
    signature: Vec<u8>,
}

impl Pass {
    /// Its terms, if `is_valid(account, message, signature)` holds. They have yet to pass [`PassTerms::check`].
    pub fn verify(&self, is_valid: impl FnOnce(&[u8; 32], &[u8], &[u8]) -> bool) -> Result<PassTerms, PassError> {
        let is_signed = is_valid(&self.terms.account, &self.terms.message(), &self.signature);
        is_signed.then_some(self.terms).ok_or(PassError::BadSignature)
    }

    /// The text that is sent to the node.
    pub fn to_text(&self) -> String {
        format!("{}\nSignature: 0x{}", self.terms, hex::encode(&self.signature))
    }
}

/// Reads exactly what [`Pass::to_text`] writes.
impl FromStr for Pass {
    type Err = PassError;

    fn from_str(text: &str) -> Result<Self, PassError> {
        let lines = text.strip_prefix(HEADING).filter(|_| text.len() <= MAX_BYTES).ok_or(PassError::Malformed)?;
        let values: Vec<_> = lines.lines().filter_map(|line| Some(line.split_once(": ")?.1)).collect();
        let [purpose, account, chain, node, expires, signature] = values[..] else {
            return Err(PassError::Malformed);
        };
        let purpose = purpose.parse().map_err(|_| PassError::OtherPurpose)?;
        let bytes = |value: &str| hex::decode(value.strip_prefix("0x")?).ok();
        let read = || {
            let (account, chain) = (bytes(account)?.try_into().ok()?, chain.parse().ok()?);
            let terms =
                PassTerms { purpose, account, chain, node: node.parse().ok()?, expires: expires.parse().ok()? };
            Some(terms.signed(bytes(signature)?))
        };
        read().filter(|pass| pass.to_text() == text).ok_or(PassError::Malformed)
    }
}

impl fmt::Debug for Pass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pass").field("terms", &self.terms).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::{PassError::*, *};

    const CHAIN: ChainId = ChainId([7; 32]);
    const NODE: NodeId = NodeId([3; 32]);
    const NOW: Moment = 1_800_000_000_000;

    fn terms() -> PassTerms {
        PassTerms::new(Purpose::Read, [2; 32], CHAIN, NODE, NOW)
    }

    #[test]
    fn the_text_is_frozen_and_has_one_spelling() {
        let text = terms().signed(vec![0xab; 2]).to_text();
        let (account, chain) = ("02".repeat(32), "07".repeat(32));
        let expected = format!(
            "CDEdit pass, version 1\nPurpose: read\nAccount: 0x{account}\nChain: 0x{chain}\nNode: {NODE}\n\
             Expires: 1800000300\nSignature: 0xabab"
        );
        assert_eq!(text, expected);
        assert_eq!(text.parse(), Ok(terms().signed(vec![0xab; 2])));
        let respelt = [("read", "READ"), ("0xabab", "0xABAB"), (": 18", ": +18"), ("\n", "\r\n"), ("n 1", "n 2")];
        for (from, to) in respelt.into_iter().chain([("Node", "Host"), ("abab", "abab\n")]) {
            assert_eq!(text.replace(from, to).parse::<Pass>(), Err(Malformed), "{to:?}");
        }
        assert_eq!(text.replace("read", "write").parse::<Pass>(), Err(OtherPurpose));
    }

    #[test]
    fn it_holds_for_one_chain_one_node_and_a_few_minutes() {
        let check = |chain, node, now| terms().check(Purpose::Read, chain, node, now);
        assert_eq!(terms().check(Purpose::Receipt, CHAIN, NODE, NOW), Err(OtherPurpose));
        assert_eq!(check(ChainId([8; 32]), NODE, NOW), Err(OtherChain));
        assert_eq!(check(CHAIN, NodeId([4; 32]), NOW), Err(OtherNode));
        let at = [NOW - 300_001, NOW - 300_000, NOW + 299_999, NOW + 300_000].map(|now| check(CHAIN, NODE, now));
        assert_eq!(at, [Err(TooLong), Ok(()), Ok(()), Err(Expired)]);
        assert!((NOW..NOW + 300_000).contains(&terms().renew_at()));
    }

    #[test]
    fn what_is_signed_is_too_long_to_be_a_transaction() {
        let shortest = PassTerms { expires: 0, node: NodeId([0; 32]), ..terms() };
        assert!(Purpose::ALL.iter().all(|&purpose| PassTerms { purpose, ..shortest }.message().len() > 256));
    }
}
