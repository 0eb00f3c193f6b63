//! A polkadot.js provider as the client's transport.

use super::{Api, settled};
use async_trait::async_trait;
use cdedit_client::{
    NodeError, Result,
    chain::{self, Connection, End, Head, RpcError},
    task::sleep,
};
use futures::{StreamExt, channel::mpsc, stream::BoxStream};
use js_sys::{Function, Promise, Uint8Array};
use send_wrapper::SendWrapper;
use serde_json::value::RawValue;
use std::{sync::Arc, time::Duration};
use wasm_bindgen::prelude::*;

/// The provider connects by itself. It gets ten seconds, which are counted so that a sleep uses none of them up.
const POLL: Duration = Duration::from_millis(100);
const POLLS: u32 = 100;

#[wasm_bindgen(raw_module = "../dist/host.js")]
extern "C" {
    #[wasm_bindgen(js_name = nodeName)]
    fn node_name(api: &Api) -> String;

    #[wasm_bindgen(method, getter = isConnected)]
    fn is_connected(this: &Api) -> bool;

    /// Gives the result as JSON in UTF-8, or fails with `[code, message]`. Without a code no answer came.
    fn request(api: &Api, method: &str, params: &str) -> Promise;

    /// Tells of each block's height and hash, and of neither once the connection is lost. Returns what stops it.
    fn follow(api: &Api, finalized: bool, tell: &Listener) -> Function;
}

type Listener = Closure<dyn FnMut(Option<u32>, Option<String>)>;

#[derive(Clone)]
pub struct Transport(SendWrapper<Api>);

/// A subscription, which ends when this is dropped.
struct Subscription {
    stop: Function,
    _listener: Listener,
}

impl Transport {
    pub fn new(api: Api) -> Self {
        Self(SendWrapper::new(api))
    }
}

#[async_trait]
impl chain::Transport for Transport {
    fn name(&self) -> String {
        node_name(&self.0)
    }

    async fn connect(&self) -> Result<Arc<dyn Connection>> {
        for _ in 0..POLLS {
            if self.0.is_connected() {
                return Ok(Arc::new(self.clone()));
            }
            sleep(POLL).await;
        }
        Err(NodeError::Disconnected { url: self.name() }.into())
    }
}

#[async_trait]
impl Connection for Transport {
    async fn request(&self, method: &'static str, params: &RawValue) -> Result<Box<RawValue>, RpcError> {
        let answer = settled(request(&self.0, method, params.get()));
        match answer.await {
            Ok(json) => {
                let json = String::from_utf8(json.unchecked_ref::<Uint8Array>().to_vec()).ok();
                json.and_then(|json| RawValue::from_string(json).ok()).ok_or(RpcError::Lost)
            }
            Err(failure) => Err(serde_wasm_bindgen::from_value(failure)
                .map_or(RpcError::Lost, |(code, message)| RpcError::Answered { code, message })),
        }
    }

    async fn follow(&self, end: End) -> Result<BoxStream<'static, Head>, RpcError> {
        let (sender, heads) = mpsc::unbounded();
        let listener = Closure::new(move |height: Option<u32>, hash: Option<String>| {
            match height.zip(hash.and_then(|hash| hash.parse().ok())) {
                Some((height, hash)) => drop(sender.unbounded_send(Head { height, hash })),
                None => sender.close_channel(),
            }
        });
        let stop = follow(&self.0, end == End::Finalized, &listener);
        let subscription = SendWrapper::new(Subscription { stop, _listener: listener });
        Ok(heads.inspect(move |_| _ = &subscription).boxed())
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        drop(self.stop.call0(&JsValue::NULL));
    }
}
