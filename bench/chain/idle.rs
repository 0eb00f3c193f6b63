//! How a node's disk grows while nobody uses it.

use crate::{
    cost::{disk_megabytes, wait_until},
    harness::{Node, setting},
    number,
};
use serde_json::{Value, json};

/// The blocks after which old state is pruned as fast as new state comes.
const WARM_UP: u64 = 400;
const BLOCKS_A_DAY: f64 = 86_400.0;

pub fn measure() -> Value {
    let (mut node, blocks) = (Node::dev(), setting("BLOCKS", 1_800));
    // A stop moves what the database's logs have into its tables.
    let [(first, before), (last, after)] = [WARM_UP, WARM_UP + blocks].map(|height| {
        wait_until(|| node.finalized() >= height);
        let height = node.finalized();
        node.stop();
        let size = disk_megabytes(&node.chain_path());
        node.start();
        (height, size)
    });
    json!({ "blocks": last - first, "megabytes_a_day": (after - before) / (last - first) as f64 * BLOCKS_A_DAY })
}

pub fn print(report: &Value) {
    println!("{:.0} MB a day, from {} blocks", number(&report["megabytes_a_day"]), report["blocks"]);
}
