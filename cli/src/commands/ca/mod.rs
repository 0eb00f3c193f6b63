//! `ca`.

mod delivery;
mod holds;
mod keys;
mod nodes;
mod settings;

pub use delivery::Delivery;

use self::{delivery::Authority, keys::IssueKey, settings::SetPeriods};
use super::{Records, members};
use crate::{
    context::Context,
    output::{Cell, Reply, fields},
    parse,
};
use anyhow::{Context as _, Result, ensure};
use cdedit_client::{AccountId, RuleError, chain::Call};
use cdedit_primitives::{ledger::*, policy::Policy, service::ServiceKey};
use clap::{ArgGroup, Args, Subcommand, value_parser};
use std::path::PathBuf;

#[derive(Args)]
pub struct Ca {
    #[command(flatten)]
    delivery: Delivery,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Make the chain's first secrets in this home, and publish their parameters
    Init {
        /// How often one policy may use one attribute. Keys grow with it
        #[arg(long, default_value_t = 4, value_name = "N", value_parser = value_parser!(u8).range(1..))]
        max_repeats: u8,
        /// Whose attributes may edit ledger blocks, and so remove immutable records
        #[arg(long, default_value = "supervisor", value_name = "POLICY", value_parser = parse::names::<Policy>)]
        block_policy: Policy,
        /// Seal blocks immutable, so that nothing can ever remove an immutable record
        #[arg(long, conflicts_with = "block_policy")]
        no_block_policy: bool,
    },
    /// Make new secrets for new records. Older records keep theirs
    NewEpoch {
        /// How often one policy may use one attribute [default: as before]
        #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..))]
        max_repeats: Option<u8>,
    },
    /// Give an account roles, beside those that it has
    Register(Register),
    /// Take roles from a member: the named ones, or else all, and with them all right to read private records
    Unregister(Unregister),
    /// Issue a member's key for every epoch, and record its attributes in place of those that they had
    IssueKey(IssueKey),
    /// Change the list of the nodes that get content
    #[command(subcommand)]
    Node(nodes::Change),
    /// Give the verdict on a report
    Resolve {
        /// The report's id
        report: ReportId,
        /// guilty, expel or cleared
        #[arg(long)]
        verdict: Verdict,
    },
    /// Refuse an owner's request
    Reject {
        /// The request's id
        request: RequestId,
    },
    /// Put records under a new legal hold, which stops every edit, erasure and removal of them
    Hold(Records),
    /// End a legal hold
    Release(holds::Release),
    /// Name the token service's account and key
    SetService {
        /// The account that sends its answers
        who: String,
        /// The key that `cdedit pts init` printed
        key: ServiceKey,
        /// Also send the account this much
        #[arg(long, value_name = "AMOUNT")]
        fund: Option<String>,
    },
    /// Set whose attributes may edit the ledger blocks that are sealed from now on
    #[command(group = ArgGroup::new("choice").required(true))]
    SetBlockPolicy {
        /// The policy
        #[arg(group = "choice", value_parser = parse::names::<Policy>)]
        policy: Option<Policy>,
        /// Seal them immutable
        #[arg(long, group = "choice")]
        none: bool,
        /// Do so although immutable records wait for their seal, which nothing can then ever remove
        #[arg(long, requires = "none", conflicts_with = "policy")]
        forever: bool,
    },
    /// Set how long things last, each as in 90s, 10m or 7d
    SetPeriods(SetPeriods),
    /// Make another account the CA, and hand it the sudo key. Copy the home's `ca` folder to it too
    Transfer {
        /// A name or an address
        who: String,
        /// Leave the sudo key where it is
        #[arg(long)]
        keep_sudo: bool,
    },
    /// Upgrade the chain's runtime. For the holder of the sudo key, and for anyone once that has authorized it
    Upgrade {
        /// What a newer release's `cdedit-node export-runtime` wrote
        file: PathBuf,
    },
}

