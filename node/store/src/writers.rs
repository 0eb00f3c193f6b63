//! Writes files side by side, since a file system commits the syncs that wait together.

use std::{panic::resume_unwind, thread};

/// The most threads that one list of files gets.
const WRITERS: usize = 8;

/// The result of `write` for each number below `count`, in order.
pub(crate) fn side_by_side<T: Send>(count: usize, write: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let share = count.div_ceil(WRITERS).max(1);
    let write_from = &|first: usize| Vec::from_iter((first..count.min(first + share)).map(&write));
    thread::scope(|scope| {
        let start = |first| (first, thread::Builder::new().spawn_scoped(scope, move || write_from(first)));
        let others = Vec::from_iter((share..count).step_by(share).map(start));
        let mut results = write_from(0);
        for (first, writer) in others {
            results.extend(match writer {
                Ok(writer) => writer.join().unwrap_or_else(|panic| resume_unwind(panic)),
                // The system has no thread to spare.
                Err(_) => write_from(first),
            });
        }
        results
    })
}

#[test]
fn every_number_is_written_once_and_in_order() {
    for count in (0..=3 * WRITERS).chain([crate::MAX_IDS]) {
        assert_eq!(side_by_side(count, |nth| nth), Vec::from_iter(0..count));
    }
}
