#[cfg(feature = "std")]
mod secrets;

use super::{arithmetic::Z, encoding::*, *};
use crate::fixtures::{outside_subgroup, rng};
use ark_bls12_381::{Fq, G1Projective};
use ark_ec::{AffineRepr, CurveGroup, VariableBaseMSM};
use ark_ff::{AdditiveGroup, BigInteger, Field, PrimeField, UniformRand};
use ark_serialize::CanonicalSerialize;

/// RFC 9380, appendix J.9.1.
fn hashes_as_published<A: Arithmetic>() {
    let domain = b"QUUX-V01-CS02-with-BLS12381G1_XMD:SHA-256_SSWU_RO_";
    for (message, x, y) in [
        (
            String::new(),
            "052926add2207b76ca4fa57a8734416c8dc95e24501772c814278700eed6d1e4e8cf62d9c09db0fac349612b759e79a1",
            "08ba738453bfed09cb546dbb0783dbb3a5f1f566ed67bb6be0e8c67e2e81a4cc68ee29813bb7994998f3eae0c9c6a265",
        ),
        (
            "abc".into(),
            "03567bc5ef9c690c2ab2ecdf6a96ef1c139cc0b2f284dca0a9a7943388a49a3aee664ba5379a7655d3c68900be2f6903",
            "0b9c15f3fe6e5cf4211f346271d7b01c8f3b28be689c8429c85b67af215533311f0b8dfaaa154fa6b88176c229f2885d",
        ),
        (
            "abcdef0123456789".into(),
            "11e0b079dea29a68f0383ee94fed1b940995272407e3bb916bbf268c263ddd57a6a27200a784cbc248e84f357ce82d98",
            "03a87ae2caf14e8ee52e51fa2ed8eefe80f02457004ba4d486d6aa1f517c0889501dc7413753f9599b099ebcbbd2d709",
        ),
        (
            format!("q128_{}", "q".repeat(128)),
            "15f68eaa693b95ccb85215dc65fa81038d69629f70aeee0d0f677cf22285e7bf58d7cb86eefe8f2e9bc3f8cb84fac488",
            "1807a1d50c29f430b8cafc4f8638dfeeadf51211e1602a5f184443076715f91bb90a48ba1e370edce6ae1062f5e6dd38",
        ),
        (
            format!("a512_{}", "a".repeat(512)),
            "082aabae8b7dedb0e78aeb619ad3bfd9277a2f77ba7fad20ef6aabdc6c31d19ba5a6d12283553294c1825c4b3ca2dcfe",
            "05b84ae5a942248eea39e1d91030458c40153f3b654ab7872d779ad1e942856a20c438e8d99bc8abfbf74729ce1f7ac8",
        ),
    ] {
        let point = A::to_affine(&A::finish_hash(A::start_hashes(domain, &[message.into_bytes()])[0]));
        assert_eq!(hex::encode(point_to_bytes(&point)), format!("{x}{y}"));
    }
}

#[test]
fn hash_to_curve_agrees_with_rfc_9380() {
    hashes_as_published::<Arkworks>();
    hashes_as_published::<NativeBackend>();
}

fn awkward_scalars() -> Vec<Fr> {
    let (z, rng) = (Fr::from(Z), &mut rng(1));
    let edges = [Fr::ZERO, Fr::ONE, z, z * z - Fr::ONE, z * z, z * z * z, Fr::from(u64::MAX), Fr::from(u128::MAX)];
    edges.into_iter().flat_map(|k| [k, -k]).chain((0..8).map(|_| Fr::rand(rng))).collect()
}

fn multiplies_like_double_and_add<C: Curve>() {
    let (p, q) = (G1Affine::rand(&mut rng(2)), G1Affine::rand(&mut rng(3)));
    let scalars = awkward_scalars();
    for bases in [[p, q, G1Affine::generator()], [p, p, -p], [p, G1Affine::identity(), q]] {
        for scalars in scalars.windows(3).chain([&[scalars[20], -scalars[20], Fr::ZERO][..]]) {
            let plain: G1Projective = bases.iter().zip(scalars).map(|(p, k)| p.mul_bigint(k.into_bigint())).sum();
            assert_eq!(C::msm(&bases, scalars), Some(plain.into_affine()));
        }
    }
    let many = Vec::from_iter((1..=5u64).map(|k| (p * Fr::from(k)).into_affine()));
    assert_eq!(C::msm(&many, &[scalars[20]; 5]), Some((p * (scalars[20] * Fr::from(15))).into_affine()));
    assert_eq!(C::msm(&[], &[]), Some(G1Affine::identity()));
    assert_eq!(C::msm(&[p], &[]), None);

    assert!(C::in_subgroup(&p));
    for outside in outside_subgroup().take(8) {
        assert!(!outside.mul_bigint(Fr::MODULUS).into_affine().is_zero());
        assert!(!C::in_subgroup(&outside) && !C::in_subgroup(&(outside + p).into_affine()));
    }
}

#[test]
fn every_curve_agrees_with_the_definition() {
    multiplies_like_double_and_add::<Plain>();
    multiplies_like_double_and_add::<Native>();
    #[cfg(feature = "host")]
    multiplies_like_double_and_add::<Host>();
}

