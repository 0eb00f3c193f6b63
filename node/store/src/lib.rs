//! Content kept beside a chain, and erased when the chain says so.
//!
//! A [`Store`] holds one file for each content. It reads the chain through the [`Chain`] trait, and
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
mod inspection;
pub mod pieces;
pub mod replicas;
mod sending;
mod store;
mod uploading;
mod uploads;
mod wanted;
mod writers;

pub use self::{
    backup::{Backup, back_up},
    chain::{BlockRef, Chain, ChainError, Tips},
    error::Error,
    inspection::{is_store, last_acceptance, stored_ids, wipe_file, wipe_store},
    store::{Found, ORPHAN_GRACE, Status, Store, Totals},
};

/// Content whose author is a 32-byte account.
pub type Content = cdedit_primitives::ledger::Content<[u8; 32]>;

/// The most ids in one question to the store.
pub const MAX_IDS: usize = cdedit_primitives::rpc::PAGE as usize;

/// The log target. No message has content in it.
pub const LOG: &str = "content";
