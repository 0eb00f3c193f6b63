//! What is on the disk, whatever the store believes.

use crate::model::*;
use cdedit_store::{is_store, wipe_store};
use std::{fs, os::unix::fs::symlink};

#[test]
fn a_restored_file_is_erased_again_and_any_foreign_file_is_reported() {
    let (dead, live) = (content("dead"), content("live"));
    let (chain, node) = Node::holding(&[&dead, &live]);
    let (own, root) = (node.path(&dead), node.dir.path());
    let (backup, ids) = (fs::read(&own).unwrap(), [dead.id()].into());
    chain.block(&[], &[&dead]).finalize();
    node.store.reconcile().unwrap();

    fs::write(&own, &backup).and(fs::write(own.with_extension("partial"), &backup)).unwrap();
    assert!(node.store.find_remains(&ids).unwrap().is_empty());
    assert_eq!((node.files(), node.get(&live)), (1, Ok(live)));

    fs::create_dir_all(root.join("content/old")).unwrap();
    for (path, bytes) in [(root.join("content/old/renamed"), &backup[..]), (root.join("backup.tar.gz"), b"packed")]
    {
        fs::write(&path, bytes).unwrap();
        assert_eq!(node.store.find_remains(&ids).unwrap(), std::slice::from_ref(&path));
        fs::remove_file(path).unwrap();
    }
}

#[test]
fn a_wipe_overwrites_every_file_in_the_store_and_none_outside() {
    let record = content("record");
    let (_, node) = Node::holding(&[&record]);
    let (root, outside) = (node.dir.path(), tempfile::tempdir().unwrap());
    let (link, foreign) = (outside.path().join("link"), outside.path().join("foreign"));
    fs::hard_link(node.path(&record), &link).unwrap();
    fs::write(&foreign, "kept").and(fs::write(root.join("stray"), "stray")).unwrap();
    symlink(&foreign, root.join("to-file")).and(symlink(outside.path(), root.join("to-folder"))).unwrap();

    assert_eq!((is_store(root), is_store(outside.path())), (true, false));
    assert_eq!([wipe_store(root).unwrap(), wipe_store(root).unwrap()], [4, 0]);
    assert!(fs::read(link).unwrap().iter().all(|byte| *byte == 0) && is_store(root));
    assert_eq!(fs::read(foreign).unwrap(), b"kept");
}
