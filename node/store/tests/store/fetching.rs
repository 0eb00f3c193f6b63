//! Fetching from peers: honest, empty, silent and lying ones.

use crate::model::*;
use cdedit_primitives::ledger::NodeStanding::NoList;
use cdedit_store::{
    Error, Status,
    pieces::{Pace, Transfer},
};
use codec::Encode;
use std::time::{Duration, Instant};

fn start(node: &Node, peer: &'static str, now: Instant) -> Option<Transfer<&'static str>> {
    node.store.start_transfer(&peer, Pace::default(), now)
}

/// A reply that has each of these contents whole.
fn reply_with(contents: &[Option<&Content>]) -> Vec<u8> {
    Vec::from_iter(contents.iter().map(|content| content.map(|it| (it.encoded_size() as u32, it.encode()))))
        .encode()
}

/// Fetches from `from` until `to` has nothing more to ask it at `now`. Returns the number of requests.
fn drain(to: &Node, from: &Node, now: Instant) -> usize {
    let requests = std::iter::from_fn(|| start(to, "source", now)).map(|transfer| {
        let reply = from.store.answer_in_pieces(&transfer.request(), NoList).unwrap();
        to.store.finish_transfer(transfer, Some(&reply)).unwrap();
    });
    requests.count()
}

#[test]
fn small_items_go_in_batches_past_one_that_nobody_has() {
    let contents: Vec<_> = (0..200).map(|n| content(format!("{n}"))).collect();
    let (chain, source) = Node::holding(&contents.iter().collect::<Vec<_>>());
    let lost = content("lost");
    chain.block(&[&lost], &[]).finalize();
    let node = Node::new(&chain);
    assert_eq!(drain(&node, &source, Instant::now()), 2);
    assert_eq!((node.store.totals().held, node.store.totals().missing), (200, 1));
    assert_eq!(node.get(&lost), Err(Status::Missing));
}

#[test]
fn what_does_not_fit_a_reply_is_asked_for_again_at_once() {
    // With its author, salt and length, each fills a reply exactly.
    let contents = [1, 2, 3].map(|byte| content(vec![byte; (32 << 10) - 68]));
    let (chain, source) = Node::holding(&contents.each_ref());
    let node = Node::new(&chain);
    assert_eq!((drain(&node, &source, Instant::now()), node.store.totals().held), (3, 3));
}

#[test]
fn an_item_backs_off_until_someone_asks_for_it() {
    let (chain, empty) = Node::holding(&[]);
    let lost = content("lost");
    chain.block(&[&lost], &[]).finalize();
    let (node, began) = (Node::new(&chain), Instant::now());
    let at = |quarter: u32| began + quarter * Duration::from_millis(250);
    let asked: Vec<_> = (0..800).filter(|quarter| drain(&node, &empty, at(*quarter)) > 0).collect();
    assert_eq!(asked, [0, 1, 3, 7, 15, 31, 63, 127, 255, 495, 735]);

    assert_eq!(node.get(&lost), Err(Status::Missing));
    assert_eq!(drain(&node, &empty, at(800)), 1);
}

#[test]
fn an_item_is_with_one_peer_at_a_time_and_moves_on_from_a_silent_one() {
    let record = content("record");
    let (chain, source) = Node::holding(&[&record]);
    let (node, now) = (Node::new(&chain), Instant::now());
    let transfer = start(&node, "silent", now).unwrap();
    assert_eq!(drain(&node, &source, now), 0);
    node.store.finish_transfer(transfer, None).unwrap();
    assert!(start(&node, "silent", now).is_none());
    assert_eq!((drain(&node, &source, now), node.get(&record)), (1, Ok(record)));
}

#[test]
fn a_bad_reply_is_the_peers_fault_and_stores_nothing() {
    let (record, other) = (content("record"), content("other"));
    let (chain, source) = Node::holding(&[&record]);
    chain.block(&[&other], &[]);
    let (node, now) = (Node::new(&chain), Instant::now());
    let good = reply_with(&[Some(&record)]);
    let finish = |peer, reply: &[u8]| node.store.finish_transfer(start(&node, peer, now).unwrap(), Some(reply));

    assert!(matches!(finish("forger", &reply_with(&[Some(&content("forged"))])), Err(Error::WrongBytes(_))));
    assert!(matches!(finish("swapper", &reply_with(&[Some(&other)])), Err(Error::WrongBytes(_))));
    for (peer, reply) in [
        ("blank", vec![]),
        ("empty", vec![0]),
        ("cut", good[..good.len() - 1].to_vec()),
        ("trailing", [&good[..], &[0]].concat()),
        ("surplus", reply_with(&[Some(&record), None])),
    ] {
        assert!(matches!(finish(peer, &reply), Err(Error::Malformed)), "{peer}");
    }
    assert_eq!(node.files(), 0);
    assert_eq!((drain(&node, &source, now), node.get(&record)), (1, Ok(record)));
}

#[test]
fn content_erased_while_it_is_fetched_does_not_come_back() {
    let record = content("record");
    let (chain, source) = Node::holding(&[&record]);
    let node = Node::new(&chain);
    let transfer = start(&node, "source", Instant::now()).unwrap();
    let (request, reply) =
        (transfer.request(), source.store.answer_in_pieces(&transfer.request(), NoList).unwrap());
    chain.block(&[], &[&record]).finalize();
    node.store.finish_transfer(transfer, Some(&reply)).unwrap();
    assert_eq!((node.files(), node.store.totals().missing), (0, 0));
    assert_eq!(source.store.answer_in_pieces(&request, NoList).unwrap(), reply_with(&[None]));
}

#[test]
fn a_damaged_file_is_not_sent_and_is_fetched_again() {
    let record = content("record");
    let (chain, source) = Node::holding(&[&record]);
    let (node, now) = (Node::new(&chain), Instant::now());
    drain(&node, &source, now);
    std::fs::write(node.path(&record), "damaged").unwrap();
    let third = Node::new(&chain);
    assert_eq!((drain(&third, &node, now), third.files()), (1, 0));
    assert_eq!((drain(&node, &source, now), node.get(&record)), (1, Ok(record)));
}
