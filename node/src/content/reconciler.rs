//! Brings the store into line with each finalized block.

use super::{Store, blocking, metrics::Metrics};
use cdedit_store::{Error, LOG};
use futures::{FutureExt, StreamExt};
use sc_client_api::BlockchainEvents;
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

/// How often the state is read without a notification. A node that syncs does not always send them.
const POLL: Duration = Duration::from_secs(1);
const SWEEP: Duration = Duration::from_secs(60);

pub async fn run(store: Arc<Store>, metrics: Option<Metrics>) {
    let mut finality = store.chain().client.finality_notification_stream();
    let mut swept = Instant::now();
    let mut was_syncing = true;
    let mut last_failure = None;
    loop {
        let sweep = swept.elapsed() > SWEEP;
        if sweep {
            swept = Instant::now();
        }
        let (outcome, totals) = blocking(&store, move |store| {
            (store.reconcile().and_then(|()| if sweep { store.sweep() } else { Ok(()) }), store.totals())
        })
        .await;

        let failure = match outcome {
            // A warp sync finalizes blocks before it has their state.
            Err(Error::Chain(_)) if totals.syncing => None,
            outcome => outcome.err().map(|error| error.to_string()),
        };
        if let Some(failure) = failure.as_ref().filter(|_| failure != last_failure) {
            log::error!(target: LOG, "Erasures are behind, and will be retried: {failure}");
        }
        last_failure = failure;
        match (std::mem::replace(&mut was_syncing, totals.syncing), totals.syncing) {
            (true, false) => {
                log::info!(target: LOG, "Serving content: {} held, {} missing", totals.held, totals.missing)
            }
            (false, true) => log::info!(target: LOG, "Withholding content until the node has caught up"),
            _ => {}
        }
        if let Some(metrics) = &metrics {
            metrics.report(&totals);
        }

        let _ = tokio::time::timeout(POLL, finality.next()).await;
        // One pass covers any number of blocks.
        while finality.next().now_or_never().flatten().is_some() {}
    }
}
