//! The chain's database, in which final means on disk.
//!
//! parity-db queues each commit for a thread that appends it to a log, and syncs that log only every 64 MiB. The SDK
//! shows a block as final as soon as the commit returns. So here a commit that finalizes a block, or records a vote,
//! returns only once it is synced: no client, peer or content store hears of either before it would outlive a power cut.

use crate::{types::Backend, watermark::Watermark};
use cdedit_runtime::BlockNumber;
use parity_db::{Db, Operation, Options};
use parking_lot::Mutex;
use sc_client_db::{DatabaseSettings, DatabaseSource};
use sc_service::Error;
use sp_core::H256;
use sp_database::{Change, ColumnId, Database, Transaction, error::DatabaseError};
use std::{
    collections::BTreeSet,
    ffi::OsString,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    sync::Arc,
    thread,
    time::Duration,
};

/// With the SDK's 4,096 the database takes a block of that depth for final. It then cannot leave that fork, and soon
/// prunes the state of the block that is final. Authors slow down instead, so that the unfinalized state stays small.
const CANONICALIZATION_DELAY: u64 = u64::MAX;

/// The stack of a thread that may finalize a block. The SDK discards an abandoned fork by recursion, with under 1 KiB
/// for each of its blocks, so the usual 2 MiB would not last. Only what is used takes memory.
pub const STACK_BYTES: usize = 64 << 20;

/// Where `sc-client-db` keeps the last finalized block: its height, big-endian, and its hash.
const FINALIZED: (ColumnId, &[u8]) = (0, b"final");
/// Where GRANDPA keeps its votes, before it sends them.
const VOTES: &[u8] = b"grandpa_completed_round";
/// Where it keeps each round that is over, behind the round's number. Nothing reads or deletes those, and they would be over
/// half of what an idle chain stores.
const PAST_ROUNDS: &[u8] = b"grandpa_concluded_rounds";

const POLL: Duration = Duration::from_micros(250);
const POLLS_BETWEEN_CHECKS: u32 = 4000;

/// Opens or creates the database, and locks it.
pub fn open(mut settings: DatabaseSettings, watermark: Arc<Watermark>) -> Result<Arc<Backend>, Error> {
    let path = settings.source.path().ok_or("the database has no folder")?;
    if !path.join("metadata").exists() {
        create(&settings)?;
    }
    let db = SyncedDb::open(path, watermark).map_err(|error| format!("cannot open {path:?}: {error}"))?;
    settings.source = DatabaseSource::Custom { db: Arc::new(db), require_create_flag: false };
    // Warp sync proofs need the blocks that changed the validators, however old.
    settings.pruning_filters = vec![Arc::new(sc_consensus_grandpa::GrandpaPruningFilter)];
    Ok(Arc::new(Backend::new(settings, CANONICALIZATION_DELAY)?))
}

/// Leaves this to the SDK, which alone knows its columns.
fn create(settings: &DatabaseSettings) -> sp_blockchain::Result<()> {
    let blank = DatabaseSettings {
        source: settings.source.clone(),
        state_pruning: settings.state_pruning.clone(),
        blocks_pruning: settings.blocks_pruning,
        trie_cache_maximum_size: None,
        pruning_filters: Vec::new(),
        metrics_registry: None,
    };
    Backend::new(blank, CANONICALIZATION_DELAY).map(drop)
}

type ColumnOperation = (u8, Operation<Vec<u8>, Vec<u8>>);

struct SyncedDb {
    db: Db,
    path: PathBuf,
    /// The columns that count references.
    counted: Vec<u8>,
    /// The files that the folder had when it was last synced.
    files: Mutex<BTreeSet<OsString>>,
    watermark: Arc<Watermark>,
}

impl SyncedDb {
    fn open(path: &Path, watermark: Arc<Watermark>) -> parity_db::Result<Self> {
        let columns = Options::load_metadata(path)?.ok_or(parity_db::Error::DatabaseNotFound)?.columns;
        let counted = (0..).zip(&columns).filter(|(_, column)| column.ref_counted).map(|(nth, _)| nth).collect();
        // Opening replays the logs, and syncs the tables.
        let db = Db::open(&Options { columns, ..Options::with_columns(path, 0) })?;
        let sync = |path: &Path| File::open(path)?.sync_all();
        // The database's folder lies two below the chain's.
        let synced = sync(&path.join("metadata")).and_then(|()| path.ancestors().take(3).try_for_each(sync));
        synced.map_err(parity_db::Error::Io)?;
        Ok(Self { db, path: path.into(), counted, files: Mutex::default(), watermark })
    }

    /// Returns once every commit so far is in a log file.
    ///
    /// parity-db has no call for that. But while a commit is queued, reads see the keys that it sets and not the
    /// references that it drops. So a key that one commit both sets and drops vanishes just when that commit is logged.
    fn drain_queue(&self) -> parity_db::Result<()> {
        let column =
            *self.counted.last().ok_or(parity_db::Error::Corruption("no column counts references".into()))?;
        let probe = rand::random::<[u8; 32]>().to_vec();
        let changes = [Operation::Set(probe.clone(), vec![0]), Operation::Dereference(probe.clone())];
        self.db.commit_changes(changes.map(|change| (column, change)))?;
        loop {
            for _ in 0..POLLS_BETWEEN_CHECKS {
                if self.db.get_size(column, &probe)?.is_none() {
                    return Ok(());
                }
                thread::sleep(POLL);
            }
            // This fails if the thread that writes the log has.
            self.db.commit_changes([])?;
        }
    }

