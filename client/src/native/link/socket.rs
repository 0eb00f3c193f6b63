//! A WebSocket as the client's [`Transport`].

use super::{Address, dial::dial};
use crate::{
    Result,
    chain::{Connection, End, Head, Hex, RpcError, Transport, blake2_256},
};
use async_trait::async_trait;
use codec::{Compact, Encode};
use futures::{StreamExt, stream::BoxStream};
use jsonrpsee::{
    core::{
        ClientError,
        client::{Client, ClientBuilder, ClientT, SubscriptionClientT, TransportReceiverT, TransportSenderT},
        traits::ToRpcParams,
    },
    rpc_params,
};
use primitive_types::{H256, U256};
use serde::Deserialize;
use serde_json::value::RawValue;
use std::{future::ready, sync::Arc, time::Duration};

/// A request may take as long as the node keeps sending. The socket itself fails once the node is silent.
const NO_TIMEOUT: Duration = Duration::from_secs(86_400);

pub(super) struct Socket(Client);

impl Socket {
    pub fn new(sender: impl TransportSenderT + Send, receiver: impl TransportReceiverT + Send) -> Self {
        // It traces each message up to this length, and messages have content, salts and passes.
        let builder = ClientBuilder::new().set_max_logging_length(0).request_timeout(NO_TIMEOUT);
        Self(builder.build_with_tokio(sender, receiver))
    }
}

#[async_trait]
impl Transport for Address {
    fn name(&self) -> String {
        self.to_string()
    }

    async fn connect(&self) -> Result<Arc<dyn Connection>> {
        Ok(Arc::new(dial(self).await?))
    }
}

#[async_trait]
impl Connection for Socket {
    async fn request(&self, method: &'static str, params: &RawValue) -> Result<Box<RawValue>, RpcError> {
        Ok(self.0.request(method, Params(params)).await?)
    }

    async fn follow(&self, end: End) -> Result<BoxStream<'static, Head>, RpcError> {
        let (start, stop) = match end {
            End::Best => ("chain_subscribeNewHeads", "chain_unsubscribeNewHeads"),
            End::Finalized => ("chain_subscribeFinalizedHeads", "chain_unsubscribeFinalizedHeads"),
        };
        let headers = self.0.subscribe::<Header, _>(start, rpc_params![], stop).await?;
        Ok(headers.scan((), |(), header| ready(header.ok().map(Head::from))).boxed())
    }
}

impl From<ClientError> for RpcError {
    fn from(error: ClientError) -> Self {
        let ClientError::Call(error) = error else { return Self::Lost };
        let detail = error.data().and_then(|data| serde_json::from_str::<String>(data.get()).ok());
        let message = detail.map_or(error.message().into(), |detail| format!("{}: {detail}", error.message()));
        Self::Answered { code: error.code(), message }
    }
}

struct Params<'a>(&'a RawValue);

impl ToRpcParams for Params<'_> {
    fn to_rpc_params(self) -> serde_json::Result<Option<Box<RawValue>>> {
        Ok(Some(self.0.to_owned()))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Header {
    parent_hash: H256,
    number: U256,
    state_root: H256,
    extrinsics_root: H256,
    digest: Digest,
}

#[derive(Deserialize)]
struct Digest {
    /// Each is in SCALE already.
    logs: Vec<Hex>,
}

impl From<Header> for Head {
    fn from(Header { parent_hash, number, state_root, extrinsics_root, digest }: Header) -> Self {
        let (height, logs) = (number.low_u32(), Compact(digest.logs.len() as u32));
        let mut encoded = (parent_hash, Compact(height), state_root, extrinsics_root, logs).encode();
        encoded.extend(digest.logs.into_iter().flat_map(|log| log.0));
        Self { height, hash: blake2_256(&encoded) }
    }
}
