//! Aids for benchmarks and tests.

use super::{trapdoor::EphemeralSecrets, *};
use crate::policy::Access;
use alloc::vec;
use bounded_collections::BoundedVec;
use rand_core::{CryptoRng, RngCore};

/// A hash whose capsule has the right shape and holds nothing, with its trapdoor. It verifies, and no key
/// unlocks it. `access` is not checked, so a verifier's refusal of it can be tested.
///
/// # Panics
///
/// If the parameters' trapdoor key is malformed.
pub fn hash_unencrypted(
    params: &PublicParams,
    master: &MasterSecret,
    access: Access,
    message: &Message,
    context: &Context,
    rng: &mut (impl RngCore + CryptoRng),
) -> (Hashed, Trapdoor) {
    let rows = BoundedVec::truncate_from(vec![[[0; 48]; 3]; Ciphertext::rows_for(&access)]);
    let capsule = Capsule { access, ciphertext: Ciphertext { ct0: [[0; 96]; 3], rows, payload: [0; 64] } };
    let ephemeral = EphemeralSecrets::generate(params, message, rng).expect("the parameters are well-formed");
    let hashed = ephemeral.publish(params, capsule, context, rng);
    let trapdoor =
        ephemeral.with_long_term(params, &master.x(), &hashed.chameleon).expect("a hash is not zero; qed");
    (hashed, trapdoor)
}

/// Forgets every hash to G1, validated public key and table, so that the next call runs as in a new process.
/// What an [`AttributeKey`] or a [`Trapdoor`] has prepared stays with it.
#[cfg(feature = "std")]
pub fn forget_caches() {
    crate::curve::blst::HASHES.clear();
    crate::curve::generators::G.clear();
    crate::curve::generators::H.clear();
    crate::fame::keys::VALIDATED.clear();
    crate::fame::rows::ROW_BASES.clear();
    super::keys::VALIDATED.clear();
}
