use super::*;
use crate::{
    dev,
    fame::{self, Holder},
    fixtures::*,
    keyring::{Grant, KeyFile, Keyring},
    pch::{self, ChainId},
    policy::PolicyError,
    secret::FormatError,
};
use alloc::{string::String, vec::Vec};
use codec::{Decode, Encode};

const READERS: &str = "nurse and ward-7";
const CONTENT: &[u8] = b"pulse 72";

fn audience(readers: &str) -> Audience {
    Audience::new(CHAIN, &"owner", readers.parse().unwrap())
}

fn sealed(readers: &str) -> Vec<u8> {
    let rng = &mut rng(1);
    EnvelopeKey::generate(&dev::params(), &audience(readers), rng).unwrap().seal(&"author", CONTENT, rng).unwrap()
}

fn issued(holder: &str, grant: Grant) -> KeyFile {
    KeyFile::issue(CHAIN, &holder, &[dev::setup().1], &grant, &mut rng(2)).unwrap()
}

fn full(holder: &str, held: &str) -> KeyFile {
    issued(holder, Grant::Full(credentials(held)))
}

fn read_only(holder: &str, held: &str) -> KeyFile {
    issued(holder, Grant::ReadOnly(credentials(held).attributes))
}

fn open(files: &[KeyFile], readers: &str, bytes: &[u8]) -> Result<Vec<u8>, Error> {
    Opener::new(files.into()).open(&dev::params(), &audience(readers), &"author", bytes)
}

fn frozen(name: &str) -> Vec<u8> {
    let line = include_str!("vectors.txt").lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    hex::decode(line.unwrap()).unwrap()
}

#[test]
fn the_owner_and_exactly_the_keys_that_fit_open_it() {
    let rng = &mut rng(3);
    for round in 0..12 {
        let held = random_names(rng);
        let (readers, holds) = random_policy(rng, 2, &held);
        if !audience(&readers).suits(&dev::params()) {
            continue;
        }
        let (bytes, kind) = (sealed(&readers), if round % 2 == 0 { full } else { read_only });
        let expected = if holds { Ok(CONTENT.into()) } else { Err(Error::NotAReader) };
        assert_eq!(open(&[kind("reader", &held.join(","))], &readers, &bytes), expected, "{readers} with {held:?}");
        assert_eq!(open(&[kind("owner", "")], &readers, &bytes), Ok(CONTENT.into()), "{readers}");
    }
}

#[test]
fn a_key_file_without_reading_keys_reads_by_its_attributes_alone() {
    let editing_only =
        |holder, held| KeyFile::from_text(full(holder, held).editing().unwrap().to_text().as_bytes()).unwrap();
    assert_eq!(open(&[editing_only("reader", "nurse, ward-7")], READERS, &sealed(READERS)), Ok(CONTENT.into()));
    assert!(!editing_only("owner", "dpo").reads_own_records());
    assert_eq!(open(&[editing_only("owner", "dpo")], READERS, &sealed(READERS)), Err(Error::NotAReader));
}

#[test]
fn two_keys_do_not_add_up_even_if_their_parts_are_pooled() {
    let (bytes, halves) = (sealed(READERS), [read_only("reader", "nurse"), full("reader", "ward-7")]);
    assert_eq!(open(&halves, READERS, &bytes), Err(Error::NotAReader));

    type Parts = ([[u8; 96]; 3], Vec<[[u8; 48]; 3]>);
    let parts = |file: &KeyFile| Parts::decode(&mut &file.keys_for(0).last().unwrap().0.encode()[..]).unwrap();
    let ((first_sk0, first), (second_sk0, second)) = (parts(&halves[0]), parts(&halves[1]));
    let (both, envelope) = (credentials("nurse, ward-7"), Envelope::parse(&bytes).unwrap());
    for (sk0, column) in [(first_sk0, first[0]), (second_sk0, second[0])] {
        let pooled = (sk0, [&[column], &first[1..5], &second[1..5]].concat()).encode();
        let pooled = fame::SecretKey::decode(&mut &pooled[..]).unwrap();
        let key = (&pooled, Holder::of(&both, 4));
        assert!(pooled.fits(key.1));
        assert_eq!(
            EnvelopeKey::recover(&dev::params(), &audience(READERS), &envelope, key).err(),
            Some(Error::Sealed)
        );
    }
}

