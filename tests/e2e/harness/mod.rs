//! Real nodes and command lines on loopback, each in a folder of its own.

mod cli;
pub mod consortium;
pub mod guide;
mod http;
mod link;
mod node;
mod process;
mod scan;

pub use self::{
    cli::*,
    http::{metric_at, status_of},
    link::Link,
    node::*,
    process::*,
    scan::*,
};

use std::time::{Duration, Instant};

/// How long anything may take. Generous, since the machine may be loaded.
pub const DEADLINE: Duration = Duration::from_secs(240);

/// Polls until `probe` gives a value, and panics at the deadline.
#[track_caller]
pub fn eventually_some<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = probe() {
            return value;
        }
        assert!(start.elapsed() < DEADLINE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// Polls until `condition` holds, and panics at the deadline.
#[track_caller]
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    eventually_some(what, || condition().then_some(()));
}

/// Text that occurs nowhere else, so that finding it in a file means that the content is there.
pub fn unique(label: &str) -> Vec<u8> {
    format!("{:032x} {label}", rand::random::<u128>()).into_bytes()
}

/// A number from the environment, with which a run is lengthened or varied.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Random bytes, which nothing compresses.
pub fn noise(length: usize) -> Vec<u8> {
    std::iter::repeat_with(rand::random).take(length).collect()
}

/// Bytes as the RPC spells them.
pub fn to_hex(bytes: impl AsRef<[u8]>) -> String {
    format!("0x{}", hex::encode(bytes))
}