    fn sync_logs(&self) -> io::Result<()> {
        let names = fs::read_dir(&self.path)?.map(|entry| Ok(entry?.file_name()));
        let names = names.collect::<io::Result<BTreeSet<_>>>()?;
        for name in names.iter().filter(|name| name.as_encoded_bytes().starts_with(b"log")) {
            match File::open(self.path.join(name)) {
                // parity-db empties or deletes a log once the tables that it went into are synced.
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Ok(log) if log.metadata()?.len() == 0 => {}
                log => log?.sync_data()?,
            }
        }
        let mut files = self.files.lock();
        if *files != names {
            File::open(&self.path)?.sync_all()?;
            *files = names;
        }
        Ok(())
    }

    fn operation(&self, change: Change<H256>) -> parity_db::Result<ColumnOperation> {
        let (column, operation) = match change {
            Change::Set(column, key, value) => return Ok((column as u8, Operation::Set(key, value))),
            Change::Remove(column, key) => return Ok((column as u8, Operation::Dereference(key))),
            Change::Store(column, hash, value) => (column as u8, Operation::Set(hash.0.into(), value)),
            Change::Reference(column, hash) => (column as u8, Operation::Reference(hash.0.into())),
            Change::Release(column, hash) => (column as u8, Operation::Dereference(hash.0.into())),
        };
        let refusal = || parity_db::Error::InvalidInput(format!("column {column} counts no references"));
        self.counted.contains(&column).then_some((column, operation)).ok_or_else(refusal)
    }
}

impl Database<H256> for SyncedDb {
    fn commit(&self, Transaction(mut changes): Transaction<H256>) -> Result<(), DatabaseError> {
        changes.retain(|change| !matches!(change, Change::Set(_, key, _) if key.starts_with(PAST_ROUNDS)));
        let finalized = changes.iter().rev().find_map(finalized_block);
        let has_vote = changes.iter().any(|change| matches!(change, Change::Set(_, key, _) if key == VOTES));
        let operations = changes.into_iter().map(|change| self.operation(change)).collect::<Result<Vec<_>, _>>();
        operations.and_then(|all| self.db.commit_changes(all)).map_err(|error| DatabaseError(error.into()))?;
        if finalized.is_some() || has_vote {
            critical(self.drain_queue());
            critical(self.sync_logs());
        }
        if let Some((height, hash)) = finalized {
            critical(self.watermark.raise(height, hash));
        }
        Ok(())
    }

    fn get(&self, column: ColumnId, key: &[u8]) -> Option<Vec<u8>> {
        critical(self.db.get(column as u8, key))
    }

    fn contains(&self, column: ColumnId, key: &[u8]) -> bool {
        self.value_size(column, key).is_some()
    }

    fn value_size(&self, column: ColumnId, key: &[u8]) -> Option<usize> {
        critical(self.db.get_size(column as u8, key)).map(|size| size as usize)
    }

    fn supports_ref_counting(&self) -> bool {
        true
    }

    /// A trie node is stored under its hash alone.
    fn sanitize_key(&self, key: &mut Vec<u8>) {
        key.drain(..key.len() - H256::len_bytes());
    }
}

fn finalized_block(change: &Change<H256>) -> Option<(BlockNumber, H256)> {
    let Change::Set(column, key, value) = change else { return None };
    let (height, hash) = value.split_first_chunk().filter(|_| (*column, &key[..]) == FINALIZED)?;
    Some((BlockNumber::from_be_bytes(*height), H256(hash.try_into().ok()?)))
}

/// Ends the node, as the SDK does. A commit cannot be taken back, and a sync that has failed cannot be repeated.
fn critical<T>(result: Result<T, impl std::fmt::Display>) -> T {
    result.unwrap_or_else(|error| panic!("Critical database error: {error}. Check the disk, and its free space"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::folder::ChainFolder;
    use cdedit_runtime::Header;
    use sc_client_api::{Backend as _, BlockImportOperation, NewBlockState};
    use sc_client_db::BlocksPruning;
    use sp_runtime::{
        StateVersion,
        traits::{BlakeTwo256, Hash, Header as _},
    };

    fn import(backend: &Backend, number: BlockNumber, parent: H256, fork: u8, state: NewBlockState) -> H256 {
        let root = BlakeTwo256::trie_root(Vec::new(), StateVersion::V1);
        let header = Header::new(number, H256::repeat_byte(fork), root, parent, Default::default());
        let mut operation = backend.begin_operation().unwrap();
        backend.begin_state_operation(&mut operation, parent).unwrap();
        operation.set_block_data(header.clone(), Some(Vec::new()), None, None, state, true).unwrap();
        backend.commit_operation(operation).unwrap();
        header.hash()
    }

    #[test]
    fn however_far_finality_lags_its_state_stays_and_another_fork_can_be_finalized() {
        let folder = tempfile::tempdir().unwrap();
        let open = || {
            let settings = DatabaseSettings {
                source: DatabaseSource::ParityDb { path: folder.path().join("paritydb/full") },
                state_pruning: None,
                blocks_pruning: BlocksPruning::KeepFinalized,
                trie_cache_maximum_size: None,
                pruning_filters: Vec::new(),
                metrics_registry: None,
            };
            open(settings, Watermark::open(ChainFolder(folder.path().into())).unwrap().into()).unwrap()
        };
        let backend = open();
        let genesis = import(&backend, 0, H256::zero(), 0, NewBlockState::Final);
        let finalized = import(&backend, 1, genesis, 0, NewBlockState::Final);
        (2..4500).fold(finalized, |parent, number| import(&backend, number, parent, 0, NewBlockState::Best));
        drop(backend);

        let backend = open();
        assert!(backend.have_state_at(finalized, 1));
        let leave_the_fork =
            move || backend.have_state_at(import(&backend, 2, finalized, 1, NewBlockState::Final), 2);
        assert!(thread::Builder::new().stack_size(STACK_BYTES).spawn(leave_the_fork).unwrap().join().unwrap());
    }
}
