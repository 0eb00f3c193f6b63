//! Uploads in pieces.

use crate::model::*;
use cdedit_primitives::ledger::Salt;
use cdedit_store::{Error, Status};
use std::ops::Range;

fn put(node: &Node, whole: &Content, stretch: Range<usize>) -> Result<usize, Error> {
    let piece = Content { bytes: whole.bytes[stretch.clone()].into(), ..whole.clone() };
    node.store.put_piece(whole.id(), whole.bytes.len(), stretch.start, &piece)
}

fn lacking(contents: &[&Content]) -> (Model, Node) {
    let (chain, _) = Node::holding(contents);
    let node = Node::new(&chain);
    (chain, node)
}

#[test]
fn pieces_count_only_where_the_upload_stands_and_reach_the_disk_only_whole() {
    let record = content("0123456789");
    let (_chain, node) = lacking(&[&record]);
    let stands = [4..8, 0..4, 0..4, 8..10, 4..8].map(|stretch| put(&node, &record, stretch).unwrap());
    assert_eq!((stands, node.files()), ([0, 4, 4, 4, 8], 0));

    let stranger = Content { salt: Salt([9; 32]), ..content("xx") };
    assert_eq!(node.store.put_piece(record.id(), 10, 8, &stranger).unwrap(), 0);
    assert_eq!([8..10, 0..4].map(|stretch| put(&node, &record, stretch).unwrap()), [10, 10]);
    assert_eq!(node.get(&record), Ok(record.clone()));

    std::fs::write(node.path(&record), [0; 78]).unwrap();
    assert_eq!([0..4, 4..10].map(|stretch| put(&node, &record, stretch).unwrap()), [4, 10]);
    assert_eq!(node.get(&record), Ok(record));
}

#[test]
fn pieces_of_what_is_unknown_wrong_too_large_or_erased_are_refused() {
    let record = content("0123456789");
    let (chain, node) = lacking(&[&record]);
    assert!(matches!(put(&node, &content("other"), 0..2), Err(Error::Unknown(_))));
    let wrong = |size| node.store.put_piece(record.id(), size, 0, &content("9876543210"));
    assert!(matches!([wrong(10), wrong(9)], [Err(Error::WrongPieces(_)), Err(Error::WrongPieces(_))]));
    assert!(matches!(wrong(2 * LIMIT as usize), Err(Error::TooLarge { .. })));

    put(&node, &record, 0..4).unwrap();
    chain.block(&[], &[&record]).finalize();
    assert!(matches!(put(&node, &record, 4..10), Err(Error::Erased(_))));
    assert_eq!((node.get(&record), node.files()), (Err(Status::Erased), 0));
}

#[test]
fn the_longest_idle_upload_makes_room() {
    let records = Vec::from_iter((0..17).map(|nth| content([nth; 3])));
    let (_chain, node) = lacking(&Vec::from_iter(&records));
    records.iter().for_each(|record| assert_eq!(put(&node, record, 0..1).unwrap(), 1));
    assert_eq!([1, 0].map(|nth| put(&node, &records[nth], 1..2).unwrap()), [2, 0]);
}

#[test]
fn of_many_contents_each_has_its_own_result() {
    let [live, erased, unknown] = ["live", "erased", "unknown"].map(content);
    let (chain, node) = lacking(&[&live, &erased]);
    chain.block(&[], &[&erased]).finalize();
    let results = node.store.put_each(&[unknown, live.clone(), erased, live.clone()]).unwrap();
    assert!(matches!(results[..], [Err(Error::Unknown(_)), Ok(_), Err(Error::Erased(_)), Ok(_)]));
    assert_eq!((node.get(&live), node.files()), (Ok(live.clone()), 1));
    assert!(matches!(node.store.put_each(&vec![live; 1025]), Err(Error::TooManyIds { found: 1025, .. })));
}
