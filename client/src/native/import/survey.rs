//! The first reading of a file, which checks all of it before anything is sent.

use super::{
    input::{Checked, Import, Rule, Spaces, Terms, TermsCache, fingerprint},
    secret::{RowHash, Secret},
};
use crate::{
    ImportError, Result,
    dates::Date,
    outbox::Intent,
    rows::{Assumptions, Notice, Row},
    text::printable,
};
use cdedit_primitives::policy::{Access, Policy};
use codec::Encode;
use std::collections::BTreeMap;

/// What the first reading learns of a file.
#[derive(Default)]
pub(super) struct Survey {
    /// Each row's line.
    pub lines: Vec<u64>,
    /// A short hash of each row, by which the second reading notices a change.
    pub fingerprints: Vec<u64>,
    /// Each row's keyed hash.
    pub hashes: Vec<RowHash>,
    /// A hash of all rows with their options.
    pub digest: Intent,
    /// Every policy of the file, with its identity.
    pub access: Distinct<Access>,
    /// Every policy of readers.
    pub readers: Distinct<Policy>,
    /// The positions of the rows whose retention time has come.
    due: Vec<usize>,
}

/// Values that differ, each with the first line that has it.
pub(super) struct Distinct<T>(BTreeMap<Vec<u8>, (T, u64)>);

/// What the file's owner is told of its rows.
#[derive(Default)]
struct Remarks {
    /// A sample by which to check the encoding.
    accented: Option<String>,
    /// The first retention time, with its line.
    earliest: Option<(Date, u64)>,
    /// The first line in whose names a space was changed.
    respaced: Option<u64>,
}

impl<T> Default for Distinct<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: Encode + Clone> Distinct<T> {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &(T, u64)> {
        self.0.values()
    }

    fn add(&mut self, value: Option<&T>, line: u64) {
        if let Some(value) = value {
            self.0.entry(value.encode()).or_insert_with(|| (value.clone(), line));
        }
    }
}

impl Import {
    /// Checks the whole file under the standard limits, and only then passes each row to `each`.
    pub fn preview(&self, mut each: impl FnMut(Row) -> Result<()>) -> Result<usize> {
        let survey = self.survey(None)?;
        survey.check_due(self, |_| true, self.options().due_now)?;
        self.read(|checked| each(checked.row)).map(|_| survey.lines.len())
    }

    /// Without a secret it makes no hashes.
    pub(super) fn survey(&self, secret: Option<&Secret>) -> Result<Survey> {
        let (mut survey, mut remarks) = (Survey::default(), Remarks::default());
        let mut known = TermsCache::default();
        let assumed = self.read(|Checked { position, row, terms }| {
            let Terms { access, readers, retention, .. } = &*terms;
            if let Some(retention) = retention {
                let due = (retention.last_date()?, row.line);
                remarks.earliest = remarks.earliest.filter(|earlier| *earlier <= due).or(Some(due));
                survey.due.extend((due.0 <= Date::now()).then_some(position));
            }
            if remarks.accented.is_none() {
                remarks.accented = self.accented_sample(&row);
            }
            survey.lines.push(row.line);
            let written = self.terms(&row, Spaces::AsWritten, true, &mut known)?;
            if let Some(secret) = secret {
                survey.add_hashes(&row, secret, &written);
            }
            let is_respaced = written.access != *access || written.readers != *readers;
            remarks.respaced = remarks.respaced.or(is_respaced.then_some(row.line));
            survey.access.add(access.as_ref(), row.line);
            survey.readers.add(readers.as_ref(), row.line);
            Ok(())
        })?;
        remarks.tell(&assumed, self.notify);
        self.tell_what_is_published(&survey);
        if survey.lines.is_empty() { Err(ImportError::NoRows(self.path().into()).into()) } else { Ok(survey) }
    }

    fn accented_sample(&self, row: &Row) -> Option<String> {
        let word = row.json.split(['"', ' ']).find(|word| !word.is_ascii())?;
        Some(match self.is_private() {
            true => format!("Check the accents on line {}.", row.line),
            false => format!("Line {} has {:.40}.", row.line, printable(word)),
        })
    }

    fn tell_what_is_published(&self, survey: &Survey) {
        let options = self.options();
        let policy_columns = [&options.policy, &options.readers].map(|rule| matches!(rule, Some(Rule::Column(_))));
        if policy_columns.contains(&true) || matches!(options.identity, Some(Rule::Column(_))) {
            let (editors, readers) = (survey.access.iter().len(), survey.readers.iter().len());
            log::info!(
                "The rows name {editors} kind(s) of editors and {readers} of readers, which will be public."
            );
        }
    }
}

impl Survey {
    /// The digest names the journal. It is of exact dates and of names as written, as in every release.
    fn add_hashes(&mut self, row: &Row, secret: &Secret, Terms { access, readers, retention: exact, .. }: &Terms) {
        self.fingerprints.push(fingerprint(row));
        // A key with half a surrogate pair makes no object, so such a row is known by its text.
        self.hashes.push(secret.row(&row.json).unwrap_or_else(|| secret.unparsed_row(&row.json)));
        let json = row.json_as_written.as_ref().unwrap_or(&row.json);
        self.digest = exact.iter().fold(self.digest, |digest, exact| digest.and(exact.label().as_bytes()));
        self.digest = self.digest.and(json.as_bytes()).and(&access.encode());
        self.digest = readers.iter().fold(self.digest, |digest, readers| digest.and(&readers.encode()));
    }

    /// Refuses the rows that are `wanted` and would be due at once, unless that `is_allowed`.
    pub fn check_due(&self, import: &Import, wanted: impl Fn(usize) -> bool, is_allowed: bool) -> Result<()> {
        let lines = Vec::from_iter(self.due.iter().filter(|row| wanted(**row)).map(|row| self.lines[*row]));
        match lines.len() {
            0 => {}
            count if is_allowed => {
                log::info!(
                    "The retention time of {count} row(s) has come already, so an eraser can erase them at once."
                );
            }
            _ => return Err(ImportError::DueAtOnce { path: import.path().into(), lines }.into()),
        }
        Ok(())
    }
}

impl Remarks {
    fn tell(self, assumed: &Assumptions, notify: fn(&Notice)) {
        assumed.notices().iter().for_each(notify);
        if let Some(sample) = self.accented.filter(|_| assumed.encoding.is_some()) {
            log::info!("{sample}");
        }
        if let Some(line) = self.respaced {
            log::info!(
                "A no-break space, or the like, in a policy or an identity is read as a plain space, first for line {line}."
            );
        }
        if let Some((first, line)) = self.earliest {
            log::info!("The first row to be due for erasure is that of line {line}, at {first}.");
        }
    }
}
