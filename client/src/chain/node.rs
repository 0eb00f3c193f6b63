//! Requests to one node, over a connection that is made again whenever it breaks.

use super::{Connection, Head, RpcError, Transport, transport::is_pruned};
use crate::{Error, NodeError, Result, task::lock};
use primitive_types::H256;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::value::{RawValue, to_raw_value};
use std::sync::{
    Arc, Mutex,
    atomic::{AtomicU64, Ordering},
};

/// A request's parameters, as JSON. It takes a tuple or an array.
pub(super) fn params(values: impl Serialize) -> Box<RawValue> {
    to_raw_value(&values).expect("no parameter is a map, or can fail")
}

pub(super) const NO_PARAMS: [(); 0] = [];

/// Clones share the connection.
#[derive(Clone)]
pub(super) struct Node(Arc<Shared>);

struct Shared {
    transport: Box<dyn Transport>,
    /// `None` while there is none.
    connection: tokio::sync::Mutex<Option<Arc<dyn Connection>>>,
    /// How many tries to connect again have ended. Those who waited for one share its outcome.
    tries: AtomicU64,
    /// The newest final block that was seen. A node that lacks it is not the same, or has been turned back.
    anchor: Mutex<Option<Head>>,
}

impl Node {
    pub async fn connect(transport: Box<dyn Transport>) -> Result<Self> {
        let connection = Some(transport.connect().await?).into();
        Ok(Self(Arc::new(Shared { transport, connection, tries: 0.into(), anchor: Mutex::default() })))
    }

    pub fn anchor(&self, finalized: Head) {
        *lock(&self.0.anchor) = Some(finalized);
    }

    /// The present connection, or else a new one in place of none or of a `broken` one.
    pub async fn connection(&self, broken: Option<&Arc<dyn Connection>>) -> Result<Arc<dyn Connection>> {
        let tries = self.0.tries.load(Ordering::Relaxed);
        let mut connection = self.0.connection.lock().await;
        connection.take_if(|current| broken.is_some_and(|broken| Arc::ptr_eq(current, broken)));
        if connection.is_none() && self.0.tries.load(Ordering::Relaxed) == tries {
            *connection = self.reconnect().await;
            self.0.tries.fetch_add(1, Ordering::Relaxed);
        }
        connection.clone().ok_or_else(|| self.lost())
    }

    /// For a request that does no harm if the node gets it twice.
    pub async fn request<T: DeserializeOwned>(&self, method: &'static str, params: &RawValue) -> Result<T> {
        match self.request_once(method, params).await? {
            Some(answer) => Ok(answer),
            None => self.request_once(method, params).await?.ok_or_else(|| self.lost()),
        }
    }

    /// `None` if the connection broke before the answer, and is made again.
    pub async fn request_once<T: DeserializeOwned>(
        &self,
        method: &'static str,
        params: &RawValue,
    ) -> Result<Option<T>> {
        let connection = self.connection(None).await?;
        match connection.request(method, params).await {
            // The parser's own words could quote a content.
            Ok(answer) => serde_json::from_str(answer.get())
                .map(Some)
                .map_err(|_| Error::incompatible(method, "the answer has another form")),
            Err(RpcError::Lost) => self.connection(Some(&connection)).await.map(|_| None),
            Err(error) => Err(self.explain(method, error)),
        }
    }

    async fn reconnect(&self) -> Option<Arc<dyn Connection>> {
        let anchor = (*lock(&self.0.anchor))?;
        let connection = self.0.transport.connect().await.ok()?;
        let hash = connection.request("chain_getBlockHash", &params([anchor.height])).await.ok()?;
        (serde_json::from_str::<H256>(hash.get()).ok()? == anchor.hash).then_some(connection)
    }

    pub fn explain(&self, method: &'static str, error: RpcError) -> Error {
        match error {
            RpcError::Answered { message, .. } if is_pruned(&message) => Error::Node(NodeError::BlockGone),
            RpcError::Answered { code, message } => Error::Node(NodeError::Rpc { method, code, message }),
            RpcError::Lost => self.lost(),
        }
    }

    pub fn lost(&self) -> Error {
        Error::Node(NodeError::Disconnected { url: self.0.transport.name() })
    }
}
