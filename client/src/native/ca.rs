//! The certificate authority's work that involves secrets or takes several calls.
//!
//! Each step returns its call unsent, since the CA may be a multisig.

use super::home::StagedKeyring;
use crate::{AccountId, Chain, Error, FileError, Home, HomeError, Result, RuleError, chain::Call, task::compute};
use cdedit_primitives::{
    dev,
    keyring::{Grant, KeyFile},
    pch,
    policy::{Attributes, Credentials},
};
use rand::rngs::OsRng;
use std::path::{Path, PathBuf};

/// A member's new keys, which wait until the chain has their credentials.
pub struct KeyIssue {
    call: Call,
    staged: StagedKeyring,
    lost_epochs: Vec<u32>,
}

impl KeyIssue {
    /// The call that records the credentials. A change of a full key's revokes the member's tokens.
    pub fn call(&self) -> Call {
        self.call.clone()
    }

    /// Has the same call also record other attributes for the holder's read-only key.
    pub fn with_read_only(self, holder: AccountId, attributes: &Attributes) -> Self {
        Self {
            call: Call::batch(vec![self.call, Call::cdedit("set_read_only_key", (holder, Some(attributes)))]),
            ..self
        }
    }

    /// The epochs that the keys do not cover, since the home lacks their secret.
    pub fn lost_epochs(&self) -> &[u32] {
        &self.lost_epochs
    }

    /// Puts the key file in place, and returns its path.
    pub fn deliver(self) -> Result<PathBuf> {
        self.staged.install()
    }
}

impl Home {
    /// Runs Setup for `epoch`, saves its secret, and returns the call that publishes its parameters.
    pub fn prepare_epoch(&self, epoch: u32, max_repeats: u8) -> Result<Call> {
        let (params, secret) = pch::setup(epoch, max_repeats, &mut OsRng)?;
        self.save_master_secret(&params, &secret)?;
        Ok(Call::cdedit("start_epoch", params))
    }

    /// Runs KeyGen for every epoch whose secret this home has, and warns of the others. The keys go to the new
    /// file `out`, or else into this home.
    pub async fn prepare_key(
        &self,
        chain: &Chain,
        holder: AccountId,
        credentials: Credentials,
        out: Option<&Path>,
    ) -> Result<KeyIssue> {
        let view = chain.best().await?;
        credentials.check(&view.overview().await?.limits.policy)?;
        view.member(&holder).await?.ok_or(RuleError::NotMember(holder))?;
        let call = Call::set_credentials(&holder, &credentials);
        self.issue(chain, holder, Grant::Full(credentials), call, out).await
    }

    /// As [`Self::prepare_key`], for a key that reads by `attributes` and edits nothing. Its call makes `holder` a member.
    pub async fn prepare_read_only_key(
        &self,
        chain: &Chain,
        holder: AccountId,
        attributes: Attributes,
        out: Option<&Path>,
    ) -> Result<KeyIssue> {
        let view = chain.best().await?;
        attributes.check(&view.overview().await?.limits.policy)?;
        let call = Call::cdedit("set_read_only_key", (holder, Some(&attributes)));
        self.issue(chain, holder, Grant::ReadOnly(attributes), call, out).await
    }

    async fn issue(
        &self,
        chain: &Chain,
        holder: AccountId,
        grant: Grant,
        call: Call,
        out: Option<&Path>,
    ) -> Result<KeyIssue> {
        let view = chain.best().await?;
        let overview = view.overview().await?;
        let (mut secrets, mut lost) = (Vec::new(), Vec::new());
        for epoch in 0..overview.epochs.max(1) {
            let params = view.params(epoch).await?.ok_or(RuleError::NoEpoch)?;
            let public = || (overview.development && params == dev::params()).then(|| dev::setup().1);
            match self.master_secret(&params).map(|secret| secret.or_else(public)) {
                Ok(Some(secret)) => secrets.push(secret),
                Ok(None) => lost.push((epoch, Error::Home(HomeError::NoMasterSecret(epoch)))),
                Err(damage @ Error::File(FileError::Damaged { .. })) => lost.push((epoch, damage)),
                Err(error) => return Err(error),
            }
        }
        if secrets.is_empty() {
            return Err(lost.swap_remove(0).1);
        }
        for (epoch, cause) in &lost {
            log::warn!(
                "The key does not cover epoch {epoch}, so it opens no record or block of that epoch: {cause}."
            );
        }
        if lost.last().is_some_and(|(epoch, _)| epoch + 1 == overview.epochs) {
            log::warn!("New records are of that epoch too. If its secret is gone for good, start a new epoch.");
        }
        let id = chain.id();
        let keys = compute(move || KeyFile::issue(id, &holder, &secrets, &grant, &mut OsRng)).await?;
        let lost_epochs = lost.into_iter().map(|(epoch, _)| epoch).collect();
        Ok(KeyIssue { call, staged: self.stage_keyring(&keys, &holder, out)?, lost_epochs })
    }
}

impl Chain {
    /// The call that makes `successor` the CA, and who has the sudo key after it. If the present CA has that
    /// key it moves too, unless `keep_sudo`: with it, the former CA could take everything back.
    pub async fn prepare_transfer(
        &self,
        successor: AccountId,
        keep_sudo: bool,
    ) -> Result<(Call, Option<AccountId>)> {
        let view = self.best().await?;
        let (sudo, set_ca) = (view.sudo_key().await?, Call::cdedit("set_ca", successor));
        Ok(if !keep_sudo && sudo.is_some() && sudo == view.overview().await?.ca {
            (Call::batch(vec![set_ca, Call::set_sudo_key(&successor)]), Some(successor))
        } else {
            (set_ca, sudo)
        })
    }
}
