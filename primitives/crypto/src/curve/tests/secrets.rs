//! What handles secrets, against arkworks' plain formulas.

use super::{super::backend::USES_BEFORE_A_TABLE, *};
use ark_bls12_381::{Fq12, G2Affine};
use ark_ec::{PrimeGroup, pairing::PairingOutput};
use rand::RngCore;

#[test]
fn secret_scalars_compute_as_public_ones() {
    let scalars = awkward_scalars();
    for (a, b) in scalars.iter().flat_map(|a| scalars.iter().map(move |b| (*a, *b))) {
        let (x, y) = (&SecretScalar::from(a), &SecretScalar::from(b));
        assert_eq!([x + y, x - y, x * y].map(|result| result.exposed()), [a + b, a - b, a * b]);
    }
    for a in scalars {
        let secret = SecretScalar::from_bytes(&compress(&a)).unwrap();
        assert_eq!((secret.exposed(), *secret.to_bytes()), (a, compress(&a)));
        assert_eq!(secret.inverse().map(|inverse| inverse.exposed()), a.inverse());
    }
    for unreduced in [Fr::MODULUS.to_bytes_le().try_into().unwrap(), [0xff; 32]] {
        assert!(SecretScalar::from_bytes(&unreduced).is_none());
    }
    let mut random = [0; 64];
    rng(1).fill_bytes(&mut random);
    for wide in [[0; 64], [0xff; 64], random] {
        assert_eq!(SecretScalar::reduce(&wide).exposed(), Fr::from_le_bytes_mod_order(&wide));
    }
}

fn combines_like_double_and_add<G: PrimeGroup<ScalarField = Fr>>()
where
    NativeBackend: SecretMsm<G>,
{
    let (p, q) = (G::rand(&mut rng(2)), G::rand(&mut rng(3)));
    // Every digit of these is at an end of its range, for one width or the other.
    let extreme = [0x0842_1084_2108_4210u64, 0x7bde_f7bd_ef7b_def7, 0x0820_8208_2082_0820, 0x7df7_df7d_f7df_7df7];
    let scalars = [awkward_scalars(), extreme.map(|part| Fr::from(part) * Fr::from(Z + 1)).into()].concat();
    // Equal and opposite terms make an addition double, or cancel.
    for points in [[p, q], [p, p], [p, -p], [G::ZERO, q]] {
        let bases = points.map(FixedBase::new);
        let pairs: Vec<_> = scalars.windows(2).flat_map(|pair| [[pair[0], pair[1]], [pair[0]; 2]]).collect();
        assert!(pairs.len() as u64 > USES_BEFORE_A_TABLE);
        // The second time round, all come from tables.
        for pair in pairs.iter().chain(&pairs) {
            let plain = points[0].mul_bigint(pair[0].into_bigint()) + points[1].mul_bigint(pair[1].into_bigint());
            let [a, b] = &pair.map(SecretScalar::from);
            assert_eq!(NativeBackend::combine(&[(points[0], a), (points[1], b)]), plain);
            assert_eq!(NativeBackend::combine_bases(&[(&bases[0], a), (&bases[1], b)]), plain);
        }
    }
}

#[test]
fn ladders_and_tables_agree_with_the_definition() {
    combines_like_double_and_add::<G1Projective>();
    combines_like_double_and_add::<G2Projective>();
    combines_like_double_and_add::<Gt>();
}

#[test]
fn a_table_is_built_once_and_only_for_a_base_that_recurs() {
    let base = FixedBase::new(());
    (0..USES_BEFORE_A_TABLE).for_each(|_| assert_eq!(base.table(|()| vec![1]), None));
    assert_eq!([base.table(|()| vec![2]), base.table(|()| vec![3])], [Some(&[2][..]); 2]);
}

#[test]
fn both_libraries_pair_alike() {
    let rng = &mut rng(4);
    let p = [G1Affine::rand(rng), G1Affine::rand(rng), G1Affine::identity(), G1Affine::rand(rng)];
    let q =
        [G2Affine::rand(rng), G2Affine::rand(rng), G2Affine::rand(rng), G2Affine::identity()].map(PreparedG2::new);
    let pairs: Vec<_> = p.into_iter().zip(&q).collect();
    for count in 0..=pairs.len() {
        assert_eq!(NativeBackend::pairing(&pairs[..count]), Arkworks::pairing(&pairs[..count]));
    }
}

#[test]
fn both_libraries_encode_and_refuse_alike() {
    let rng = &mut rng(5);
    let p = G1Projective::rand(rng);
    for point in [p, -p, G1Projective::ZERO] {
        assert_eq!(NativeBackend::serialize(&point), Arkworks::serialize(&point));
        assert_eq!(NativeBackend::compress(&point.into()), Arkworks::compress(&point.into()));
    }

    let outside = (1u64..).find_map(|x| G2Affine::get_point_from_x_unchecked(x.into(), false)).unwrap();
    let q = G2Projective::rand(rng);
    for point in [q, -q, G2Projective::ZERO, outside.into()] {
        assert_eq!(NativeBackend::compress_g2(&point), Arkworks::compress_g2(&point));
        for (index, bits) in [(0, 0), (0, 0x80), (0, 0x40), (0, 0x20), (0, 0x1f), (48, 0xe0), (95, 1)] {
            let mut bytes = compress(&point);
            bytes[index] ^= bits;
            assert_eq!(
                NativeBackend::decompress_g2(&bytes),
                Arkworks::decompress_g2(&bytes),
                "{}",
                hex::encode(bytes)
            );
        }
    }

    // f^((p⁶ − 1)(p² + 1)) is in the cyclotomic subgroup, and not in GT.
    let any = Fq12::rand(rng);
    let unitary = any.frobenius_map(6) / any;
    let others = [Fq12::ZERO, any, unitary, unitary.frobenius_map(2) * unitary].map(|f| (PairingOutput(f), false));
    for (element, is_in_gt) in others.into_iter().chain([(Gt::rand(rng), true), (Gt::ZERO, true)]) {
        let bytes = NativeBackend::encode_gt(&element);
        assert_eq!(bytes, Arkworks::encode_gt(&element));
        assert_eq!(
            [NativeBackend::decode_gt(&bytes), Arkworks::decode_gt(&bytes)],
            [is_in_gt.then_some(element); 2]
        );
    }
    assert_eq!(NativeBackend::decode_gt(&[0xff; 576]), None);
}
