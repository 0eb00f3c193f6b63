//! Aura authors the blocks, and GRANDPA finalizes them.

use crate::{
    authoring::{AboveWatermark, Backoff, Readiness},
    proposer::EarlyDeadline,
    types::{Backend, Client, Network, Pool, SyncService},
};
use cdedit_runtime::{BlockNumber, Header, opaque::Block};
use sc_consensus::{DefaultImportQueue, LongestChain};
use sc_consensus_aura::{ImportQueueParams, SlotDuration, SlotProportion, StartAuraParams, find_pre_digest};
use sc_consensus_grandpa::{
    GrandpaBlockImport, GrandpaParams, LinkHalf, SharedAuthoritySet, SharedVoterState, warp_proof,
};
use sc_network::{
    NetworkBackend, NotificationMetrics, NotificationService, ProtocolName, config::FullNetworkConfiguration,
};
use sc_service::{Configuration, Error, Role, TaskManager, WarpSyncConfig};
use sc_telemetry::TelemetryHandle;
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_blockchain::HeaderBackend;
use sp_consensus_aura::{
    Slot,
    inherents::InherentDataProvider as SlotProvider,
    sr25519::{AuthorityPair, AuthoritySignature},
};
use sp_consensus_grandpa::AuthorityId;
use sp_core::H256;
use sp_keystore::KeystorePtr;
use sp_timestamp::InherentDataProvider as TimeProvider;
use std::{sync::Arc, time::Duration};
use substrate_prometheus_endpoint::Registry;

/// A syncing node can finalize at least this often, in blocks. Until then it holds their state in memory.
const JUSTIFICATION_PERIOD: u32 = 32;

/// Every command waits for finality, and every erasure too. With this interval, and no voting rule
/// that holds votes back, a block is final about one slot after it is made.
const GOSSIP_INTERVAL: Duration = Duration::from_millis(100);

/// The runtime limits a block's length. The SDK's proposer has a lower limit of its own, under which a call that the
/// runtime allows would wait in the pool for ever. This one only keeps a block within a network message.
const BLOCK_BYTES: usize = sc_network::MAX_RESPONSE_SIZE as usize / 2;

type SelectChain = LongestChain<Backend, Block>;

/// Both engines, between opening the database and starting the network.
pub struct Consensus {
    client: Arc<Client>,
    backend: Arc<Backend>,
    block_import: GrandpaBlockImport<Backend, Block, Client, SelectChain>,
    link: LinkHalf<Block, Client, SelectChain>,
    telemetry: Option<TelemetryHandle>,
    pub slot_duration: SlotDuration,
    pub grandpa_round: GrandpaRound,
    settings: Settings,
}

/// GRANDPA's voters, and their votes in the present round.
#[derive(Clone)]
pub struct GrandpaRound {
    voters: SharedAuthoritySet<H256, BlockNumber>,
    state: SharedVoterState,
}

impl GrandpaRound {
    /// Each voter, and whether it has cast the vote that the round waits for.
    pub fn votes(&self) -> Vec<(AuthorityId, bool)> {
        let cast = self.state.voter_state().map(|state| match state.best_round.1 {
            round if round.prevote_current_weight.0 < round.threshold_weight.get() => round.prevote_ids,
            round => round.precommit_ids,
        });
        let has_voted = |key: &AuthorityId| cast.as_ref().is_none_or(|cast| cast.contains(key));
        self.voters.current_authorities().iter().map(|(key, _)| (key.clone(), has_voted(key))).collect()
    }
}

/// What the engines need of the node's configuration, which is given away before they start.
struct Settings {
    role: Role,
    name: String,
    force_authoring: bool,
    disable_grandpa: bool,
    protocol_name: ProtocolName,
    registry: Option<Registry>,
}

/// The parts of a running node that the engines use.
pub struct StartParams<'a> {
    pub task_manager: &'a TaskManager,
    pub keystore: KeystorePtr,
    pub pool: Arc<Pool>,
    pub network: Network,
    pub sync: Arc<SyncService>,
    /// What [`Consensus::register`] returned.
    pub votes: Box<dyn NotificationService>,
    pub readiness: Arc<Readiness>,
    pub is_sole_validator: bool,
}

impl Consensus {
    pub fn new(
        config: &Configuration,
        client: Arc<Client>,
        backend: Arc<Backend>,
        telemetry: Option<TelemetryHandle>,
    ) -> Result<Self, Error> {
        let (block_import, link) = sc_consensus_grandpa::block_import(
            client.clone(),
            JUSTIFICATION_PERIOD,
            &client,
            LongestChain::new(backend.clone()),
            telemetry.clone(),
        )?;
        let slot_duration = sc_consensus_aura::slot_duration(&*client)?;
        let settings = Settings {
            role: config.role,
            name: config.network.node_name.clone(),
            force_authoring: config.force_authoring,
            disable_grandpa: config.disable_grandpa,
            protocol_name: sc_consensus_grandpa::protocol_standard_name(
                &client.info().genesis_hash,
                &config.chain_spec,
            ),
            registry: config.prometheus_registry().cloned(),
        };
        let grandpa_round =
            GrandpaRound { voters: link.shared_authority_set().clone(), state: SharedVoterState::empty() };
        Ok(Self { client, backend, block_import, link, telemetry, slot_duration, grandpa_round, settings })
    }

