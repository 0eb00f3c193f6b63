//! What a node says to a peer that counts replicas.

use crate::model::*;
use cdedit_store::{
    Error, MAX_IDS,
    replicas::{MAX_MESSAGE_BYTES, read_reply},
};
use codec::Encode;

#[test]
fn a_node_counts_only_live_content_that_it_has_and_only_while_it_is_caught_up() {
    let all = ["held", "dead", "missing", "unknown"].map(content);
    let [held, dead, missing, _] = &all;
    let (chain, node) = Node::holding(&[held, dead]);
    chain.block(&[missing], &[dead]).finalize();
    let request = Vec::from_iter(all.iter().map(Content::id)).encode();
    let reply = node.store.answer_replicas(&request).unwrap();
    assert_eq!(reply, [16, 1, 0, 0, 0]);
    assert_eq!(read_reply(&reply, 4).unwrap(), [true, false, false, false]);
    assert!(matches!(read_reply(&reply, 5), Err(Error::Malformed)));

    chain.0.lock().behind = true;
    assert_eq!(node.store.answer_replicas(&request).unwrap(), [16, 0, 0, 0, 0]);
}

#[test]
fn a_bad_request_is_refused_and_the_largest_fits() {
    let (_, node) = Node::holding(&[]);
    for request in [&[][..], &[4, 1], &[0, 0]] {
        assert!(matches!(node.store.answer_replicas(request), Err(Error::Malformed)), "{request:?}");
    }
    let request_of = |count| vec![content("any").id(); count].encode();
    assert!(request_of(MAX_IDS).len() as u64 <= MAX_MESSAGE_BYTES);
    assert!(matches!(
        node.store.answer_replicas(&request_of(MAX_IDS + 1)),
        Err(Error::TooManyIds { found: 1025, .. })
    ));
}
