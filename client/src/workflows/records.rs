//! Submitting records.

use super::{Client, Retention, Storing, compute, current_params};
use crate::{AccountId, Error, Result, Source, chain::View, outbox};
use cdedit_primitives::{
    ledger::*,
    pch::{Digest, PublicParams},
    policy::{Access, Policy},
};

/// A record that is final and stored.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Submitted {
    /// Its id.
    pub record: RecordId,
    /// Its digest, which no edit will change.
    pub digest: Digest,
}

impl Client {
    /// Submits a record that those who satisfy `access` may edit. With `None` it is immutable.
    pub async fn submit(&self, content: Source, access: Option<Access>, storing: &Storing) -> Result<Submitted> {
        self.submit_for(content, access, None, None, storing).await
    }

    /// As [`Self::submit`], for a record that only this account and those who satisfy `readers` can read.
    pub async fn submit_private(
        &self,
        content: Source,
        access: Option<Access>,
        readers: Policy,
        storing: &Storing,
    ) -> Result<Submitted> {
        self.check_readers(Some(&readers)).await?;
        self.submit_for(content, access, Some(readers), None, storing).await
    }

    /// As either, for a record that is due for erasure once its `retention` is over.
    pub async fn submit_retained(
        &self,
        content: Source,
        access: Option<Access>,
        readers: Option<Policy>,
        retention: Retention,
        storing: &Storing,
    ) -> Result<Submitted> {
        if readers.is_some() {
            self.check_readers(readers.as_ref()).await?;
        }
        self.submit_for(content, access, readers, Some(retention), storing).await
    }

    async fn submit_for(
        &self,
        content: Source,
        access: Option<Access>,
        readers: Option<Policy>,
        retention: Option<Retention>,
        storing: &Storing,
    ) -> Result<Submitted> {
        let view = self.chain.best().await?;
        let overview = view.overview().await?;
        let mut entry = match retention {
            Some(retention) => {
                view.due(None, 0).await?;
                self.start_entry("submit", (&access, retention.label()), storing)?
            }
            None => self.start_entry("submit", &access, storing)?,
        };
        let mutable = match access {
            Some(access) => Some((checked_params(&view, &overview, &access).await?, access)),
            None => None,
        };
        let (content, private) =
            (storing.content(content, overview.limits.content_bytes)?, readers.as_ref().map(|it| (self.id(), it)));
        let commitment = self.packer().add(&mut entry, content, private).await?;

        let uses = match self.complete_entry(&mut entry, storing).await? {
            Some(of_an_earlier_run) => of_an_earlier_run,
            None => {
                let (preparer, until) = (self.preparer(), retention.map(Retention::end).transpose()?);
                self.overrides.check_not_due(until)?;
                if mutable.is_none() {
                    self.overrides.check_removable(&overview)?;
                }
                self.check_somebody_fits(mutable.as_ref().map(|(_, access)| access), readers.as_ref()).await?;
                let prepare = move || {
                    let mutable = mutable.as_ref().map(|(params, access)| (params, access.clone()));
                    preparer.submit_for(commitment, mutable, readers.as_ref(), until)
                };
                let call = compute(prepare).await?;
                outbox::deliver(&self.chain, &self.account, &mut entry, call).await?.used(&self.home, entry).await?
            }
        };
        let [ContentUse::Record { record, .. }] = uses[..] else {
            return Err(Error::incompatible("submit", "the content has become no record"));
        };
        let digest = self.chain.read_final(|view| async move { Ok(view.record(record).await?.digest) }).await?;
        Ok(Submitted { record, digest })
    }
}

async fn checked_params(view: &View, overview: &Overview<AccountId>, access: &Access) -> Result<PublicParams> {
    let params = current_params(view, overview).await?;
    access.check(&overview.limits.policy, params.max_repeats)?;
    Ok(params)
}
