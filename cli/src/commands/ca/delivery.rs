//! Sending a call that needs the CA, or printing it for a multisig.

use crate::{
    context::{Context, Ledger},
    output::{Reply, fields},
};
use anyhow::{Result, ensure};
use cdedit_client::{Account, AccountId, chain::Call};
use clap::Args;

/// What becomes of a call that needs the CA.
#[derive(Args)]
pub struct Delivery {
    /// Print the call's bytes and send nothing, for a CA that is a multisig
    #[arg(long, global = true)]
    print_call: bool,
}

/// The CA at work: with its account, or with none if calls are only printed.
pub struct Authority<'a> {
    pub(super) context: &'a Context,
    pub ledger: Ledger,
    pub account: Option<Account>,
}

impl Delivery {
    pub async fn authority<'a>(&self, context: &'a Context) -> Result<Authority<'a>> {
        let authority = self.unchecked(context).await?;
        authority.ledger.chain.ensure_current().await?;
        if let Some(ca) = &authority.ledger.overview.ca {
            authority.ensure_signer(ca, "is not the CA")?;
        }
        Ok(authority)
    }

    /// For work that another account than the CA's may have to sign, and that an older runtime must allow too.
    pub async fn unchecked<'a>(&self, context: &'a Context) -> Result<Authority<'a>> {
        let (ledger, _) = context.any_ledger().await?;
        let account = if self.print_call { None } else { Some(context.account(&ledger.chain).await?) };
        Ok(Authority { context, ledger, account })
    }
}

impl Authority<'_> {
    pub async fn address(&self, who: &str) -> Result<AccountId> {
        Ok(self.context.home.address(who, &self.ledger.chain).await?)
    }

    /// Returns `reply` once the call is final, or the call's bytes if it is only to be printed.
    pub async fn send(&self, call: Call, reply: Reply) -> Result<Reply> {
        let Some(account) = &self.account else {
            let data = format!("0x{}", hex::encode(self.ledger.chain.call_data(&call).await?));
            return Ok(Reply::says(&data, fields! { "call": data.as_str() }));
        };
        self.ledger.chain.execute(account, call).await?;
        Ok(reply)
    }

    /// The same for calls that may not fit one block together.
    pub async fn send_all(&self, calls: Vec<Call>, reply: Reply) -> Result<Reply> {
        match &self.account {
            Some(account) => Ok(self.ledger.chain.execute_all(account, calls).await.map(|()| reply)?),
            None => self.send(Call::batch(calls), reply).await,
        }
    }

    pub fn ensure_signer(&self, needed: &AccountId, or_else: &str) -> Result<()> {
        let Some(account) = &self.account else { return Ok(()) };
        let (signer, shown) = (self.ledger.account(&account.id()), self.ledger.account(needed));
        ensure!(
            account.id() == *needed,
            "{} {or_else}. Sign as {} with --as, or use --print-call",
            signer.text(),
            shown.text()
        );
        Ok(())
    }
}
