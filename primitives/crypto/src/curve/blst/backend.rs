//! [`Backend`] in blst, in constant time.
#![allow(unsafe_code)]

use super::{
    convert::*,
    digits::SplitScalar,
    g1::Blst,
    groups::{shift_g1, shift_gt},
    ladder::{self, Group},
    pairing,
};
use crate::curve::{
    backend::{Backend, FixedBase, G1Projective, G2Projective, Gt, PreparedG2, SecretMsm},
    scalar::SecretScalar,
};
use ::blst::*;
use ark_bls12_381::{G1Affine, G2Affine};
use ark_serialize::CanonicalDeserialize;
use zeroize::Zeroizing;

impl SecretMsm<G1Projective> for Blst {
    fn combine(terms: &[(G1Projective, &SecretScalar)]) -> G1Projective {
        let terms = terms.iter().map(|(base, scalar)| (p1(base), SplitScalar::new(scalar, blst_p1::PARTS)));
        g1(ladder::straus(terms, shift_g1))
    }

    fn combine_bases(terms: &[(&FixedBase<G1Projective>, &SecretScalar)]) -> G1Projective {
        by_tables_if_any(terms, p1, g1)
    }
}

impl SecretMsm<G2Projective> for Blst {
    fn combine(terms: &[(G2Projective, &SecretScalar)]) -> G2Projective {
        let mut sum = blst_p2::default();
        for (base, scalar) in terms {
            sum.add(&output(|out| unsafe { blst_p2_mult(out, &p2(base), scalar.to_bytes().as_ptr(), 255) }));
        }
        g2(sum)
    }

    fn combine_bases(terms: &[(&FixedBase<G2Projective>, &SecretScalar)]) -> G2Projective {
        by_tables_if_any(terms, p2, g2)
    }
}

impl SecretMsm<Gt> for Blst {
    fn combine(terms: &[(Gt, &SecretScalar)]) -> Gt {
        let terms = terms.iter().map(|(base, scalar)| (fp12(base), SplitScalar::new(scalar, blst_fp12::PARTS)));
        gt(ladder::straus(terms, shift_gt))
    }

    fn combine_bases(terms: &[(&FixedBase<Gt>, &SecretScalar)]) -> Gt {
        by_tables_if_any(terms, fp12, gt)
    }
}

/// Uses the bases' tables once all have one. That depends on how often they were used, and on no scalar.
fn by_tables_if_any<T: Copy, G: Group<LIMBS>, const LIMBS: usize>(
    terms: &[(&FixedBase<T>, &SecretScalar)],
    to_blst: fn(&T) -> G,
    from_blst: fn(G) -> T,
) -> T
where
    Blst: SecretMsm<T>,
{
    let build = |point: &T| ladder::table(to_blst(point));
    let tables: Vec<_> = terms.iter().filter_map(|(base, scalar)| Some((base.table(build)?, *scalar))).collect();
    if tables.len() == terms.len() {
        return from_blst(ladder::from_tables(&tables));
    }
    Blst::combine(&terms.iter().map(|(base, scalar)| (base.point, *scalar)).collect::<Vec<_>>())
}

impl Backend for Blst {
    fn serialize(point: &G1Projective) -> [u8; 96] {
        let mut bytes = [0; 96];
        unsafe { blst_p1_serialize(bytes.as_mut_ptr(), &p1(point)) };
        bytes
    }

    fn compress(point: &G1Affine) -> [u8; 48] {
        let mut bytes = [0; 48];
        unsafe { blst_p1_affine_compress(bytes.as_mut_ptr(), &p1_affine(point)) };
        bytes
    }

    fn compress_g2(point: &G2Projective) -> [u8; 96] {
        let mut bytes = [0; 96];
        unsafe { blst_p2_compress(bytes.as_mut_ptr(), &p2(point)) };
        bytes
    }

    fn decompress_g2(bytes: &[u8; 96]) -> Option<G2Affine> {
        let mut point = blst_p2_affine::default();
        let status = unsafe { blst_p2_uncompress(&mut point, bytes.as_ptr()) };
        (status == BLST_ERROR::BLST_SUCCESS && unsafe { blst_p2_affine_in_g2(&point) }).then(|| g2_affine(point))
    }

    fn encode_gt(element: &Gt) -> Zeroizing<[u8; 576]> {
        let mut bytes = Zeroizing::new([0; 576]);
        let coefficients = fp12(element).fp6.into_iter().flat_map(|half| half.fp2).flat_map(|pair| pair.fp);
        for (chunk, coefficient) in bytes.as_chunks_mut::<48>().0.iter_mut().zip(coefficients) {
            unsafe { blst_lendian_from_fp(chunk.as_mut_ptr(), &coefficient) };
        }
        bytes
    }

    fn decode_gt(bytes: &[u8; 576]) -> Option<Gt> {
        let element = Gt::deserialize_compressed_unchecked(&bytes[..]).ok()?;
        unsafe { blst_fp12_in_group(&fp12(&element)) }.then_some(element)
    }

    fn pairing(pairs: &[(G1Affine, &PreparedG2)]) -> Gt {
        gt(pairing::product(pairs))
    }
}
