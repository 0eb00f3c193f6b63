use super::*;
use crate::{FileError, Home, chain::Call};
use cdedit_primitives::ledger::Salt;
use std::{fs, path::PathBuf};
use tempfile::TempDir;

async fn start() -> (TempDir, Outbox, Entry, PathBuf) {
    let directory = tempfile::tempdir().unwrap();
    let outbox = Home::new(directory.path()).outbox();
    let heading = Heading { chain: ChainId([1; 32]), author: [2; 32].into(), about: "submit".into(), replicas: 1 };
    let mut entry = outbox.start(heading, &[9]).await.unwrap();
    entry.add_salted(Salt([3; 32]), b"hello".to_vec(), false).unwrap();
    let path = directory.path().join(file_of(&entry.name()));
    (directory, outbox, entry, path)
}

async fn abandoned(outbox: &Outbox, name: &str) -> Entry {
    let Found::Abandoned(entry) = outbox.open(name).await.unwrap() else { panic!("not abandoned") };
    *entry
}

#[tokio::test]
async fn the_format_is_frozen() {
    let (_directory, outbox, mut entry, path) = start().await;
    entry.add_salted(Salt([5; 32]), b"sealed".to_vec(), true).unwrap();
    entry.set_call(Call::cdedit("submit", [4u8; 32])).await.unwrap();
    let name = entry.name();
    drop(entry);
    let mut bytes = hex::decode(include_str!("entry-v3.hex").replace('\n', "")).unwrap();
    // Without a lot, the versions differ in their number alone.
    for version in [4, 3] {
        bytes[8] = version;
        assert_eq!(fs::read(&path).unwrap() == bytes, version == 4);
        fs::write(&path, &bytes).unwrap();
        let entry = abandoned(&outbox, &name).await;
        assert!(entry.has_envelopes && entry.content(1).unwrap().bytes == b"sealed");
    }
}

#[tokio::test]
async fn the_contents_of_a_lot_keep_its_author() {
    let (directory, outbox, mut entry, _) = start().await;
    let mut lot = outbox.start(entry.heading.clone(), &[8]).await.unwrap();
    lot.start_lot([7; 32].into()).unwrap();
    lot.add_salted(Salt([3; 32]), b"hello".to_vec(), false).unwrap();
    for entry in [&mut entry, &mut lot] {
        entry.set_call(Call::cdedit("submit_lot", [4u8; 32])).await.unwrap();
    }
    let name = lot.name();
    drop(lot);
    let file = hex::encode(fs::read(directory.path().join(file_of(&name))).unwrap());
    assert!(file.contains(&format!("2100000004{}", "07".repeat(32))), "{file}");
    let lot = abandoned(&outbox, &name).await;
    assert_eq!((lot.content(0).unwrap().author, lot.content(0).unwrap().id()), ([7; 32].into(), lot.ids()[0]));
    assert_ne!(lot.ids(), entry.ids());
}

#[tokio::test]
async fn earlier_versions_open_and_a_newer_one_is_refused_and_kept() {
    let (_directory, outbox, entry, path) = start().await;
    let (name, intent) = (entry.name(), entry.intent);
    drop(entry);
    let mut bytes = hex::decode(include_str!("entry-v1.hex").replace('\n', "")).unwrap();
    for version in [1, 2] {
        bytes[8] = version;
        fs::write(&path, &bytes).unwrap();
        let entry = abandoned(&outbox, &name).await;
        let content = entry.content(0).unwrap();
        assert_eq!((content.id(), &content.bytes[..]), (entry.ids()[0], &b"hello"[..]));
        assert_eq!(entry.call.as_ref().unwrap().name(), "submit_immutable");
        assert_eq!((entry.version, entry.has_envelopes, entry.intent), (version, version == 2, intent));
    }
    bytes[8] = 5;
    fs::write(&path, &bytes).unwrap();
    assert!(matches!(outbox.open(&name).await, Err(Error::File(FileError::NewerFormat { version: 5, .. }))));
    assert_eq!(fs::read(&path).unwrap(), bytes);
}

#[tokio::test]
async fn an_entry_in_use_is_left_alone_and_wiped_if_never_sent() {
    let (_directory, outbox, entry, path) = start().await;
    assert!(matches!(outbox.open(&entry.name()).await.unwrap(), Found::Busy));
    assert!(outbox.list().await.unwrap().is_empty() && path.exists());
    drop(entry);
    assert!(!path.exists());
}

#[tokio::test]
async fn an_entry_cut_anywhere_before_its_call_ends_is_wiped() {
    let (_directory, outbox, mut entry, path) = start().await;
    entry.set_call(Call::cdedit("submit", [4u8; 32])).await.unwrap();
    let (name, bytes) = (entry.name(), fs::read(&path).unwrap());
    drop(entry);
    for length in (0..bytes.len()).step_by(7) {
        fs::write(&path, &bytes[..length]).unwrap();
        assert!(matches!(outbox.open(&name).await.unwrap(), Found::Nothing) && !path.exists(), "{length}");
    }
}
