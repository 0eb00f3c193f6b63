//! The store's totals, for Prometheus.

use cdedit_store::Totals;
use substrate_prometheus_endpoint::{Gauge, PrometheusError, Registry, U64, register};

type Getter = fn(&Totals) -> u64;

/// Each gauge's name, help and value.
const GAUGES: [(&str, &str, Getter); 6] = [
    ("cdedit_content_held", "Contents on this disk", |totals| totals.held),
    ("cdedit_content_held_bytes", "Total size of the contents on this disk", |totals| totals.held_bytes),
    ("cdedit_content_missing", "Live contents that are not on this disk", |totals| totals.missing),
    ("cdedit_content_erased", "Dead contents, all gone from this disk", |totals| totals.erased),
    ("cdedit_content_syncing", "1 while content is withheld from readers", |totals| totals.syncing.into()),
    ("cdedit_content_reconciled_height", "Height up to which erasures are done", |totals| totals.reconciled.into()),
];

pub struct Metrics(Vec<(Gauge<U64>, Getter)>);

impl Metrics {
    pub fn register(registry: &Registry) -> Result<Self, PrometheusError> {
        let gauges = GAUGES.map(|(name, help, get)| Ok((register(Gauge::new(name, help)?, registry)?, get)));
        gauges.into_iter().collect::<Result<_, _>>().map(Self)
    }

    pub fn report(&self, totals: &Totals) {
        for (gauge, get) in &self.0 {
            gauge.set(get(totals));
        }
    }
}
