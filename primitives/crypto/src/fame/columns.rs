//! The hashes of the span program's first columns, which are the same for every policy and key.
//!
//! `columns.txt` has a line for each column, `ℓ` and `t`, in that order: the uncompressed point in hex, before its
//! cofactor is cleared. A test computes it anew.

use crate::curve::{G1Projective, encoding::point_on_curve};
use core::array::from_fn;

pub(super) const TABLE: &str = include_str!("columns.txt");
const LINE: usize = 2 * 96 + 1;

/// The hashes of a column by `ℓ` and `t`, if the table reaches that far.
pub(super) fn precomputed(column: u32) -> Option<[[G1Projective; 2]; 3]> {
    let lines = TABLE.as_bytes().as_chunks::<LINE>().0.as_chunks::<6>().0.get(column as usize)?;
    let point = |line: &[u8; LINE]| {
        let mut bytes = [0; 96];
        hex::decode_to_slice(&line[..LINE - 1], &mut bytes).ok()?;
        point_on_curve(&bytes)
    };
    Some(from_fn(|l| from_fn(|t| point(&lines[2 * l + t]).expect("a test checks each line; qed").into())))
}
