//! Who gets an envelope.

use crate::model::*;
use cdedit_primitives::{
    dev,
    envelope::{Audience, EnvelopeKey},
    ledger::NodeStanding::*,
    pch::ChainId,
};
use cdedit_store::{Error, Status};
use rand::rngs::OsRng;

const READER: [u8; 32] = [7; 32];

fn envelope(size: usize) -> Content {
    let audience = Audience::new(ChainId([0; 32]), &0, "nurse".parse().unwrap());
    let key = EnvelopeKey::generate(&dev::params(), &audience, &mut OsRng).unwrap();
    content(key.seal(&0, &vec![0; size], &mut OsRng).unwrap())
}

/// A chain on which these are private, and a node that holds nothing yet.
fn private(contents: &[&Content]) -> (Model, Node) {
    let chain = Model::default();
    chain.0.lock().private = contents.iter().map(|content| (content.id(), READER)).collect();
    chain.block(contents, &[]).finalize();
    let node = Node::new(&chain);
    (chain, node)
}

#[test]
fn an_envelope_goes_only_to_its_reader_until_it_is_erased() {
    let sealed = envelope(9);
    let (chain, node) = private(&[&sealed]);
    assert_eq!(node.get(&sealed), Err(Status::Missing));
    node.store.put(&sealed).unwrap();
    assert!(matches!(node.store.get_for(None, sealed.id()), Err(Error::Private(_))));
    assert!(matches!(node.store.get_for(Some(&[8; 32]), sealed.id()), Err(Error::Private(_))));
    assert_eq!(node.store.get_for(Some(&READER), sealed.id()).unwrap(), Ok(sealed.clone()));

    // An erasure that is not final yet opens nothing.
    chain.block(&[], &[&sealed]);
    assert!(matches!(node.store.get_for(None, sealed.id()), Err(Error::Private(_))));
    chain.finalize();
    assert_eq!((node.get(&sealed), node.files()), (Err(Status::Erased), 0));
}

#[test]
fn it_travels_only_to_a_listed_peer() {
    let (sealed, public) = (envelope(9), content("public"));
    let (chain, source) = private(&[&sealed]);
    chain.block(&[&public], &[]).finalize();
    source.store.put(&sealed).and(source.store.put(&public)).unwrap();
    for (standing, held) in [(Unlisted, 0), (NoList, 1), (Listed, 2)] {
        let node = Node::new(&chain);
        pull(&node, ("source", &source), standing, 9);
        assert_eq!(node.store.totals().held, held, "{standing}");
    }
}

#[test]
fn a_private_id_takes_only_an_envelope_and_the_limit_is_on_what_that_holds() {
    let [full, over, clear] = [envelope(LIMIT as usize), envelope(LIMIT as usize + 1), content("clear text")];
    let (chain, node) = private(&[&full, &over, &clear]);
    assert!(matches!(node.store.put(&clear), Err(Error::NoEnvelope(..))));
    assert!(matches!(node.store.put(&over), Err(Error::TooLarge { size, .. }) if size == LIMIT as usize + 1));
    node.store.put(&full).unwrap();

    let disguised = envelope(LIMIT as usize);
    chain.block(&[&disguised], &[]);
    assert!(matches!(node.store.put(&disguised), Err(Error::TooLarge { .. })));
}
