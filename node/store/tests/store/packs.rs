//! The rows of a lot, which share one file.

use crate::{backup::Folder, model::*};
use cdedit_primitives::ledger::{NodeStanding::NoList, Salt};
use cdedit_store::{Backup, Error, ORPHAN_GRACE, Status};
use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
};

fn rows(lot: u8, count: u8) -> Vec<Content> {
    let row = |nth| Content {
        author: [lot; 32],
        salt: Salt([100 + nth; 32]),
        bytes: format!("row {lot}/{nth:03}").into(),
    };
    (0..count).map(row).collect()
}

fn holding(rows: &[Content]) -> (Model, Node) {
    let (chain, node) = Node::holding(&[]);
    chain.lot(rows).finalize();
    put(&node, rows);
    node.store.reconcile().unwrap();
    (chain, node)
}

fn put(node: &Node, rows: &[Content]) {
    assert!(node.store.put_each(rows).unwrap().iter().all(Result::is_ok));
}

fn pack_of(node: &Node, row: &Content) -> PathBuf {
    node.dir.path().join("packs").join(hex::encode(row.author))
}

/// Which of the rows have their bytes or their salt in any file below `folder`.
fn traces(folder: &Path, rows: &[Content]) -> Vec<usize> {
    let files = fs::read_dir(folder).unwrap().flat_map(|entry| fs::read_dir(entry.unwrap().path())).flatten();
    let bytes = Vec::from_iter(files.flat_map(|file| fs::read(file.unwrap().path()).unwrap()));
    let has = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    (0..rows.len()).filter(|nth| has(&rows[*nth].bytes) || has(&rows[*nth].salt.0)).collect()
}

/// Which of the rows the node gives, whole.
fn served(node: &Node, rows: &[Content]) -> Vec<usize> {
    (0..rows.len()).filter(|nth| node.get(&rows[*nth]).inspect(|it| assert_eq!(*it, rows[*nth])).is_ok()).collect()
}

#[test]
fn the_format_is_frozen() {
    let rows = rows(7, 1);
    let (_, node) = holding(&rows);
    let file = hex::encode(fs::read(pack_of(&node, &rows[0])).unwrap());
    let table = format!("02000000{}0004{}29000000", "07".repeat(32), hex::encode(rows[0].id().0));
    let checksum = "1cf0b4a23690ee210097c34ae7a010b62bc4a3c95e7a3040c24d1b1813bca4e1";
    let slot = format!("{}726f7720372f303030", "64".repeat(32));
    assert_eq!(file, format!("6a000000{table}{checksum}{slot}{table}{checksum}6a000000"));
}

#[test]
fn an_erased_row_leaves_every_file_and_its_neighbours_stay() {
    let rows = rows(7, 5);
    let (chain, node) = holding(&rows);
    let link = node.dir.path().join("link");
    fs::hard_link(pack_of(&node, &rows[0]), &link).unwrap();
    chain.block(&[], &[&rows[0], &rows[3]]).finalize();
    node.store.reconcile().unwrap();
    assert!(fs::read(link).unwrap().iter().all(|byte| *byte == 0));
    assert_eq!((traces(node.dir.path(), &rows), node.files()), (vec![1, 2, 4], 1));

    let node = node.restart(&chain);
    assert_eq!((served(&node, &rows), node.get(&rows[3])), (vec![1, 2, 4], Err(Status::Erased)));
    assert!(matches!(
        node.store.put_each(&rows).unwrap()[..],
        [Err(Error::Erased(_)), Ok(_), Ok(_), Err(_), Ok(_)]
    ));
    chain.block(&[], &[&rows[1], &rows[2], &rows[4]]).finalize();
    node.store.reconcile().unwrap();
    assert_eq!((node.files(), node.store.totals().held, node.store.totals().erased), (0, 0, 5));
}

/// Each state in which a crash can leave the replacement of a pack, with each write torn at each byte.
#[test]
fn no_crash_or_torn_write_in_an_erasure_keeps_the_row_or_harms_another() {
    let rows = rows(7, 3);
    let (chain, mut node) = holding(&rows);
    let path = pack_of(&node, &rows[0]);
    let old = fs::read(&path).unwrap();
    chain.block(&[], &[&rows[1]]).finalize();
    node.store.reconcile().unwrap();
    let new = fs::read(&path).unwrap();

    let written = (0..=new.len()).step_by(7).map(|length| [Some(old.clone()), Some(new[..length].to_vec()), None]);
    let renamed = [[None, Some(new.clone()), Some(old.clone())]];
    let half_wiped = |length| [vec![0; length], old[length..].to_vec()].concat();
    let wiped = (0..=old.len()).step_by(7).map(|length| [Some(new.clone()), None, Some(half_wiped(length))]);
    for state in written.chain(renamed).chain(wiped) {
        fs::remove_file(&path).unwrap();
        for (extension, bytes) in ["", "partial", "old"].into_iter().zip(&state) {
            bytes.iter().for_each(|bytes| fs::write(path.with_extension(extension), bytes).unwrap());
        }
        node = node.restart(&chain);
        assert_eq!(
            (served(&node, &rows), traces(node.dir.path(), &rows), node.files()),
            (vec![0, 2], vec![0, 2], 1)
        );
    }
}

