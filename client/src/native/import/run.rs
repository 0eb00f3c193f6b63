//! One run of an import: what is left to send, the refusals that come of that, and what the home is told.

use super::{
    Importer,
    comparison::Status,
    input::Import,
    journal::{self, Journal, Progress},
    map::{self, Map},
    row_log::RowLog,
    secret::{self, RowHash, Secret},
    survey::Survey,
};
use crate::{ImportError, Result, error::AtPath, files::NewFile};
use cdedit_primitives::ledger::{ContentId, RecordId};
use codec::Encode;
use std::{fs, path::PathBuf};

/// An import in which every row is final and stored, or left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The record of each row that was not left out, in the file's order.
    pub records: Vec<RecordId>,
    /// How many of them an earlier run had submitted.
    pub earlier: usize,
    /// How many rows were left out, since another import had stored them.
    pub left_out: usize,
    /// How many of those have been erased.
    pub erased: usize,
    /// The CSV file that says which row became which record.
    pub map: PathBuf,
}

/// An import that may go on, and has the account's turn.
pub(super) struct Run {
    pub statuses: Vec<Status>,
    pub notes: Notes,
    /// How many rows an earlier run has stored.
    earlier: usize,
    /// Whether the journal says already that all is stored.
    was_done: bool,
    own_map: PathBuf,
    wanted_map: Option<PathBuf>,
}

/// What must be on the disk before a row is sent.
pub(super) struct Notes {
    log: RowLog,
    journal: Journal,
    hashes: Vec<RowHash>,
}

impl Importer<'_> {
    /// Works out how each row stands. A refusal leaves every journal as it was.
    pub(super) async fn begin_run(&self, import: &Import, survey: &mut Survey, secret: &Secret) -> Result<Run> {
        let (options, file) = (import.options(), import.path());
        let (mut log, has_waited) = RowLog::lock(secret.rows_path(self.home)).await?;
        if has_waited {
            // The import before this one may have been interrupted.
            self.client.finish_outbox().await?;
        }
        let name = self.unkeyed_name(import, survey);
        self.migrate_import(&name, secret)?;
        self.migrate_imports().await?;

        let path = secret.journal_path(self.home, &name);
        let source = file.canonicalize().ok().map(|file| secret.source(&file));
        let superseded =
            source.as_ref().map_or(Ok(Vec::new()), |source| journal::others_under_way(&path, source))?;
        if !superseded.is_empty() && !options.again && !options.new_only {
            return Err(ImportError::Changed(file.into()).into());
        }
        let (past, is_resumed) = match Progress::read(&path)? {
            // `--again` resumes only what `--again` has begun.
            Some(past) if !options.again || past.run > 0 && !past.is_done => (past, true),
            past => {
                let run = past.map_or(0, |past| past.run).saturating_add(options.again.into());
                (Progress { run, ..Progress::default() }, false)
            }
        };
        let hashes = std::mem::take(&mut survey.hashes);
        let mut statuses = self.own_statuses(&past.attempts, hashes.len()).await?;
        log_attempts(&mut log, &past.attempts, &hashes)?;

        let stores_all = options.again || past.run > 0 && !past.is_done && !options.new_only;
        if !stores_all && statuses.contains(&Status::New) {
            let unread =
                if log.has_earlier_records() { 0 } else { self.log_earlier_records(&mut log, secret).await? };
            self.mark_known(&log, &hashes, &mut statuses).await?;
            if !options.new_only {
                refuse_known(import, &statuses, if past.is_under_way() { 0 } else { unread })?;
            }
        }
        // An import that was begun must come to its end, though its time has passed meanwhile.
        let is_due_meant = options.due_now || self.client.overrides.due_now || past.is_under_way();
        survey.check_due(import, |row| statuses[row] == Status::New, is_due_meant)?;
        let has_new = statuses.contains(&Status::New);
        if has_new {
            let overview = self.chain.latest().await?.overview().await?;
            if !import.is_mutable() {
                self.client.overrides.check_removable(&overview)?;
            }
            let editors = Vec::from_iter(survey.access.iter().map(|(access, _)| access));
            let readers = Vec::from_iter(survey.readers.iter().map(|(readers, _)| readers));
            self.client.check_somebody_fits(&overview, editors, readers).await?;
        }
        if let Some(map) = options.map.as_ref().filter(|_| has_new) {
            NewFile::create(map)?;
        }

        superseded.iter().try_for_each(|other| fs::remove_file(other).at("remove", other))?;
        let journal =
            if is_resumed { Journal::resume(&path)? } else { Journal::start(&path, source.as_deref(), past.run)? };
        Ok(Run {
            earlier: statuses.iter().filter_map(|status| status.record()).count(),
            statuses,
            notes: Notes { log, journal, hashes },
            was_done: past.is_done && !has_new,
            own_map: map::in_home(&path, past.run),
            wanted_map: options.map.clone(),
        })
    }

    /// Stands for these rows with these options. Every release makes it alike, so each resumes an earlier one's work.
    fn unkeyed_name(&self, import: &Import, survey: &Survey) -> String {
        let key = survey.digest.and(&self.chain.id().0).and(&self.id().0);
        hex::encode(secret::half(if import.is_private() {
            self.client.secret_intent().and(&key.encode())
        } else {
            key
        }))
    }
}

