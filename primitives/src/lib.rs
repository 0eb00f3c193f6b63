//! Policy-based chameleon hashes, edit tokens and the ledger types of CDEdit.
//!
//! A policy-based chameleon hash can be opened to a new message, with no change to its digest, by
//! exactly those whose attributes satisfy the policy chosen when it was made. [`pch`] is that scheme,
//! and needs no blockchain:
//!
//! ```
//! use cdedit_primitives::{
//!     curve::Native,
//!     pch::{self, ChainId, Context, Message},
//!     policy::{Access, Credentials, PolicyLimits},
//! };
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let rng = &mut rand::rngs::OsRng;
//! let application = ChainId::from_genesis_hash(b"device registry");
//! let (owner, editor) = (Context::new(application, &"bob"), Context::new(application, &"charlie"));
//!
//! // The authority publishes parameters and issues keys.
//! let (params, master) = pch::setup(0, 4, rng)?;
//! let key = pch::key_gen(&master, &Credentials { attributes: "dpo, eu".parse()?, identity: None }, rng)?;
//!
//! // The owner hashes version 0 under a policy, and anyone can verify the result.
//! let access = Access { policy: "dpo and (eu or uk)".parse()?, identity: None };
//! let original = Message::new(0, b"serial 1234");
//! let hashed = pch::hash(&params, access, &original, &owner, rng)?;
//! hashed.verify::<Native>(&params, &PolicyLimits::STANDARD, &original, &owner)?;
//!
//! // The key's holder opens the same hash to version 1.
//! let corrected = Message::new(1, b"serial 1243");
//! let opening = pch::adapt(&params, &key, &hashed.chameleon, &hashed.capsule, &corrected, &editor, rng)?;
//! hashed.chameleon.verify::<Native>(&params.trapdoor_key, &corrected, &opening, &editor)?;
//! # Ok(())
//! # }
//! ```
//!
//! [`envelope`] keeps content for its readers with the same keys, and [`receipt`] proves an erasure. [`workflows`]
//! and [`rpc`] have the rules that every client follows.
//!
//! The cryptography has had no outside audit. With the `std` feature it handles secrets in constant time; without
//! it, as in Wasm, it does not. `docs/side-channels.md` says what remains.
#![cfg_attr(not(feature = "std"), no_std)]
#![warn(missing_docs)]

extern crate alloc;

#[macro_use]
mod macros;

pub mod audit;
pub mod curve;
pub mod dev;
pub mod envelope;
mod error;
pub mod export;
mod fame;
#[cfg(test)]
mod fixtures;
pub mod hashing;
pub mod keyring;
pub mod ledger;
mod memo;
mod parallel;
pub mod pass;
pub mod pch;
pub mod policy;
pub mod receipt;
pub mod rpc;
mod schnorr;
mod scratch;
pub mod secret;
pub mod service;
pub mod text;
pub mod workflows;
