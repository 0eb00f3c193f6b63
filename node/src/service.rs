//! Puts a node together.

use crate::{
    authoring::Readiness,
    consensus::{Consensus, StartParams},
    content, database, dev_services, executor,
    finality::Finality,
    folder::ChainFolder,
    network::{
        self, AddressBook, Admission,
        greeting::{self, Greeter},
    },
    options::Options,
    rpc,
    types::{Backend, Client},
    watermark::Watermark,
    wiped,
};
use cdedit_runtime::{RuntimeApi, opaque::Block};
use sc_consensus::DefaultImportQueue;
use sc_network::{
    NetworkBackend,
    config::{FullNetworkConfiguration, NonReservedPeerMode, SetConfig},
};
use sc_service::{
    BuildNetworkParams, Configuration, Error, GenesisBlockBuilder, KeystoreContainer, SpawnTasksParams, TaskManager,
};
use sc_telemetry::{Telemetry, TelemetryWorker};
use sp_blockchain::HeaderBackend;
use sp_core::H256;
use std::sync::Arc;

/// A node's database, and what imports blocks into it.
pub struct Parts {
    pub client: Arc<Client>,
    pub backend: Arc<Backend>,
    pub import_queue: DefaultImportQueue<Block>,
    pub task_manager: TaskManager,
    keystore: KeystoreContainer,
    consensus: Consensus,
    telemetry: Option<Telemetry>,
    watermark: Arc<Watermark>,
}

impl Parts {
    pub fn open(config: &Configuration, options: &Options) -> Result<Self, Error> {
        let (worker, telemetry) = connect_telemetry(config)?.unzip();
        let telemetry_handle = telemetry.as_ref().map(Telemetry::handle);
        let watermark = Arc::new(Watermark::open(ChainFolder::of(config))?);
        let backend = database::open(config.db_config(), watermark.clone())?;
        let executor = executor::new(config, options.wasm_cache.as_deref());
        let storage = config.chain_spec.as_storage_builder();
        let genesis = GenesisBlockBuilder::new(storage, !config.no_genesis(), backend.clone(), executor.clone())?;
        let (client, backend, keystore, task_manager) =
            sc_service::new_full_parts_with_genesis_builder::<Block, RuntimeApi, _, _>(
                config,
                telemetry_handle.clone(),
                executor,
                backend,
                genesis,
                false,
            )?;
        if let Some(worker) = worker {
            task_manager.spawn_handle().spawn("telemetry", None, worker.run());
        }
        let client = Arc::new(client);
        let consensus = Consensus::new(config, client.clone(), backend.clone(), telemetry_handle)?;
        let import_queue = consensus.import_queue(&task_manager)?;
        Ok(Self { client, backend, import_queue, task_manager, keystore, consensus, telemetry, watermark })
    }
}

fn connect_telemetry(config: &Configuration) -> Result<Option<(TelemetryWorker, Telemetry)>, Error> {
    let Some(endpoints) = config.telemetry_endpoints.clone().filter(|endpoints| !endpoints.is_empty()) else {
        return Ok(None);
    };
    let worker = TelemetryWorker::new(16)?;
    let telemetry = worker.handle().new_telemetry(endpoints);
    Ok(Some((worker, telemetry)))
}

/// Boot nodes are of no use to such a node either.
fn can_have_no_peer(peers: &SetConfig) -> bool {
    peers.non_reserved_mode == NonReservedPeerMode::Deny && peers.reserved_nodes.is_empty()
}