/// Adds what an earlier release has sent of this file. That has its erased rows too, which the ledger has not.
fn log_attempts(log: &mut RowLog, attempts: &[(usize, ContentId)], hashes: &[RowHash]) -> Result<()> {
    // A set of the entries themselves would take 100 MB for a million rows.
    let mut by_id = Vec::from_iter(attempts.iter().filter(|(row, _)| *row < hashes.len()).map(|it| (it, false)));
    by_id.sort_unstable_by_key(|((_, id), _)| id);
    if !by_id.is_empty() {
        log.read_entries(|(_, logged)| {
            let place = by_id.binary_search_by_key(&&logged, |((_, id), _)| id);
            place.into_iter().for_each(|nth| by_id[nth].1 = true);
        })?;
    }
    log.append(by_id.into_iter().filter(|(_, is_logged)| !is_logged).map(|((row, id), _)| (hashes[*row], *id)))
}

/// `unread` is how many imported rows the file could not be compared with.
fn refuse_known(import: &Import, statuses: &[Status], unread: usize) -> Result<(), ImportError> {
    let [new, known, erased] = [Status::New, Status::Known, Status::Erased].map(|status| status.count_in(statuses));
    let (path, rows) = (import.path().into(), statuses.len());
    match (known + erased, unread) {
        (0, 0) => Ok(()),
        (0, _) => Err(ImportError::Unreadable { path, records: unread }),
        _ => Err(ImportError::StoredBefore { path, rows, stored: rows - new, erased }),
    }
}

impl Notes {
    /// Notes that the rows at these positions are about to be sent under these ids.
    pub fn add(&mut self, rows: &[usize], ids: &[ContentId]) -> Result<()> {
        self.log.append(rows.iter().zip(ids).map(|(row, id)| (self.hashes[*row], *id)))?;
        self.journal.append(rows.iter().copied().zip(ids.iter().copied()))
    }
}

impl Run {
    /// Writes the maps, once no row is new.
    pub fn finish(self, lines: &[u64]) -> Result<Imported> {
        let map = Map::new(lines, &self.statuses);
        map.save_in_home(&self.own_map)?;
        self.wanted_map.iter().try_for_each(|path| map.save_as(path))?;
        if !self.was_done {
            self.notes.journal.finish()?;
        }
        let records: Vec<RecordId> = self.statuses.iter().filter_map(|status| status.record()).collect();
        Ok(Imported {
            left_out: self.statuses.len() - records.len(),
            erased: Status::Erased.count_in(&self.statuses),
            records,
            earlier: self.earlier,
            map: self.wanted_map.unwrap_or(self.own_map),
        })
    }
}
