//! Which labels a new content gets.

use super::{Reader, Storing};
use crate::{AccountId, Error, InputError, Result, Source, chain::View, task::Instant};
use cdedit_primitives::ledger::{Record, RecordId};
use cdedit_search::{
    Document, Query,
    labels::{Labels, is_known_file},
};
use zeroize::Zeroizing;

/// What a correction has for bytes.
#[derive(Clone)]
pub(super) enum Correction {
    New(Source),
    /// Those that the record has: only its labels change.
    Same,
}

impl Storing {
    /// The content of a new record: the user's bytes with their labels, of at most `limit` bytes.
    pub(super) fn content(&self, source: Source, limit: u32) -> Result<Vec<u8>> {
        self.content_with(Labels::default(), source, limit)
    }

    /// `labels` are kept as far as no others are given.
    fn content_with(&self, mut labels: Labels, source: Source, limit: u32) -> Result<Vec<u8>> {
        if !self.about.is_empty() {
            // A label that no search could be for would only clear a scan for everybody.
            Query::new(&self.about).map_err(InputError::About)?;
            labels.about = Vec::from_iter(self.about.iter().map(|text| text.trim().into()));
        }
        let name = source.name().to_owned();
        let is_file =
            matches!(&source, Source::Named(..)) || matches!(&source, Source::File(path) if path.is_file());
        let bytes = Zeroizing::new(source.read(limit)?);
        // A program's own data stays plain, for those who read it from the node.
        if is_file && !self.unlabelled && (!labels.is_empty() || is_known_file(&bytes)) {
            labels.file_name = name.file_name().map(|name| name.to_string_lossy().into());
        }
        let fitting =
            |labels: Labels| Some(labels.attach(&bytes)).filter(|content| content.len() <= limit as usize);
        fitting(labels.clone()).or_else(|| fitting(Labels { file_name: None, ..labels })).ok_or_else(|| {
            Error::Input(InputError::ContentTooLarge { name: format!("{} with its labels", name.display()), limit })
        })
    }
}

impl Reader {
    /// The content that corrects a record as `view` has it, which was taken at `seen`.
    pub(super) async fn corrected(
        &self,
        (view, seen): (&View, Instant),
        (id, record): (RecordId, &Record<AccountId>),
        correction: Correction,
        storing: &Storing,
        limit: u32,
    ) -> Result<Vec<u8>> {
        let current = async || self.read_in(view, id, record, seen).await;
        let kept = |labels| if storing.unlabelled { Labels::default() } else { labels };
        let source = match correction {
            Correction::Same => {
                let (labels, bytes) = current().await?;
                return storing.content_with(kept(labels), bytes.into(), limit);
            }
            Correction::New(source) if storing.unlabelled || record.state.content().is_none() => {
                return storing.content(source, limit);
            }
            Correction::New(source) => source,
        };
        match current().await {
            Ok((labels, _)) => storing.content_with(labels, source, limit),
            Err(outage) if outage.is_outage() => Err(outage),
            // An editor need not be a reader.
            Err(_) => {
                let content = storing.content(source, limit)?;
                if Document::read(&content).obstacle().is_some() {
                    log::warn!(
                        "The labels of record {id} cannot be read, and are not kept. A search will name it as unsearched \
                         until a correction says whom it is about."
                    );
                }
                Ok(content)
            }
        }
    }
}
