//! How a node's disk grows while nobody uses it.

use crate::{
    cost::{disk_megabytes, wait_until},
    harness::{Node, files_under, setting},
    number,
};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// The blocks after which old state is pruned as fast as new state comes.
const WARM_UP: u64 = 400;
const BLOCKS_A_DAY: f64 = 86_400.0;
/// An index of parity-db is a sparse file with a fixed number of slots, behind a heading.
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
        let size = lasting_megabytes(&node.chain_path());
        node.start();
        (height, size)
    });
    let lengths = indexes(&node.chain_path()).into_iter().flat_map(std::fs::metadata).map(|index| index.len());
    json!({
        "blocks": last - first,
        "megabytes_a_day": (after - before) / (last - first) as f64 * BLOCKS_A_DAY,
        "megabytes_of_indexes": lengths.sum::<u64>() as f64 / 1e6,
    })
}

pub fn print(report: &Value) {
    println!("{:.0} MB a day, from {} blocks", number(&report["megabytes_a_day"]), report["blocks"]);
    println!("{:.0} MB once, for the indexes", number(&report["megabytes_of_indexes"]));
}

/// A folder's size, with each index counted by its entries. The first of those touch a new page each, which soon ends.
fn lasting_megabytes(folder: &Path) -> f64 {
    let correction = |index: PathBuf| {
        let bytes = std::fs::read(&index).expect("the index can be read");
        let entries = bytes[INDEX_HEADING..].chunks(SLOT_BYTES).filter(|slot| *slot != [0; SLOT_BYTES]).count();
        (entries * SLOTS_AN_ENTRY * SLOT_BYTES) as f64 / 1e6 - disk_megabytes(&index)
    };
    disk_megabytes(folder) + indexes(folder).into_iter().map(correction).sum::<f64>()
}

fn indexes(folder: &Path) -> Vec<PathBuf> {
    let is_index = |path: &PathBuf| path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"index_"));
    files_under(folder).into_iter().filter(is_index).collect()
}
