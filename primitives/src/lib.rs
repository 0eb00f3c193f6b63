#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(feature = "audit")]
pub use cdedit_audit::{audit, export, receipt};
pub use cdedit_crypto::{curve, dev, envelope, hashing, keyring, pch, policy, secret, service, text};
// A runtime leaves the audit out, and still reports the values of which a receipt is made.
#[cfg(not(feature = "audit"))]
pub use cdedit_ledger::erasure as receipt;
pub use cdedit_ledger::{pass, rpc, types as ledger};
