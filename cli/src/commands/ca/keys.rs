//! `ca issue-key`.

use super::{super::members, delivery::Authority};
use crate::{
    output::{Cell, Reply, fields},
    parse,
};
use anyhow::{Result, ensure};
use cdedit_primitives::policy::{Attributes, Credentials, Identity};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct IssueKey {
    /// A name or an address
    who: String,
    /// The attributes, as in dpo,eu. They are public and permanent
    #[arg(long, value_name = "NAMES", required_unless_present = "read_only", value_parser = parse::granted_attributes)]
    attributes: Option<Attributes>,
    /// The member's place in the hierarchy, as in acme/eu/ops
    #[arg(long, value_name = "PATH", conflicts_with = "read_only", value_parser = parse::granted_identity)]
    identity: Option<Identity>,
    /// Let the key read private records, its holder's own too, and edit nothing. It makes its holder a member
    #[arg(long)]
    read_only: bool,
    /// Write the key to this new file, and not into this home
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Authority<'_> {
    pub(super) async fn issue_key(
        &self,
        IssueKey { who, attributes, identity, read_only, out }: IssueKey,
    ) -> Result<Reply> {
        let (id, out) = (self.address(&who).await?, out.as_deref());
        ensure!(out != Some("-".as_ref()), "a key is a secret, and is not printed. Give --out a file's name");
        let credentials = Credentials { attributes: attributes.unwrap_or_default(), identity };
        let issued = fields! { "holder": self.ledger.account(&id) }.and(members::credentials(Some(&credentials)));
        let (home, chain) = (&self.context.home, &self.ledger.chain);
        let issue = match read_only {
            true => home.prepare_read_only_key(chain, id, credentials.attributes, out).await?,
            false => home.prepare_key(chain, id, credentials, out).await?,
        };
        let printed = self.send(issue.call(), Reply::none()).await?;
        let lost = fields! { "lost_epochs": issue.lost_epochs().iter().copied().collect::<Cell>() };
        let file = fields! { "read_only": read_only, "file": Cell::string(issue.deliver()?.display()) };
        Ok(if self.account.is_some() { Reply::details(issued.and(file)) } else { printed.with(file) }.with(lost))
    }
}
