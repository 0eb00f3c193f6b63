//! How a node's disk grows while nobody uses it.

use crate::{
    cost::{disk_megabytes, wait_until},
    harness::{Node, files_under, setting},
    number,
};
use serde_json::{Value, json};
use std::path::Path;

/// The blocks after which old state is pruned as fast as new state comes.
const WARM_UP: u64 = 400;
/// The state's column. It grows only until it has the last 4,096 blocks' hashes, as a test of the runtime shows.
const STATE: &str = "_01_";
const BLOCKS_A_DAY: f64 = 86_400.0;
/// An index of parity-db is a sparse file with a fixed number of slots, behind a heading.
const INDEX: &str = "index_";
const INDEX_HEADING: usize = 16 << 10;
const SLOT_BYTES: usize = 8;
/// It doubles when it is about half full, so it never has many more slots than this for each entry.
const SLOTS_AN_ENTRY: usize = 4;

pub fn measure() -> Value {
    let (mut node, blocks) = (Node::dev(), setting("BLOCKS", 1_800));
    // A stop moves what the database's logs have into its tables.
    let [(first, before), (last, after)] = [WARM_UP, WARM_UP + blocks].map(|height| {
        wait_until(|| node.finalized() >= height);
        let height = node.finalized();
        node.stop();
        let (state, rest) = files_under(&node.chain_path()).into_iter().partition(|path| is_named(path, STATE));
        let sizes =
            [state, rest].map(|files: Vec<_>| files.iter().map(|path| lasting_megabytes(path)).sum::<f64>());
        node.start();
        (height, sizes)
    });
    let [state, rest] = [0, 1].map(|nth| after[nth] - before[nth]);
    let indexes = files_under(&node.chain_path()).into_iter().filter(|path| is_named(path, INDEX));
    json!({
        "blocks": last - first,
        "megabytes_a_day": rest / (last - first) as f64 * BLOCKS_A_DAY,
        "megabytes_of_new_state": state,
        "megabytes_of_indexes": indexes.flat_map(std::fs::metadata).map(|it| it.len()).sum::<u64>() as f64 / 1e6,
    })
}

pub fn print(report: &Value) {
    println!("{:.0} MB a day, from {} blocks", number(&report["megabytes_a_day"]), report["blocks"]);
    println!("{:.2} MB of state in those blocks", number(&report["megabytes_of_new_state"]));
    println!("{:.0} MB once, for the indexes", number(&report["megabytes_of_indexes"]));
}

/// A file's size, or that of an index's entries. The first of those touch a new page each, which soon ends.
fn lasting_megabytes(path: &Path) -> f64 {
    if !is_named(path, INDEX) {
        return disk_megabytes(path);
    }
    let bytes = std::fs::read(path).expect("the index can be read");
    let entries = bytes[INDEX_HEADING..].chunks(SLOT_BYTES).filter(|slot| *slot != [0; SLOT_BYTES]).count();
    (entries * SLOTS_AN_ENTRY * SLOT_BYTES) as f64 / 1e6
}

fn is_named(path: &Path, part: &str) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().contains(part))
}