    /// The queue that checks and imports other nodes' blocks.
    pub fn import_queue(&self, tasks: &TaskManager) -> Result<DefaultImportQueue<Block>, Error> {
        let slot_duration = self.slot_duration;
        Ok(sc_consensus_aura::import_queue::<AuthorityPair, _, _, _, _, _>(ImportQueueParams {
            block_import: self.block_import.clone(),
            justification_import: Some(Box::new(self.block_import.clone())),
            client: self.client.clone(),
            create_inherent_data_providers: move |_, ()| async move { Ok(clock(slot_duration)) },
            spawner: &tasks.spawn_essential_handle(),
            registry: self.settings.registry.as_ref(),
            check_for_equivocation: Default::default(),
            telemetry: self.telemetry.clone(),
            compatibility_mode: Default::default(),
        })?)
    }

    /// Adds GRANDPA's gossip to the network, and returns its end of that protocol.
    pub fn register<N: NetworkBackend<Block, H256>>(
        &self,
        network: &mut FullNetworkConfiguration<Block, H256, N>,
        metrics: NotificationMetrics,
    ) -> Box<dyn NotificationService> {
        let (protocol, votes) = sc_consensus_grandpa::grandpa_peers_set_config::<Block, N>(
            self.settings.protocol_name.clone(),
            metrics,
            network.peer_store_handle(),
        );
        network.add_notification_protocol(protocol);
        votes
    }

    /// Lets this node warp sync, and serve the proofs for others to.
    pub fn warp_sync(&self) -> WarpSyncConfig<Block> {
        let authorities = self.link.shared_authority_set().clone();
        let provider = warp_proof::NetworkProvider::new(self.backend.clone(), authorities, Vec::new());
        WarpSyncConfig::WithProvider(Arc::new(provider))
    }

    /// Starts authoring, on a validator, and finalizing. The keystore must have its keys by now: a
    /// voter that begins a round without them sits it out, and may be the one that it waits for.
    pub fn start(self, node: StartParams) -> Result<(), Error> {
        if self.settings.role.is_authority() {
            self.start_aura(&node)?;
        }
        if !self.settings.disable_grandpa {
            return self.start_grandpa(node);
        }
        // litep2p makes no connection once one of its protocols has lost its listener.
        let mut votes = node.votes;
        let ignore = async move { while votes.next_event().await.is_some() {} };
        node.task_manager.spawn_handle().spawn("ignored-votes", None, ignore);
        Ok(())
    }

    fn start_aura(&self, node: &StartParams) -> Result<(), Error> {
        let slot_duration = self.slot_duration;
        let mut proposer_factory = sc_basic_authorship::ProposerFactory::new(
            node.task_manager.spawn_handle(),
            self.client.clone(),
            node.pool.clone(),
            self.settings.registry.as_ref(),
            self.telemetry.clone(),
        );
        proposer_factory.set_default_block_size_limit(BLOCK_BYTES);
        let backoff =
            Backoff { client: self.client.clone(), pool: node.pool.clone(), readiness: node.readiness.clone() };
        let aura = sc_consensus_aura::start_aura::<AuthorityPair, _, _, _, _, _, _, _, _, _, _>(StartAuraParams {
            slot_duration,
            client: self.client.clone(),
            select_chain: LongestChain::new(self.backend.clone()),
            block_import: self.block_import.clone(),
            proposer_factory: EarlyDeadline(proposer_factory),
            sync_oracle: node.sync.clone(),
            justification_sync_link: node.sync.clone(),
            create_inherent_data_providers: move |_, ()| async move { Ok(clock(slot_duration)) },
            force_authoring: self.settings.force_authoring,
            backoff_authoring_blocks: Some(backoff),
            keystore: node.keystore.clone(),
            block_proposal_slot_portion: SlotProportion::new(2.0 / 3.0),
            max_block_proposal_slot_portion: None,
            telemetry: self.telemetry.clone(),
            compatibility_mode: Default::default(),
        })?;
        node.task_manager.spawn_essential_handle().spawn_blocking("aura", Some("block-authoring"), aura);
        Ok(())
    }

    /// A node without keys runs the voter too, and only follows the votes.
    fn start_grandpa(self, node: StartParams) -> Result<(), Error> {
        let config = sc_consensus_grandpa::Config {
            gossip_duration: GOSSIP_INTERVAL,
            justification_generation_period: JUSTIFICATION_PERIOD,
            observer_enabled: false,
            local_role: self.settings.role,
            name: Some(self.settings.name),
            keystore: self.settings.role.is_authority().then_some(node.keystore),
            telemetry: self.telemetry.clone(),
            protocol_name: self.settings.protocol_name,
        };
        let voter = sc_consensus_grandpa::run_grandpa_voter(GrandpaParams {
            config,
            link: self.link,
            network: node.network,
            sync: node.sync,
            notification_service: node.votes,
            voting_rule: AboveWatermark(node.readiness.watermark.clone()),
            prometheus_registry: self.settings.registry,
            shared_voter_state: self.grandpa_round.state,
            telemetry: self.telemetry,
            offchain_tx_pool_factory: OffchainTransactionPoolFactory::new(node.pool),
        })?;
        // A sole voter completes rounds by itself. With its database lost, it would count them from 1 again, and come to
        // contradict the votes of its former self that its peers still pass on. Once it has synced, they tell it the round.
        let readiness = node.is_sole_validator.then_some(node.readiness);
        let voter = async move {
            if let Some(readiness) = readiness {
                readiness.reached().await;
            }
            voter.await;
        };
        node.task_manager.spawn_essential_handle().spawn_blocking("grandpa-voter", None, voter);
        Ok(())
    }
}

/// The slot in which a block was made.
pub fn slot_of(header: &Header) -> Option<Slot> {
    find_pre_digest::<Block, AuthoritySignature>(header).ok()
}

/// The current slot and time, as a block's inherents.
fn clock(slot_duration: SlotDuration) -> (SlotProvider, TimeProvider) {
    let time = TimeProvider::from_system_time();
    (SlotProvider::from_timestamp_and_slot_duration(*time, slot_duration), time)
}
