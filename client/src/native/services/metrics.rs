//! The eraser's figures, for Prometheus.

use crate::{Error, OperationError, Result, chain::Backlog, dates::Date};
use cdedit_primitives::ledger::Height;
use std::net::SocketAddr;
use substrate_prometheus_endpoint::{Counter, Gauge, PrometheusError, Registry, U64, init_prometheus, register};

/// What the eraser has seen in one block.
pub(super) struct Snapshot<'a> {
    pub height: Height,
    pub backlog: &'a Backlog,
    pub stuck: usize,
}

type Reading = fn(&Snapshot) -> u64;

/// Each gauge's name, help and value.
const GAUGES: [(&str, &str, Reading); 7] = [
    ("cdedit_eraser_due", "Records that are due and not on hold", |it| it.backlog.due.len() as u64),
    ("cdedit_eraser_due_seconds", "How long the first of them has been due", |it| {
        it.backlog.due.first().map_or(0, |first| Date::now().moment().saturating_sub(first.since) / 1000)
    }),
    ("cdedit_eraser_requested", "Requests for erasure that are not on hold", |it| {
        it.backlog.requested.len() as u64
    }),
    ("cdedit_eraser_overdue", "Those of them that are past their deadline", |it| it.backlog.overdue.len() as u64),
    ("cdedit_eraser_on_hold", "Records on legal hold", |it| it.backlog.on_hold.len() as u64),
    ("cdedit_eraser_stuck", "Due or requested records that this eraser cannot erase", |it| it.stuck as u64),
    ("cdedit_eraser_height", "The block in which it last looked", |it| it.height.into()),
];

pub(super) struct Metrics {
    gauges: Vec<(Gauge<U64>, Reading)>,
    pub erased: Counter<U64>,
}

impl Metrics {
    /// Serves them at `/metrics`, on a task of its own.
    pub fn serve(address: SocketAddr) -> Result<Self> {
        let failed = |cause: &dyn std::fmt::Display| {
            Error::Operation(OperationError::Metrics { address, cause: cause.to_string() })
        };
        // The endpoint would tell of a busy port only later, and only its task.
        std::net::TcpListener::bind(address).map_err(|error| failed(&error))?;
        let registry = Registry::new();
        let metrics = Self::register(&registry).map_err(|error| failed(&error))?;
        tokio::spawn(async move {
            if let Err(error) = init_prometheus(address, registry).await {
                log::warn!("The metrics are no longer served: {error}.");
            }
        });
        Ok(metrics)
    }

    fn register(registry: &Registry) -> Result<Self, PrometheusError> {
        let gauges =
            GAUGES.map(|(name, help, reading)| Ok((register(Gauge::new(name, help)?, registry)?, reading)));
        let erased = register(Counter::new("cdedit_eraser_erased_total", "Records that it has erased")?, registry)?;
        Ok(Self { gauges: gauges.into_iter().collect::<Result<_, PrometheusError>>()?, erased })
    }

    pub fn report(&self, sight: &Snapshot) {
        self.gauges.iter().for_each(|(gauge, reading)| gauge.set(reading(sight)));
    }
}
