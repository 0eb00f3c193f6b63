//! The bytes that chains and files hold. A change to `vectors.txt` is a new format version.

use super::*;
use crate::{
    keyring::Keyring,
    secret::FormatError,
    service::{ServiceSecret, TokenSignature},
};
use codec::{Decode, Encode};

fn keyring() -> Keyring {
    let later = key_gen(&setup(1, 1, &mut rng(15)).unwrap().1, &credentials("b @ x"), &mut rng(16)).unwrap();
    Keyring::new(CHAIN, [9; 32], [later, key("a")])
}

fn frozen(name: &str) -> Vec<u8> {
    let line = include_str!("vectors.txt").lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    hex::decode(line.unwrap()).unwrap()
}

#[test]
fn seeded_outputs_match_the_frozen_vectors() {
    let hashed = hashed("a and 2 of (a, b, c) @ x");
    let key = key("a, c @ x/y");
    let vectors = [
        ("hashed", hashed.encode()),
        ("digest", hashed.chameleon.digest().encode()),
        ("opening", unlocked(&key, &hashed).unwrap().open(&second(), &context("editor"), &mut rng(3)).encode()),
        ("signature", dev::service_secret().sign(b"token", &mut rng(3)).encode()),
        ("short-genesis", ChainId::from_genesis_hash(b"short").encode()),
        ("master-secret", dev::setup().1.to_bytes().to_vec()),
        ("service-secret", dev::service_secret().to_bytes().to_vec()),
        ("attribute-key", key.to_bytes().to_vec()),
        ("keyring", keyring().to_bytes().to_vec()),
    ];
    for (name, bytes) in vectors {
        assert_eq!(hex::encode(bytes), hex::encode(frozen(name)), "{name}");
    }
}

#[test]
fn the_frozen_vectors_still_verify_and_unlock() {
    let hashed = Hashed::decode(&mut &frozen("hashed")[..]).unwrap();
    assert_eq!(submit(&hashed), Ok(()));
    assert!(unlocked(&AttributeKey::from_bytes(&frozen("attribute-key")).unwrap(), &hashed).is_ok());
    let opening = Opening(frozen("opening").try_into().unwrap());
    assert_eq!(verify(&hashed, &second(), &opening, &context("editor")), Ok(()));
    assert_eq!(MasterSecret::from_bytes(&frozen("master-secret")).unwrap().public_params(), dev::params());
    assert_eq!(ServiceSecret::from_bytes(&frozen("service-secret")).unwrap().key(), dev::service_key());
    assert_eq!(dev::params().check_fully(), Ok(()));
    assert_eq!(ChainId::from_genesis_hash(&CHAIN.0), CHAIN);
}

#[test]
fn a_signature_holds_for_its_key_and_message_alone() {
    let (key, signature) = (dev::service_key(), TokenSignature(frozen("signature").try_into().unwrap()));
    assert_eq!(key.check::<Plain>().and(key.verify::<Plain>(b"token", &signature)), Ok(()));
    assert_eq!(key.verify::<Native>(b"token!", &signature), Err(Error::InvalidSignature));
    let other = ServiceSecret::generate(&mut rng(17)).key();
    assert_eq!(other.verify::<Native>(b"token", &signature), Err(Error::InvalidSignature));
}

#[test]
fn wire_values_refuse_missing_and_trailing_bytes() {
    let params = dev::params();
    assert_exact_encoding(&hashed("a or b @ x"));
    assert_exact_encoding(&params);
    assert_eq!(serde_json::from_value::<PublicParams>(serde_json::to_value(&params).unwrap()).unwrap(), params);
    for text in [format!("{params}00"), params.to_string()[..200].into(), "0xzz".into()] {
        assert_eq!(text.parse::<PublicParams>(), Err(Error::MalformedParams));
    }
}

#[test]
fn no_byte_of_a_submission_can_change() {
    let bytes = hashed("a @ x").encode();
    for index in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[index] ^= 1 << (index % 8);
        assert!(!Hashed::decode(&mut &changed[..]).is_ok_and(|hashed| submit(&hashed).is_ok()), "byte {index}");
    }
}

