//! JSON-RPC over an open WebSocket.
//!
//! jsonrpsee's own client traces every message, so an application's log would get content, salts and passes. It
//! also limits how long a request takes, and not how long the node is silent.

use futures::StreamExt;
use serde::Deserialize;
use std::{
    collections::HashMap,
    io,
    sync::{Arc, Mutex, PoisonError},
};
use subxt::{
    ext::jsonrpsee::core::client::{ReceivedMessage, TransportReceiverT, TransportSenderT},
    rpcs::{
        Error, UserError,
        client::{RawRpcFuture, RawRpcSubscription, RawValue, RpcClientT},
    },
};
use tokio::{
    sync::{mpsc, oneshot},
    task::AbortHandle,
};

type Asker = oneshot::Sender<Result<Box<RawValue>, UserError>>;
type Feed = futures::channel::mpsc::UnboundedSender<Box<RawValue>>;

/// The socket closes when this is dropped, and subscriptions last until then.
pub(super) struct Wire {
    outgoing: mpsc::UnboundedSender<String>,
    routes: SharedRoutes,
    task: AbortHandle,
}

/// Who waits for what. Dropping it tells them all that the connection is lost.
#[derive(Default)]
struct Routes {
    last_id: u64,
    /// With the feed, if the answer will name a subscription.
    requests: HashMap<u64, (Asker, Option<Feed>)>,
    /// By the subscription's id, as JSON.
    feeds: HashMap<String, Feed>,
}

#[derive(Clone)]
struct SharedRoutes(Arc<Mutex<Option<Routes>>>);

#[derive(Deserialize)]
struct Incoming {
    id: Option<u64>,
    result: Option<Box<RawValue>>,
    error: Option<UserError>,
    params: Option<Notification>,
}

#[derive(Deserialize)]
struct Notification {
    subscription: Box<RawValue>,
    result: Box<RawValue>,
}

impl Wire {
    pub fn new(mut sender: impl TransportSenderT + Send, mut receiver: impl TransportReceiverT + Send) -> Self {
        let (outgoing, mut queue) = mpsc::unbounded_channel();
        let routes = SharedRoutes(Arc::new(Mutex::new(Some(Routes::default()))));
        let shared = routes.clone();
        let task = tokio::spawn(async move {
            let send = async {
                while let Some(message) = queue.recv().await {
                    sender.send(message).await.ok()?;
                }
                Some(())
            };
            let receive = async {
                loop {
                    let message = match receiver.receive().await.ok()? {
                        ReceivedMessage::Text(text) => serde_json::from_str(&text).ok()?,
                        ReceivedMessage::Bytes(bytes) => serde_json::from_slice(&bytes).ok()?,
                        ReceivedMessage::Pong => continue,
                    };
                    shared.with(|routes| routes.deliver(message))?;
                }
            };
            let _: Option<()> = tokio::select! { end = send => end, end = receive => end };
            shared.close();
        });
        Self { outgoing, routes, task: task.abort_handle() }
    }

    async fn ask(
        &self,
        method: &str,
        params: Option<Box<RawValue>>,
        feed: Option<Feed>,
    ) -> Result<Box<RawValue>, Error> {
        let lost = || Error::Client(io::Error::from(io::ErrorKind::ConnectionAborted).into());
        let (sender, answer) = oneshot::channel();
        let id = self.routes.with(|routes| {
            routes.last_id += 1;
            routes.requests.insert(routes.last_id, (sender, feed));
            routes.last_id
        });
        let (id, params) = (id.ok_or_else(lost)?, params.as_deref().map_or("[]", RawValue::get));
        let message = format!(r#"{{"jsonrpc":"2.0","id":{id},"method":"{method}","params":{params}}}"#);
        self.outgoing.send(message).map_err(|_| lost())?;
        Ok(answer.await.map_err(|_| lost())??)
    }
}

impl RpcClientT for Wire {
    fn request_raw<'a>(
        &'a self,
        method: &'a str,
        params: Option<Box<RawValue>>,
    ) -> RawRpcFuture<'a, Box<RawValue>> {
        Box::pin(self.ask(method, params, None))
    }

    fn subscribe_raw<'a>(
        &'a self,
        method: &'a str,
        params: Option<Box<RawValue>>,
        _unsubscribe: &'a str,
    ) -> RawRpcFuture<'a, RawRpcSubscription> {
        Box::pin(async move {
            let (feed, items) = futures::channel::mpsc::unbounded();
            self.ask(method, params, Some(feed)).await?;
            Ok(RawRpcSubscription { stream: items.map(Ok).boxed(), id: None })
        })
    }
}

impl Drop for Wire {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl SharedRoutes {
    /// `None` once the connection is lost.
    fn with<T>(&self, change: impl FnOnce(&mut Routes) -> T) -> Option<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).as_mut().map(change)
    }

    fn close(&self) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

impl Routes {
    /// Whoever waited may have given up, so no failure to pass something on matters.
    fn deliver(&mut self, message: Incoming) {
        match message {
            Incoming { id: Some(id), result, error, .. } => {
                let Some((answer, feed)) = self.requests.remove(&id) else { return };
                let result = result.unwrap_or_else(|| RawValue::NULL.to_owned());
                self.feeds.extend(feed.map(|feed| (result.get().to_owned(), feed)));
                let _ = answer.send(error.map_or(Ok(result), Err));
            }
            Incoming { params: Some(Notification { subscription, result }), .. } => {
                let _ = self.feeds.get(subscription.get()).map(|feed| feed.unbounded_send(result));
            }
            // The node could not read a request, such as one over its size limit, and so cannot say which.
            Incoming { error: Some(error), .. } => {
                self.requests.drain().for_each(|(_, (answer, _))| drop(answer.send(Err(error.clone()))));
            }
            _ => {}
        }
    }
}
