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
//! assert_eq!(chain.read(stored.record).await?, b"Ada Lovelace");
//! # Ok(()) }
//! ```
//!
//! [`Client`] has the workflows, each of which returns once its effect is final, and [`Reader`] opens private
//! records and finds people. Below them, [`prepare`] builds calls, and [`Chain`] sends them and reads the ledger.
//! Progress goes to the `log` crate.
#![warn(missing_docs)]

mod account;
mod account_id;
mod amount;
pub mod chain;
pub mod dates;
pub mod dev;
mod dev_accounts;
pub mod dumps;
mod error;
pub mod files;
mod home;
pub mod link;
pub mod outbox;
pub mod prepare;
pub mod rows;
pub mod services;
mod source;
pub mod text;
mod workflows;

pub use cdedit_search as search;

pub use self::{
    account::Account,
    account_id::{AccountId, parse_address},
    amount::Currency,
    chain::Chain,
    error::{Error, ImportError, Refusal, Result},
    home::Home,
    source::Source,
    workflows::*,
};
