//! Keeps the SDK's request protocols from the peers that are not admitted.
//!
//! The SDK answers whoever connects with blocks, state and proofs, whether or not it syncs with them, and has no hook
//! for that. But it registers each protocol through a [`NetworkBackend`]. [`Screened`] is one that puts a filter before
//! each queue of requests, and leaves all else to the real one.

use super::admission::Admission;
use cdedit_runtime::opaque::Block;
use sc_network::{
    NetworkBackend, NotificationConfig, NotificationMetrics, NotificationService, PeerId, ProtocolName,
    config::{FullNetworkConfiguration, NotificationHandshake, Params, SetConfig},
    error::Error,
    peer_store::PeerStoreProvider,
    request_responses::{IncomingRequest, OutgoingResponse},
    service::traits::{NetworkService, RequestResponseConfig},
};
use sc_service::SpawnTaskHandle;
use sp_core::H256;
use std::{any::Any, cell::RefCell, sync::Arc, time::Duration};
use substrate_prometheus_endpoint::Registry;

type Configuration<N> = FullNetworkConfiguration<Block, H256, N>;

thread_local! {
    /// A [`NetworkSetup`], while the network is being built. A backend's functions take no `self` until then.
    static SETUP: RefCell<Option<Box<dyn Any>>> = const { RefCell::new(None) };
}
const UNDER_WAY: &str = "`screened` has begun the setup on this thread";

struct NetworkSetup<N: NetworkBackend<Block, H256>> {
    real: Configuration<N>,
    admission: Arc<Admission>,
    spawner: SpawnTaskHandle,
}

/// A configuration whose further request protocols serve only admitted peers. Build its network on this thread.
pub fn screened<N: NetworkBackend<Block, H256>>(
    real: Configuration<N>,
    admission: Arc<Admission>,
    spawner: SpawnTaskHandle,
) -> Configuration<Screened<N>> {
    let (network, registry) = (real.network_config.clone(), real.metrics_registry.clone());
    SETUP.set(Some(Box::new(NetworkSetup { real, admission, spawner })));
    Configuration::new(&network, registry)
}

pub struct Screened<N>(N);

impl<N: NetworkBackend<Block, H256>> Screened<N> {
    fn with_setup<T>(step: impl FnOnce(&mut NetworkSetup<N>) -> T) -> T {
        SETUP.with_borrow_mut(|setup| step(setup.as_mut().and_then(|it| it.downcast_mut()).expect(UNDER_WAY)))
    }
}

#[async_trait::async_trait]
impl<N: NetworkBackend<Block, H256>> NetworkBackend<Block, H256> for Screened<N> {
    type NotificationProtocolConfig = TakeOnce<N::NotificationProtocolConfig>;
    type RequestResponseProtocolConfig = Registered;
    type NetworkService<B, H> = N::NetworkService<B, H>;
    type PeerStore = N::PeerStore;

    fn new(params: Params<Block, H256, Self>) -> Result<Self, Error> {
        let setup = SETUP.take().and_then(|it| it.downcast::<NetworkSetup<N>>().ok()).expect(UNDER_WAY);
        let mut real = setup.real;
        for protocol in params.network_config.notification_protocols() {
            real.add_notification_protocol(protocol.take());
        }
        N::new(Params {
            role: params.role,
            executor: params.executor,
            network_config: real,
            protocol_id: params.protocol_id,
            genesis_hash: params.genesis_hash,
            fork_id: params.fork_id,
            metrics_registry: params.metrics_registry,
            block_announce_config: params.block_announce_config.take(),
            ipfs_config: params.ipfs_config,
            notification_metrics: params.notification_metrics,
        })
        .map(Self)
    }

    fn network_service(&self) -> Arc<dyn NetworkService> {
        self.0.network_service()
    }

    fn peer_store(_: Vec<PeerId>, _: Option<Registry>) -> N::PeerStore {
        Self::with_setup(|setup| setup.real.take_peer_store())
    }

    fn register_notification_metrics(registry: Option<&Registry>) -> NotificationMetrics {
        N::register_notification_metrics(registry)
    }

    fn notification_config(
        name: ProtocolName,
        fallbacks: Vec<ProtocolName>,
        max_size: u64,
        handshake: Option<NotificationHandshake>,
        set: SetConfig,
        metrics: NotificationMetrics,
        peers: Arc<dyn PeerStoreProvider>,
    ) -> (Self::NotificationProtocolConfig, Box<dyn NotificationService>) {
        let (real, service) =
            N::notification_config(name.clone(), fallbacks, max_size, handshake, set.clone(), metrics, peers);
        (TakeOnce { name, set, real: RefCell::new(Some(real)) }, service)
    }

    fn request_response_config(
        name: ProtocolName,
        fallbacks: Vec<ProtocolName>,
        max_request: u64,
        max_response: u64,
        timeout: Duration,
        handler: Option<async_channel::Sender<IncomingRequest>>,
    ) -> Registered {
        Self::with_setup(|NetworkSetup { real, admission, spawner }| {
            let queue = handler.map(|handler| {
                let (queue, requests) = async_channel::bounded(handler.capacity().unwrap_or(1));
                spawner.spawn("screening", Some("networking"), screen(requests, admission.clone(), handler));
                queue
            });
            let protocol =
                N::request_response_config(name.clone(), fallbacks, max_request, max_response, timeout, queue);
            real.add_request_response_protocol(protocol);
        });
        Registered(name)
    }

    async fn run(self) {
        self.0.run().await
    }
}

async fn screen(
    requests: async_channel::Receiver<IncomingRequest>,
    admission: Arc<Admission>,
    handler: async_channel::Sender<IncomingRequest>,
) {
    // Either end may have gone.
    while let Ok(request) = requests.recv().await {
        if admission.admits(&request.peer) {
            let _ = handler.send(request).await;
        } else {
            let refusal = OutgoingResponse { result: Err(()), reputation_changes: Vec::new(), sent_feedback: None };
            let _ = request.pending_response.send(refusal);
        }
    }
}

/// A notification protocol, which the SDK gives back only by reference.
#[derive(Debug)]
pub struct TakeOnce<T> {
    name: ProtocolName,
    set: SetConfig,
    real: RefCell<Option<T>>,
}

impl<T> TakeOnce<T> {
    fn take(&self) -> T {
        self.real.take().expect("a network is built once")
    }
}

impl<T: NotificationConfig> NotificationConfig for TakeOnce<T> {
    fn set_config(&self) -> &SetConfig {
        &self.set
    }

    fn protocol_name(&self) -> &ProtocolName {
        &self.name
    }
}

/// A request protocol that the real backend has already.
#[derive(Debug)]
pub struct Registered(ProtocolName);

impl RequestResponseConfig for Registered {
    fn protocol_name(&self) -> &ProtocolName {
        &self.0
    }
}
