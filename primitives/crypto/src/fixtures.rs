//! What the crate's tests share.

use crate::{
    curve::G1Affine,
    pch::{ChainId, Context},
    policy::{Access, Credentials},
};
use alloc::{format, string::String, vec::Vec};
use ark_bls12_381::Fq;
use codec::{DecodeAll, Encode};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha20Rng;

pub(crate) const CHAIN: ChainId = ChainId([7; 32]);
pub(crate) const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

pub(crate) fn rng(seed: u8) -> ChaCha20Rng {
    ChaCha20Rng::from_seed([seed; 32])
}

pub(crate) fn context(account: &str) -> Context {
    Context::new(CHAIN, &account)
}

/// `policy`, or `policy @ identity`.
pub(crate) fn access(text: &str) -> Access {
    let (policy, identity) = text.split_once(" @ ").map_or((text, None), |(policy, path)| (policy, Some(path)));
    Access { policy: policy.parse().unwrap(), identity: identity.map(|path| path.parse().unwrap()) }
}

/// `attributes`, or `attributes @ identity`.
pub(crate) fn credentials(text: &str) -> Credentials {
    let (list, identity) = text.split_once(" @ ").map_or((text, None), |(list, path)| (list, Some(path)));
    Credentials { attributes: list.parse().unwrap(), identity: identity.map(|path| path.parse().unwrap()) }
}

/// A random policy over [`NAMES`], and whether `held` satisfies it, worked out without the crate's evaluator.
pub(crate) fn random_policy(rng: &mut impl Rng, depth: u32, held: &[&str]) -> (String, bool) {
    if depth == 0 || rng.gen_ratio(1, 4) {
        let name = NAMES[rng.gen_range(0..NAMES.len())];
        return (name.into(), held.contains(&name));
    }
    let count = rng.gen_range(2..=4);
    let (parts, holds): (Vec<_>, Vec<_>) = (0..count).map(|_| random_policy(rng, depth - 1, held)).unzip();
    let (holding, threshold) = (holds.iter().filter(|&&holds| holds).count(), rng.gen_range(1..=count));
    match rng.gen_range(0..3) {
        0 => (format!("({})", parts.join(" and ")), holding == count),
        1 => (format!("({})", parts.join(" or ")), holding > 0),
        _ => (format!("{threshold} of ({})", parts.join(", ")), holding >= threshold),
    }
}

pub(crate) fn random_names(rng: &mut impl Rng) -> Vec<&'static str> {
    NAMES.into_iter().filter(|_| rng.gen_bool(0.6)).collect()
}

/// Points on the curve and outside the subgroup. The first, (0, 2), has order 3.
pub(crate) fn outside_subgroup() -> impl Iterator<Item = G1Affine> {
    (0u64..).filter_map(|x| G1Affine::get_point_from_x_unchecked(Fq::from(x), false))
}

/// Checks that `value` decodes from its encoding, and from nothing shorter or longer.
pub(crate) fn assert_exact_encoding<T: Encode + DecodeAll + PartialEq + core::fmt::Debug>(value: &T) {
    let bytes = value.encode();
    assert_eq!(&T::decode_all(&mut &bytes[..]).unwrap(), value);
    let refusal = |mut bytes: &[u8]| T::decode_all(&mut bytes).unwrap_err().to_string();
    for length in 0..bytes.len() {
        assert!(refusal(&bytes[..length]).contains("Not enough data"), "{length}: {}", refusal(&bytes[..length]));
    }
    assert_eq!(refusal(&[&bytes[..], &[0]].concat()), "Input buffer has still data left after decoding!");
}