#[derive(Args)]
#[command(group = ArgGroup::new("roles").required(true).multiple(true))]
struct Register {
    /// A name or an address
    who: String,
    /// It may submit records
    #[arg(long, group = "roles")]
    owner: bool,
    /// It may hold tokens up to this kind: 1T, nT, 1B or nB
    #[arg(long, alias = "level", group = "roles", value_name = "LEVEL")]
    modifier: Option<Level>,
    /// The highest level that cleared reports can earn it [default: as before, or its level]
    #[arg(long, group = "roles", value_name = "LEVEL")]
    ceiling: Option<Level>,
    /// It may seal ledger blocks
    #[arg(long, group = "roles")]
    sealer: bool,
    /// Also send it this much, for fees and deposits
    #[arg(long, value_name = "AMOUNT")]
    fund: Option<String>,
}

#[derive(Args)]
struct Unregister {
    /// A name or an address
    who: String,
    /// It may no longer submit records
    #[arg(long)]
    owner: bool,
    /// It may no longer hold tokens, and loses those that it has
    #[arg(long)]
    modifier: bool,
    /// It may no longer seal
    #[arg(long)]
    sealer: bool,
    /// Nodes no longer honour its read-only key
    #[arg(long)]
    read_only: bool,
}

impl Ca {
    pub async fn run(self, context: &Context) -> Result<Reply> {
        let ca = match self.command {
            Command::Upgrade { .. } => self.delivery.unchecked(context).await?,
            _ => self.delivery.authority(context).await?,
        };
        match self.command {
            Command::Init { max_repeats, block_policy, no_block_policy } => {
                ca.init(max_repeats, (!no_block_policy).then_some(block_policy)).await
            }
            Command::NewEpoch { max_repeats } => ca.new_epoch(max_repeats).await,
            Command::Register(register) => ca.register(register).await,
            Command::Unregister(unregister) => ca.unregister(unregister).await,
            Command::IssueKey(issue) => ca.issue_key(issue).await,
            Command::Node(change) => ca.change_nodes(change).await,
            Command::Resolve { report, verdict } => ca.resolve(report, verdict).await,
            Command::Reject { request } => {
                let reply = Reply::says(format!("Request {request} is rejected."), fields! { "request": request });
                ca.send(Call::cdedit("reject_request", request), reply).await
            }
            Command::Hold(records) => ca.hold(records).await,
            Command::Release(release) => ca.release(release).await,
            Command::SetService { who, key, fund } => {
                let account = ca.address(&who).await?;
                let call = ca.funded(Call::cdedit("set_service", Service { account, key }), &account, fund)?;
                let service = fields! { "account": Cell::string(account), "key": Cell::string(key) };
                ca.send(
                    call,
                    Reply::says(format!("The token service is {who}. It can run `cdedit pts serve`."), service),
                )
                .await
            }
            Command::SetBlockPolicy { policy, forever, .. } => ca.set_block_policy(policy, forever).await,
            Command::SetPeriods(new) => ca.set_periods(new).await,
            Command::Transfer { who, keep_sudo } => ca.transfer(&who, keep_sudo).await,
            Command::Upgrade { file } => ca.upgrade(&file).await,
        }
    }
}