#[test]
fn one_accounts_part_does_not_pass_for_anothers() {
    let (bytes, thief) = (sealed(READERS), read_only("thief", ""));
    let (key, holder) = thief.keys_for(0).next().unwrap();
    let (owner, envelope) = ("owner".encode(), Envelope::parse(&bytes).unwrap());
    let claimed = (key, Holder { account: Some(&owner), ..holder });
    assert_eq!(
        EnvelopeKey::recover(&dev::params(), &audience(READERS), &envelope, claimed).err(),
        Some(Error::Sealed)
    );
}

#[test]
fn an_envelope_that_is_moved_does_not_open_even_once_its_capsule_is_known() {
    let (bytes, params) = (sealed("a or b"), dev::params());
    let mut opener = Opener::new(vec![read_only("reader", "a, b")]);
    let policy = |text: &str| text.parse().unwrap();
    assert_eq!(opener.open(&params, &audience("a or b"), &"author", &bytes), Ok(CONTENT.into()));
    for (audience, author) in [
        (audience("a or b"), "other"),
        (audience("a or c"), "author"),
        (Audience::new(ChainId([8; 32]), &"owner", policy("a or b")), "author"),
        (Audience::new(CHAIN, &"other", policy("a or b")), "author"),
    ] {
        assert_eq!(
            opener.open(&params, &audience, &author, &bytes),
            Err(Error::Sealed),
            "{audience:?} by {author}"
        );
    }
    assert_eq!(opener.open(&params, &audience("a"), &"author", &bytes), Err(Error::Malformed));
}

#[test]
fn a_capsule_for_editors_does_not_pass_for_one_of_readers() {
    let (params, secret) = (dev::params(), fame::Plaintext::new([5; 64]));
    // The rows that a key for `a` uses are those of `a or owner`.
    let ciphertext =
        fame::encrypt::<crate::curve::NativeBackend, _>(&params.encryption_key, &access("a or b"), &secret);
    let bytes = [layout::capsule(0, &ciphertext.unwrap()), vec![0; 48]].concat();
    let key = read_only("reader", "a");
    let key = key.keys_for(0).next().unwrap();
    let recovered = EnvelopeKey::recover(&params, &audience("a"), &Envelope::parse(&bytes).unwrap(), key);
    assert_eq!(recovered.err(), Some(Error::Sealed));
}

#[test]
fn no_byte_can_change_and_none_can_be_cut() {
    let (bytes, params) = (sealed("a"), dev::params());
    let mut opener = Opener::new(vec![read_only("reader", "a")]);
    let capsule = Envelope::parse(&bytes).unwrap().capsule.len();
    for position in (0..bytes.len()).filter(|position| position % 23 == 0 || !(16..capsule).contains(position)) {
        let mut changed = bytes.clone();
        changed[position] ^= 1;
        let expected = match position {
            // The magic and the version come first, and then the epoch.
            ..9 => Error::Malformed,
            9..13 => Error::NoKeyForEpoch(1 << (8 * (position - 9))),
            _ => Error::Sealed,
        };
        assert_eq!(opener.open(&params, &audience("a"), &"author", &changed), Err(expected), "byte {position}");
        let expected = if position < bytes.len() - CONTENT.len() { Error::Malformed } else { Error::Sealed };
        let cut = &bytes[..position];
        assert_eq!(opener.open(&params, &audience("a"), &"author", cut), Err(expected), "{position} bytes");
    }
    let newer = [&bytes[..8], &[2], &bytes[9..]].concat();
    assert_eq!(Envelope::parse(&newer).err(), Some(Error::NewerVersion(2)));
}

