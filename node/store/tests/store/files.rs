//! What is on the disk.

use crate::model::*;
use cdedit_store::{Error, Status, Store};
use std::{fs, os::unix::fs::PermissionsExt};

#[test]
fn the_format_is_frozen() {
    let hello = content("hello");
    let (_, node) = Node::holding(&[&hello]);
    assert_eq!(fs::read(node.dir.path().join("FORMAT")).unwrap(), b"cdedit-content 3\n");
    let expected = format!("01000000{}{}68656c6c6f", "01".repeat(32), "02".repeat(32));
    assert_eq!(hex::encode(fs::read(node.path(&hello)).unwrap()), expected);
    assert_eq!(node.path(&hello).metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_store_of_an_older_format_opens_whole_and_is_raised() {
    let kept = content("kept");
    let (chain, mut node) = Node::holding(&[&kept]);
    let path = node.dir.path().join("FORMAT");
    for older in ["cdedit-content 1\n", "cdedit-content 2\n", ""] {
        fs::write(&path, older).unwrap();
        node = node.restart(&chain);
        assert_eq!(
            (fs::read_to_string(&path).unwrap().as_str(), node.get(&kept)),
            ("cdedit-content 3\n", Ok(kept.clone()))
        );
    }
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let kept = content("kept");
    let (chain, node) = Node::holding(&[&kept]);
    fs::write(node.dir.path().join("FORMAT"), "cdedit-content 4\n").unwrap();
    let error = Store::<_, ()>::open(node.dir.path(), chain).err().unwrap().to_string();
    assert!(error.contains("cdedit-content 4") && error.contains("upgrade"), "{error}");
    assert!(node.path(&kept).exists());
}

#[test]
fn content_from_empty_to_the_limit_survives_a_restart() {
    let (empty, full, over) = (content(""), content(vec![7; LIMIT as usize]), content(vec![7; LIMIT as usize + 1]));
    let (chain, node) = Node::holding(&[&empty, &full]);
    chain.block(&[&over], &[]);
    assert!(matches!(node.store.put(&over), Err(Error::TooLarge { limit: LIMIT, .. })));

    let node = node.restart(&chain);
    let totals = node.store.totals();
    assert_eq!((totals.held, totals.held_bytes, totals.missing), (2, LIMIT.into(), 0));
    assert_eq!((node.get(&empty), node.get(&full)), (Ok(empty), Ok(full)));
}

#[test]
fn an_erasure_overwrites_the_file_in_place() {
    let secret = content("secret");
    let (chain, node) = Node::holding(&[&secret]);
    let link = node.dir.path().join("link");
    fs::hard_link(node.path(&secret), &link).unwrap();
    chain.block(&[], &[&secret]).finalize();
    node.store.reconcile().unwrap();
    assert_eq!(fs::read(link).unwrap(), [0; 68 + 6]);
    assert_eq!(node.files(), 0);
}

#[test]
fn a_start_wipes_an_interrupted_write() {
    let secret = content("secret");
    let (chain, node) = Node::holding(&[&secret]);
    fs::rename(node.path(&secret), node.path(&secret).with_extension("partial")).unwrap();
    let node = node.restart(&chain);
    assert_eq!((node.files(), node.get(&secret)), (0, Err(Status::Missing)));
}

#[test]
fn any_damage_is_noticed_and_an_upload_mends_it() {
    let record = content("record");
    let (_, node) = Node::holding(&[&record]);
    let good = fs::read(node.path(&record)).unwrap();
    let flipped = (4..good.len()).map(|at| [&good[..at], &[good[at] ^ 1], &good[at + 1..]].concat());
    let cut = (0..good.len()).map(|length| good[..length].to_vec());
    for bad in flipped.chain(cut).map(Some).chain([None]) {
        match bad {
            Some(bad) => fs::write(node.path(&record), bad).unwrap(),
            None => fs::remove_file(node.path(&record)).unwrap(),
        }
        assert_eq!(node.get(&record), Err(Status::Missing));
        assert_eq!((node.store.totals().held, node.store.totals().missing), (0, 1));
        node.store.put(&record).unwrap();
        assert_eq!(fs::read(node.path(&record)).unwrap(), good);
        assert_eq!((node.store.totals().held, node.store.totals().missing), (1, 0));
    }
}

#[test]
fn a_damaged_file_is_kept_until_it_is_erased() {
    let record = content("record");
    let (chain, node) = Node::holding(&[&record]);
    fs::write(node.path(&record), "most of the only copy").unwrap();
    assert_eq!((node.get(&record), node.files()), (Err(Status::Missing), 1));
    chain.block(&[], &[&record]).finalize();
    node.store.reconcile().unwrap();
    assert_eq!(node.files(), 0);
}

#[test]
fn a_failed_erasure_is_not_claimed_and_blocks_no_other() {
    let (stuck, other) = (content("stuck"), content("other"));
    let (chain, node) = Node::holding(&[&stuck, &other]);
    // A folder cannot be opened for writing, even by root.
    fs::remove_file(node.path(&stuck)).unwrap();
    fs::create_dir(node.path(&stuck)).unwrap();
    chain.block(&[], &[&stuck, &other]).finalize();
    for _ in 0..2 {
        assert!(matches!(node.store.reconcile(), Err(Error::Disk { .. })));
        assert!(!node.path(&other).exists());
        assert!(matches!(node.store.get_for(None, stuck.id()), Err(Error::Disk { .. })));
        assert_eq!((node.store.totals().reconciled, node.store.totals().erased), (1, 1));
    }

    fs::remove_dir(node.path(&stuck)).unwrap();
    fs::write(node.path(&stuck), "stuck").unwrap();
    node.store.reconcile().unwrap();
    assert_eq!((node.store.totals().reconciled, node.files()), (2, 0));
}

#[test]
fn a_large_content_is_checked_whole_for_its_first_stretch() {
    let record = content(Vec::from_iter((0..3 << 20).map(|nth: u32| (nth % 251) as u8)));
    let (_, node) = Node::holding(&[&record]);
    let stretch =
        |node: &Node, range| node.store.stretch_for(None, record.id(), range).unwrap().map(|it| it.part.bytes);
    for range in [0..1000, 1 << 20..2 << 20, (3 << 20) - 5..4 << 20] {
        assert_eq!(stretch(&node, range.clone()).unwrap(), record.bytes[range.start..range.end.min(3 << 20)]);
    }
    let mut file = fs::read(node.path(&record)).unwrap();
    file[2 << 20] ^= 1;
    fs::write(node.path(&record), file).unwrap();
    assert_eq!(stretch(&node, 0..1000), Err(Status::Missing));
    assert_eq!(stretch(&node, 1000..2000), Err(Status::Missing));
}
