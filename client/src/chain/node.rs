//! Requests to one node, over a connection that is made again if it breaks while the node runs on.

use super::heads::Head;
use crate::{
    Error, Result,
    link::{Address, dial},
};
use cdedit_primitives::rpc::is_pruned;
use serde::de::DeserializeOwned;
use std::sync::Arc;
use subxt::{
    rpcs::{
        self, RpcClient,
        client::{RpcParams, rpc_params},
    },
    utils::H256,
};
use tokio::sync::{Mutex, watch};

/// Clones share the connection.
#[derive(Clone)]
pub(super) struct Node(Arc<Line>);

struct Line {
    address: Address,
    /// `None` once it is lost for good.
    connection: Mutex<Option<Connection>>,
    /// The newest final block that was seen. A node that lacks it is not the same, or has been turned back.
    anchor: watch::Sender<Option<Head>>,
}

#[derive(Clone)]
pub(super) struct Connection {
    pub rpc: RpcClient,
    number: u64,
}

impl Node {
    pub async fn connect(url: &str) -> Result<Self> {
        let address = Address::parse(url)?;
        let connection = Mutex::new(Some(Connection { rpc: dial(&address).await?, number: 0 }));
        Ok(Self(Arc::new(Line { address, connection, anchor: watch::Sender::new(None) })))
    }

    pub fn anchor(&self, finalized: Head) {
        self.0.anchor.send_replace(Some(finalized));
    }

    pub async fn connection(&self) -> Result<Connection> {
        self.0.connection.lock().await.clone().ok_or_else(|| self.lost())
    }

    /// For a request that does no harm if the node gets it twice.
    pub async fn request<T: DeserializeOwned>(&self, method: &'static str, params: RpcParams) -> Result<T> {
        match self.request_once(method, params.clone()).await? {
            Some(answer) => Ok(answer),
            None => self.request_once(method, params).await?.ok_or_else(|| self.lost()),
        }
    }

    /// `None` if the connection broke before the answer, and is made again.
    pub async fn request_once<T: DeserializeOwned>(
        &self,
        method: &'static str,
        params: RpcParams,
    ) -> Result<Option<T>> {
        let connection = self.connection().await?;
        match connection.rpc.request(method, params).await.map_err(|error| self.explain(method, error)) {
            Err(Error::Disconnected { .. }) => self.replace(&connection).await.map(|()| None),
            answer => answer.map(Some),
        }
    }

    /// Dials once more, unless that has been done since `broken` was made.
    pub async fn replace(&self, broken: &Connection) -> Result<()> {
        let mut connection = self.0.connection.lock().await;
        if connection.as_ref().is_some_and(|current| current.number == broken.number) {
            *connection = self.redial().await.map(|rpc| Connection { rpc, number: broken.number + 1 });
        }
        connection.as_ref().map(drop).ok_or_else(|| self.lost())
    }

    async fn redial(&self) -> Option<RpcClient> {
        let anchor = (*self.0.anchor.borrow())?;
        let rpc = dial(&self.0.address).await.ok()?;
        let hash: H256 = rpc.request("chain_getBlockHash", rpc_params![anchor.height]).await.ok()?;
        (hash == anchor.hash).then_some(rpc)
    }

    pub fn explain(&self, method: &'static str, error: rpcs::Error) -> Error {
        match error {
            rpcs::Error::User(error) => {
                let detail = error.data.and_then(|data| serde_json::from_str::<String>(data.get()).ok());
                let message = detail.map_or(error.message.clone(), |detail| format!("{}: {detail}", error.message));
                if is_pruned(&message) {
                    return Error::BlockGone;
                }
                Error::Rpc { method, code: error.code, message }
            }
            // Its own words could quote a content.
            rpcs::Error::Deserialization(_) => Error::incompatible(method, "the answer has another form"),
            _ => self.lost(),
        }
    }

    pub fn lost(&self) -> Error {
        Error::Disconnected { url: self.0.address.to_string() }
    }
}