#[test]
fn a_damaged_byte_costs_one_row_at_most_and_a_peer_mends_it() {
    let rows = rows(7, 3);
    let (chain, source) = holding(&rows);
    let mut node = Node::new(&chain);
    pull(&node, ("source", &source), NoList, 9);
    let path = pack_of(&node, &rows[0]);
    let good = fs::read(&path).unwrap();
    for at in (0..good.len()).step_by(5) {
        fs::write(&path, [&good[..at], &[!good[at]], &good[at + 1..]].concat()).unwrap();
        node = node.restart(&chain);
        assert!(served(&node, &rows).len() >= 2, "byte {at}");
        pull(&node, ("source", &source), NoList, 9);
        assert_eq!((served(&node, &rows), node.store.totals().missing), (vec![0, 1, 2], 0), "byte {at}");
    }
}

#[test]
fn a_pack_whose_tables_are_lost_is_reported_and_goes_with_the_first_erasure() {
    let rows = rows(7, 3);
    let (chain, node) = holding(&rows);
    let path = pack_of(&node, &rows[0]);
    let good = fs::read(&path).unwrap();
    fs::write(&path, &good[9..good.len() - 9]).unwrap();
    let node = node.restart(&chain);
    assert_eq!((node.store.totals().missing, node.store.find_remains(&HashSet::new()).unwrap()), (3, vec![path]));
    chain.block(&[], &[&rows[1]]).finalize();
    node.store.reconcile().unwrap();
    assert_eq!((node.files(), node.get(&rows[1])), (0, Err(Status::Erased)));
}

#[test]
fn a_pack_that_comes_back_from_a_copy_loses_its_dead_rows_again() {
    let rows = rows(7, 3);
    let (chain, node) = holding(&rows);
    let path = pack_of(&node, &rows[0]);
    let copy = fs::read(&path).unwrap();
    chain.block(&[], &[&rows[1]]).finalize();
    node.store.reconcile().unwrap();

    fs::write(&path, &copy).unwrap();
    assert_eq!((node.store.dead_on_disk().unwrap(), served(&node, &rows)), (vec![rows[1].id()], vec![0, 2]));
    assert!(node.store.find_remains(&[rows[1].id()].into()).unwrap().is_empty());
    assert_eq!(traces(node.dir.path(), &rows), [0, 2]);
    fs::write(&path, &copy).unwrap();
    assert_eq!(traces(node.restart(&chain).dir.path(), &rows), [0, 2]);
}

#[test]
fn rows_may_come_in_parts_and_a_large_one_has_its_own_file() {
    let mut rows = rows(7, 6);
    rows[5].bytes.resize(20_000, b' ');
    let (chain, node) = Node::holding(&[]);
    chain.lot(&rows);
    rows.chunks(2).rev().for_each(|part| put(&node, part));
    assert_eq!((served(&node, &rows).len(), node.files()), (6, 2));
    chain.block(&[], &[&rows[5], &rows[0]]).finalize();
    node.store.reconcile().unwrap();
    assert_eq!((traces(node.dir.path(), &rows), node.files()), (vec![1, 2, 3, 4], 1));
}

#[test]
fn rows_of_an_abandoned_lot_go_after_their_grace_unless_another_fork_has_them() {
    let rows = rows(7, 3);
    let (chain, node) = Node::holding(&[]);
    chain.lot(&rows);
    put(&node, &rows);
    chain.abandon_fork().lot(&rows[1..]).finalize();
    node.store.reconcile().unwrap();
    node.store.sweep().unwrap();
    assert_eq!((node.get(&rows[0]), traces(node.dir.path(), &rows)), (Err(Status::Unknown), vec![0, 1, 2]));

    chain.block(&[], &[&rows[1]]).empty_blocks(ORPHAN_GRACE).finalize();
    node.store.reconcile().unwrap();
    node.store.sweep().unwrap();
    assert_eq!((served(&node, &rows), traces(node.dir.path(), &rows)), (vec![2], vec![2]));
}

#[test]
fn a_new_node_fetches_the_live_rows_of_each_lot_into_one_file() {
    let lots = [1, 2, 3].map(|lot| rows(lot, 40));
    let (chain, source) = Node::holding(&[]);
    for rows in &lots {
        chain.lot(rows).finalize();
        put(&source, rows);
    }
    chain.block(&[], &[&lots[1][9]]).finalize();
    let node = Node::new(&chain);
    assert!(pull(&node, ("source", &source), NoList, 99).len() <= 3);
    assert_eq!((node.files(), served(&node, &lots.concat()).len(), node.store.totals().missing), (3, 119, 0));
}

#[test]
fn a_backup_follows_a_pack_row_by_row() {
    let rows = rows(7, 3);
    let (chain, store, folder) = Folder::holding(&[]);
    chain.lot(&rows).finalize();
    store.put_each(&rows).unwrap();
    assert_eq!(folder.back_up().unwrap(), Backup { held: 3, copied: 3, ..Backup::default() });
    chain.block(&[], &[&rows[1]]).finalize();
    store.reconcile().unwrap();
    assert_eq!(folder.back_up().unwrap(), Backup { held: 2, wiped: 1, ..Backup::default() });
    assert_eq!(traces(&folder.path("backup"), &rows), [0, 2]);

    drop(store);
    fs::remove_dir_all(folder.path("content")).unwrap();
    fs::rename(folder.path("backup"), folder.path("content")).unwrap();
    assert_eq!(folder.open(&chain).get_for(None, rows[2].id()).unwrap(), Ok(rows[2].clone()));
}