#[test]
fn envelopes_of_one_capsule_share_nothing_else() {
    let rng = &mut rng(4);
    let key = EnvelopeKey::generate(&dev::params(), &audience(READERS), rng).unwrap();
    let [first, second, empty] = [CONTENT, CONTENT, b""].map(|content| key.seal(&"author", content, rng).unwrap());
    let [one, other] = [&first, &second].map(|bytes| Envelope::parse(bytes).unwrap());
    assert!(one.capsule == other.capsule && one.encrypted != other.encrypted && one.encrypted != CONTENT);
    assert_eq!((one.content_len(), first.len() - empty.len()), (CONTENT.len(), CONTENT.len()));
    assert_eq!(open(&[read_only("owner", "")], READERS, &empty), Ok(Vec::new()));
}

#[test]
fn the_widest_capsule_has_the_stated_overhead() {
    let rows = vec![[[0; 48]; 3]; 1025].try_into().unwrap();
    let capsule = layout::capsule(0, &pch::Ciphertext { ct0: [[0; 96]; 3], rows, payload: [0; 64] });
    assert_eq!(capsule.len() + 32 + 16, MAX_OVERHEAD);
}

#[test]
fn each_epoch_takes_its_own_key() {
    let (params, master) = pch::setup(1, 1, &mut rng(5)).unwrap();
    assert!(!audience("a and (a or b)").suits(&params));
    let repeats = PolicyError::TooManyRepeats { name: "a".into(), found: 2, limit: 1 };
    let refused = EnvelopeKey::generate(&params, &audience("a and (a or b)"), &mut rng(6));
    assert_eq!(refused.err(), Some(Error::Scheme(repeats.into())));
    let bytes = EnvelopeKey::generate(&params, &audience("a"), &mut rng(6)).unwrap().seal(&1, CONTENT, &mut rng(7));
    let open = |file| Opener::new(vec![file]).open(&params, &audience("a"), &1, bytes.as_ref().unwrap());
    assert_eq!(open(read_only("owner", "a")), Err(Error::NoKeyForEpoch(1)));
    let grant = Grant::ReadOnly(Default::default());
    assert_eq!(open(KeyFile::issue(CHAIN, &"owner", &[master], &grant, &mut rng(8)).unwrap()), Ok(CONTENT.into()));
}

#[test]
fn a_key_file_keeps_its_kind_and_only_a_full_one_has_a_keyring() {
    let (full, read_only) = (full("reader", "a").to_text(), read_only("reader", "a").to_text());
    assert_eq!(Keyring::from_text(full.as_bytes()).unwrap().credentials(), Some(&credentials("a")));
    assert!(matches!(Keyring::from_text(read_only.as_bytes()), Err(FormatError::WrongKind { .. })));
    for text in [&full, &read_only] {
        let mailed = format!("Your key:\r\n> {}", text.replace('\n', "\r\n> "));
        assert_eq!(KeyFile::from_text(mailed.as_bytes()).unwrap().to_text(), *text);
    }
    let first_block = &full[..full.find("-----BEGIN CDEDIT READING").unwrap()];
    let damaged = [
        full.replace("BEGIN CDEDIT ATTRIBUTE", "BEGIN"),
        full.replace("BEGIN CDEDIT READING", "BEGIN"),
        full[..full.len() - 60].into(),
        format!("{first_block}{}", *self::read_only("other", "").to_text()),
    ];
    for text in damaged {
        assert!(matches!(KeyFile::from_text(text.as_bytes()), Err(FormatError::Damaged { .. })));
    }
}

/// A change to `vectors.txt` is a new format version.
#[test]
fn the_frozen_vectors_are_what_the_seeds_give_and_still_open() {
    let files = [("full-key", full("owner", "dpo")), ("read-only-key", read_only("reader", "nurse, ward-7"))];
    let vectors = files.map(|(name, file)| (name, file.to_text().as_bytes().to_vec()));
    let vectors = [vec![("envelope", sealed(READERS))], vectors.into()].concat();
    let text: String = vectors.iter().map(|(name, bytes)| format!("{name} {}\n", hex::encode(bytes))).collect();
    assert_eq!(text, include_str!("vectors.txt"));
    for name in ["full-key", "read-only-key"] {
        let file = KeyFile::from_text(&frozen(name)).unwrap();
        assert_eq!(open(&[file], READERS, &frozen("envelope")), Ok(CONTENT.into()), "{name}");
    }
}
