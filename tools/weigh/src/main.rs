//! Runs the runtime's FRAME benchmarks in Wasm, and writes each pallet's `weights.rs`.
//!
//! It measures as `frame-omni-bencher` does, with FRAME's own state and regression, but from the
//! crates that the node has built already. That tool needs a second SDK build, with RocksDB.

mod render;
mod runtime;

use anyhow::{Context, Result};
use frame_benchmarking::{Analysis, BenchmarkMetadata, BenchmarkResult, BenchmarkSelector};
use render::{Cost, Line};
use runtime::{Measure, Runtime};
use std::collections::BTreeMap;

/// How many values of a component are measured.
const STEPS: u32 = 6;
/// How often all benchmarks are timed, one after the other, so that a slow minute cannot spoil any one.
const ROUNDS: u32 = 7;

fn main() -> Result<()> {
    const USAGE: &str = "usage: cdedit-weigh RUNTIME.wasm PALLET=FILE... (scripts/weights runs this)";
    let mut arguments = std::env::args().skip(1);
    let wasm = arguments.next().context(USAGE)?;
    let runtime = Runtime::new(std::fs::read(&wasm).with_context(|| format!("cannot read {wasm}"))?);
    let pallets = runtime.benchmarks()?;
    for argument in arguments {
        let (name, file) = argument.split_once('=').context(USAGE)?;
        let pallet = pallets.iter().find(|list| list.pallet == name.as_bytes());
        let pallet = pallet.with_context(|| format!("the runtime has no benchmarks of {name}"))?;
        let measure = |benchmark, what| {
            let runs = component_values(benchmark).map(|values| runtime.run(pallet, benchmark, values, what));
            Ok::<_, anyhow::Error>(runs.collect::<Result<Vec<_>>>()?.concat())
        };
        // This comes first since it checks each result, so a broken benchmark shows before the long part.
        let tracked =
            pallet.benchmarks.iter().map(|it| measure(it, Measure::Storage)).collect::<Result<Vec<_>>>()?;
        let mut timed = vec![Vec::new(); pallet.benchmarks.len()];
        for round in 1..=ROUNDS {
            eprintln!("{name}: round {round} of {ROUNDS}");
            for (benchmark, timed) in pallet.benchmarks.iter().zip(&mut timed) {
                timed.extend(measure(benchmark, Measure::Time)?);
            }
        }
        let mut costs = Vec::new();
        for ((benchmark, timed), tracked) in pallet.benchmarks.iter().zip(timed).zip(tracked) {
            let cost = fit(benchmark, &timed, &tracked)?;
            eprintln!(
                "{name}::{}: {} µs + {} µs each",
                cost.name,
                cost.time.base / 1_000_000,
                cost.time.slope / 1_000_000
            );
            costs.push(cost);
        }
        std::fs::write(file, render::weights(&costs)).with_context(|| format!("cannot write {file}"))?;
    }
    Ok(())
}

fn component_values(benchmark: &BenchmarkMetadata) -> impl Iterator<Item = runtime::Components> {
    let steps = if benchmark.components.is_empty() { 3 } else { STEPS };
    (0..steps).map(move |step| {
        benchmark
            .components
            .iter()
            .map(|&(name, low, high)| (name, low + (high - low) * step / (steps - 1)))
            .collect()
    })
}

fn fit(
    benchmark: &BenchmarkMetadata,
    timed: &Vec<BenchmarkResult>,
    tracked: &Vec<BenchmarkResult>,
) -> Result<Cost> {
    let name = String::from_utf8(benchmark.name.clone())?;
    anyhow::ensure!(benchmark.components.len() <= 1, "{name} has several components: split it");
    let line =
        |analysis: Analysis| Line { base: analysis.base, slope: analysis.slopes.first().copied().unwrap_or(0) };
    let counted = |selector| Analysis::max(tracked, selector).map(line);
    // Medians, so that a run that was interrupted does not count.
    let time = line(Analysis::median_slopes(timed, BenchmarkSelector::ExtrinsicTime)?);
    Ok(Cost {
        name,
        component: benchmark.components.first().map(|(name, low, high)| (name.to_string(), *low, *high)),
        time: above_the_medians(time.slope, timed),
        proof: counted(BenchmarkSelector::ProofSize)?,
        reads: counted(BenchmarkSelector::Reads)?,
        writes: counted(BenchmarkSelector::Writes)?,
    })
}

/// The lowest line of this slope that lies above the median at each value, since a cost need not be straight: a
/// sum of many multiples gets cheaper for each.
fn above_the_medians(slope: u128, timed: &[BenchmarkResult]) -> Line {
    let mut by_value = BTreeMap::<_, Vec<_>>::new();
    for result in timed {
        let value = result.components.first().map_or(0, |(_, value)| u128::from(*value));
        by_value.entry(value).or_default().push(result.extrinsic_time * 1_000);
    }
    let excess = |(value, mut times): (u128, Vec<u128>)| {
        times.sort_unstable();
        times[times.len() / 2].saturating_sub(slope * value)
    };
    Line { base: by_value.into_iter().map(excess).max().unwrap_or(0), slope }
}
