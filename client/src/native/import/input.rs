//! A file to import, and the checks on its rows.

use super::batches::{Batch, Batcher};
use crate::{
    Error, ImportError, Result, Retention, Source,
    dates::{Date, DateError, DateOrder},
    error::AtPath,
    rows::{Assumptions, Notice, ReadError, ReadOptions, Row, read_rows},
    text::with_plain_spaces,
};
use cdedit_primitives::{
    ledger::Limits,
    policy::{Access, Identity, Policy, PolicyError},
};
use codec::Encode;
use std::{
    collections::HashMap,
    fmt::Display,
    fs::File,
    hash::{Hash, Hasher},
    io,
    path::{Path, PathBuf},
    str::FromStr,
    sync::Arc,
};
use tokio::sync::mpsc::{self, Receiver};

/// Where each row's policy, identity or readers come from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Rule<T> {
    /// All rows have this one.
    Fixed(T),
    /// Each row has its own in this column.
    Column(String),
}

impl<T> Rule<T> {
    fn column(rule: &Option<Self>) -> Option<&String> {
        if let Some(Self::Column(column)) = rule { Some(column) } else { None }
    }
}

/// How to import a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// How to read it.
    pub read: ReadOptions,
    /// Who may edit the records. With `None` they are immutable.
    pub policy: Option<Rule<Policy>>,
    /// The identity that editors must be within. An empty cell sets none.
    pub identity: Option<Rule<Identity>>,
    /// Who may read the records, beside their owner. With `None` they are public. An empty cell is refused.
    pub readers: Option<Rule<Policy>>,
    /// How long the records are kept. With `None` they never fall due.
    pub retention: Option<Retention>,
    /// The column with the date from which [`Retention::For`] counts. Without one it counts from each row's submission.
    pub retain_from: Option<String>,
    /// How to read such a date as 03/04/2027 in that column. Without it one is refused.
    pub date_order: Option<DateOrder>,
    /// Whether to publish the very time that is counted from that column. Otherwise it is rounded up.
    pub exact_dates: bool,
    /// Whether to take rows whose retention time has come. Otherwise they are refused.
    pub due_now: bool,
    /// On how many nodes each row must be before it counts as done.
    pub replicas: u32,
    /// A new file that says which row became which record, beside the one in the home.
    pub map: Option<PathBuf>,
    /// Whether to leave out the rows that other imports have stored. Otherwise a file with any is refused.
    pub new_only: bool,
    /// Whether to store every row anew, erased ones too. It overrides `new_only`.
    pub again: bool,
    /// Whether each row gets a chameleon hash of its own. Otherwise those with the same terms share that of a lot.
    pub separate: bool,
}

/// An open file, with how to import it.
pub struct Import {
    path: PathBuf,
    file: File,
    options: ImportOptions,
    limits: Limits,
    max_repeats: u8,
    pub(super) notify: fn(&Notice),
}

/// A row that the chain will take.
pub(super) struct Checked {
    pub position: usize,
    pub row: Row,
    pub terms: Arc<Terms>,
}

/// Who may edit and read a row, and how long it is kept.
pub(super) struct Terms {
    pub access: Option<Access>,
    pub readers: Option<Policy>,
    pub retention: Option<Retention>,
    /// All of them, encoded once for the many rows that are sorted by them.
    key: Vec<u8>,
}

impl Terms {
    fn new(access: Option<Access>, readers: Option<Policy>, retention: Option<Retention>) -> Self {
        let key = (&access, &readers, retention.map(|retention| retention.label())).encode();
        Self { access, readers, retention, key }
    }
}

impl PartialEq for Terms {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Eq for Terms {}

impl Hash for Terms {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.key.hash(hasher);
    }
}

/// How many terms are remembered. That is one for each day of twenty years.
const CACHED_TERMS: usize = 8192;

/// The terms that were worked out in one way, by the cells that they came from.
#[derive(Default)]
pub(super) struct TermsCache(HashMap<[Option<String>; 4], Arc<Terms>>);

/// Whether a no-break space in a policy or an identity stays, or becomes a plain one.
#[derive(Clone, Copy)]
pub(super) enum Spaces {
    AsWritten,
    Plain,
}

/// Why reading ended early.
enum Stop {
    Unreadable(ReadError),
    Refused(Error),
}

impl From<ReadError> for Stop {
    fn from(error: ReadError) -> Self {
        Self::Unreadable(error)
    }
}

