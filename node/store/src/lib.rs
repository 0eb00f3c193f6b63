//! Content kept beside a chain, and erased when the chain says so.
//!
//! A [`Store`] holds a file for each content, or one for all the rows of a lot. It reads the chain through the [`Chain`] trait, and
//! needs nothing about it on disk, so the chain's database may be lost, restored or behind without
//! harm. It has no threads and no sockets: its owner calls [`Store::reconcile`] when a block is
//! finalized, and carries the messages of [`pieces`], [`replicas`] and [`confirmation`] between peers.

#![warn(missing_docs)]

mod backup;
mod chain;
pub mod confirmation;
mod disk;
mod erased_ids;
mod error;
mod files;
mod following;
mod inspection;
mod lookup;
mod pack;
mod packs;
pub mod pieces;
mod reading;
pub mod replicas;
mod rows;
mod sending;
mod shard;
mod store;
mod uploading;
mod uploads;
mod wanted;
mod writers;

pub use self::{
    backup::{Backup, back_up},
    chain::{BlockRef, Chain, ChainError, Tips},
    error::Error,
    following::ORPHAN_GRACE,
    inspection::{is_store, last_acceptance, stored_ids, wipe_file, wipe_store},
    lookup::Status,
    reading::{Found, Stretch},
    store::{Store, Totals},
};

/// An account, or the author of a lot's contents.
pub type Author = [u8; 32];
/// Content whose author has 32 bytes.
pub type Content = cdedit_primitives::ledger::Content<Author>;
/// A lot on a chain with such accounts.
pub type Lot = cdedit_primitives::ledger::Lot<Author>;

/// The most ids in one question to the store.
pub const MAX_IDS: usize = cdedit_primitives::rpc::LONG_PAGE as usize;

/// The log target. No message has content in it.
pub const LOG: &str = "content";
