//! The measurements, as JSON and as a table.

use crate::{HEADLINE, Shape};
use serde::Serialize;
use std::{collections::BTreeMap, fmt};

/// Milliseconds by algorithm.
pub type Times = BTreeMap<&'static str, f64>;

/// The paper's eight, then the part of Adapt that each edit repeats, and all the checks on a new hash.
const COLUMNS: [&str; 10] =
    ["setup", "tkgen", "keygen", "hash", "verify_m", "verify", "adapt", "audit", "open", "submit"];

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Caches {
    Cold,
    Warm,
}

#[derive(Serialize)]
pub struct Row {
    pub library: &'static str,
    pub policy: Shape,
    pub attributes: usize,
    pub threads: usize,
    pub caches: Caches,
    pub ms: Times,
}

impl Row {
    /// One row for each contender among samples of the same policy.
    pub fn medians(mut samples: Vec<Self>) -> Vec<Self> {
        let contender = |row: &Self| (row.library, row.threads, row.caches == Caches::Warm);
        samples.sort_by_key(contender);
        let merge = |rows: &[Self]| {
            let median = |algorithm| {
                let mut times: Vec<f64> = rows.iter().map(|row| row.ms[algorithm]).collect();
                times.sort_by(f64::total_cmp);
                (algorithm, times[times.len() / 2])
            };
            Self { ms: rows[0].ms.keys().copied().map(median).collect(), ..rows[0] }
        };
        samples.chunk_by(|a, b| contender(a) == contender(b)).map(merge).collect()
    }
}

/// rabe's time over ours, at the headline policy with cold caches.
#[derive(Serialize)]
pub struct Ratios {
    keygen: f64,
    hash: f64,
    adapt: f64,
}

impl Ratios {
    /// `None` in a build without rabe.
    pub fn of(rows: &[Row], threads: usize) -> Option<Self> {
        let find = |library, threads| {
            let wanted = (library, Shape::And, HEADLINE, threads, Caches::Cold);
            rows.iter().find(|row| (row.library, row.policy, row.attributes, row.threads, row.caches) == wanted)
        };
        let (rabe, ours) = (find("rabe", 1)?, find("cdedit", threads)?);
        let ratio = |algorithm| rabe.ms[algorithm] / ours.ms[algorithm];
        Some(Self { keygen: ratio("keygen"), hash: ratio("hash"), adapt: ratio("adapt") })
    }
}

#[derive(Serialize)]
pub struct Report {
    /// On all cores.
    #[serde(flatten)]
    pub ratios: Option<Ratios>,
    pub one_thread: Option<Ratios>,
    pub cores: usize,
    pub rows: Vec<Row>,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Milliseconds\nlibrary policy    attributes threads caches")?;
        COLUMNS.iter().try_for_each(|column| write!(f, "{column:>9}"))?;
        for Row { library, policy, attributes, threads, caches, ms } in &self.rows {
            write!(f, "\n{library:<7} {:<9} {attributes:>10} {threads:>7} {:<6}", word(policy), word(caches))?;
            for column in COLUMNS {
                write!(f, "{:>9}", ms.get(column).map_or("-".into(), |ms| format!("{ms:.2}")))?;
            }
        }
        writeln!(f, "\n")?;
        for (ratios, threads) in [(&self.ratios, "all cores"), (&self.one_thread, "one thread")] {
            let Some(Ratios { keygen, hash, adapt }) = ratios else { continue };
            write!(f, "Times faster than rabe at an AND of {HEADLINE}, cold, on {threads}: ")?;
            writeln!(f, "keygen {keygen:.1}, hash {hash:.1}, adapt {adapt:.1}")?;
        }
        Ok(())
    }
}

/// A variant's name as the JSON has it.
fn word(variant: &impl Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|value| value.as_str().map(String::from)).unwrap_or_default()
}
