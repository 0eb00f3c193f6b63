//! Closes a connection whose subscription the node has dropped.
//!
//! The SDK ends a subscription that falls 16 items behind, and JSON-RPC has no message for that: its client would wait
//! for ever. Every client notices a closed connection, and subscribes again on the next.

use jsonrpsee::{
    Methods,
    core::RegisterMethodError,
    server::{IdProvider, MethodCallback, ServerHandle, SubscriptionMethod, SubscriptionState},
    types::SubscriptionId,
};
use parking_lot::Mutex;
use std::{collections::HashSet, sync::Arc};
use tokio::sync::Semaphore;

/// One connection. The server puts it among the extensions of each of its calls.
#[derive(Clone)]
pub struct Connection {
    handle: ServerHandle,
    /// The subscriptions that its client still counts on.
    wanted: Arc<Mutex<HashSet<SubscriptionId<'static>>>>,
}

impl Connection {
    pub fn new(handle: ServerHandle) -> Self {
        Self { handle, wanted: Arc::default() }
    }
}

/// The same methods, with a watch on each subscription that has no last item.
pub fn watched(methods: &Methods) -> Result<Methods, RegisterMethodError> {
    let mut watched = Methods::new();
    for (name, callback) in methods.method_names().filter_map(|name| methods.method_with_name(name)) {
        let callback = match callback.clone() {
            // The others follow a transaction to its end, or have an event that says that they stop.
            MethodCallback::Subscription(subscribe) if name.contains("subscribe") => {
                MethodCallback::Subscription(watch(subscribe))
            }
            MethodCallback::Unsubscription(unsubscribe) => {
                MethodCallback::Unsubscription(Arc::new(move |id, params, connection_id, limit, extensions| {
                    if let (Some(connection), Ok(ended)) =
                        (extensions.get::<Connection>(), params.one::<SubscriptionId>())
                    {
                        connection.wanted.lock().remove(&ended.into_owned());
                    }
                    unsubscribe(id, params, connection_id, limit, extensions)
                }))
            }
            other => other,
        };
        watched.verify_and_insert(name, callback)?;
    }
    Ok(watched)
}

/// A subscription holds a permit for as long as it lives. So it is lent one whose return can be awaited.
fn watch(subscribe: SubscriptionMethod<'static>) -> SubscriptionMethod<'static> {
    Arc::new(move |id, params, sink, state, extensions| {
        let life = Arc::new(Semaphore::new(1));
        let (Some(connection), Ok(lent)) =
            (extensions.get::<Connection>().cloned(), life.clone().try_acquire_owned())
        else {
            return subscribe(id, params, sink, state, extensions);
        };
        let SubscriptionState { conn_id, id_provider, subscription_permit: counted } = state;
        let subscription = FixedIdProvider(id_provider.next_id());
        connection.wanted.lock().insert(subscription.0.clone());
        let state = SubscriptionState { conn_id, id_provider: &subscription, subscription_permit: lent };
        let response = subscribe(id, params, sink, state, extensions);
        Box::pin(async move {
            let response = response.await;
            let has_begun = response.is_success();
            tokio::spawn(async move {
                let _ended = (life.acquire().await, counted);
                if connection.wanted.lock().remove(&subscription.0) && has_begun {
                    // It may be closed already.
                    let _ = connection.handle.stop();
                }
            });
            response
        })
    })
}

/// Gives a subscription an id that is known beforehand.
#[derive(Debug)]
struct FixedIdProvider(SubscriptionId<'static>);

impl IdProvider for FixedIdProvider {
    fn next_id(&self) -> SubscriptionId<'static> {
        self.0.clone()
    }
}
