//! Everything that CDEdit's members do, as a library: the workflows of owners, modifiers and the CA,
//! the token service, the sealer and the eraser.
//!
//! ```no_run
//! use cdedit_client::{Chain, Change, Client, Home, Source, Storing};
//! use cdedit_primitives::policy::Policy;
//!
//! # async fn example() -> Result<(), Box<dyn std::error::Error>> {
//! let (chain, home) = (Chain::connect("ws://127.0.0.1:9944").await?, Home::new("home"));
//!
//! let owner = Client::start(&chain, &home, home.account("bob", &chain).await?).await?;
//! let policy: Policy = "dpo and (eu or uk)".parse()?;
//! let stored = owner.submit(Source::from("Ada Lovelance"), Some(policy.into()), &Storing::default()).await?;
//!
//! let modifier = Client::start(&chain, &home, home.account("charlie", &chain).await?).await?;
//! let correction = Change::replace(stored.record, Source::from("Ada Lovelace"));
//! modifier.edit(vec![correction], None, &Storing::default()).await?;
//!
//! assert_eq!(owner.reader().read(stored.record).await?, b"Ada Lovelace");
//! # Ok(()) }
//! ```
//!
//! [`Client`] has the workflows, each of which returns once its effect is final, and [`Reader`] opens private
//! records and finds people. Below them, [`Preparer`] builds calls, and [`Chain`] sends them and reads the ledger.
//! Progress goes to the `log` crate, and to an [`Observer`](chain::Observer).
//!
//! All of that also compiles to Wasm, where it is the npm package. It reaches the world through a
//! [`Transport`](chain::Transport), a [`Signer`], a [`Keystore`], a [`Storage`](storage::Storage) and the timers of
//! [`task`]. What needs an operating system, such as [`Home`], imports and the services, is left out there.
#![warn(missing_docs)]

mod account;
mod amount;
pub mod author;
pub mod chain;
pub mod dates;
mod error;
mod format;
mod keystore;
#[cfg(not(target_family = "wasm"))]
mod native;
pub mod outbox;
pub mod patience;
mod source;
pub mod storage;
pub mod task;
pub mod text;
mod workflows;

pub use cdedit_search as search;

#[cfg(not(target_family = "wasm"))]
pub use self::native::*;
pub use self::{
    account::{Account, AccountId, Signer, Transaction, parse_address},
    amount::Currency,
    chain::Chain,
    error::*,
    keystore::{Keystore, SharedOpener},
    source::Source,
    workflows::*,
};
