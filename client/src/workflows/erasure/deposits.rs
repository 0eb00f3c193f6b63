//! The deposits of a sweep, and what an account lacks for them.

use super::*;
use crate::RuleError;

impl SweepOptions {
    /// What the tokens for these records hold. The records of one block go in one edit.
    pub(super) fn deposit<'a>(&self, prices: &Prices, records: impl IntoIterator<Item = &'a Candidate>) -> Balance {
        let price = |target| match target {
            Target::Record(_) => prices.record_edit,
            Target::Block(_) => prices.block_edit,
        };
        let targets = BTreeSet::from_iter(records.into_iter().map(|record| self.target(record)));
        targets.into_iter().map(price).fold(0, Balance::saturating_add)
    }
}

/// How many such deposits the funds cover, and at least one. With `None` there is no bound.
pub(super) fn affordable(funds: Option<Balance>, deposit: Balance) -> usize {
    let count = funds.and_then(|funds| funds.checked_div(deposit));
    count.and_then(|count| usize::try_from(count).ok()).unwrap_or(usize::MAX).max(1)
}

impl Client {
    /// One deposit's worth stays for the fees.
    pub(super) async fn funds_for_deposits(&self, view: &View, prices: &Prices) -> Result<Balance> {
        Ok(view.funds(&self.id()).await?.free.saturating_sub(prices.record_edit))
    }

    /// The error that says how much the pending records take.
    pub(super) async fn shortfall(&self, job: &Sweep) -> Result<Error> {
        let (view, currency) = (self.chain.latest().await?, self.chain.currency().await?);
        let (prices, free) = (view.overview().await?.prices, view.funds(&self.id()).await?.free);
        let lots = self.untouched_rows(job, &view).await?;
        let pending = survey(&view, &job.pending_but(&lots), None).await?;
        let open = Vec::from_iter(pending.values().filter(|candidate| candidate.next != ErasureStep::Gone));
        let needed =
            job.options.deposit(&prices, open.iter().copied()) + prices.record_edit * lots.len() as Balance;
        let records = open.len() + lots.iter().map(|lot| lot.rows.positions.len() as usize).sum::<usize>();
        // Fees, and the balance that an account must keep, come to less than a hundredth and two deposits.
        let lacking = (needed + needed / 100 + 2 * prices.record_edit)
            .saturating_sub(free)
            .next_multiple_of(prices.record_edit.max(1));
        let [needed, free, lacking] = [needed, free, lacking].map(|amount| currency.format(amount));
        Ok(Error::Rule(RuleError::ShortOfDeposits { records, needed, free, lacking }))
    }
}
