//! Fetching in pieces: over slow and broken links, and from lying peers.

use crate::model::*;
use cdedit_primitives::ledger::NodeStanding::NoList;
use cdedit_store::{
    Error, MAX_IDS,
    pieces::{MAX_PIECES_BYTES, MAX_REQUEST_BYTES, Pace},
};
use codec::Encode;
use std::time::Duration;

const PIECE: usize = 32 << 10;

/// A content of five pieces, a node that holds it, and one that lacks it.
fn large() -> (Content, Model, Node, Node) {
    let record = content(Vec::from_iter((0..4 * PIECE + 99).map(|nth| (nth % 251) as u8)));
    let (chain, source) = Node::holding(&[&record]);
    let node = Node::new(&chain);
    (record, chain, source, node)
}

/// Has `peer` answer the next request with this.
fn answer(node: &Node, peer: &'static str, reply: Vec<Option<(u32, &[u8])>>) -> Result<(), Error> {
    let transfer = node.store.start_transfer(&peer, Pace::default(), later()).unwrap();
    node.store.finish_transfer(transfer, Some(&reply.encode()))
}

#[test]
fn the_messages_are_frozen() {
    let hello = content("hello");
    let (chain, source) = Node::holding(&[&hello]);
    let request = Node::new(&chain).store.start_transfer(&"a", Pace::default(), later()).unwrap().request();
    assert_eq!(hex::encode(&request), format!("04{}0000000000800000", hex::encode(hello.id().0)));
    let reply = format!("0401460000001901{}{}1468656c6c6f", "01".repeat(32), "02".repeat(32));
    assert_eq!(hex::encode(source.store.answer_in_pieces(&request, NoList).unwrap()), reply);
}

#[test]
fn contents_of_every_size_arrive_and_no_reply_is_over_its_budget() {
    let sizes = [0, 1, PIECE - 69, PIECE - 68, PIECE - 67, 2 * PIECE - 68, 3 * PIECE, 500, 20_000, 20_001];
    let contents = sizes.map(|size| content(vec![7; size]));
    let (chain, source) = Node::holding(&contents.each_ref());
    let node = Node::new(&chain);
    let replies = pull(&node, ("source", &source), NoList, 99);
    assert!(replies.iter().all(|length| *length < PIECE + 100), "{replies:?}");
    assert!(replies.iter().sum::<usize>() < sizes.iter().sum::<usize>() + 2_000, "something came twice");
    assert!(contents.into_iter().all(|content| node.get(&content) == Ok(content)));
}

#[test]
fn a_transfer_goes_on_after_a_break_and_with_another_peer() {
    let (record, _, source, node) = large();
    pull(&node, ("first", &source), NoList, 2);
    let broken = node.store.start_transfer(&"first", Pace::default(), later()).unwrap();
    node.store.finish_transfer(broken, None).unwrap();
    assert_eq!(node.files(), 0, "a piece is never on the disk");
    assert_eq!((pull(&node, ("second", &source), NoList, 9).len(), node.get(&record)), (3, Ok(record)));
}

#[test]
fn a_peer_that_has_nothing_costs_no_piece_of_what_another_sends() {
    for seconds_a_piece in [1, 9] {
        let contents = [1, 2].map(|byte| content(vec![byte; 8 * PIECE]));
        let (chain, source) = Node::holding(&contents.each_ref());
        let (node, empty, mut now, mut sent) = (Node::new(&chain), Node::new(&chain), later(), 0);
        for round in 0..60 {
            now += Duration::from_secs(seconds_a_piece);
            let mut peers = [("empty", &empty), ("source", &source)];
            peers.rotate_left(round % 2);
            let started = peers.map(|(name, peer)| (peer, node.store.start_transfer(&name, Pace::default(), now)));
            for (peer, transfer) in started.into_iter().filter_map(|(peer, it)| Some((peer, it?))) {
                let reply = peer.store.answer_in_pieces(&transfer.request(), NoList).unwrap();
                sent += reply.len();
                node.store.finish_transfer(transfer, Some(&reply)).unwrap();
            }
        }
        assert_eq!((node.files(), sent / PIECE), (2, 16), "{seconds_a_piece} s a piece");
    }
}

