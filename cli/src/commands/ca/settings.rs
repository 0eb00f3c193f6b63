//! `ca set-periods`, `ca set-block-policy`, `ca transfer` and `ca upgrade`.

use super::delivery::Authority;
use crate::{
    commands::{authority::periods, tokens::id_list},
    output::{Cell, Reply, fields, note},
    parse,
};
use anyhow::{Context as _, Result, ensure};
use cdedit_client::{
    Source,
    chain::{BLOCK_TIME, Call},
    services::SHORTEST_TOKEN_LIFE,
};
use cdedit_primitives::{
    ledger::{Height, Periods},
    policy::Policy,
};
use clap::Args;
use std::path::Path;

/// The service sees a request in one block, and its answer can be in the next.
const SHORTEST_ANSWER: Height = 2;

#[derive(Args)]
#[group(required = true)]
pub struct SetPeriods {
    /// How long a request for a token waits for the service
    #[arg(long, value_name = "TIME", value_parser = parse::period)]
    answer: Option<Height>,
    /// The longest life of a token, at least 10s
    #[arg(long, value_name = "TIME", value_parser = parse::period)]
    token: Option<Height>,
    /// How long after a token ends its edits can be reported
    #[arg(long, value_name = "TIME", value_parser = parse::period)]
    challenge: Option<Height>,
    /// How long a correction waits for a modifier, and when an erasure is overdue
    #[arg(long, value_name = "TIME", value_parser = parse::period)]
    request: Option<Height>,
    /// How long a report waits for the CA
    #[arg(long, value_name = "TIME", value_parser = parse::period)]
    verdict: Option<Height>,
}

impl Authority<'_> {
    pub(super) async fn set_periods(&self, new: SetPeriods) -> Result<Reply> {
        let floors = [
            ("token", new.token, SHORTEST_TOKEN_LIFE, "a token would expire before it could be used"),
            ("answer", new.answer, SHORTEST_ANSWER, "a request would end before the service could answer it"),
        ];
        for (name, given, least, harm) in floors {
            let shortest = cdedit_client::dates::describe_duration(BLOCK_TIME * least);
            ensure!(given.is_none_or(|given| given >= least), "{harm}. Give --{name} at least {shortest}");
        }
        let old = self.ledger.overview.periods;
        let now = Periods {
            answer: new.answer.unwrap_or(old.answer),
            token: new.token.unwrap_or(old.token),
            challenge: new.challenge.unwrap_or(old.challenge),
            request: new.request.unwrap_or(old.request),
            verdict: new.verdict.unwrap_or(old.verdict),
        };
        self.send(Call::cdedit("set_periods", now), Reply::details(periods(&now))).await
    }

    pub(super) async fn set_block_policy(&self, policy: Option<Policy>, forever: bool) -> Result<Reply> {
        let (chain, reply) =
            (&self.ledger.chain, Reply::details(fields! { "block_policy": policy.as_ref().map(Cell::string) }));
        let exposed = if policy.is_none() { chain.immutable_awaiting_seal().await? } else { Default::default() };
        ensure!(
            forever || exposed.is_empty(),
            "immutable record(s) {} are not sealed yet, and nobody could ever remove them. Let the sealer seal them \
             first. To keep them for good all the same, give --forever",
            id_list(&Vec::from_iter(exposed.iter().copied())).text()
        );
        let requests = chain.best().await?.all_requests().await?.into_iter();
        let stranded = Vec::from_iter(requests.filter(|(_, it)| exposed.contains(&it.record)).map(|(id, _)| id));
        let reply = self.send(Call::cdedit("set_block_policy", policy), reply).await?;
        Ok(reply.with(fields! { "stranded": id_list(&stranded) }))
    }

    pub(super) async fn transfer(&self, who: &str, keep_sudo: bool) -> Result<Reply> {
        let id = self.address(who).await?;
        let (call, sudo) = self.ledger.chain.prepare_transfer(id, keep_sudo).await?;
        let keeper = sudo.map(|sudo| self.ledger.account(&sudo));
        let about_sudo = match &keeper {
            _ if sudo == Some(id) => format!("The sudo key, which upgrades the runtime, goes to {who} too."),
            Some(keeper) => {
                format!("{} keeps the sudo key, and with it can change any rule or the CA.", keeper.text())
            }
            None => "The chain has no sudo key.".into(),
        };
        let reply =
            self.send(call, Reply::says(format!("{who} is the CA."), fields! { "ca": Cell::string(id) })).await?;
        Ok(self.and_say(reply, about_sudo).with(fields! { "sudo": keeper }))
    }

    pub(super) async fn upgrade(&self, file: &Path) -> Result<Reply> {
        let chain = &self.ledger.chain;
        let upgrade = chain.prepare_upgrade(Source::from_argument(file)).await?;
        let (spec_version, hash, authorization) = (upgrade.spec_version(), upgrade.hash(), upgrade.authorization());
        if authorization.is_some() {
            let sudo = chain.best().await?.sudo_key().await?;
            let sudo = sudo.context("the chain has no sudo key, so nobody can authorize an upgrade")?;
            self.ensure_signer(&sudo, "does not hold the sudo key, and this runtime is not authorized yet")?;
        }
        let about = fields! { "spec_version": spec_version, "hash": Cell::string(hash) };
        if let Some(account) = &self.account {
            chain.upgrade(account, &upgrade).await?;
            return Ok(Reply::says(
                format!("The chain runs spec_version {spec_version}, with hash {hash}."),
                about,
            ));
        }
        let call = authorization
            .context("this runtime is authorized already. Any funded account applies it, without --print-call")?;
        let next = format!(
            "This call authorizes spec_version {spec_version}, with hash {hash}. Once the holder of the sudo key has \
             made it, any funded account applies the runtime by running this command without --print-call."
        );
        Ok(self.and_say(self.send(call, Reply::none()).await?, next).with(about))
    }

    /// A printed call stands alone on standard output.
    fn and_say(&self, reply: Reply, sentence: String) -> Reply {
        if self.account.is_some() && !self.context.json {
            return reply.line(sentence);
        }
        note(&sentence);
        reply
    }
}
