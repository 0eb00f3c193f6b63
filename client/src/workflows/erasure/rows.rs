//! Erasing the untouched rows of lots together: with one trapdoor, one deposit and one opening for each lot.
//!
//! The chain passes over a row that a hold, a lock or a request has touched meanwhile. The next round finds it as a single
//! record.

use super::{deposits::affordable, failure::Failure, *};
use crate::chain::Call;
use cdedit_primitives::pch::Trapdoor;
use futures::{StreamExt, stream::FuturesUnordered};

/// By how much a token shrinks that the service has found too large.
const SHRINKING: u32 = 4;

/// Rows of one lot that are to be erased together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LotRows {
    pub rows: Rows,
    /// Whether the lot is due, so that an erasure-only token will do.
    pub is_due: bool,
}

impl LotRows {
    fn first(&self) -> RecordId {
        self.rows.records().next().unwrap_or(self.rows.lot)
    }
}

/// What a sweep has learnt about erasing rows together.
#[derive(Default)]
pub(super) struct Together {
    /// The most rows for one token, once the service has refused more.
    most_rows: Option<u32>,
    /// The lots whose rows go singly, since their block was locked.
    locked: BTreeSet<RecordId>,
}

impl Sweep {
    /// The pending records that are none of these rows.
    pub(super) fn pending_but(&self, lots: &[LotRows]) -> BTreeSet<RecordId> {
        let mut rows = lots.iter().flat_map(|lot| lot.rows.records()).peekable();
        self.pending.iter().copied().filter(|record| rows.next_if_eq(record).is_none()).collect()
    }
}

impl Client {
    /// The pending rows that this account can erase together, by lot.
    pub(super) async fn untouched_rows(&self, job: &Sweep, view: &View) -> Result<Vec<LotRows>> {
        if job.options.given.is_some() || job.pending.len() < 2 || job.together.most_rows.is_some_and(|it| it < 2) {
            return Ok(Vec::new());
        }
        let lots = view.untouched_rows_among(&job.pending).await?.into_iter();
        let lots = lots.filter(|rows| !job.together.locked.contains(&rows.lot));
        let mut lots = Vec::from_iter(lots.map(|rows| LotRows { rows, is_due: false }));
        if lots.is_empty() || self.level(view).await? < Level::ManyRecords {
            return Ok(Vec::new());
        }
        let retention = view.retention_among(&Vec::from_iter(lots.iter().map(LotRows::first))).await?;
        lots.iter_mut().for_each(|lot| lot.is_due = retention[&lot.first()].due);
        lots.retain(|lot| lot.is_due || !job.options.only_unwanted);
        Ok(lots)
    }

    /// One round, with as many tokens at once as the account has room and funds for.
    pub(super) async fn erase_rows(
        &self,
        job: &mut Sweep,
        lots: Vec<LotRows>,
        unlocker: &Unlocker<'_>,
    ) -> Result<()> {
        let outcome = self.erase_lots(job, &lots, unlocker).await;
        // What is left was seen as it was submitted, so a correction since is one that nobody has looked at.
        for record in lots.iter().flat_map(|lot| lot.rows.records()).filter(|record| job.pending.contains(record)) {
            job.seen.entry(record).or_insert(0);
        }
        outcome
    }

    async fn erase_lots(&self, job: &mut Sweep, lots: &[LotRows], unlocker: &Unlocker<'_>) -> Result<()> {
        let (view, options) = (self.chain.latest().await?, job.options);
        let overview = view.overview().await?;
        overview.service.as_ref().ok_or(EditError::NoService)?;
        let funds = Some(self.funds_for_deposits(&view, &overview.prices).await?);
        let most_lots = affordable(funds, overview.prices.record_edit).min(overview.limits.batch_edits as usize);
        let mut groups = grouped(lots, most_lots, job.together.most_rows.unwrap_or(u32::MAX));
        let deposit = overview.prices.record_edit * groups.iter().map(Vec::len).max().unwrap_or(0) as Balance;
        let at_once = self.tokens_at_once(&view, &overview.limits).await?.min(affordable(funds, deposit));
        groups.truncate(at_once);

        let (mut running, mut outcome, done_before) = (FuturesUnordered::new(), Ok(()), job.done.len());
        running.extend(groups.into_iter().map(|group| self.attempt_rows(group, options, unlocker)));
        while let Some((group, unfit, result)) = running.next().await {
            job.set_aside(unfit);
            let records = group.iter().flat_map(|lot| lot.rows.records());
            match result {
                Ok(None) => {}
                Ok(Some((token, erased))) => {
                    job.races = 0;
                    job.together.locked.extend(erased.iter().filter(|it| it.positions.is_empty()).map(|it| it.lot));
                    let erased = erased.iter().flat_map(Rows::records).filter(|record| job.pending.remove(record));
                    job.done.extend(erased.map(|record| Edited { record, version: 1, token: Some(token) }));
                }
                Err(Error::Edit(EditError::Overtaken)) => {}
                Err(error) if error.is_refusal("InsufficientFunds") && job.done.len() > done_before => {}
                Err(error) => match error.reason().map(|reason| Failure::of(reason, options.only_unwanted)) {
                    Some(Failure::TooLarge) => {
                        let fewer = records.count() as u32 / SHRINKING;
                        job.together.most_rows = job.together.most_rows.into_iter().chain([fewer]).min();
                    }
                    Some(Failure::LostRace) if job.races < RACES * at_once as u32 => job.races += 1,
                    Some(Failure::OfGroup) if options.patience.is_some() => job.leave(records, error),
                    _ => outcome = outcome.and(Err(error)),
                },
            }
        }
        outcome
    }

