//! Notices when finality stalls and who is silent, and tells the log, the metrics and the RPC.

use crate::{
    authoring,
    consensus::{GrandpaRound, slot_of},
    types::{Client, SyncService},
};
use cdedit_client::chain::Stall;
use cdedit_runtime::{AccountId, BlockNumber};
use codec::Decode;
use jsonrpsee::{core::RpcResult, proc_macros::rpc};
use parking_lot::Mutex;
use sc_client_api::{StorageKey, StorageProvider};
use sc_consensus_aura::SlotDuration;
use sp_api::ProvideRuntimeApi;
use sp_blockchain::HeaderBackend;
use sp_consensus::SyncOracle;
use sp_consensus_aura::Slot;
use sp_consensus_grandpa::{AuthorityId, GrandpaApi};
use sp_core::H256;
use sp_io::hashing::twox_128;
use sp_timestamp::Timestamp;
use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
    time::{Duration, Instant},
};
use substrate_prometheus_endpoint::{Gauge, PrometheusError, Registry, U64, register};

const POLL: Duration = Duration::from_secs(1);
/// How often the log is told again.
const REMINDER: Duration = Duration::from_secs(60);
/// After how many missed turns to make a block a validator counts as silent, whatever its last vote.
const MISSED_TURNS: u64 = 3;

#[rpc(server, namespace = "cdedit")]
pub trait FinalityApi {
    /// Since when finality has stalled and who is silent, if it has.
    #[method(name = "finalityStall", blocking)]
    fn finality_stall(&self) -> RpcResult<Option<Stall>>;
}

#[derive(Clone)]
pub struct Finality {
    client: Arc<Client>,
    sync: Arc<SyncService>,
    grandpa_round: GrandpaRound,
    slot_duration: SlotDuration,
    /// The finalized height, and since when this process has had it.
    last_final: Arc<Mutex<(BlockNumber, Instant)>>,
}

impl FinalityApiServer for Finality {
    fn finality_stall(&self) -> RpcResult<Option<Stall>> {
        Ok(self.stall())
    }
}

impl Finality {
    pub fn new(
        client: Arc<Client>,
        sync: Arc<SyncService>,
        grandpa_round: GrandpaRound,
        slot_duration: SlotDuration,
    ) -> Self {
        let last_final = Arc::new(Mutex::new((client.info().finalized_number, Instant::now())));
        Self { client, sync, grandpa_round, slot_duration, last_final }
    }

    /// The task that reports stalls.
    pub fn watch(self, registry: Option<&Registry>) -> Result<impl Future<Output = ()> + use<>, PrometheusError> {
        let gauge = |name, help| {
            let gauge = Gauge::<U64>::new(name, help)?;
            registry.map_or(Ok(gauge.clone()), |registry| register(gauge, registry))
        };
        let seconds = gauge("cdedit_finality_stalled_seconds", "How long finality has stalled, or 0")?;
        let silent = gauge("cdedit_finality_silent_validators", "Validators that are silent while it has")?;
        Ok(async move {
            let mut told = None::<Instant>;
            loop {
                let stall = self.stall();
                seconds.set(stall.as_ref().map_or(0, |stall| stall.seconds));
                silent.set(stall.as_ref().map_or(0, |stall| stall.silent.len() as u64));
                match stall {
                    Some(stall) if told.is_none_or(|at| at.elapsed() > REMINDER) => {
                        log::warn!("{stall}");
                        told = Some(Instant::now());
                    }
                    None if told.take().is_some() => log::info!("Finality has resumed."),
                    _ => {}
                }
                tokio::time::sleep(POLL).await;
            }
        })
    }

    fn stall(&self) -> Option<Stall> {
        let info = self.client.info();
        let still = {
            let mut last = self.last_final.lock();
            if last.0 < info.finalized_number || self.sync.is_major_syncing() {
                *last = (info.finalized_number, Instant::now());
            }
            Some(last.1.elapsed()).filter(|still| *still >= Stall::AFTER)?
        };
        let now = Timestamp::current().as_duration();
        let header = self.client.header(info.finalized_hash).ok().flatten().filter(|header| header.number > 0);
        let made = header.and_then(|header| slot_of(&header)?.timestamp(self.slot_duration));
        let since = made.map_or(now.saturating_sub(still), |made| made.as_duration());

        // A forced change takes effect before its block is final.
        let accounts: HashMap<_, _> =
            [info.best_hash, info.finalized_hash].into_iter().flat_map(|at| self.voters_at(at)).collect();
        let absent = self.missing_their_turns(info.best_hash, info.best_number - info.finalized_number);
        let mut stall = Stall::default();
        for (key, has_voted) in self.grandpa_round.votes() {
            let Some(account) = accounts.get(&key) else { continue };
            let id = <[u8; 32]>::from(account.clone()).into();
            stall.validators.push(id);
            stall.silent.extend((!has_voted || absent.contains(account)).then_some(id));
        }
        (stall.finalized, stall.best) = (info.finalized_number, info.best_number);
        (stall.since, stall.seconds) = (since.as_millis() as u64, now.saturating_sub(since).as_secs());
        stall.peers = self.sync.num_connected_peers() as u32;
        Some(stall)
    }

    /// The session's validators, in the order of Aura's turns and of GRANDPA's keys.
    fn validators_at(&self, at: H256) -> Vec<AccountId> {
        let key = StorageKey([twox_128(b"Session"), twox_128(b"Validators")].concat());
        let value = self.client.storage(at, &key).ok().flatten();
        value.and_then(|value| Decode::decode(&mut &value.0[..]).ok()).unwrap_or_default()
    }

    fn voters_at(&self, at: H256) -> impl Iterator<Item = (AuthorityId, AccountId)> {
        let keys = self.client.runtime_api().grandpa_authorities(at).unwrap_or_default();
        keys.into_iter().map(|(key, _)| key).zip(self.validators_at(at))
    }

    /// The validators that have lately made no block, while others have.
    fn missing_their_turns(&self, best: H256, lag: BlockNumber) -> HashSet<AccountId> {
        let validators = self.validators_at(best);
        let count = validators.len().max(1) as u64;
        let round = count * (1 + authoring::pause(lag, count));
        let earliest =
            Slot::from_timestamp(Timestamp::current(), self.slot_duration).saturating_sub(MISSED_TURNS * round);
        let header = |hash| self.client.header(hash).ok().flatten();
        let slots = std::iter::successors(header(best), |block| header(block.parent_hash));
        let turns: HashSet<_> = slots
            .map_while(|block| slot_of(&block).filter(|slot| *slot >= earliest))
            .map(|slot| *slot % count)
            .collect();
        let has_missed = |(turn, _): &(u64, AccountId)| !turns.is_empty() && !turns.contains(turn);
        (0..).zip(validators).filter(has_missed).map(|(_, account)| account).collect()
    }
}
