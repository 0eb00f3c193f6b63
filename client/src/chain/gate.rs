//! The node's gate, and the passes that open it.

use super::{Chain, Handle, METHOD_NOT_FOUND};
use crate::{Account, Error, Result};
use cdedit_primitives::{
    ledger::{Moment, NodeId, NodeStanding},
    pass::{PassTerms, Purpose},
    rpc::UploadBar,
};
use futures::future::BoxFuture;
use serde::Deserialize;
use std::{
    sync::{Arc, Mutex, PoisonError},
    time::{SystemTime, UNIX_EPOCH},
};
use subxt::rpcs::client::rpc_params;
use tokio::sync::OnceCell;

/// Which node this is, and whom it serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct GateStatus {
    /// Its peer id.
    pub node: NodeId,
    /// Where the list of nodes puts it.
    pub standing: NodeStanding,
    /// Whether public content needs a member's pass too.
    pub members_only: bool,
}

type FindAccount = dyn Fn(Chain) -> BoxFuture<'static, Result<Account>> + Send + Sync;

/// The account that signs a connection's passes.
pub(super) struct Bearer {
    find: Box<FindAccount>,
    account: OnceCell<Account>,
    /// The last pass, and until when it is used.
    pass: Mutex<Option<(String, Moment)>>,
}

impl Chain {
    /// The same connection, on which `account` signs a pass whenever the node asks for one.
    pub fn presenting(&self, account: Account) -> Self {
        self.presenting_found(move |_| Box::pin(std::future::ready(Ok(account.clone()))))
    }

    /// As [`Self::presenting`], with an account that is looked for only once the node asks.
    pub(crate) fn presenting_found(
        &self,
        find: impl Fn(Self) -> BoxFuture<'static, Result<Account>> + Send + Sync + 'static,
    ) -> Self {
        let bearer = Bearer { find: Box::new(find), account: OnceCell::new(), pass: Mutex::default() };
        Self(self.0.clone(), Handle { bearer: Some(Arc::new(bearer)), ..self.1.clone() })
    }

    /// The node's gate. `None` for a node of the first release, which serves anyone.
    pub async fn gate_status(&self) -> Result<Option<GateStatus>> {
        match self.request("cdedit_gateStatus", rpc_params![]).await {
            Err(Error::Rpc { code: METHOD_NOT_FOUND, .. }) => Ok(None),
            status => status.map(Some),
        }
    }

    /// The node's peer id.
    pub async fn node_id(&self) -> Result<NodeId> {
        self.request("system_localPeerId", rpc_params![]).await
    }

    /// Refuses a node that would not take an upload, or could not pass an envelope on to its peers.
    pub(crate) async fn ensure_takes_uploads(&self, of_envelopes: bool) -> Result<()> {
        let gate = self.gate_status().await?;
        let standing = gate.map(|gate| gate.standing);
        let has_peers = standing == Some(NodeStanding::NoList) && self.store_status().await?.peers > 0;
        self.heed(UploadBar::of(standing, of_envelopes, has_peers)).await
    }

    /// The same for envelopes that the chain has already. One copy of those is better than none.
    pub(crate) async fn ensure_guards_envelopes(&self) -> Result<()> {
        self.heed(UploadBar::of(self.gate_status().await?.map(|gate| gate.standing), true, false)).await
    }

    async fn heed(&self, bar: Option<UploadBar>) -> Result<()> {
        match bar {
            Some(UploadBar::Unlisted) => Err(Error::NodeUnlisted(self.node_id().await?)),
            Some(UploadBar::NoList) => Err(Error::NoNodeList),
            Some(UploadBar::NoGate) => Err(Error::NoGate),
            None => Ok(()),
        }
    }

    /// The account that this connection presents.
    pub(crate) async fn bearer(&self) -> Result<&Account> {
        let Bearer { find, account, .. } = self.1.bearer.as_deref().ok_or(Error::PassNeeded)?;
        account.get_or_try_init(|| find(self.clone())).await
    }

    /// The pass that was last signed, while it holds.
    pub(super) fn current_pass(&self) -> Option<String> {
        let last = self.1.bearer.as_ref()?.pass.lock().unwrap_or_else(PoisonError::into_inner).clone();
        last.filter(|(_, until)| now() < *until).map(|(pass, _)| pass)
    }

    /// Signs a pass for reading, and keeps it for the next reads.
    pub(super) async fn sign_pass(&self) -> Result<String> {
        let (pass, until) = self.pass_for(Purpose::Read).await?;
        if let Some(bearer) = &self.1.bearer {
            *bearer.pass.lock().unwrap_or_else(PoisonError::into_inner) = Some((pass.clone(), until));
        }
        Ok(pass)
    }

    /// A new pass, and until when to use it.
    pub(super) async fn pass_for(&self, purpose: Purpose) -> Result<(String, Moment)> {
        let (account, node) = (self.bearer().await?, self.node_id().await?);
        let terms = PassTerms::new(purpose, account.id().0, self.id(), node, now());
        Ok((terms.signed(account.keypair().sign(&terms.message()).0.into()).to_text(), terms.renew_at()))
    }
}

/// By this machine's clock. A node that could name the time could have a pass made for any day.
fn now() -> Moment {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as Moment)
}