impl Authority<'_> {
    fn funded(&self, call: Call, who: &AccountId, amount: Option<String>) -> Result<Call> {
        let transfer = amount.map(|amount| self.ledger.currency.parse(&amount)).transpose()?;
        Ok(Call::batch(transfer.map(|amount| Call::transfer(who, amount)).into_iter().chain([call]).collect()))
    }

    async fn init(&self, max_repeats: u8, block_policy: Option<Policy>) -> Result<Reply> {
        let overview = &self.ledger.overview;
        ensure!(
            overview.epochs == 0,
            "the chain has its parameters already. `cdedit ca new-epoch` starts another epoch"
        );
        block_policy.iter().try_for_each(|policy| policy.check(&overview.limits.policy, max_repeats))?;
        let mut calls = vec![self.context.home.prepare_epoch(0, max_repeats)?];
        calls.extend(block_policy.map(|policy| Call::cdedit("set_block_policy", Some(policy))));
        self.send(Call::batch(calls), self.epoch_started(0)).await
    }

    async fn new_epoch(&self, max_repeats: Option<u8>) -> Result<Reply> {
        let epoch = self.ledger.overview.epochs;
        let previous = self.ledger.view.params(epoch.saturating_sub(1)).await?.ok_or(RuleError::NoEpoch)?;
        let call = self.context.home.prepare_epoch(epoch, max_repeats.unwrap_or(previous.max_repeats))?;
        self.send(
            call,
            self.epoch_started(epoch).line(
                "To edit new records and read new private content, each member needs their keys again: run `cdedit ca \
                 issue-key WHO`, with --read-only for a key of that kind. It keeps their attributes.",
            ),
        )
        .await
    }

    fn epoch_started(&self, epoch: u32) -> Reply {
        let folder = self.context.home.path().join("ca");
        let sentence = format!(
            "Epoch {epoch} has started. Back up {}: no key for this epoch can be issued without it.",
            folder.display()
        );
        Reply::says(sentence, fields! { "epoch": epoch })
    }

    async fn register(&self, Register { who, owner, modifier, ceiling, sealer, fund }: Register) -> Result<Reply> {
        let id = self.address(&who).await?;
        let had = self.ledger.view.member(&id).await?.map(|member| member.roles).unwrap_or_default();
        let level = modifier.or(had.modifier.map(|rank| rank.level));
        ensure!(level.is_some() || ceiling.is_none(), "only a modifier has a ceiling. Give --modifier too");
        let earlier_ceiling = had.modifier.map(|rank| rank.ceiling).max(level);
        let modifier = level.zip(ceiling.or(earlier_ceiling)).map(|(level, ceiling)| Rank { level, ceiling });
        let roles = Roles { owner: owner || had.owner, sealer: sealer || had.sealer, modifier };
        self.send(self.funded(Call::cdedit("register", (id, roles)), &id, fund)?, self.roles(id, roles)).await
    }

    async fn unregister(
        &self,
        Unregister { who, owner, modifier, sealer, read_only }: Unregister,
    ) -> Result<Reply> {
        let (id, view) = (self.address(&who).await?, &self.ledger.view);
        let had = view.member(&id).await?.ok_or(RuleError::NotMember(id))?.roles;
        let (names_roles, key) = (owner || modifier || sealer, view.reading(&id).await?.read_only);
        ensure!(key.is_some() || !read_only, "{who} has no read-only key. `cdedit member show` says what it has");
        let all = !(names_roles || read_only);
        let modifier = had.modifier.filter(|_| !(all || modifier));
        let roles = Roles { owner: had.owner && !(all || owner), sealer: had.sealer && !(all || sealer), modifier };

        let mut calls = Vec::from_iter((all || names_roles).then(|| Call::cdedit("register", (id, roles))));
        // The chain ends a read-only key with the last role, so one that is to stay is recorded again.
        if read_only || (names_roles && roles == Roles::default() && key.is_some()) {
            calls.push(Call::cdedit("set_read_only_key", (id, key.filter(|_| !read_only))));
        }
        let reply = self.send(Call::batch(calls), self.roles(id, roles)).await?;
        self.with_reading(reply, &id).await
    }

    fn roles(&self, id: AccountId, roles: Roles) -> Reply {
        Reply::details(fields! { "account": self.ledger.account(&id) }.and(members::roles(&roles)))
    }

    async fn resolve(&self, report: ReportId, verdict: Verdict) -> Result<Reply> {
        let editor = self.ledger.view.report(report).await?.editor;
        let printed = self.send(Call::cdedit("resolve", (report, verdict)), Reply::none()).await?;
        if self.account.is_none() {
            return Ok(printed);
        }
        let member =
            self.ledger.chain.finalized().await?.member(&editor).await?.context("the editor is not a member")?;
        let (editor, level) = (self.ledger.account(&editor), member.roles.modifier.map(|rank| rank.level.word()));
        let standing = level.map_or("out".into(), |level| format!("at level {level}"));
        let sentence = format!("Report {report}: {verdict}. {} is now {standing}.", editor.text());
        Ok(Reply::says(
            sentence,
            fields! { "report": report, "verdict": verdict.word(), "editor": editor, "level": level },
        ))
    }
}
