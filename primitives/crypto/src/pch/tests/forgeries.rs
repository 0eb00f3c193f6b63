//! Ways to open a hash without the right to, each of which must fail.

use super::{
    super::{chameleon::opening_transcript, trapdoor::EphemeralSecrets},
    *,
};
use crate::{
    curve::{FixedBase, Fr, G1Affine, encoding::*},
    hashing::Transcript,
    schnorr,
};
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::{BigInteger, PrimeField};

fn pk() -> G1Affine {
    point_on_curve(&dev::params().trapdoor_key.0).unwrap()
}

/// The secrets behind [`hashed`], which draws them from the same generator.
fn owners_secrets() -> EphemeralSecrets {
    EphemeralSecrets::generate(&dev::params(), &first(), &mut rng(2)).unwrap()
}

fn first_randomness() -> Fr {
    scalar(&*owners_secrets().r0.to_bytes()).unwrap()
}

fn opening_with(r: Fr, hashed: &Hashed, message: &Message) -> Opening {
    let digest = hashed.chameleon.digest();
    let transcript = opening_transcript(&dev::params().trapdoor_key, &digest, message, &context("owner"));
    Opening(schnorr::prove(&transcript, &FixedBase::new(pk().into()), &r.into(), &mut rng(10)))
}

#[test]
fn the_papers_keyless_rewrite_fails() {
    let hashed = hashed("dpo");
    let [ch, h] = [hashed.chameleon.point, hashed.chameleon.ephemeral_key].map(|p| point_on_curve(&p).unwrap());
    // p' = ch / h'^m' is all that the paper's Verify asks for. Here its logarithm must be proved too,
    // and all that can be done without it is to pick the response first and solve for the commitment.
    let p = ch - h * second().0;
    let digest = hashed.chameleon.digest();
    let transcript = opening_transcript(&dev::params().trapdoor_key, &digest, &second(), &context("owner"));
    let (guess, s) = (Fr::from(5u64), Fr::from(6u64));
    let challenge = transcript.challenge(&point_to_bytes(&(pk() * s - p * guess).into_affine()));
    for opening in
        [Opening(compress(&(guess, s))), Opening(compress(&(challenge, s))), Opening([0; 64]), hashed.opening]
    {
        assert_eq!(verify(&hashed, &second(), &opening, &context("owner")), Err(Error::InvalidOpening));
    }
}

#[test]
fn an_owner_cannot_choose_a_trapdoor_that_needs_no_key() {
    // With h' = t·pk and ch = u·pk the owner opens to any m with r = u − m·t.
    let (t, u) = (Fr::from(11u64), Fr::from(13u64));
    let mut rigged = hashed("dpo");
    rigged.chameleon.ephemeral_key = point_to_bytes(&(pk() * t).into_affine());
    rigged.chameleon.point = point_to_bytes(&(pk() * u).into_affine());
    rigged.opening = opening_with(u - first().0 * t, &rigged, &first());
    let edit = opening_with(u - second().0 * t, &rigged, &second());
    assert_eq!(verify(&rigged, &second(), &edit, &context("owner")), Ok(()));

    // So such a hash must never be accepted: the owner does not know the logarithm of h' to g.
    let key = dev::params().trapdoor_key;
    let transcript = Transcript::trapdoor_proof(&key.0, &rigged.chameleon.digest().0, &context("owner").0);
    assert_eq!(submit(&rigged), Err(Error::InvalidProof));
    for base in [G1Affine::generator(), pk()] {
        rigged.proof =
            TrapdoorProof(schnorr::prove(&transcript, &FixedBase::new(base.into()), &t.into(), &mut rng(11)));
        assert_eq!(submit(&rigged), Err(Error::InvalidProof));
    }
}

#[test]
fn an_owner_opens_version_0_and_nothing_else() {
    let (hashed, r0) = (hashed("dpo"), first_randomness());
    let open = |message| verify(&hashed, &message, &opening_with(r0, &hashed, &message), &context("owner"));
    assert_eq!(open(first()), Ok(()));
    assert_eq!(open(Message::new(2, b"first")), Err(Error::InvalidOpening));
    assert_eq!(open(Message::new(0, b"other")), Err(Error::InvalidOpening));
}

