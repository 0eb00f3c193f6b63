//! How the store follows the chain through forks, lag and loss.

use crate::model::*;
use cdedit_store::{Error, MAX_IDS, ORPHAN_GRACE, Status};

#[test]
fn content_is_accepted_only_while_its_id_is_live() {
    let record = content("record");
    let (chain, node) = Node::holding(&[]);
    assert!(matches!(node.store.put(&record), Err(Error::Unknown(_))));
    assert_eq!((node.get(&record), node.files()), (Err(Status::Unknown), 0));

    chain.block(&[&record], &[]);
    assert_eq!(node.get(&record), Err(Status::Missing));
    assert!(matches!(node.store.put(&Content { author: [9; 32], ..record.clone() }), Err(Error::Unknown(_))));
    for _ in 0..2 {
        assert_eq!(node.store.put(&record).unwrap(), record.id());
        assert_eq!((node.get(&record), node.store.totals().held), (Ok(record.clone()), 1));
    }

    // No `reconcile`: the question alone must not get the old bytes.
    chain.block(&[], &[&record]).finalize();
    assert_eq!((node.get(&record), node.files()), (Err(Status::Erased), 0));
    let node = node.restart(&chain);
    assert!(matches!(node.store.put(&record), Err(Error::Erased(_))));
    assert_eq!((node.files(), node.store.totals().erased), (0, 1));
}

#[test]
fn an_edit_on_an_abandoned_fork_erases_nothing() {
    let (old, new) = (content("old"), content("new"));
    let (chain, node) = Node::holding(&[&old]);
    chain.block(&[&new], &[&old]);
    node.store.put(&new).unwrap();
    node.store.reconcile().unwrap();
    assert_eq!(node.get(&old), Ok(old.clone()));

    chain.abandon_fork().empty_blocks(2).finalize();
    node.store.reconcile().unwrap();
    assert_eq!((node.get(&old), node.get(&new)), (Ok(old), Err(Status::Unknown)));
}

#[test]
fn an_orphan_outlives_its_grace_period_only_if_its_call_comes_back() {
    let (orphan, returning) = (content("orphan"), content("returning"));
    let (chain, node) = Node::holding(&[]);
    chain.block(&[&orphan, &returning], &[]);
    node.store.put(&orphan).unwrap();
    node.store.put(&returning).unwrap();
    chain.abandon_fork().empty_blocks(1 + ORPHAN_GRACE).finalize();
    node.store.sweep().unwrap();
    assert_eq!(node.files(), 2);

    chain.empty_blocks(1).finalize();
    chain.block(&[&returning], &[]);
    node.store.sweep().unwrap();
    assert_eq!((node.files(), node.get(&returning)), (1, Ok(returning)));
}

#[test]
fn a_node_that_is_behind_serves_and_accepts_nothing_yet_erases() {
    let (held, lacked, dead) = (content("held"), content("lacked"), content("dead"));
    let (chain, node) = Node::holding(&[&held, &dead]);
    chain.0.lock().behind = true;
    chain.block(&[&lacked], &[&dead]).finalize();
    node.store.reconcile().unwrap();
    assert!(matches!(node.store.put(&lacked), Err(Error::Syncing)));
    assert_eq!((node.get(&held), node.get(&dead), node.files()), (Err(Status::Syncing), Err(Status::Erased), 1));
    assert!(node.store.start_transfer(&"peer", Default::default(), later()).is_none());
}

#[test]
fn while_finality_lags_only_ended_content_is_withheld() {
    let (ended, untouched) = (content("ended"), content("untouched"));
    let (chain, node) = Node::holding(&[&ended, &untouched]);
    chain.block(&[], &[&ended]).empty_blocks(4);
    node.store.reconcile().unwrap();
    assert_eq!((node.get(&ended), node.get(&untouched)), (Err(Status::Syncing), Ok(untouched)));
    assert_eq!(node.files(), 2);
}

#[test]
fn a_lost_database_costs_no_live_content() {
    let (kept, dying) = (content("kept"), content("dying"));
    let (_, node) = Node::holding(&[&kept, &dying]);
    let resyncing = Model::default();
    resyncing.0.lock().behind = true;
    let node = node.restart(&resyncing);
    resyncing.empty_blocks(2 * ORPHAN_GRACE).finalize();
    node.store.reconcile().unwrap();
    node.store.sweep().unwrap();
    assert_eq!(node.files(), 2);

    resyncing.block(&[&kept, &dying], &[]).block(&[], &[&dying]).finalize();
    resyncing.0.lock().behind = false;
    node.store.reconcile().unwrap();
    node.store.sweep().unwrap();
    assert_eq!((node.files(), node.get(&kept)), (1, Ok(kept)));
}

#[test]
fn an_erasure_that_overtakes_an_upload_wins() {
    let record = content("record");
    let (chain, node) = Node::holding(&[]);
    chain.block(&[&record], &[]).finalize();
    let (store, overtaking, erased) = (node.store.clone(), chain.clone(), record.clone());
    chain.0.lock().after_lookup = Some(Box::new(move || {
        overtaking.block(&[], &[&erased]).finalize();
        store.reconcile().unwrap();
    }));
    assert!(matches!(node.store.put(&record), Err(Error::Erased(_))));
    assert_eq!((node.files(), node.store.totals().missing), (0, 0));
}

#[test]
fn a_question_has_at_most_the_limit_of_ids() {
    let (_, node) = Node::holding(&[]);
    let ids = vec![content("").id(); MAX_IDS + 1];
    assert_eq!(node.store.status(&ids[1..]).unwrap(), [Status::Unknown; MAX_IDS]);
    assert!(matches!(node.store.status(&ids), Err(Error::TooManyIds { found: 1025, .. })));
}
