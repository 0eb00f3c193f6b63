//! What a node says to a peer that is about to erase its store.

use crate::model::*;
use cdedit_store::{
    Error,
    confirmation::{Confirmation::*, MAX_MESSAGE_BYTES, MOST_IDS, read_reply},
};
use codec::Encode;

#[test]
fn a_node_vouches_only_for_a_file_that_it_has_just_checked() {
    let all = ["sound", "damaged", "dead", "missing", "unknown"].map(content);
    let [sound, damaged, dead, missing, _] = &all;
    let (chain, node) = Node::holding(&[sound, damaged, dead]);
    chain.block(&[missing], &[dead]).finalize();
    std::fs::write(node.path(damaged), "damaged").unwrap();
    let request = Vec::from_iter(all.iter().map(Content::id)).encode();
    let reply = node.store.confirm(&request).unwrap();
    assert_eq!(reply, [20, 1, 0, 2, 0, 3]);
    assert!(matches!(read_reply(&reply, 4), Err(Error::Malformed)));

    chain.0.lock().behind = true;
    let reply = node.store.confirm(&request).unwrap();
    assert_eq!(read_reply(&reply, 5).unwrap(), [Holds, Lacks, Erased, Lacks, Lacks]);

    assert!(vec![sound.id(); MOST_IDS].encode().len() as u64 <= MAX_MESSAGE_BYTES);
    assert!(matches!(node.store.confirm(&vec![sound.id(); MOST_IDS + 1].encode()), Err(Error::Malformed)));
}
