//! The spec's building blocks as it writes them, with none of the crate's shortcuts.

use ark_bls12_381::{Fr, G1Projective, g1};
use ark_ec::hashing::{HashToCurve, curve_maps::wb::WBMap, map_to_curve_hasher::MapToCurveBasedHasher};
use ark_ff::{PrimeField, field_hashers::DefaultFieldHasher};
use ark_serialize::CanonicalSerialize;
use blake2::{Blake2b, Blake2b512, Digest, digest::consts::U32};
use cdedit_primitives::policy::{Policy, Tree};
use codec::Encode;

pub const TAG: &str = "CDEDIT-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_";

pub fn label(name: &str) -> String {
    if name.contains('/') { name.into() } else { format!("cdedit/v1/{name}") }
}

pub fn frame(name: &str, parts: &[&[u8]]) -> Vec<u8> {
    let label = label(name);
    let with_length = |part: &&[u8]| [&(part.len() as u64).to_le_bytes(), *part].concat();
    [label.as_bytes()].iter().chain(parts).flat_map(with_length).collect()
}

pub fn h(name: &str, parts: &[&[u8]]) -> Vec<u8> {
    Blake2b::<U32>::digest(frame(name, parts)).to_vec()
}

pub fn hw(name: &str, parts: &[&[u8]]) -> Vec<u8> {
    Blake2b512::digest(frame(name, parts)).to_vec()
}

pub fn hs(name: &str, parts: &[&[u8]]) -> Fr {
    Fr::from_le_bytes_mod_order(&hw(name, parts))
}

pub fn hg(subject: &[u8], l: u8, t: u8) -> G1Projective {
    type Hasher = MapToCurveBasedHasher<G1Projective, DefaultFieldHasher<sha2::Sha256>, WBMap<g1::Config>>;
    Hasher::new(TAG.as_bytes()).unwrap().hash(&[subject, &[l, t]].concat()).unwrap().into()
}

/// A scalar, an element of GT, or a compressed point.
pub fn short(value: impl CanonicalSerialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    value.serialize_compressed(&mut bytes).unwrap();
    bytes
}

/// An uncompressed point.
pub fn long(point: impl CanonicalSerialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    point.serialize_uncompressed(&mut bytes).unwrap();
    bytes
}

pub fn column(index: usize) -> Vec<u8> {
    (0u8, index as u32).encode()
}

/// A span program, with the subject of each row.
pub struct Program {
    pub subjects: Vec<Vec<u8>>,
    pub matrix: Vec<Vec<i64>>,
}

impl Program {
    /// Of the policy alone, or under a gate of this threshold with one more subject.
    pub fn new(policy: &Policy, beside: Option<(usize, Vec<u8>)>) -> Self {
        let mut subjects = Vec::new();
        for (nth, name) in policy.attributes().enumerate() {
            let copy = policy.attributes().take(nth).filter(|earlier| *earlier == name).count();
            subjects.push((1u8, name, copy as u8).encode());
        }
        let mut tree = policy.tree().unwrap();
        if let Some((threshold, subject)) = beside {
            // Only the tree's shape matters from here on, so any name stands for the subject.
            tree = Tree::Gate { threshold, children: vec![tree, Tree::Leaf(policy.attributes().next().unwrap())] };
            subjects.push(subject);
        }
        let root = (0..=columns(&tree)).map(|column| i64::from(column == 0)).collect();
        Self { subjects, matrix: rows(&tree, root, 1) }
    }
}

fn columns(tree: &Tree) -> usize {
    let Tree::Gate { threshold, children } = tree else { return 0 };
    threshold - 1 + children.iter().map(columns).sum::<usize>()
}

/// The rows of a tree that is handed `v`, and whose columns start at `free`.
fn rows(tree: &Tree, v: Vec<i64>, mut free: usize) -> Vec<Vec<i64>> {
    let Tree::Gate { threshold: k, children } = tree else { return vec![v] };
    let first = free + children.iter().map(columns).sum::<usize>();
    let mut all = Vec::new();
    for (i, child) in (1..).zip(children) {
        let is_and = *k == children.len();
        let mut share = if is_and && i > 1 { vec![0; v.len()] } else { v.clone() };
        for j in 1..*k {
            share[first + j - 1] = if is_and { i64::from(j == i) - i64::from(j + 1 == i) } else { binomial(i, j) };
        }
        all.extend(rows(child, share, free));
        free += columns(child);
    }
    all
}

fn binomial(n: usize, k: usize) -> i64 {
    (0..k as i64).fold(1, |product, j| product * (n as i64 - j) / (j + 1))
}