#[test]
fn uncompressed_points_are_standard_and_strict() {
    let point = G1Affine::rand(&mut rng(5));
    let bytes = point_to_bytes(&point);
    assert_eq!(bytes[..], uncompressed(&point));
    assert_eq!(point_in_subgroup::<Plain>(&bytes), Some(point));

    let changed = |index: usize, bits: u8| {
        let mut bytes = bytes;
        bytes[index] ^= bits;
        bytes
    };
    let mut unreduced_y = point.y.into_bigint();
    unreduced_y.add_with_carry(&Fq::MODULUS);
    let unreduced = [&bytes[..48], &unreduced_y.to_bytes_be()].concat().try_into().unwrap();
    let identity = point_to_bytes(&G1Affine::identity());
    for bad in [changed(95, 1), changed(0, 0x80), changed(0, 0x40), changed(0, 0x20), unreduced, identity, [0; 96]]
    {
        assert_eq!(point_on_curve(&bad), None);
    }
    for outside in outside_subgroup().take(3).map(|point| point_to_bytes(&point)) {
        assert!(point_on_curve(&outside).is_some() && point_in_subgroup::<Plain>(&outside).is_none());
    }
}

#[test]
fn both_libraries_decompress_alike() {
    let points = outside_subgroup().take(3).chain([G1Affine::generator(), G1Affine::identity()]);
    for bytes in points.map(|point| compress::<48>(&point)).chain([[0xff; 48], [0; 48]]) {
        for (index, bits) in [(0, 0), (0, 0x80), (0, 0x40), (0, 0x20), (0, 0x1f), (47, 1), (47, 2), (47, 3)] {
            let mut bytes = bytes;
            bytes[index] ^= bits;
            assert_eq!(NativeBackend::decompress(&bytes), Arkworks::decompress(&bytes), "{}", hex::encode(bytes));
        }
    }
}

#[test]
fn a_scalar_has_one_encoding() {
    assert_eq!(scalar(&compress::<32>(&-Fr::ONE)), Some(-Fr::ONE));
    assert_eq!(scalar(&Fr::MODULUS.to_bytes_le()), None);
}

fn uncompressed(value: &impl CanonicalSerialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    value.serialize_uncompressed(&mut bytes).unwrap();
    bytes
}

#[cfg(feature = "std")]
#[test]
fn the_served_multiplication_is_the_sdks_or_is_declined() {
    let bases: Vec<_> =
        outside_subgroup().take(4).chain((6..9).map(|seed| G1Affine::rand(&mut rng(seed)))).collect();
    let of_order_three = G1Affine::new_unchecked(Fq::ZERO, Fq::from(2));
    let with_images = bases.iter().chain([&of_order_three]).flat_map(|&base| {
        let glv_image = multiply::glv_image(&base);
        [
            vec![base, glv_image, bases[0]],
            vec![glv_image, base, glv_image],
            vec![base, glv_image, multiply::glv_image(&glv_image)],
        ]
    });
    let mut served = 0;
    for bases in bases.windows(3).map(<[_]>::to_vec).chain(with_images) {
        for scalars in awkward_scalars().windows(3).map(<[_]>::to_vec) {
            if let Some(answer) = serve_msm_g1(&uncompressed(&bases), &uncompressed(&scalars)) {
                assert_eq!(answer[..], uncompressed(&G1Projective::msm(&bases, &scalars).unwrap().into_affine()));
                served += 1;
            }
        }
    }
    assert!(served >= 200, "served only {served}");

    let (base, one) = (uncompressed(&bases[..1].to_vec()), uncompressed(&vec![Fr::ONE]));
    assert!(serve_msm_g1(&base, &one).is_some());
    assert_eq!(serve_msm_g1(&base[..100], &one), None);
    assert_eq!(serve_msm_g1(&[&base[..], &[0]].concat(), &one), None);
    assert_eq!(serve_msm_g1(&uncompressed(&bases), &one), None);
    assert_eq!(serve_msm_g1(&uncompressed(&vec![G1Affine::new_unchecked(Fq::ONE, Fq::ONE)]), &one), None);
}

#[cfg(feature = "std")]
#[test]
fn the_served_multiple_is_the_sdks_on_the_whole_curve() {
    let z_squared = u128::from(Z).pow(2);
    let small = (0..12).map(|integer| vec![integer]);
    let odd = [vec![], vec![0, 0, 1, 0], vec![u64::MAX; 5], Fr::MODULUS.0.into()];
    let integers = Vec::from_iter(small.chain(odd).chain([vec![z_squared as u64, (z_squared >> 64) as u64]]));
    let of_order_three = G1Affine::new_unchecked(Fq::ZERO, Fq::from(2));
    for base in outside_subgroup().take(4).chain([of_order_three, G1Affine::rand(&mut rng(6))]) {
        for integer in &integers {
            let served = serve_mul_g1(&uncompressed(&base), &uncompressed(integer)).unwrap();
            assert_eq!(served[..], uncompressed(&base.mul_bigint(integer).into_affine()), "{base} {integer:?}");
        }
    }

    let (base, one) = (uncompressed(&G1Affine::generator()), uncompressed(&vec![1u64]));
    assert_eq!(serve_mul_g1(&[&base[..], &[0]].concat(), &one), None);
    assert_eq!(serve_mul_g1(&base, &one[..12]), None);
    assert_eq!(serve_mul_g1(&uncompressed(&G1Affine::new_unchecked(Fq::ONE, Fq::ONE)), &one), None);
}
