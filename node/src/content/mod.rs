//! Connects the content store to the chain, the network, the RPC and the metrics.
//!
//! Its tasks only read the chain, so neither import nor finality ever waits for them.

mod gate;
mod gathering;
mod metrics;
mod peers;
mod protocols;
mod receipt_signer;
mod reconciler;
mod rpc;
mod view;

pub use self::{
    protocols::Protocols,
    rpc::{ContentApiServer, ContentRpc},
    view::View,
};

use crate::{folder::ChainFolder, network::node_id, types::Network};
use cdedit_primitives::{ledger::NodeId, pch::ChainId};
use sc_network::PeerId;
use sc_service::{Configuration, Error, TaskManager};
use sp_blockchain::HeaderBackend;
use std::sync::Arc;

type Store = cdedit_store::Store<View, PeerId>;

/// Opens the store and starts its tasks. The caller holds the database's lock, which covers the store.
pub fn start(
    config: &Configuration,
    task_manager: &TaskManager,
    view: View,
    network: Network,
    protocols: Protocols,
    node: NodeId,
    members_only: bool,
) -> Result<ContentRpc, Error> {
    let gate = gate::Gate { chain: ChainId(view.client.info().genesis_hash.0), node, members_only };
    let folder = ChainFolder::of(config);
    let store =
        Store::open(&folder.store(), view).and_then(|store| store.listing_erasures_in(&folder.erased_ids()));
    let store = Arc::new(store.map_err(|error| error.to_string())?);
    let metrics = config.prometheus_registry().map(metrics::Metrics::register).transpose()?;
    let peers = peers::Peers { store: store.clone(), network, names: protocols.names(), own: node };
    let gatherer = Arc::new(gathering::Gatherer::new(peers.clone()));

    // The tasks are essential, since a node that has stopped erasing must not keep running.
    let tasks = task_manager.spawn_essential_handle();
    tasks.spawn("content-reconciler", Some("content"), reconciler::run(store.clone(), metrics));
    tasks.spawn("receipt-server", Some("content"), gatherer.clone().serve(protocols.questions()));
    tasks.spawn("content-server", Some("content"), protocols.serve(store, node));
    tasks.spawn("content-fetcher", Some("content"), peers.clone().fetch());
    Ok(ContentRpc::new(peers, gate, gatherer))
}

/// Runs a call to the store off the async threads.
async fn blocking<T: Send + 'static>(store: &Arc<Store>, call: impl FnOnce(&Store) -> T + Send + 'static) -> T {
    let store = store.clone();
    match tokio::task::spawn_blocking(move || call(&store)).await.map_err(|error| error.try_into_panic()) {
        Ok(value) => value,
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        // The node is shutting down.
        Err(Err(_)) => std::future::pending().await,
    }
}
