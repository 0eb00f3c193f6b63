//! Writes the vectors, from fixed seeds. A refusal's reason is stated here, and not taken from the crate.

mod export_builder;
mod exports;
mod hashes;
mod keys;
mod names;
mod passes;
mod receipts;

use crate::{
    VERSION,
    case::{Given, Recorded, from_hex, to_hex},
    plain,
    run::{Account, run},
    steps,
};
use cdedit_primitives::{
    ledger::*,
    pch::{self, ChainId, MasterSecret, PublicParams},
    policy::{Access, Credentials},
};
use codec::Encode;
use ed25519_zebra::{SigningKey, VerificationKeyBytes};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha20Rng;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

const CHAIN: ChainId = ChainId([0xc1; 32]);
const OTHER_CHAIN: ChainId = ChainId([0xc2; 32]);
const OWNER: Account = [0xa1; 32];
const EDITOR: Account = [0xa2; 32];
const STRANGER: Account = [0xa3; 32];
const START: Moment = 1_800_000_000_000;
/// It has each kind of gate, a repeated name and an identity.
const ACCESS: &str = "dpo and 2 of (eu, legal, dpo or uk) @ acme";
/// A text that is longer is given as a change to the one that it is like.
const SHORT: usize = 200;

pub fn file() -> String {
    #[derive(Serialize)]
    struct File {
        version: u32,
        groups: Ordered<Vec<Case>>,
    }
    let groups = [names::all, keys::all, hashes::all, passes::all, receipts::all, exports::all];
    let groups = groups.iter().flat_map(|all| all()).map(|group| (group.name.into(), group.cases));
    serde_json::to_string_pretty(&File { version: VERSION, groups: Ordered(groups.collect()) }).unwrap() + "\n"
}

/// An object whose keys keep their order.
#[derive(Default)]
struct Ordered<T>(Vec<(String, T)>);

impl<T: Serialize> Serialize for Ordered<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

#[derive(Default, Serialize)]
struct Case {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    like: Option<String>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    given: Map<String, Value>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    splice: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Ordered<Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expect: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    refused: Option<&'static str>,
}

#[derive(Default)]
struct Group {
    name: &'static str,
    cases: Vec<Case>,
    /// The last case with all of its own inputs. Those that follow are like it.
    base: (String, Given),
}

impl Group {
    fn new(name: &'static str) -> Self {
        Self { name, ..Self::default() }
    }

    /// Adds a valid case with its steps, and returns its result.
    fn base(&mut self, name: &str, given: Value) -> Value {
        let given = Given(serde_json::from_value(given).unwrap());
        let expect = run(self.name, &given).expect(name);
        let steps = Some(Ordered(steps::of(self.name, &given, &expect))).filter(|steps| !steps.0.is_empty());
        let case = Case { name: name.into(), given: given.0.clone(), steps, ..Case::default() };
        self.cases.push(Case { expect: Some(expect.clone()), ..case });
        self.base = (name.into(), given);
        expect
    }

    fn accept(&mut self, name: &str, changes: Value) -> Value {
        let (case, given) = self.vary(name, changes);
        let expect = run(self.name, &given).expect(name);
        self.cases.push(Case { expect: Some(expect.clone()), ..case });
        expect
    }

    fn refuse(&mut self, name: &str, reason: &'static str, changes: Value) {
        self.cases.push(Case { refused: Some(reason), ..self.vary(name, changes).0 });
    }

    fn vary(&self, name: &str, changes: Value) -> (Case, Given) {
        let (like, mut given) = self.base.clone();
        let mut case = Case { name: name.into(), like: Some(like), ..Case::default() };
        for (input, new) in changes.as_object().unwrap() {
            let old = given.0.insert(input.clone(), new.clone()).unwrap();
            match old.as_str().filter(|old| old.len() > SHORT) {
                Some(old) => case.splice.insert(input.clone(), splice(old, new.as_str().unwrap())),
                None => case.given.insert(input.clone(), new.clone()),
            };
        }
        (case, given)
    }

