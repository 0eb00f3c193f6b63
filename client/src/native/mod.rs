//! What needs an operating system: sockets, a home's files, imports, the CA's secrets and the services.

mod ca;
mod copy;
pub mod dev;
mod dev_accounts;
pub mod dumps;
mod error;
mod evidence;
pub mod files;
mod home;
mod import;
mod keypair;
pub mod link;
mod recovery;
pub mod services;
mod upgrade;

pub use cdedit_tables as rows;

pub use self::{
    ca::KeyIssue,
    copy::PersonalCopy,
    error::OperationError,
    home::{Home, HomeError},
    import::{Import, ImportError, ImportOptions, Imported, Rule},
    recovery::Recovery,
    upgrade::Upgrade,
};

use crate::{Account, Chain, Client, Result};

impl Client {
    /// Starts work as `account`, and first finishes what is in the home's outbox. If a workflow then
    /// repeats one of those interrupted runs, it reports that one's result and stores nothing more.
    pub async fn start(chain: &Chain, home: &Home, account: Account) -> Result<Self> {
        home.watch(chain).await?;
        let client = home.client(chain, account);
        client.finish_outbox().await?;
        // Their old names would confirm a guess at a file that is about to be erased.
        if let Err(error) = import::Importer::new(&client, home).migrate_imports().await {
            log::warn!("An earlier import's files keep their names: {error}.");
        }
        Ok(client)
    }
}
