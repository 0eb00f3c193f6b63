//! `account` and `key`.

use super::members::credentials;
use crate::{
    context::Context,
    output::{Cell, Fields, Reply, fields},
};
use anyhow::{Context as _, Result};
use cdedit_client::{Account, AccountId, KeyError, Source, chain::Call, dev, parse_address};
use cdedit_primitives::keyring::KeyFile;
use clap::Subcommand;
use std::path::PathBuf;

#[derive(Subcommand)]
pub enum Command {
    /// Make an account, and save its secret in the home
    New {
        /// What to call it
        name: String,
    },
    /// Save an account from its secret
    Import {
        /// What to call it
        name: String,
        /// A file with a recovery phrase, a 0x seed or a //path
        #[arg(default_value = "-")]
        file: PathBuf,
    },
    /// Give a name to someone else's address
    Add {
        /// What to call it
        name: String,
        /// The address, in SS58 or hex
        address: String,
    },
    /// List the home's accounts
    List,
    /// Show an account's funds
    Balance {
        /// A name or an address [default: the account of --as]
        who: Option<String>,
    },
    /// Send funds
    Transfer {
        /// A name or an address
        who: String,
        /// How much, as in 1000 or 0.5
        amount: String,
    },
}

impl Command {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let home = &context.home;
        let describe = |name: &str, id: &AccountId| {
            let file = home.account_secret_file(name).map(|path| Cell::string(path.display()));
            fields! { "name": name, "address": Cell::string(id), "secret_file": file }
        };
        match self {
            Self::New { name } => {
                let id = home.add_account(&name, &Account::generate_secret())?;
                Ok(Reply::details(describe(&name, &id))
                    .line("Back up the secret file: nothing else can sign for this account."))
            }
            Self::Import { name, file } => {
                Ok(Reply::details(describe(&name, &home.import_account(&name, Source::from_argument(&file))?)))
            }
            Self::Add { name, address } => {
                let id = parse_address(&address)
                    .with_context(|| format!("`{address}` is not an address. Check it for a typing error"))?;
                home.add_address(&name, &id)?;
                Ok(Reply::details(describe(&name, &id)))
            }
            Self::List => {
                let rows = home.addresses()?.iter().map(|(name, id)| describe(name, id)).collect();
                Ok(Reply::table("accounts", rows, &["name", "address", "secret_file"]))
            }
            Self::Balance { who } => {
                let ledger = context.ledger().await?;
                let id = home.address(&who.map_or_else(|| context.signer_name(), Ok)?, &ledger.chain).await?;
                let funds = ledger.view.funds(&id).await?;
                let (free, held) = (ledger.amount(funds.free), ledger.amount(funds.held));
                Ok(Reply::details(fields! { "address": Cell::string(id), "free": free, "held": held }))
            }
            Self::Transfer { who, amount } => {
                let client = context.client().await?;
                let (to, currency) = (home.address(&who, client.chain()).await?, client.chain().currency().await?);
                let amount = currency.parse(&amount)?;
                client.execute(Call::transfer(&to, amount)).await?;
                let sentence = format!("Sent {} to {who}.", currency.format(amount));
                Ok(Reply::says(sentence, fields! { "to": Cell::string(to), "amount": amount }))
            }
        }
    }
}

#[derive(Subcommand)]
pub enum KeyCommand {
    /// Put a key file from the CA into the home, with no node. An earlier one of its kind is archived
    Import {
        /// The key file
        file: PathBuf,
    },
    /// Show the home's keys for the account of --as
    Show,
}

impl KeyCommand {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        match self {
            Self::Import { file } => {
                let expected = match &context.signer {
                    Some(who) => {
                        context.home.known_address(who)?.or_else(|| dev::account(who).map(|account| account.id()))
                    }
                    None => None,
                };
                let (keys, holder) =
                    context.home.import_key_file(Source::from_argument(&file), expected.as_ref())?;
                Ok(Reply::details(describe_keys(&keys, &holder)))
            }
            Self::Show => {
                let chain = context.chain().await?;
                let holder = context.home.address(&context.signer_name()?, &chain).await?;
                let files = context.home.key_files(chain.id(), &holder)?;
                let first = describe_keys(files.first().ok_or(KeyError::NoKey(holder))?, &holder);
                Ok(Reply::details(first.and(fields! { "read_only_key": files.get(1).map(grants) })))
            }
        }
    }
}

fn describe_keys(keys: &KeyFile, holder: &AccountId) -> Fields {
    fields! { "holder": Cell::string(holder) }.and(grants(keys)).and(fields! {
        "chain": Cell::string(keys.chain()),
        "read_only": keys.editing().is_none(),
        "reads_own_records": keys.reads_own_records(),
    })
}

fn grants(keys: &KeyFile) -> Fields {
    credentials(keys.credentials().as_ref()).and(fields! { "epochs": keys.epochs().into_iter().collect::<Cell>() })
}