    /// Returns the lots that the key opens, the rows of the others, and what was erased under which token.
    async fn attempt_rows(
        &self,
        group: Vec<LotRows>,
        options: SweepOptions,
        unlocker: &Unlocker<'_>,
    ) -> (Vec<LotRows>, Unfit, Result<Option<(TokenId, Vec<Rows>)>>) {
        let unlocked = match unlocker.unlock_records(group.iter().map(LotRows::first)).await {
            Ok(unlocked) => unlocked,
            Err(error) => return (group, Vec::new(), Err(error)),
        };
        let (mut fitting, mut trapdoors, mut unfit) = (Vec::new(), Vec::new(), Vec::new());
        for (lot, trapdoor) in group.into_iter().zip(unlocked) {
            match trapdoor {
                Ok(trapdoor) => {
                    fitting.push(lot);
                    trapdoors.push(trapdoor);
                }
                Err(reason) => unfit.push((lot.rows.records().collect(), reason)),
            }
        }
        let erased = match fitting.is_empty() {
            true => Ok(None),
            false => self.erase_under_token(&fitting, &trapdoors, options).await.map(Some),
        };
        (fitting, unfit, erased)
    }

    async fn erase_under_token(
        &self,
        lots: &[LotRows],
        trapdoors: &[Trapdoor],
        options: SweepOptions,
    ) -> Result<(TokenId, Vec<Rows>)> {
        let targets = Targets::Rows(List::truncate_from(lots.iter().map(|lot| lot.rows).collect()));
        let mut need = TokenNeed::new(targets, lots.len() as u32, None);
        (need.erasure_only, need.patience) = (lots[0].is_due, options.patience);
        let (token, author) = (self.lease(&need).await?, self.author());
        let openings =
            lots.iter().zip(trapdoors).map(|(lot, trapdoor)| author.row_erasure(trapdoor, token, &lot.rows));
        let result = self.execute(Call::cdedit("erase_rows", (token, Vec::from_iter(openings)))).await;
        let inclusion = self.settle(&mut need, token, result).await.unwrap_or(Err(EditError::Overtaken.into()))?;
        Ok((token, inclusion.each_event("RowsErased")?))
    }
}

/// The lots of each token. Those that are due come first, and share none with the others.
pub(super) fn grouped(lots: &[LotRows], most_lots: usize, most_rows: u32) -> Vec<Vec<LotRows>> {
    let (mut groups, mut room) = (Vec::<Vec<LotRows>>::new(), 0);
    for lot in lots.iter().filter(|lot| lot.is_due).chain(lots.iter().filter(|lot| !lot.is_due)) {
        let mut rest = lot.rows.positions;
        while !rest.is_empty() {
            if room == 0 || groups.last().is_none_or(|it| it.len() == most_lots || it[0].is_due != lot.is_due) {
                groups.push(Vec::new());
                room = most_rows;
            }
            let positions = Positions::from_iter(rest.iter().take(room as usize));
            (rest, room) = (rest - positions, room - positions.len());
            groups
                .last_mut()
                .into_iter()
                .for_each(|it| it.push(LotRows { rows: Rows { positions, ..lot.rows }, ..*lot }));
        }
    }
    groups
}

#[test]
fn tokens_keep_to_their_sizes_and_due_lots_go_first() {
    let lot = |lot, count, is_due| LotRows { rows: Rows { lot, positions: Positions::below(count) }, is_due };
    let lots = [lot(0, 5, false), lot(10, 2, true), lot(20, 1, false), lot(30, 1, false), lot(40, 1, false)];
    let records = |most_lots, most_rows| {
        let of = |group: Vec<LotRows>| Vec::from_iter(group.iter().flat_map(|lot| lot.rows.records()));
        Vec::from_iter(grouped(&lots, most_lots, most_rows).into_iter().map(of))
    };
    assert_eq!(records(64, u32::MAX), [vec![10, 11], vec![0, 1, 2, 3, 4, 20, 30, 40]]);
    assert_eq!(records(2, 3), [vec![10, 11], vec![0, 1, 2], vec![3, 4, 20], vec![30, 40]]);
}
