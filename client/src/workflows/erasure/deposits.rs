//! What an account lacks for the deposits of a sweep.

use super::*;

impl Client {
    /// The error that says how much the pending records take.
    pub(super) async fn shortfall(&self, job: &Sweep) -> Result<Error> {
        let (view, currency) = (self.chain.best().await?, self.chain.currency().await?);
        let (prices, free) = (view.overview().await?.prices, view.funds(&self.id()).await?.free);
        let pending = survey(&view, &job.pending, None).await?;
        let open = Vec::from_iter(pending.values().filter(|surveyed| surveyed.way != Way::Gone));
        let deposit = |target| match target {
            Target::Record(_) => prices.record_edit,
            Target::Block(_) => prices.block_edit,
        };
        let needed: Balance =
            BTreeSet::from_iter(open.iter().map(|it| job.manner.target(it))).into_iter().map(deposit).sum();
        // Fees, and the balance that an account must keep, come to less than a hundredth and two deposits.
        let lacking = (needed + needed / 100 + 2 * prices.record_edit)
            .saturating_sub(free)
            .next_multiple_of(prices.record_edit.max(1));
        let [needed, free, lacking] = [needed, free, lacking].map(|amount| currency.format(amount));
        Ok(Error::ShortOfDeposits { records: open.len(), needed, free, lacking })
    }
}
