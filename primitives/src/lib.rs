//! Policy-based chameleon hashes, edit tokens and the ledger types of CDEdit.
#![cfg_attr(not(feature = "std"), no_std)]
#![warn(missing_docs)]

extern crate alloc;

#[macro_use]
mod macros;

pub mod hashing;
pub mod ledger;
pub mod text;
