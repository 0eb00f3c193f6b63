//! The node's gate, and the passes that open it.

use super::{Chain, Handle, NO_PARAMS};
use crate::{Account, ContentError, Error, Result, dates::Date, task::lock};
use cdedit_primitives::{
    ledger::{Moment, NodeId, NodeStanding},
    pass::{PassTerms, Purpose},
};
use futures::future::BoxFuture;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex};
use tokio::sync::OnceCell;

/// Which node this is, and whom it serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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

/// The passes of one account.
pub(super) struct Passes {
    find: Box<FindAccount>,
    account: OnceCell<Account>,
    /// The last try to sign one for reading, and for receipts.
    last: [Mutex<Option<Arc<Signed>>>; 2],
    /// A wallet asks its user for each signature, so those who need a pass at once share one try.
    signing: tokio::sync::Mutex<()>,
}

/// A pass and until when it is used, or why none was signed.
type Signed = Result<(String, Moment), String>;

impl Passes {
    fn last(&self, purpose: Purpose) -> &Mutex<Option<Arc<Signed>>> {
        &self.last[usize::from(purpose != Purpose::Read)]
    }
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
        let (account, last, signing) = Default::default();
        let passes = Passes { find: Box::new(find), account, last, signing };
        Self(self.0.clone(), Handle { passes: Some(Arc::new(passes)), ..self.1.clone() })
    }

    /// The node's gate.
    pub async fn gate_status(&self) -> Result<GateStatus> {
        self.request("cdedit_gateStatus", NO_PARAMS).await
    }

    /// The node's peer id.
    pub async fn node_id(&self) -> Result<NodeId> {
        self.request("system_localPeerId", NO_PARAMS).await
    }

    /// Refuses a node that would not take an upload, or could not pass an envelope on to its peers.
    pub(crate) async fn ensure_takes_uploads(&self, of_envelopes: bool) -> Result<()> {
        let GateStatus { node, standing, .. } = self.gate_status().await?;
        match standing {
            NodeStanding::Unlisted => Err(ContentError::NodeUnlisted(node).into()),
            NodeStanding::NoList if of_envelopes && self.store_status().await?.peers > 0 => {
                Err(ContentError::NoNodeList.into())
            }
            _ => Ok(()),
        }
    }

    /// The account that this connection presents.
    pub(crate) async fn presented(&self) -> Result<&Account> {
        let Passes { find, account, .. } = self.1.passes.as_deref().ok_or(ContentError::PassNeeded)?;
        account.get_or_try_init(|| find(self.clone())).await
    }

    /// The pass that was last signed for this purpose, while it holds.
    pub fn current_pass(&self, purpose: Purpose) -> Option<String> {
        let last = lock(self.1.passes.as_ref()?.last(purpose)).clone()?;
        // By this machine's clock. A node that could name the time could have a pass made for any day.
        last.as_ref().as_ref().ok().filter(|(_, until)| Date::now().moment() < *until).map(|(pass, _)| pass.clone())
    }

    /// Signs a new pass, and keeps it for the next requests.
    pub async fn sign_pass(&self, purpose: Purpose) -> Result<String> {
        let passes = self.1.passes.as_ref().ok_or(ContentError::PassNeeded)?;
        let before = lock(passes.last(purpose)).clone();
        let _turn = passes.signing.lock().await;
        let is_news = |last: &Arc<Signed>| before.as_ref().is_none_or(|before| !Arc::ptr_eq(before, last));
        let shared = lock(passes.last(purpose)).clone().filter(is_news);
        let signed = match shared {
            Some(signed) => signed,
            None => {
                let (account, node) = (self.presented().await?, self.node_id().await?);
                let terms = PassTerms::new(purpose, account.id().0, self.id(), node, Date::now().moment());
                let signature = account.0.sign_message(&terms.message()).await;
                let signed = signature.map(|signature| (terms.signed(signature).to_text(), terms.renew_at()));
                lock(passes.last(purpose)).insert(Arc::new(signed)).clone()
            }
        };
        Signed::clone(&signed)
            .map(|(pass, _)| pass)
            .map_err(|cause| Error::Content(ContentError::PassNotSigned(cause)))
    }
}
