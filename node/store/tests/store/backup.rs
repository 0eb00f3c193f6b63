//! The list of erased ids, and the backup that follows it.

use crate::model::*;
use cdedit_store::{Backup, Error, Status, Store, back_up, last_acceptance, stored_ids, wipe_store};
use std::{collections::HashSet, fs, path::PathBuf};
use tempfile::TempDir;

/// A node's folder, with room for a backup.
pub struct Folder(TempDir);

impl Folder {
    /// A chain that has finalized `contents`, and a store that holds them.
    pub fn holding(contents: &[&Content]) -> (Model, Store<Model, ()>, Self) {
        let (chain, folder) = (Model::default(), Self(TempDir::new().unwrap()));
        chain.block(contents, &[]).finalize();
        let store = folder.open(&chain);
        for content in contents {
            store.put(content).unwrap();
        }
        (chain, store, folder)
    }

    pub fn open(&self, chain: &Model) -> Store<Model, ()> {
        Store::open(&self.path("content"), chain.clone()).unwrap().listing_erasures_in(&self.path("ids")).unwrap()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn file(&self, store: &str, content: &Content) -> PathBuf {
        let name = hex::encode(content.id().0);
        self.path(store).join(&name[..2]).join(name)
    }

    pub fn back_up(&self) -> Result<Backup, Error> {
        back_up(&self.path("content"), &self.path("ids"), &self.path("backup"))
    }
}

#[test]
fn a_backup_forgets_what_is_dead_and_keeps_what_is_only_absent() {
    let [kept, dead, doomed] = ["kept", "dead", "doomed"].map(content);
    let (chain, store, folder) = Folder::holding(&[&kept, &dead, &doomed]);
    assert_eq!(folder.back_up().unwrap(), Backup { held: 3, copied: 3, ..Backup::default() });
    let link = folder.path("link");
    fs::hard_link(folder.file("backup", &dead), &link).unwrap();

    chain.block(&[], &[&dead]).finalize();
    chain.block(&[], &[&doomed]);
    store.reconcile().unwrap();
    assert_eq!(folder.back_up().unwrap(), Backup { held: 2, wiped: 1, ..Backup::default() });
    assert!(fs::read(link).unwrap().iter().all(|byte| *byte == 0));

    drop(store);
    wipe_store(&folder.path("content")).unwrap();
    assert_eq!(folder.back_up().unwrap(), Backup { held: 2, absent: 2, ..Backup::default() });

    // The emptied store never has the file, and still tells its backup.
    chain.finalize();
    folder.open(&chain).reconcile().unwrap();
    fs::remove_dir_all(folder.path("content")).unwrap();
    assert_eq!(folder.back_up().unwrap(), Backup { held: 1, absent: 1, wiped: 1, ..Backup::default() });

    fs::rename(folder.path("backup"), folder.path("content")).unwrap();
    assert_eq!(last_acceptance(&folder.path("content")).unwrap(), Some(1));
    assert_eq!(folder.open(&chain).get_for(None, kept.id()).unwrap(), Ok(kept));
}

#[test]
fn damage_is_mended_in_the_backup_and_never_copied_to_it() {
    let [old, new] = ["old", "new"].map(content);
    let (chain, store, folder) = Folder::holding(&[&old]);
    folder.back_up().unwrap();
    fs::write(folder.file("backup", &old), "damaged").unwrap();
    assert_eq!(folder.back_up().unwrap(), Backup { held: 1, copied: 1, ..Backup::default() });

    chain.block(&[&new], &[]);
    store.put(&new).unwrap();
    for content in [&old, &new] {
        fs::write(folder.file("content", content), "damaged").unwrap();
    }
    assert_eq!(folder.back_up().unwrap(), Backup { held: 1, damaged: vec![new.id()], ..Backup::default() });
    assert_eq!(last_acceptance(&folder.path("content")).unwrap(), None);
}

#[test]
fn a_folder_with_other_files_or_another_writer_is_refused() {
    let (_, _store, folder) = Folder::holding(&[]);
    fs::create_dir(folder.path("backup")).unwrap();
    let lock = fs::File::open(folder.path("backup")).unwrap();
    lock.lock().unwrap();
    assert!(matches!(folder.back_up(), Err(Error::BackupUnderWay(_))));
    drop(lock);
    fs::write(folder.path("backup/letter"), "Dear").unwrap();
    assert!(matches!(folder.back_up(), Err(Error::NotABackup(_))));
    assert_eq!(fs::read_dir(folder.path("backup")).unwrap().count(), 1);
}

#[test]
fn what_was_erased_stays_so_when_the_store_and_the_chain_are_both_turned_back() {
    let [kept, dead] = ["kept", "dead"].map(content);
    let (chain, store, folder) = Folder::holding(&[&kept, &dead]);
    let file = fs::read(folder.file("content", &dead)).unwrap();
    chain.block(&[], &[&dead]).finalize();
    store.reconcile().unwrap();
    drop(store);

    fs::write(folder.file("content", &dead), file).unwrap();
    let earlier = Model::default();
    earlier.block(&[&kept, &dead], &[]).finalize();
    let store = folder.open(&earlier);
    store.reconcile().unwrap();
    assert_eq!(HashSet::from_iter(stored_ids(&folder.path("content")).unwrap()), HashSet::from([kept.id()]));
    assert_eq!((store.get_for(None, dead.id()).unwrap(), store.totals().missing), (Err(Status::Erased), 0));
    assert!(matches!(store.put(&dead), Err(Error::Erased(_))));
}

#[test]
fn the_list_is_frozen_outlives_a_torn_write_and_refuses_a_later_format() {
    let [first, second] = ["first", "second"].map(content);
    let (chain, store, folder) = Folder::holding(&[&first, &second]);
    chain.block(&[], &[&first]).finalize();
    store.reconcile().unwrap();
    drop(store);
    let list = folder.path("ids");
    fs::write(&list, [fs::read(&list).unwrap(), vec![7; 5]].concat()).unwrap();
    chain.block(&[], &[&second]).finalize();
    folder.open(&chain).reconcile().unwrap();
    assert_eq!(fs::read(&list).unwrap(), [&b"cdedit-erased 1\n"[..], &first.id().0, &second.id().0].concat());

    fs::write(&list, "cdedit-erased 2\n").unwrap();
    assert!(matches!(folder.back_up(), Err(Error::Format { found, .. }) if found == "cdedit-erased 2"));
}
