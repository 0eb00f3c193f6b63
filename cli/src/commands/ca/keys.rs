//! `ca issue-key`.

use super::{super::members, delivery::Authority};
use crate::{
    output::{Cell, Reply, fields, note},
    parse,
};
use anyhow::{Context as _, Result, ensure};
use cdedit_client::{AccountId, chain::View};
use cdedit_primitives::{
    ledger::ReadRights,
    policy::{Attributes, Credentials, Identity},
};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct IssueKey {
    /// A name or an address
    who: String,
    /// The attributes, as in dpo,eu. They are public and permanent [default: those on record for a key of this kind]
    #[arg(long, value_name = "NAMES", value_parser = parse::granted_attributes)]
    attributes: Option<Attributes>,
    /// The member's place in the hierarchy, as in acme/eu/ops
    #[arg(long, value_name = "PATH", requires = "attributes", conflicts_with = "read_only", value_parser = parse::granted_identity)]
    identity: Option<Identity>,
    /// Let the member's read-only key go on reading by attributes that this key lacks
    #[arg(long, conflicts_with = "read_only")]
    keep_read_only: bool,
    /// Let the key read private records, its holder's own too, and edit nothing. It makes its holder a member
    #[arg(long)]
    read_only: bool,
    /// Write the key to this new file, and not into this home
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Authority<'_> {
    pub(super) async fn issue_key(&self, wanted: IssueKey) -> Result<Reply> {
        let IssueKey { who, attributes, identity, keep_read_only, read_only, out } = wanted;
        let (id, out) = (self.address(&who).await?, out.as_deref());
        ensure!(out != Some("-".as_ref()), "a key is a secret, and is not printed. Give --out a file's name");
        let (home, chain) = (&self.context.home, &self.ledger.chain);
        let (full, reading) = keys_on_record(&chain.best().await?, &id).await?;
        let credentials = match attributes {
            Some(attributes) => Credentials { attributes, identity },
            None if read_only => {
                Credentials { attributes: reading.read_only.clone().unwrap_or_default(), identity }
            }
            None => {
                full.clone().with_context(|| format!("{who} has no full key to issue again. Give --attributes"))?
            }
        };
        let issued = fields! { "holder": self.ledger.account(&id) }.and(members::credentials(Some(&credentials)));
        // Other attributes are how a member's reading is ended, which the other key must not undo.
        let is_change = !read_only && full.as_ref() != Some(&credentials);
        let kept = reading.read_only.filter(|_| is_change && !keep_read_only);
        let narrowed = kept.and_then(|had| narrowed(&had, &credentials.attributes));
        let mut issue = match read_only {
            true => home.prepare_read_only_key(chain, id, credentials.attributes, out).await?,
            false => home.prepare_key(chain, id, credentials, out).await?,
        };
        if let Some((left, taken)) = &narrowed {
            note(&format!(
                "The read-only key of {who} stops reading by: {taken}. `cdedit ca issue-key {who} --read-only` with \
                 --attributes grants that again."
            ));
            issue = issue.with_read_only(id, left);
        }
        let printed = self.send(issue.call(), Reply::none()).await?;
        let lost = fields! { "lost_epochs": issue.lost_epochs().iter().copied().collect::<Cell>() };
        let file = fields! { "read_only": read_only, "file": Cell::string(issue.deliver()?.display()) };
        let reply = if self.account.is_some() { Reply::details(issued.and(file)) } else { printed.with(file) };
        self.with_reading(reply.with(lost), &id).await
    }

    /// Adds what a member reads private records by, now that their keys or roles have changed.
    pub(super) async fn with_reading(&self, reply: Reply, id: &AccountId) -> Result<Reply> {
        if self.account.is_none() {
            return Ok(reply);
        }
        let (full, reading) = keys_on_record(&self.ledger.chain.finalized().await?, id).await?;
        let keys = [("full", full.as_ref().map(|it| &it.attributes)), ("read-only", reading.read_only.as_ref())];
        let lines = keys.into_iter().filter_map(|(kind, attributes)| {
            attributes
                .filter(|it| !it.is_empty())
                .map(|it| format!("Their {kind} key reads private records by: {it}."))
        });
        Ok(lines.fold(reply, Reply::line).with(members::reading(&reading)))
    }
}

/// A member's full key, unless that is barred, and what else they read by.
async fn keys_on_record(view: &View, id: &AccountId) -> Result<(Option<Credentials>, ReadRights)> {
    let reading = view.reading(id).await?;
    let full = view.member(id).await?.and_then(|member| member.credentials);
    Ok((full.filter(|_| !reading.full_key_barred), reading))
}

/// Those of `had` that are among `allowed`, and the others, if there are any.
fn narrowed(had: &Attributes, allowed: &Attributes) -> Option<(Attributes, Attributes)> {
    let (left, taken): (Vec<_>, Vec<_>) = had.iter().cloned().partition(|name| allowed.contains(name));
    (!taken.is_empty()).then_some((left.try_into().ok()?, taken.try_into().ok()?))
}
