//! Submits a record for each row of a file, exactly once however often it is interrupted.
//!
//! A file is read twice. The [`survey`] checks all of it. A [`run`] then compares it with this import's [`journal`] and
//! with the account's [`row_log`], and the [`sender`] takes what is new from the second reading, in [`batches`].

mod batches;
mod canonical;
mod comparison;
mod earlier_records;
mod error;
mod input;
mod journal;
mod map;
mod migration;
mod row_log;
mod run;
mod secret;
mod sender;
mod survey;

pub use self::{
    error::ImportError,
    input::{Import, ImportOptions, Rule},
    run::Imported,
};

use self::{
    comparison::Status,
    secret::Secret,
    sender::{Sender, WINDOW},
};
use crate::{Account, AccountId, Chain, Client, Home, Result, task::compute, workflows::current_params};
use futures::{TryStreamExt, stream};

/// A client, with the home that has its imports' journals.
pub(super) struct Importer<'a> {
    client: &'a Client,
    chain: &'a Chain,
    account: &'a Account,
    home: &'a Home,
}

impl<'a> Importer<'a> {
    pub fn new(client: &'a Client, home: &'a Home) -> Self {
        Self { client, chain: &client.chain, account: &client.account, home }
    }

    fn id(&self) -> AccountId {
        self.account.id()
    }
}

impl Client {
    /// Checks the whole file, then submits each row that no earlier run of the same import has. It refuses
    /// a file with rows that another import has stored, and waits while one by this account is running.
    /// `progress` gets the number of rows that are done, and of all rows.
    pub async fn import(
        &self,
        home: &Home,
        mut import: Import,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Imported> {
        self.chain.ensure_not_turned_back().await?;
        let view = self.chain.latest().await?;
        let overview = view.overview().await?;
        let is_private = import.is_private();
        if is_private {
            self.warn_unless_readable(&view, &overview).await?;
        }
        self.chain.ensure_takes_uploads(is_private).await?;
        let params =
            if import.is_mutable() || is_private { Some(current_params(&view, &overview).await?) } else { None };
        import.set_limits(overview.limits, params.as_ref().map_or(0, |params| params.max_repeats));
        let secret = Secret::new(&self.account, self.chain.id());
        let (import, mut survey) = compute(move || import.survey(Some(&secret)).map(|it| (import, it))).await?;

        let mut run = Importer::new(self, home).begin_run(&import, &mut survey, &secret).await?;
        let wanted = Vec::from_iter(run.statuses.iter().map(|status| *status == Status::New));
        let mut done = run.statuses.iter().filter_map(|status| status.record()).count();
        let total = done + Status::New.count_in(&run.statuses);
        progress(done, total);

        let replicas = import.options().replicas;
        let batches = import.stream(survey.fingerprints, wanted);
        let sender = Sender::new(self, batches, &mut run.notes, params, replicas);
        let sent = stream::try_unfold(sender, Sender::send_next);
        let mut stored = Box::pin(sent.map_ok(|sent| sent.stored()).try_buffer_unordered(WINDOW));
        while let Some(batch) = stored.try_next().await? {
            done += batch.len();
            batch.into_iter().for_each(|(row, record)| run.statuses[row] = Status::Imported(record));
            progress(done, total);
        }
        drop(stored);
        run.finish(&survey.lines)
    }
}
