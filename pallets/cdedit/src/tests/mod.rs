//! The rules, on a mock runtime with the real cryptography.

mod audit;
mod blocks;
mod erasure;
mod export;
mod files;
mod forged_lots;
mod forgeries;
mod formats;
mod holds;
mod inheritance;
mod kit;
mod lots;
mod members;
pub(crate) mod mock;
mod model;
mod privacy;
mod receipts;
mod records;
mod requests;
mod retention;
mod settings;
mod submissions;
mod tokens;
mod upgrade;

use crate::{Error::*, *};
use cdedit_primitives::{
    dev,
    ledger::Level::*,
    pch::{self, ChainId, Context},
};
use files::*;
use frame_support::{assert_noop, assert_ok, assert_storage_noop};
use kit::*;
use mock::*;

/// Asserts that a call fails with this error of the pallet, and changes nothing.
#[track_caller]
fn refused<Done, Failure>(call: impl FnOnce() -> Result<Done, Failure>, error: Error<Test>)
where
    Failure: Into<sp_runtime::DispatchErrorWithPostInfo<frame_support::dispatch::PostDispatchInfo>>,
{
    assert_storage_noop!(assert_eq!(call().map(drop).map_err(|failure| failure.into().error), Err(error.into())));
}