#[test]
fn stored_secrets_notice_damage_other_kinds_and_newer_versions() {
    type Reader = fn(&[u8]) -> Option<FormatError>;
    let readers: [(&str, Reader); 4] = [
        ("master-secret", |bytes| MasterSecret::from_bytes(bytes).err()),
        ("service-secret", |bytes| ServiceSecret::from_bytes(bytes).err()),
        ("attribute-key", |bytes| AttributeKey::from_bytes(bytes).err()),
        ("keyring", |bytes| Keyring::from_bytes(bytes).err()),
    ];
    for (name, read) in readers {
        let bytes = frozen(name);
        let with = |index: usize, byte: u8| read(&[&bytes[..index], &[byte], &bytes[index + 1..]].concat());
        assert_eq!(read(&bytes), None);
        assert!(matches!(with(8, 2), Some(FormatError::NewerVersion { found: 2, supported: 1, .. })));
        assert!(matches!(read(&[&bytes[..], &[0]].concat()), Some(FormatError::Damaged { .. })));
        for index in 9..bytes.len() {
            assert!(matches!(read(&bytes[..index]), Some(FormatError::Damaged { .. })));
            assert!(matches!(with(index, !bytes[index]), Some(FormatError::Damaged { .. })));
        }
        for (other, _) in readers.iter().filter(|(other, _)| *other != name) {
            assert!(matches!(read(&frozen(other)), Some(FormatError::WrongKind { .. })));
        }
    }
}

#[test]
fn secrets_print_nothing_secret() {
    let trapdoor = unlocked(&key("a"), &hashed("a")).unwrap();
    assert_eq!(format!("{trapdoor:?}"), format!("Trapdoor {{ digest: {:?}, .. }}", trapdoor.digest()));
    assert_eq!(format!("{:?}", key("a")), "AttributeKey { epoch: 0, .. }");
    assert_eq!(format!("{:?}", dev::setup().1), "MasterSecret { epoch: 0, .. }");
    assert_eq!(format!("{:?}", dev::service_secret()), "ServiceSecret(..)");
}

#[test]
fn a_keyring_holds_one_key_for_each_epoch() {
    let mut keyring = keyring();
    assert_eq!(keyring.keys().iter().map(AttributeKey::epoch).collect::<Vec<_>>(), [0, 1]);
    assert_eq!(keyring.credentials(), Some(&credentials("b @ x")));
    assert_eq!(keyring.insert(key("c")).unwrap().credentials(), &credentials("a"));
    assert_eq!(keyring.key(0).unwrap().credentials(), &credentials("c"));
    assert!(keyring.key(2).is_none());
}

#[test]
fn a_key_file_survives_editors_and_mail() {
    let text = keyring().to_text().to_string();
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let mailed = format!("Hello 管理者,\n\n> {}\n-- \nThe CA", text.replace('\n', " \n> "));
    let rewrapped = text.replace('\n', "").as_bytes().chunks(19).collect::<Vec<_>>().join(&b"\r\n  "[..]);
    for file in [
        text.clone().into(),
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        text.replace('\n', "\u{a0}").replace("-----", "—–").into(),
        utf16(&format!("\u{feff}{mailed}"), u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        mailed.into(),
        rewrapped,
    ] {
        assert_eq!(*Keyring::from_text(&file).unwrap().to_bytes(), frozen("keyring"));
    }

    let lines: Vec<_> = text.lines().collect();
    for lost in 1..lines.len() {
        let file = [&lines[..lost], &lines[lost + 1..]].concat().join("\n");
        assert_eq!(Keyring::from_text(file.as_bytes()).err(), Some(FormatError::Damaged { kind: "key file" }));
    }
    assert_eq!(Keyring::from_text(b"a letter").err(), Some(FormatError::WrongKind { expected: "key file" }));
}
