//! Fetching from peers: honest, empty, silent and lying ones.

use crate::model::*;
use cdedit_store::{
    Error, MAX_IDS, Status,
    replication::{MAX_REQUEST_BYTES, holds_reply, holds_request},
};
use codec::Encode;
use std::time::{Duration, Instant};

/// Fetches from `from` until `to` has nothing more to ask it at `now`. Returns the number of requests.
fn drain(to: &Node, from: &Node, now: Instant) -> usize {
    let requests = std::iter::from_fn(|| to.store.start_fetch(&"source", now)).map(|fetch| {
        let reply = from.store.answer(&fetch.request()).unwrap();
        to.store.finish_fetch(fetch, Some(&reply)).unwrap();
    });
    requests.count()
}

#[test]
fn the_messages_are_frozen() {
    let hello = content("hello");
    let (chain, source) = Node::holding(&[&hello]);
    let id = hex::encode(hello.id().0);
    let fetch = Node::new(&chain).store.start_fetch(&"source", Instant::now()).unwrap().request();
    assert_eq!(hex::encode(&fetch), format!("0004{id}"));
    let reply = format!("0401{}{}1468656c6c6f", "01".repeat(32), "02".repeat(32));
    assert_eq!(hex::encode(source.store.answer(&fetch).unwrap()), reply);

    let holds = holds_request(&[hello.id()]);
    assert_eq!(hex::encode(&holds), format!("0104{id}"));
    assert_eq!(source.store.answer(&holds).unwrap(), [4, 1]);
    assert_eq!(holds_reply(&[4, 1], 1).unwrap(), [true]);
    assert!(holds_reply(&[4, 1], 2).is_err());
    assert!(holds_request(&[hello.id(); MAX_IDS]).len() as u64 <= MAX_REQUEST_BYTES);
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
    let contents = [1, 2, 3].map(|byte| content(vec![byte; LIMIT as usize]));
    let (chain, source) = Node::holding(&contents.each_ref());
    let node = Node::new(&chain);
    assert_eq!((drain(&node, &source, Instant::now()), node.store.totals().held), (3, 3));
}

#[test]
fn an_item_backs_off_until_someone_asks_for_it() {
    let (chain, empty) = Node::holding(&[]);
    let lost = content("lost");
    chain.block(&[&lost], &[]).finalize();
    let (node, start) = (Node::new(&chain), Instant::now());
    let at = |quarter: u32| start + quarter * Duration::from_millis(250);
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
    let fetch = node.store.start_fetch(&"silent", now).unwrap();
    assert_eq!(drain(&node, &source, now), 0);
    node.store.finish_fetch(fetch, None).unwrap();
    assert!(node.store.start_fetch(&"silent", now).is_none());
    assert_eq!((drain(&node, &source, now), node.get(&record)), (1, Ok(record)));
}

#[test]
fn a_bad_reply_is_the_peers_fault_and_stores_nothing() {
    let (record, other) = (content("record"), content("other"));
    let (chain, source) = Node::holding(&[&record]);
    chain.block(&[&other], &[]);
    let (node, now) = (Node::new(&chain), Instant::now());
    let good = vec![Some(&record)].encode();
    let finish =
        |peer, reply: &[u8]| node.store.finish_fetch(node.store.start_fetch(&peer, now).unwrap(), Some(reply));

    assert!(matches!(finish("forger", &vec![Some(content("forged"))].encode()), Err(Error::WrongBytes(_))));
    assert!(matches!(finish("swapper", &vec![Some(&other)].encode()), Err(Error::WrongBytes(_))));
    for (peer, reply) in [
        ("blank", vec![]),
        ("empty", vec![0]),
        ("cut", good[..good.len() - 1].to_vec()),
        ("trailing", [&good[..], &[0]].concat()),
        ("surplus", vec![Some(&record), None].encode()),
    ] {
        assert!(matches!(finish(peer, &reply), Err(Error::Malformed)), "{peer}");
    }
    assert_eq!(node.files(), 0);
    assert_eq!((drain(&node, &source, now), node.get(&record)), (1, Ok(record)));
}

#[test]
fn a_bad_request_is_refused() {
    let (_, node) = Node::holding(&[]);
    for request in [&[][..], &[2, 0], &[0, 4, 1], &[0, 0, 0]] {
        assert!(matches!(node.store.answer(request), Err(Error::Malformed)), "{request:?}");
    }
}

#[test]
fn content_erased_while_it_is_fetched_does_not_come_back() {
    let record = content("record");
    let (chain, source) = Node::holding(&[&record]);
    let node = Node::new(&chain);
    let fetch = node.store.start_fetch(&"source", Instant::now()).unwrap();
    let (request, reply) = (fetch.request(), source.store.answer(&fetch.request()).unwrap());
    chain.block(&[], &[&record]).finalize();
    node.store.finish_fetch(fetch, Some(&reply)).unwrap();
    assert_eq!((node.files(), node.store.totals().missing), (0, 0));
    assert_eq!(source.store.answer(&request).unwrap(), vec![None::<Content>].encode());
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