    /// The base's input with these bytes written over it at an offset, which counts from the end if negative.
    fn patched(&self, input: &str, offset: isize, patch: &[u8]) -> Value {
        let mut bytes = self.base.1.bytes(input);
        let at = offset.rem_euclid(bytes.len() as isize) as usize;
        bytes[at..at + patch.len()].copy_from_slice(patch);
        json!({input: to_hex(bytes)})
    }

    fn flipped(&self, input: &str, offset: isize) -> Value {
        let bytes = self.base.1.bytes(input);
        self.patched(input, offset, &[bytes[offset.rem_euclid(bytes.len() as isize) as usize] ^ 1])
    }

    fn cut(&self, input: &str, length: usize) -> Value {
        json!({input: to_hex(&self.base.1.bytes(input)[..length])})
    }

    fn replaced(&self, input: &str, old: &str, new: &str) -> Value {
        assert!(self.base.1.text(input).contains(old), "{old}");
        json!({input: self.base.1.text(input).replacen(old, new, 1)})
    }
}

fn splice(old: &str, new: &str) -> Value {
    let at = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    let kept = old[at..].bytes().rev().zip(new[at..].bytes().rev()).take_while(|(a, b)| a == b).count();
    json!({"at": at, "remove": old.len() - at - kept, "insert": new[at..new.len() - kept]})
}

fn rng(seed: u8) -> ChaCha20Rng {
    ChaCha20Rng::from_seed([seed; 32])
}

fn random(seed: u8, length: usize) -> String {
    let mut bytes = vec![0u8; length];
    rng(seed).fill(&mut bytes[..]);
    to_hex(bytes)
}

fn scale(value: impl Encode) -> String {
    to_hex(value.encode())
}

fn decoded<T: codec::Decode>(value: &Value) -> T {
    T::decode(&mut &from_hex(value)[..]).unwrap()
}

fn setup() -> (PublicParams, MasterSecret) {
    pch::setup(0, 2, &mut rng(1)).unwrap()
}

/// `policy`, or `policy @ identity`.
fn access(text: &str) -> Access {
    let mut parts = text.split(" @ ");
    Access { policy: parts.next().unwrap().parse().unwrap(), identity: parts.next().map(|it| it.parse().unwrap()) }
}

/// `attributes`, or `attributes @ identity`.
fn credentials(text: &str) -> Credentials {
    let mut parts = text.split(" @ ");
    let attributes = parts.next().unwrap().parse().unwrap();
    Credentials { attributes, identity: parts.next().map(|path| path.parse().unwrap()) }
}

/// The Ed25519 key whose seed is this byte, 32 times.
fn node(seed: u8) -> NodeId {
    NodeId(VerificationKeyBytes::from(&SigningKey::from([seed; 32])).into())
}

fn signed(seed: u8, message: &[u8]) -> NodeSignature {
    NodeSignature(SigningKey::from([seed; 32]).sign(message).into())
}

fn wipe(seed: u8, chain: ChainId) -> Wipe {
    wipe_at(seed, chain, START)
}

fn wipe_at(seed: u8, chain: ChainId, time: Moment) -> Wipe {
    Wipe { time, signature: signed(seed, &Wipe::message(chain, node(seed), time)) }
}

/// (0, 2), which is on the curve and has order 3.
fn outside_subgroup() -> Vec<u8> {
    [vec![0; 95], vec![2]].concat()
}

/// The same scalar with the group order added.
fn unreduced(scalar: &[u8]) -> Vec<u8> {
    use ark_ff::{BigInteger, PrimeField};
    let mut integer = ark_bls12_381::Fr::from_le_bytes_mod_order(scalar).into_bigint();
    integer.add_with_carry(&ark_bls12_381::Fr::MODULUS);
    integer.to_bytes_le()
}