/// Starts a full node. It runs until the result is dropped.
pub fn start<N: NetworkBackend<Block, H256>>(
    mut config: Configuration,
    options: &Options,
) -> Result<TaskManager, Error> {
    let Parts { client, backend, import_queue, mut task_manager, keystore, consensus, mut telemetry, watermark } =
        Parts::open(&config, options)?;
    watermark.check_at_start(&client, options.accept_rollback)?;
    let (folder, genesis) = (ChainFolder::of(&config), client.info().genesis_hash);
    let keystore = keystore.keystore();
    let registry = config.prometheus_registry();
    let validates = config.role.is_authority();
    let pool = Arc::new(
        sc_transaction_pool::Builder::new(task_manager.spawn_essential_handle(), client.clone(), validates.into())
            .with_options(config.transaction_pool.clone())
            .with_prometheus(registry)
            .build(),
    );

    let mut net_config = FullNetworkConfiguration::<Block, H256, N>::new(&config.network, registry.cloned());
    // The SDK would wait for three. The proof is checked from the genesis block, whoever sends it.
    net_config.network_config.min_peers_to_start_warp_sync = Some(1);
    let metrics = N::register_notification_metrics(registry);
    let votes = consensus.register(&mut net_config, metrics.clone());
    let protocols = content::Protocols::register(genesis, &mut net_config);
    let greetings = greeting::register(genesis, &mut net_config);
    let admission = Arc::new(Admission::new(&config, client.clone(), consensus.grandpa_round.clone())?);
    admission.configure(&mut net_config.network_config.default_peers_set);
    let (network, system_rpc_tx, tx_handler_controller, sync, _bitswap) =
        sc_service::build_network(BuildNetworkParams {
            config: &config,
            net_config: network::screened(net_config, admission.clone(), task_manager.spawn_handle()),
            client: client.clone(),
            transaction_pool: pool.clone(),
            spawn_handle: task_manager.spawn_handle(),
            spawn_essential_handle: task_manager.spawn_essential_handle(),
            import_queue,
            block_announce_validator_builder: None,
            warp_sync_config: Some(consensus.warp_sync()),
            block_relay: None,
            metrics,
            gap_sync_body_policy: None,
        })?;

    let own = network::node_id(&network.local_peer_id()).ok_or("the node key is not an Ed25519 key")?;
    wiped::note_user(&folder, own)?;
    let keys = validates.then(|| keystore.clone());
    let named = [&config.network.default_peers_set.reserved_nodes[..], &config.network.boot_nodes].concat();
    let is_sole_validator = validates && consensus.grandpa_round.votes().len() == 1;
    let is_new = client.info().best_number == 0 && !named.is_empty();
    let awaits_peer = is_sole_validator && is_new && !admission.is_development() && !config.force_authoring;
    if awaits_peer {
        log::info!("Before its first block, this node gives its peers a minute to show that the chain has begun");
    }
    let readiness = Arc::new(Readiness::new(client.clone(), sync.clone(), watermark.clone(), awaits_peer));
    let greeter = Greeter {
        genesis,
        own,
        network: network.clone(),
        sync: sync.clone(),
        admission: admission.clone(),
        keys: keys.clone(),
    };
    let (tasks, book) = (task_manager.spawn_essential_handle(), AddressBook::open(&folder)?);
    tasks.spawn_blocking("admission", Some("networking"), admission.clone().enforce(network.clone()));
    tasks.spawn_blocking("greeting-server", Some("networking"), greeter.clone().serve(greetings));
    tasks.spawn_blocking("greeter", Some("networking"), greeter.greet(folder, book, named));

    let slot = consensus.slot_duration;
    let view = content::View::new(client.clone(), sync.clone(), admission.clone(), watermark, keys, slot);
    if can_have_no_peer(&config.network.default_peers_set) && !is_sole_validator {
        log::warn!(
            "This node can have no peer, and will never sync: --reserved-only admits none but reserved nodes, not even \
             boot nodes, and there are none. Name some with --reserved-nodes, and this node among theirs"
        );
    }
    let finality =
        Finality::new(client.clone(), sync.clone(), consensus.grandpa_round.clone(), consensus.slot_duration);
    task_manager.spawn_handle().spawn_blocking("finality-watch", None, finality.clone().watch(registry)?);
    let members_only = options.members_only || !(options.public_content || admission.is_development());
    let content = content::start(&config, &task_manager, view, network.clone(), protocols, own, members_only)?;

    let runs_services = dev_services::wanted(&config) && !options.no_dev_services;
    let endpoints = rpc::Endpoints::take_over(&mut config)?;
    let rpc = sc_service::spawn_tasks(SpawnTasksParams {
        config,
        rpc_builder: rpc::builder(client.clone(), pool.clone(), content, finality),
        client,
        backend,
        task_manager: &mut task_manager,
        keystore: keystore.clone(),
        transaction_pool: pool.clone(),
        network: network.clone(),
        system_rpc_tx,
        tx_handler_controller,
        sync_service: sync.clone(),
        telemetry: telemetry.as_mut(),
        tracing_execute_block: None,
    })?;
    let server = endpoints.serve(&rpc.handle(), !options.serves_any_host)?;
    // Only now, since `spawn_tasks` is what puts a development account's keys in the keystore.
    consensus.start(StartParams {
        task_manager: &task_manager,
        keystore,
        pool,
        network,
        sync,
        votes,
        readiness,
        is_sole_validator,
    })?;
    if runs_services {
        dev_services::start(&task_manager, server.listen_addrs())?;
    }
    task_manager.keep_alive(server);
    Ok(task_manager)
}
