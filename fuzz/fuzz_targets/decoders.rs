//! Every decoder in primitives. The first byte picks one, and the rest is its input.
//!
//! What decodes must encode to the same bytes, and must not make the functions that take it panic.
#![no_main]

use blake2::{Blake2b, Digest as _, digest::consts::U32};
use cdedit_primitives::{
    audit::{self, AuditReport, AuthorityEvidence, Evidence},
    curve::{Native, Plain, serve_msm_g1, serve_mul_g1},
    dev, export,
    keyring::Keyring,
    ledger::*,
    pch::{self, *},
    policy::*,
    service::*,
};
use codec::{DecodeAll, Encode};
use std::{fmt::Debug, str::FromStr, sync::LazyLock};

type Account = [u8; 32];

fn decode<T: DecodeAll + Encode + Debug>(bytes: &[u8]) -> Option<T> {
    let value = T::decode_all(&mut &bytes[..]).ok()?;
    assert_eq!(value.encode(), bytes, "{value:?}");
    Some(value)
}

fn wire<T: DecodeAll + Encode + Debug>(bytes: &[u8]) {
    decode::<T>(bytes);
}

fn text<T: FromStr<Err: Debug> + ToString + PartialEq + Debug>(bytes: &[u8]) {
    if let Ok(value) = String::from_utf8_lossy(bytes).parse::<T>() {
        assert_eq!(value.to_string().parse::<T>().unwrap(), value);
    }
}

/// The crate's labelled hash, for the fields that a fuzzer would never get right.
fn labelled_hash(label: &str, bytes: &[u8]) -> [u8; 32] {
    let framed = |part: &[u8]| [&(part.len() as u64).to_le_bytes(), part].concat();
    Blake2b::<U32>::digest([framed(label.as_bytes()), framed(bytes)].concat()).into()
}

/// The bytes with a valid checksum after them.
fn sealed(bytes: &[u8]) -> Vec<u8> {
    [bytes, &labelled_hash("cdedit/v1/checksum", bytes)[..8]].concat()
}

fn frozen(name: &str) -> Vec<u8> {
    let vectors = include_str!("../../primitives/crypto/src/pch/tests/vectors.txt");
    let hex = vectors.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')).unwrap();
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

static PARAMS: LazyLock<PublicParams> = LazyLock::new(dev::params);
static HASHED: LazyLock<Hashed> = LazyLock::new(|| decode(&frozen("hashed")).unwrap());
static KEY: LazyLock<AttributeKey> = LazyLock::new(|| AttributeKey::from_bytes(&frozen("attribute-key")).unwrap());

/// Only the frozen hash verifies.
fn hashed(bytes: &[u8]) {
    let Some(hashed) = decode::<Hashed>(bytes) else { return };
    let (message, owner) = (Message::new(0, b"first"), Context::new(ChainId([7; 32]), &"owner"));
    let verdict = hashed.verify::<Native>(&PARAMS, &PolicyLimits::STANDARD, &message, &owner);
    assert_eq!(verdict.is_ok(), hashed == *HASHED);
    let _ = hashed.chameleon.verify::<Plain>(&PARAMS.trapdoor_key, &message, &hashed.opening, &owner);
}

/// Only the frozen capsule unlocks, even when the hash commits to another.
fn capsule(bytes: &[u8]) {
    let Some(capsule) = decode::<Capsule>(bytes) else { return };
    let chameleon = ChameleonHash { capsule_hash: labelled_hash("cdedit/v1/capsule", bytes), ..HASHED.chameleon };
    assert_eq!(pch::unlock(&PARAMS, &KEY, &chameleon, &capsule).is_ok(), capsule == HASHED.capsule);
}

fn attribute_key(bytes: &[u8]) {
    let bytes = sealed(bytes);
    let Ok(key) = AttributeKey::from_bytes(&bytes) else { return };
    assert_eq!(*key.to_bytes(), bytes);
    let _ = pch::unlock(&PARAMS, &key, &HASHED.chameleon, &HASHED.capsule);
}

fn keyring(bytes: &[u8]) {
    if let Ok(keyring) = Keyring::from_text(bytes).or_else(|_| Keyring::from_bytes(&sealed(bytes))) {
        assert_eq!(Keyring::from_text(keyring.to_text().as_bytes()).unwrap().to_bytes(), keyring.to_bytes());
    }
}

fn access(bytes: &[u8]) {
    let Some((access, credentials)) = decode::<(Access, Credentials)>(bytes) else { return };
    let _ = access.allows(&credentials);
    let (policy, attributes) = (access.policy.to_string(), credentials.attributes.to_string());
    assert!(!format!("{policy}{attributes}{access:?}{credentials:?}").contains(char::is_control));
    if access.check(&PolicyLimits::CAPACITY, u8::MAX).is_ok() {
        assert_eq!(policy.parse(), Ok(access.policy));
    }
    if credentials.check(&PolicyLimits::CAPACITY).is_ok() {
        assert_eq!(attributes.parse(), Ok(credentials.attributes));
    }
}

/// `scripts/fuzz` seeds the first seven by their positions.
const DECODERS: &[fn(&[u8])] = &[
    hashed,
    capsule,
    attribute_key,
    keyring,
    |bytes| {
        drop(MasterSecret::from_bytes(&sealed(bytes)).inspect(|key| assert_eq!(*key.to_bytes(), sealed(bytes))))
    },
    |bytes| {
        drop(ServiceSecret::from_bytes(&sealed(bytes)).inspect(|key| assert_eq!(*key.to_bytes(), sealed(bytes))))
    },
    |bytes| drop(decode::<PublicParams>(bytes).map(|params| params.check_fully())),
    access,
    |bytes| {
        let Some((key, signature)) = decode::<(ServiceKey, TokenSignature)>(bytes) else { return };
        assert_eq!(key.check::<Plain>(), key.check::<Native>());
        assert!(key.verify::<Native>(b"never signed", &signature).is_err());
    },
    |bytes| {
        let (bases, scalars) = bytes.split_at(bytes.len().min(104));
        serve_msm_g1(bases, scalars);
        serve_mul_g1(bases.get(8..).unwrap_or_default(), scalars);
    },
    |bytes| drop(decode::<Evidence<Account>>(bytes).map(|evidence| audit::audit::<Native, _>(&evidence))),
    wire::<AuditReport<Account>>,
    wire::<export::Frame<Account>>,
    wire::<export::Summary>,
    wire::<Block>,
    wire::<NextBlock>,
    wire::<BlockEdit>,
    wire::<Content<Account>>,
    wire::<ContentInfo>,
    wire::<ContentChanges>,
    wire::<Entry<Account>>,
    wire::<Member<Account>>,
    wire::<Record<Account>>,
    wire::<Edit>,
    wire::<Report<Account>>,
    wire::<OwnerRequest<Account>>,
    wire::<Overview<Account>>,
    wire::<TokenState<Account>>,
    wire::<export::ExtendedFrame>,
    wire::<Fact<Account>>,
    wire::<RequestState<Account>>,
    |bytes| drop(decode::<AuthorityEntry>(bytes).map(|entry| entry.fact::<Account>())),
    |bytes| {
        let Some((evidence, grounds)) = decode::<(Evidence<Account>, AuthorityEvidence)>(bytes) else { return };
        audit::audit_authority(&evidence, &grounds);
    },
    wire::<Listing>,
    wire::<ReadRights>,
    text::<NodeId>,
    text::<NodeName>,
    text::<PublicParams>,
    text::<Digest>,
    text::<Level>,
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let [which, bytes @ ..] = input {
        DECODERS[usize::from(*which) % DECODERS.len()](bytes);
    }
});
