//! Times the paper's eight algorithms, and the AC17 scheme of the rabe crate beside them.
//!
//! Run it through `scripts/bench crypto [--json] [--quick]`.

mod ours;
#[cfg(feature = "rabe")]
mod rabe;
mod report;

use report::{Caches, Ratios, Report, Row, Times};
use std::{process::ExitCode, time::Instant};

/// The policies that are timed, each over all of a key's attributes.
#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Shape {
    And,
    Or,
    /// Half of the attributes.
    Threshold,
}

/// How many attributes the ratios are taken at.
const HEADLINE: usize = 100;

fn names(count: usize) -> Vec<String> {
    (0..count).map(|index| format!("attribute{index}")).collect()
}

/// The result of `work`, and its time in milliseconds.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed().as_secs_f64() * 1e3)
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if let Some(unknown) = arguments.iter().find(|argument| !["--json", "--quick"].contains(&argument.as_str())) {
        eprintln!("unknown option {unknown:?}: use --json, or --quick for the ratios alone");
        return ExitCode::from(2);
    }
    let given = |flag| arguments.iter().any(|argument| argument == flag);
    let report = measure(given("--quick"));
    if given("--json") {
        println!("{}", serde_json::to_string(&report).expect("a report is plain data"));
    } else {
        print!("{report}");
    }
    ExitCode::SUCCESS
}

fn measure(quick: bool) -> Report {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut thread_counts = vec![1, cores];
    thread_counts.dedup();
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can start");
    let pools: Vec<_> = thread_counts.into_iter().map(pool).collect();

    let mut rows = Vec::new();
    for shape in [Shape::And, Shape::Or, Shape::Threshold] {
        for attributes in (10..=HEADLINE).step_by(10) {
            let is_headline = (shape, attributes) == (Shape::And, HEADLINE);
            if quick && !is_headline && (shape, attributes) != (Shape::And, 10) {
                continue;
            }
            // Each round times every contender once, so that a change in the machine's load hits all alike.
            let mut samples: Vec<Row> = Vec::new();
            for _round in 0..if is_headline { 7 } else { 3 } {
                let mut record = |library, threads, caches, ms: Times| {
                    samples.push(Row { library, policy: shape, attributes, threads, caches, ms });
                };
                #[cfg(feature = "rabe")]
                if is_headline || _round == 0 {
                    rabe::run(shape, attributes).into_iter().for_each(|ms| record("rabe", 1, Caches::Cold, ms));
                }
                for caches in [Caches::Cold, Caches::Warm] {
                    if caches == Caches::Warm {
                        ours::run(shape, attributes, caches);
                    }
                    for pool in &pools {
                        let ms = pool.install(|| ours::run(shape, attributes, caches));
                        record("cdedit", pool.current_num_threads(), caches, ms);
                    }
                }
            }
            rows.extend(Row::medians(samples));
        }
    }
    Report { ratios: Ratios::of(&rows, cores), one_thread: Ratios::of(&rows, 1), cores, rows }
}
