//! The options that every command shares, and what they lead to: a home, a node and an account.

use crate::output::{Cell, note};
use anyhow::{Context as _, Result, bail};
use cdedit_client::{
    Account, AccountId, Chain, Client, Currency, Error, Home, NodeError, Overrides, Reader, chain::View, dates,
    dev, rows::decode_text, text,
};
use cdedit_primitives::ledger::{Balance, Moment, Overview};
use std::{
    collections::BTreeMap,
    io,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};
use tokio::signal::unix::{SignalKind, signal};
use zeroize::Zeroizing;

/// How long an interrupted edit may take to give back its token.
const RELEASE_PATIENCE: Duration = Duration::from_secs(15);
/// The exit code after Ctrl-C.
const INTERRUPTED: i32 = 130;

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
pub struct Globals {
    /// The node's RPC. For a proxy's password write wss://USER:PASSWORD@host, in CDEDIT_URL so that `ps` does not show it
    #[arg(long, global = true, env = "CDEDIT_URL", hide_env_values = true, default_value = "ws://127.0.0.1:9944")]
    url: String,
    /// The folder with accounts, keys and the outbox [default: cdedit in the user's data folder]
    #[arg(long, global = true, env = "CDEDIT_HOME", value_name = "DIR")]
    home: Option<PathBuf>,
    /// The account that signs [default: the home's only one]
    #[arg(long = "as", global = true, env = "CDEDIT_AS", value_name = "NAME")]
    signer: Option<String>,
    /// Print one JSON value
    #[arg(long, global = true)]
    pub json: bool,
    /// Encrypt the secrets that this command writes with a passphrase
    #[arg(long, global = true)]
    protect: bool,
    /// Take the passphrase from this file, not from CDEDIT_PASSPHRASE or the terminal
    #[arg(long, global = true, env = "CDEDIT_PASSPHRASE_FILE", value_name = "FILE")]
    passphrase_file: Option<PathBuf>,
    /// Take the chain as it is from now on, although it lacks a final block that this home has seen
    #[arg(long, global = true)]
    accept_rollback: bool,
}

pub struct Context {
    pub url: String,
    pub home: Home,
    pub signer: Option<String>,
    pub json: bool,
}

impl Context {
    pub fn new(globals: Globals) -> Result<Self> {
        let Globals { url, home, signer, json, protect, passphrase_file, accept_rollback } = globals;
        let path =
            home.or_else(Home::default_path).context("this user has no data folder. Name a home with --home")?;
        let passphrases = Passphrases { file: passphrase_file, typed: Mutex::default() };
        let home = Home::new(path)
            .protecting(protect)
            .accepting_rollback(accept_rollback)
            .with_passphrase(move |path, is_new| passphrases.get(path, is_new));
        Ok(Self { url, home, signer, json })
    }

    /// Connects, and finishes what interrupted commands have left in the outbox. If the node asks for a pass,
    /// the signer makes one.
    pub async fn chain(&self) -> Result<Chain> {
        self.enter(Chain::connect(&self.url).await?, true).await
    }

    /// The final ledger whatever its runtime, for what an upgrade takes. Also returns whether the runtime is current.
    pub async fn any_ledger(&self) -> Result<(Ledger, bool)> {
        let chain = Chain::connect_unchecked(&self.url).await?;
        let is_current = match chain.ensure_current().await {
            Err(Error::Node(NodeError::NeedsUpgrade)) => false,
            current => current.map(|()| true)?,
        };
        Ok((self.ledger_on(self.enter(chain, is_current).await?).await?, is_current))
    }

    async fn enter(&self, chain: Chain, is_current: bool) -> Result<Chain> {
        self.home.watch(&chain).await?;
        // That would only hold up the commands that tell of a stall, or end it.
        if is_current && !chain.is_stalled() {
            self.home.outbox().finish(&chain, &self.home).await?;
        }
        Ok(self.signer_name().map_or(chain.clone(), |name| self.home.presenting(&name, &chain)))
    }

    pub fn reader(&self, chain: &Chain) -> Reader {
        self.home.reader(chain)
    }

    pub async fn account(&self, chain: &Chain) -> Result<Account> {
        Ok(self.home.account(&self.signer_name()?, chain).await?)
    }

    pub async fn client(&self) -> Result<Client> {
        let chain = Chain::connect(&self.url).await?;
        Ok(Client::start(&chain, &self.home, self.account(&chain).await?).await?)
    }

    /// A client that gives back the tokens of its unfinished edits when the process is told to stop.
    pub async fn editor(&self) -> Result<Arc<Client>> {
        self.editor_overriding(Overrides::default()).await
    }

