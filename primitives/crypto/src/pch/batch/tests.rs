use super::*;
use crate::pch::{ChainId, Opening, TrapdoorProof, hash};
use crate::{
    curve::{Plain, encoding::compress},
    dev,
    fixtures::rng,
    policy::Access,
};
use ark_bls12_381::Fq;
use ark_ec::CurveGroup;
use ark_ff::Field;

fn context(account: &str) -> Context {
    Context::new(ChainId([1; 32]), &account)
}

fn honest(count: u8) -> Vec<(Batchable, Message)> {
    let (params, access) = (dev::params(), Access { policy: "dpo or eu".parse().unwrap(), identity: None });
    let row = |nth: u8| {
        let message = Message::new(0, &[nth]);
        let hashed = hash(&params, access.clone(), &message, &context("bob"), &mut rng(nth)).unwrap();
        (Batchable::new(&params, hashed, &message).unwrap(), message)
    };
    (0..count).map(row).collect()
}

fn verify_as(account: &str, batch: &[(Batchable, Message)]) -> Result<(), Error> {
    let (params, batch) = (dev::params(), Vec::from_iter(batch.iter().map(|(it, message)| (it, *message))));
    let verdict = verify_batch::<Native>(&params, &PolicyLimits::STANDARD, &batch, &context(account));
    assert_eq!(verify_batch::<Plain>(&params, &PolicyLimits::STANDARD, &batch, &context(account)), verdict);
    verdict
}

fn shift_response(proof: &mut [u8; 64], by: Fr) {
    let shifted = scalar(&proof[32..]).unwrap() + by;
    proof[32..].copy_from_slice(&compress::<32>(&shifted));
}

#[test]
fn honest_hashes_pass_for_their_author_alone() {
    let batch = honest(5);
    for count in 0..=5 {
        assert_eq!(verify_as("bob", &batch[..count]), Ok(()));
    }
    assert_eq!(verify_as("eve", &batch), Err(Error::InvalidProof));
}

#[test]
fn one_fault_anywhere_fails_the_batch() {
    type Spoil = fn(&mut (Batchable, Message));
    let faults: [(Spoil, Error); 9] = [
        (|(_, message)| *message = Message::new(1, b""), Error::InvalidOpening),
        (|(it, _)| it.commitments.swap(0, 1), Error::InvalidProof),
        (|(it, _)| it.commitments[1] = it.commitments[0], Error::InvalidOpening),
        (|(it, _)| shift_response(&mut it.hashed.proof.0, Fr::ONE), Error::InvalidProof),
        (|(it, _)| shift_response(&mut it.hashed.opening.0, Fr::ONE), Error::InvalidProof),
        (|(it, _)| it.hashed.opening.0[32..].fill(0xff), Error::InvalidOpening),
        (|(it, _)| it.hashed.chameleon.point = it.hashed.chameleon.ephemeral_key, Error::InvalidProof),
        (|(it, _)| it.hashed.capsule.ciphertext.payload[0] ^= 1, Error::MalformedCiphertext),
        (|(it, _)| it.hashed.chameleon.epoch = 1, Error::WrongEpoch { expected: 0, found: 1 }),
    ];
    let batch = honest(3);
    for (spoil, error) in faults {
        for position in 0..3 {
            let mut batch = batch.clone();
            spoil(&mut batch[position]);
            assert_eq!(verify_as("bob", &batch).unwrap_err(), error);
        }
    }
}

#[test]
fn two_faults_do_not_cancel() {
    let mut batch = honest(2);
    // Under the weights of the honest batch, these would.
    let proofs = batch.iter().flat_map(|(it, _)| [&it.hashed.proof.0[..], &it.hashed.opening.0]);
    let seed = hashing::hash(Label::BATCH, &Vec::from_iter(proofs));
    let mut plain = batch.clone();
    shift_response(&mut batch[0].0.hashed.proof.0, weights(&seed, 1)[0]);
    shift_response(&mut batch[1].0.hashed.proof.0, -weights(&seed, 0)[0]);
    shift_response(&mut plain[0].0.hashed.proof.0, Fr::ONE);
    shift_response(&mut plain[1].0.hashed.proof.0, -Fr::ONE);
    assert_eq!(
        [verify_as("bob", &batch), verify_as("bob", &plain)],
        [Err(Error::InvalidProof), Err(Error::InvalidProof)]
    );
}

/// Such a proof fails alone, so a batch that took it would leave a history that never verifies.
#[test]
fn a_commitment_with_a_part_of_order_three_is_refused() {
    let (params, g, author) = (dev::params(), G1Affine::generator(), context("bob"));
    let (key, pk) = (&params.trapdoor_key, point_on_curve(&params.trapdoor_key.0).unwrap());
    let (mut hashed, message) = honest(1).pop().map(|(it, message)| (it.hashed, message)).unwrap();
    let (etd, r) = (Fr::from(5), Fr::from(7));
    hashed.chameleon.ephemeral_key = point_to_bytes(&(g * etd).into_affine());
    hashed.chameleon.point = point_to_bytes(&(pk * r + g * (etd * message.0)).into_affine());
    let digest = hashed.chameleon.digest();
    let prove = |transcript: Transcript, base: G1Affine, witness: Fr, k: Fr, stain: G1Affine| {
        let commitment = point_to_bytes(&(base * k + stain).into_affine());
        let c = transcript.challenge(&commitment);
        (compress::<64>(&(c, k + c * witness)), commitment)
    };
    let (clean, stained) = (G1Affine::identity(), G1Affine::new_unchecked(Fq::ZERO, Fq::from(2)));
    for k in (1..8).map(Fr::from) {
        for stains in [[clean, clean], [stained, clean], [clean, stained]] {
            let origin = prove(Transcript::trapdoor_proof(&key.0, &digest.0, &author.0), g, etd, k, stains[0]);
            let first = prove(opening_transcript(key, &digest, &message, &author), pk, r, k, stains[1]);
            let hashed = Hashed { proof: TrapdoorProof(origin.0), opening: Opening(first.0), ..hashed.clone() };
            let alone = hashed.verify::<Native>(&params, &PolicyLimits::STANDARD, &message, &author);
            let verdict = verify_as("bob", &[(Batchable { hashed, commitments: [origin.1, first.1] }, message)]);
            assert_eq!(alone.is_ok(), stains == [clean, clean]);
            assert_eq!(verdict, alone.or(Err(Error::MalformedPoint)));
        }
    }
}