#[test]
fn proofs_are_bound_to_the_account_the_chain_and_the_hash() {
    let (hashed, key) = (hashed("dpo"), dev::params().trapdoor_key);
    for other in [context("thief"), Context::new(ChainId([8; 32]), &"owner")] {
        assert_eq!(verify(&hashed, &first(), &hashed.opening, &other), Err(Error::InvalidOpening));
        assert_eq!(hashed.chameleon.verify_origin::<Plain>(&key, &hashed.proof, &other), Err(Error::InvalidProof));
    }
    // The same points under another policy.
    let twin = super::hashed("legal");
    assert_eq!(twin.chameleon.point, hashed.chameleon.point);
    assert_eq!(submit(&Hashed { proof: hashed.proof, ..twin.clone() }), Err(Error::InvalidProof));
    assert_eq!(submit(&Hashed { opening: hashed.opening, ..twin.clone() }), Err(Error::InvalidOpening));
    let swapped = Hashed { capsule: hashed.capsule, ..twin };
    assert_eq!(submit(&swapped), Err(Error::MalformedCiphertext));
    assert_eq!(unlocked(&super::key("dpo"), &swapped).err(), Some(Error::MalformedCiphertext));
}

#[test]
fn an_opening_has_one_encoding() {
    let hashed = hashed("dpo");
    for half in [0..32, 32..64] {
        let mut integer = scalar(&hashed.opening.0[half.clone()]).unwrap().into_bigint();
        integer.add_with_carry(&Fr::MODULUS);
        let mut opening = hashed.opening;
        opening.0[half].copy_from_slice(&integer.to_bytes_le());
        assert_eq!(verify(&hashed, &first(), &opening, &context("owner")), Err(Error::InvalidOpening));
    }
}

#[test]
fn a_capsule_must_fit_its_policy_and_hold_its_own_hashs_trapdoor() {
    let (params, honest) = (dev::params(), hashed("a or b"));
    let mut short = honest.capsule.clone();
    short.ciphertext.rows.truncate(1);
    let misshapen = owners_secrets().publish(&params, short, &context("owner"), &mut rng(12));
    assert_eq!(submit(&misshapen), Err(Error::MalformedCiphertext));

    let other_secrets = EphemeralSecrets::generate(&params, &first(), &mut rng(13)).unwrap();
    let borrowed = other_secrets.publish(&params, honest.capsule, &context("owner"), &mut rng(13));
    assert_eq!(submit(&borrowed), Ok(()));
    assert_eq!(unlocked(&key("a"), &borrowed).err(), Some(Error::DecryptionFailed));
}

#[test]
fn points_off_the_curve_or_outside_the_subgroup_are_refused() {
    let honest = hashed("dpo");
    let mut off_curve = honest.chameleon.point;
    off_curve[95] ^= 1;
    let outside = outside_subgroup().take(2).flat_map(|point| [point, (point + pk()).into_affine()]);
    for bad in outside.chain([G1Affine::identity()]).map(|point| point_to_bytes(&point)).chain([off_curve, [0; 96]])
    {
        for chameleon in [
            ChameleonHash { point: bad, ..honest.chameleon },
            ChameleonHash { ephemeral_key: bad, ..honest.chameleon },
        ] {
            let hashed = Hashed { chameleon, ..honest.clone() };
            assert_eq!(submit(&hashed), Err(Error::MalformedPoint));
            // Verifying an opening checks the curve, and leaves the subgroup to the submission.
            let expected =
                if point_on_curve(&bad).is_some() { Error::InvalidOpening } else { Error::MalformedPoint };
            assert_eq!(verify(&hashed, &first(), &hashed.opening, &context("owner")), Err(expected));
        }
        let params = PublicParams { trapdoor_key: TrapdoorKey(bad), ..dev::params() };
        assert_eq!(params.check::<Plain>(), Err(Error::MalformedPoint));
        assert_eq!(hash(&params, access("a"), &first(), &context("o"), &mut rng(14)), Err(Error::MalformedPoint));
        assert_eq!(crate::service::ServiceKey(bad).check::<Plain>(), Err(Error::MalformedPoint));
    }
}

#[test]
fn a_generator_that_repeats_itself_does_not_repeat_a_nonce() {
    let (hashed, r0) = (hashed("dpo"), first_randomness());
    let nonce = |message| {
        let Opening(bytes) = opening_with(r0, &hashed, &message);
        scalar(&bytes[32..]).unwrap() - scalar(&bytes[..32]).unwrap() * r0
    };
    assert_ne!(nonce(first()), nonce(second()));
}