    /// The same, without some of the safeguards.
    pub async fn editor_overriding(&self, overrides: Overrides) -> Result<Arc<Client>> {
        let client = Arc::new(self.client().await?.overriding(overrides));
        let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
        let stopping = client.clone();
        tokio::spawn(async move {
            tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
            tokio::select! {
                _ = tokio::time::timeout(RELEASE_PATIENCE, stopping.release_tokens()) => {}
                _ = interrupt.recv() => {}
            }
            std::process::exit(INTERRUPTED);
        });
        Ok(client)
    }

    /// The final ledger, for a command that only reads.
    pub async fn ledger(&self) -> Result<Ledger> {
        self.ledger_on(self.chain().await?).await
    }

    pub async fn ledger_on(&self, chain: Chain) -> Result<Ledger> {
        let mut view = chain.finalized().await?;
        let overview = match view.overview().await {
            // The commands that end a stall must work, whatever the node has kept.
            Err(Error::Node(NodeError::BlockGone)) if chain.is_stalled() => {
                note("The node has pruned its last final block, so this goes by its newest, which is not final.");
                view = chain.best().await?;
                view.overview().await?
            }
            overview => overview?,
        };
        let currency = chain.currency().await?;
        let names = self.home.addresses()?.into_iter().map(|(name, id)| (id, name)).collect();
        Ok(Ledger { chain, view, overview, currency, names })
    }

    pub fn signer_name(&self) -> Result<String> {
        if let Some(name) = &self.signer {
            return Ok(name.clone());
        }
        let names = self.home.addresses()?.into_iter().map(|(name, _)| name);
        match &names.filter(|name| self.home.account_secret_file(name).is_some()).collect::<Vec<_>>()[..] {
            [only] => Ok(only.clone()),
            _ => bail!("this command needs an account. Name one with --as; `cdedit account new NAME` makes one"),
        }
    }
}

/// The ledger in the newest final block, with what is needed to show it.
pub struct Ledger {
    pub chain: Chain,
    pub view: View,
    pub overview: Overview<AccountId>,
    pub currency: Currency,
    names: BTreeMap<AccountId, String>,
}

impl Ledger {
    /// An address, which people see as its name if it has one.
    pub fn account(&self, id: &AccountId) -> Cell {
        let development_name = || self.overview.development.then(|| dev::name(id)).flatten();
        match self.names.get(id).map(String::as_str).or_else(development_name) {
            Some(name) => Cell::string(id).shown_as(name),
            None => Cell::string(id),
        }
    }

    pub fn amount(&self, amount: Balance) -> Cell {
        Cell::from(amount).shown_as(self.currency.format(amount))
    }

    /// A height, which people see with the time until or since it.
    pub fn deadline(&self, height: u32) -> Cell {
        let span =
            dates::describe_duration(cdedit_client::chain::BLOCK_TIME * height.abs_diff(self.overview.height));
        let when = if height < self.overview.height { format!("{span} ago") } else { format!("in {span}") };
        Cell::from(height).shown_as(format_args!("#{height} ({when})"))
    }
}

/// Milliseconds since 1970, which people see as a date.
pub fn time(moment: Moment) -> Cell {
    Cell::from(moment).shown_as(dates::describe_moment(moment))
}

struct Passphrases {
    file: Option<PathBuf>,
    /// What was typed for each file, so that nobody is asked twice.
    typed: Mutex<BTreeMap<PathBuf, Zeroizing<String>>>,
}

impl Passphrases {
    fn get(&self, path: &Path, is_new: bool) -> io::Result<Zeroizing<String>> {
        if let Some(file) = &self.file {
            let unread = |error: &dyn std::error::Error| io::Error::other(format!("{}: {error}", file.display()));
            let bytes = std::fs::read(file).map_err(|error| unread(&error))?;
            let text = Zeroizing::new(decode_text(&Zeroizing::new(bytes)).map_err(|error| unread(&error))?);
            return Ok(text.lines().next().unwrap_or_default().to_owned().into());
        }
        if let Ok(passphrase) = std::env::var("CDEDIT_PASSPHRASE") {
            return Ok(passphrase.into());
        }
        let mut typed = self.typed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(passphrase) = typed.get(path) {
            return Ok(passphrase.clone());
        }
        let prompt = |words: &str| rpassword::prompt_password(text::printable(words)).map(Zeroizing::new);
        let passphrase =
            prompt(&format!("{} for {}: ", if is_new { "New passphrase" } else { "Passphrase" }, path.display()))?;
        if is_new && prompt("The same again: ")? != passphrase {
            return Err(io::Error::other("the two differ"));
        }
        typed.insert(path.into(), passphrase.clone());
        Ok(passphrase)
    }
}