impl Import {
    /// Opens a file. What can be read only once is first copied to a temporary file with no name.
    pub fn open(source: Source, options: ImportOptions) -> Result<Self> {
        let path = source.name().to_owned();
        let file = match source {
            Source::File(_) if path.is_file() => File::open(&path).at("read", &path)?,
            _ => {
                let mut copy = tempfile::tempfile().at("copy", &path)?;
                io::copy(&mut source.open()?, &mut copy).at("read", &path)?;
                copy
            }
        };
        // Until a chain says otherwise, any number of repeats may be allowed.
        let notify = |notice: &Notice| log::info!("{notice}");
        Ok(Self { path, file, options, limits: Limits::STANDARD, max_repeats: u8::MAX, notify })
    }

    /// Gives what is assumed of the file to `notify`, in place of the log.
    pub fn notifying(self, notify: fn(&Notice)) -> Self {
        Self { notify, ..self }
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn options(&self) -> &ImportOptions {
        &self.options
    }

    pub(super) fn is_mutable(&self) -> bool {
        self.options.policy.is_some()
    }

    pub(super) fn is_private(&self) -> bool {
        self.options.readers.is_some()
    }

    pub(super) fn set_limits(&mut self, limits: Limits, max_repeats: u8) {
        (self.limits, self.max_repeats) = (limits, max_repeats);
    }

    /// Reads the file again on a thread of its own, and yields the rows that are `wanted` in batches. A file
    /// that one call has room for makes no lot.
    pub(super) fn stream(self, fingerprints: Vec<u64>, wanted: Vec<bool>) -> Receiver<Result<Batch>> {
        let is_long = wanted.iter().filter(|is_wanted| **is_wanted).count() > self.limits.batch_edits as usize;
        let mut batcher = Batcher::new(self.limits, is_long && !self.options.separate);
        let (sender, receiver) = mpsc::channel(1);
        std::thread::spawn(move || {
            let changed = || {
                Error::damaged(
                    &self.path,
                    "the file changed while it was being imported. Restore it, and import it again",
                )
            };
            // If nobody listens any more, nobody sees the error that ends the reading.
            let send = |batches: Vec<Batch>| {
                batches.into_iter().try_for_each(|it| sender.blocking_send(Ok(it)).map_err(|_| changed()))
            };
            let mut expected = fingerprints.into_iter().zip(wanted);
            let read = self.read(|checked| match expected.next() {
                Some((same, _)) if same != fingerprint(&checked.row) => Err(changed()),
                Some((_, false)) => Ok(()),
                Some((_, true)) => send(batcher.push(checked)),
                None => Err(changed()),
            });
            let read =
                read.and_then(|_| expected.next().map_or_else(|| send(batcher.finish()), |_| Err(changed())));
            if let Err(error) = read {
                let _ = sender.blocking_send(Err(error));
            }
        });
        receiver
    }

    pub(super) fn read(&self, mut each: impl FnMut(Checked) -> Result<()>) -> Result<Assumptions> {
        let mut options = self.options.read.clone();
        options.max_row_bytes = self.limits.content_bytes as usize;
        let (mut positions, mut known) = (0.., TermsCache::default());
        let check = |row| {
            let terms =
                self.terms(&row, Spaces::Plain, self.options.exact_dates, &mut known).map_err(Stop::Refused)?;
            each(Checked { position: positions.next().unwrap_or_default(), row, terms }).map_err(Stop::Refused)
        };
        read_rows(&self.file, &options, check).map_err(|stop| match stop {
            Stop::Unreadable(cause) => Error::Import(ImportError::Rows { path: self.path.clone(), cause }),
            Stop::Refused(error) => error,
        })
    }

    /// A row's terms. Those of a row with the same cells in their columns are not worked out again.
    pub(super) fn terms(
        &self,
        row: &Row,
        spaces: Spaces,
        is_exact: bool,
        known: &mut TermsCache,
    ) -> Result<Arc<Terms>> {
        let ImportOptions { policy, identity, readers, retain_from, .. } = &self.options;
        let columns = [Rule::column(policy), Rule::column(identity), Rule::column(readers), retain_from.as_ref()];
        let cells = columns.map(|column| row.text(column?));
        if let Some(terms) = known.0.get(&cells) {
            return Ok(terms.clone());
        }
        let (access, readers) = (self.access(row, spaces)?, self.readers(row, spaces)?);
        let terms = Arc::new(Terms::new(access, readers, self.retention(row, is_exact)?));
        if known.0.len() == CACHED_TERMS {
            known.0.clear();
        }
        known.0.insert(cells, terms.clone());
        Ok(terms)
    }

    fn access(&self, row: &Row, spaces: Spaces) -> Result<Option<Access>> {
        let limits = &self.limits.policy;
        let Some(rule) = &self.options.policy else { return Ok(None) };
        let policy = self.policy(rule, row, spaces)?;
        let identity = match &self.options.identity {
            Some(Rule::Column(column)) if row.text(column).is_some_and(|cell| cell.trim().is_empty()) => None,
            Some(rule) => Some(self.apply(rule, row, spaces, |identity| identity.check(limits))?),
            None => None,
        };
        Ok(Some(Access { policy, identity }))
    }

    fn readers(&self, row: &Row, spaces: Spaces) -> Result<Option<Policy>> {
        self.options.readers.as_ref().map(|rule| self.policy(rule, row, spaces)).transpose()
    }

    /// The chain publishes it for good. Unless it `is_exact`, it does not tell the date in the row.
    fn retention(&self, row: &Row, is_exact: bool) -> Result<Option<Retention>> {
        let Some(column) = &self.options.retain_from else { return Ok(self.options.retention) };
        let Some(Retention::For(period)) = self.options.retention else { return Err(ImportError::NoPeriod.into()) };
        let plus = if is_exact { Date::plus } else { Date::plus_rounded_up };
        let end = |cell: &str| {
            Date::read(cell, self.options.date_order).and_then(|start| plus(start, period)).map_err(|error| {
                match error {
                    DateError::NotADate if cell.trim().parse::<f64>().is_ok() => {
                    format!("{error}. If this number is a spreadsheet's, format the column as dates and save it again")
                }
                _ => error.to_string(),
                }
            })
        };
        let is_ambiguous =
            |cell: &str| matches!(Date::read(cell, self.options.date_order), Err(DateError::Ambiguous { .. }));
        match self.cell(row, column, end) {
            Err(Error::Import(ImportError::BadCell { path, line, column, cause }))
                if row.text(&column).is_some_and(|cell| is_ambiguous(&cell)) =>
            {
                Err(ImportError::AmbiguousDate { path, line, column, cause }.into())
            }
            end => end.map(|end| Some(Retention::Until(end))),
        }
    }

    fn policy(&self, rule: &Rule<Policy>, row: &Row, spaces: Spaces) -> Result<Policy> {
        self.apply(rule, row, spaces, |policy| policy.check(&self.limits.policy, self.max_repeats))
    }

    fn apply<T>(
        &self,
        rule: &Rule<T>,
        row: &Row,
        spaces: Spaces,
        check: impl Fn(&T) -> Result<(), PolicyError>,
    ) -> Result<T>
    where
        T: Clone + Display + FromStr<Err = PolicyError>,
    {
        let checked = |written: T| -> Result<T, PolicyError> {
            let Spaces::Plain = spaces else { return Ok(written) };
            let value = with_plain_spaces(&written)?.unwrap_or(written);
            check(&value).map(|()| value)
        };
        let parse = |cell: &str| cell.parse::<T>().and_then(&checked);
        match rule {
            Rule::Fixed(value) => Ok(checked(value.clone())?),
            Rule::Column(column) => self.cell(row, column, |cell| parse(cell).map_err(|error| error.to_string())),
        }
    }

    fn cell<T>(&self, row: &Row, column: &str, parse: impl Fn(&str) -> Result<T, String>) -> Result<T> {
        let bad = |cause: String| {
            Error::Import(ImportError::BadCell {
                path: self.path.clone(),
                line: row.line,
                column: column.into(),
                cause,
            })
        };
        let cell =
            row.text(column).ok_or_else(|| bad("the row has no text there. Check the column's name".into()))?;
        parse(&cell).map_err(bad)
    }
}

pub(super) fn fingerprint(row: &Row) -> u64 {
    u64::from_le_bytes(sp_crypto_hashing::blake2_64(row.json.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::{super::secret::Secret, *};
    use crate::{Account, outbox::Intent};
    use cdedit_primitives::pch::ChainId;
    use codec::Encode;

    #[test]
    fn names_get_plain_spaces_and_the_digest_is_of_what_was_written() {
        let options = ImportOptions { policy: Some(Rule::Column("edited by".into())), ..Default::default() };
        let import = Import::open(Source::from("name,edited\u{a0}by\nMara,'head\u{a0}nurse'\n"), options).unwrap();
        let access = |policy: &str| Some(Access { policy: policy.parse().unwrap(), identity: None });
        let each = |checked: Checked| {
            assert_eq!(checked.row.json, "{\"name\":\"Mara\",\"edited by\":\"'head\u{a0}nurse'\"}");
            assert_eq!(checked.terms.access, access("'head nurse'"));
            Ok(())
        };
        import.read(each).unwrap();

        let written = "{\"name\":\"Mara\",\"edited\u{a0}by\":\"'head\u{a0}nurse'\"}";
        let digest = Intent::default().and(written.as_bytes()).and(&access("'head\u{a0}nurse'").encode());
        let secret = Secret::new(&Account::from_secret("//Bob").unwrap(), ChainId([1; 32]));
        assert_eq!(import.survey(Some(&secret)).unwrap().digest.encode(), digest.encode());
    }
}