#[test]
fn a_peer_keeps_a_content_to_itself_only_while_it_is_quick() {
    let (_, _, source, node) = large();
    let (asked, start) = (later(), |peer, now| node.store.start_transfer(&peer, Pace::default(), now));
    let first = start("first", asked).unwrap();
    let reply = source.store.answer_in_pieces(&first.request(), NoList).unwrap();
    node.store.finish_transfer(first, Some(&reply)).unwrap();
    let others = [4, 5].map(|seconds| start("second", asked + Duration::from_secs(seconds)).is_some());
    assert_eq!(others, [false, true]);
}

#[test]
fn a_peer_that_spoils_a_piece_costs_one_try_and_gets_no_other_blamed() {
    let (record, _, source, node) = large();
    let (total, junk) = (record.encoded_size() as u32, [0; PIECE]);
    answer(&node, "spoiler", vec![Some((total, &junk))]).unwrap();
    pull(&node, ("honest", &source), NoList, 4);
    assert_eq!(node.files(), 0);

    answer(&node, "spoiler", vec![Some((total, &junk))]).unwrap();
    pull(&node, ("honest", &source), NoList, 2);
    answer(&node, "spoiler", vec![Some((total, &junk))]).unwrap();
    assert_eq!((pull(&node, ("honest", &source), NoList, 9).len(), node.get(&record)), (3, Ok(record)));
}

#[test]
fn a_bad_reply_is_the_peers_fault_and_keeps_nothing() {
    let (record, _, source, node) = large();
    let (whole, forged) = (record.encode(), content("forged").encode());
    let total = whole.len() as u32;
    for (peer, reply) in [
        ("empty", vec![]),
        ("dripping", vec![Some((total, &whole[..9]))]),
        ("flooding", vec![Some((total, &whole[..PIECE + 1]))]),
        ("endless", vec![Some((5 << 20, &whole[..PIECE]))]),
        ("surplus", vec![None, None]),
    ] {
        assert!(matches!(answer(&node, peer, reply), Err(Error::Malformed)), "{peer}");
    }
    for (peer, piece) in [("forger", (forged.len() as u32, &forged[..])), ("overlong", (9, &whole[..10]))] {
        assert!(matches!(answer(&node, peer, vec![Some(piece)]), Err(Error::WrongBytes(_))), "{peer}");
    }
    assert_eq!((pull(&node, ("source", &source), NoList, 9).len(), node.get(&record)), (5, Ok(record)));
}

#[test]
fn a_bad_request_is_refused_and_the_largest_reply_fits() {
    let record = content(vec![0; 2 << 20]);
    let (_, node) = Node::holding(&[&record]);
    for request in [&[][..], &[0], &[4, 1], &[0, 0, 0, 0, 0, 0, 128, 0, 0, 0]] {
        assert!(matches!(node.store.answer_in_pieces(request, NoList), Err(Error::Malformed)), "{request:?}");
    }
    let ask = |offset: u32, budget: u32| {
        let ids = [vec![content("unknown").id(); 511], vec![record.id()]].concat();
        node.store.answer_in_pieces(&(ids, offset, budget).encode(), NoList)
    };
    assert!(matches!(
        [ask(0, PIECE as u32 - 1), ask(0, (1 << 20) + 1)],
        [Err(Error::Malformed), Err(Error::Malformed)]
    ));
    assert!((vec![record.id(); MAX_IDS], 0u32, 0u32).encode().len() as u64 <= MAX_REQUEST_BYTES);
    assert!((1 << 20..=MAX_PIECES_BYTES).contains(&(ask(u32::MAX, 1 << 20).unwrap().len() as u64)));
}

#[test]
fn an_erasure_ends_a_transfer_that_is_under_way() {
    let (record, chain, source, node) = large();
    pull(&node, ("source", &source), NoList, 4);
    let last = node.store.start_transfer(&"source", Pace::default(), later()).unwrap();
    let reply = source.store.answer_in_pieces(&last.request(), NoList).unwrap();
    chain.block(&[], &[&record]).finalize();
    node.store.reconcile().unwrap();
    node.store.finish_transfer(last, Some(&reply)).unwrap();
    assert_eq!((node.files(), pull(&node, ("source", &source), NoList, 9)), (0, vec![]));
}
