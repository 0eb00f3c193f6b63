use super::{
    ciphertext::*,
    decrypt::recover_mask,
    span::SpanProgram,
    subject::{Subject, Triple},
    *,
};
use crate::{
    curve::{
        Arithmetic, Arkworks, Fr, G1Affine, G1Projective, Gt, NativeBackend,
        encoding::{compress, decompress, scalar},
    },
    error::Error,
    fixtures::*,
    hashing::{HASH_TO_G1, Label, derive_scalars},
    policy::{Access, Credentials},
};
use ark_bls12_381::{G2Affine, g1};
use ark_ec::{
    AffineRepr,
    hashing::{HashToCurve, curve_maps::wb::WBMap, map_to_curve_hasher::MapToCurveBasedHasher},
};
use ark_ff::{AdditiveGroup, Field, Zero, field_hashers::DefaultFieldHasher};
use ark_serialize::CanonicalSerialize;
use codec::Encode;
use core::array::from_fn;

const COPIES: u8 = 3;

fn master() -> MasterKey {
    MasterKey::derive(&[1; 32])
}

fn plaintext() -> Plaintext {
    Plaintext::new(from_fn(|index| index as u8))
}

/// Every key has the same seed, which must not let them be pooled.
fn key(credentials: &Credentials) -> SecretKey {
    master().key_gen::<NativeBackend>(Holder::of(credentials, COPIES), &[2; 32])
}

fn encrypted(access: &Access) -> Ciphertext {
    encrypt::<NativeBackend, _>(&master().public_key::<NativeBackend>(), access, &plaintext()).unwrap()
}

fn decrypted(
    key: &SecretKey,
    held: &Credentials,
    access: &Access,
    ciphertext: &Ciphertext,
) -> Result<Plaintext, Error> {
    decrypt::<NativeBackend, _>(
        &master().public_key::<NativeBackend>(),
        (key, Holder::of(held, COPIES)),
        access,
        ciphertext,
    )
}

fn matrix(program: &SpanProgram) -> Vec<Vec<Fr>> {
    let unit = |j| (0..program.columns).map(|k| Fr::from(j == k)).collect::<Vec<_>>();
    let columns: Vec<_> = (0..program.columns).map(|j| program.apply(&unit(j), |sum, term| *sum += term)).collect();
    (0..program.rows.len()).map(|i| columns.iter().map(|column| column[i]).collect()).collect()
}

fn rank(mut rows: Vec<Vec<Fr>>) -> usize {
    let Some(pivot) = rows.pop() else { return 0 };
    let Some(j) = pivot.iter().position(|entry| !entry.is_zero()) else { return rank(rows) };
    for row in &mut rows {
        let factor = row[j] / pivot[j];
        row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= factor * above);
    }
    1 + rank(rows)
}

/// By Gaussian elimination, so this shows that no other weights help an unsatisfying set either.
#[test]
fn rows_span_the_target_exactly_when_they_satisfy_the_policy() {
    let rng = &mut rng(1);
    for _ in 0..300 {
        let held = random_names(rng);
        let (text, satisfied) = random_policy(rng, 3, &held);
        let access = access(&text);
        let program = SpanProgram::new(&access).unwrap();
        let is_held = |subject: &Subject| matches!(subject, Subject::Attribute { name, .. } if held.iter().any(|held| held.as_bytes() == *name));
        let matrix = matrix(&program);
        let rows: Vec<_> =
            matrix.iter().zip(&program.rows).filter(|(_, row)| is_held(row)).map(|(row, _)| row.clone()).collect();
        let target: Vec<_> = (0..program.columns).map(|j| Fr::from(j == 0)).collect();
        assert_eq!(rank([rows.clone(), vec![target.clone()]].concat()) == rank(rows), satisfied, "{text} {held:?}");

        let sum = |solution: Vec<(usize, Fr)>| {
            assert!(solution.iter().all(|(i, _)| is_held(&program.rows[*i])));
            (0..program.columns).map(|j| solution.iter().map(|&(i, weight)| weight * matrix[i][j]).sum()).collect()
        };
        assert_eq!(program.solve(is_held).map(sum), satisfied.then_some(target));
        let distinct: std::collections::BTreeSet<_> = program.rows.iter().collect();
        assert_eq!(distinct.len(), program.rows.len());
    }
}

#[test]
fn encryption_is_the_papers_formula() {
    is_the_papers_formula("a and (2 of (a, b, c) or d) @ x/y");
    is_the_papers_formula("a and b and (3 of (a, b, c, d, e) or f and c) @ x/y");
}

fn is_the_papers_formula(policy: &str) {
    type Hasher = MapToCurveBasedHasher<G1Projective, DefaultFieldHasher<sha2::Sha256>, WBMap<g1::Config>>;
    let hasher = Hasher::new(HASH_TO_G1).unwrap();
    let (public, access) = (master().public_key::<NativeBackend>(), access(policy));
    let s = derive_scalars::<2>(Label::ENCRYPTION_COINS, &[&*plaintext(), &public.encode(), &access.encode()]);
    let s = s.map(|s| scalar(&*s.to_bytes()).unwrap());
    let term = |subject: Subject, l: usize| -> G1Projective {
        (0..2).map(|t| hasher.hash(&(subject, l as u8, t as u8).encode()).unwrap() * s[t]).sum()
    };
    let program = SpanProgram::new(&access).unwrap();
    let row = |(&subject, entries): (&Subject, Vec<Fr>)| -> Triple {
        let columns = |l| (0..).zip(&entries).map(|(j, m)| term(Subject::Column(j), l) * m).sum::<G1Projective>();
        from_fn(|l| compress(&(term(subject, l) + columns(l))))
    };
    let h = |t: usize| decompress::<G2Affine>(&public.h[t]).unwrap() * s[t];
    let mask: Gt = (0..2).map(|t| decompress::<Gt>(&public.t[t]).unwrap() * s[t]).sum();

    let ciphertext = encrypted(&access);
    assert_eq!(ciphertext.rows[..], program.rows.iter().zip(matrix(&program)).map(row).collect::<Vec<_>>());
    assert_eq!(ciphertext.ct0, [h(0), h(1), G2Affine::generator() * (s[0] + s[1])].map(|point| compress(&point)));
    assert_eq!(ciphertext.payload, *masked::<Arkworks>(Label::ENCRYPTION_MASK, &plaintext(), &mask));
    // By then every base that is kept has its table.
    (0..20).for_each(|_| assert_eq!(encrypted(&access), ciphertext));
}

#[cfg(feature = "std")]
#[test]
fn the_precomputed_columns_are_their_hashes() {
    let mut table = String::new();
    for column in 0..crate::policy::PolicyLimits::STANDARD.leaves {
        for point in Arkworks::normalize(Subject::Column(column).compute::<Arkworks>().as_flattened()) {
            table += &(hex::encode(crate::curve::encoding::point_to_bytes(&point)) + "\n");
        }
    }
    if table != columns::TABLE {
        let path = std::env::temp_dir().join("columns.txt");
        std::fs::write(&path, table).unwrap();
        panic!("columns.txt should be as {}", path.display());
    }
    for column in [0, 1, 255, 256].map(Subject::Column) {
        assert_eq!(column.hashes::<NativeBackend>(), column.compute::<Arkworks>());
    }
}

#[test]
fn arkworks_and_blst_give_the_same_bytes() {
    let held = credentials("a, c, d @ x/y");
    let (public, key) = (master().public_key::<Arkworks>(), key(&held));
    assert_eq!(public, master().public_key::<NativeBackend>());
    assert_eq!(master().key_gen::<Arkworks>(Holder::of(&held, COPIES), &[2; 32]).encode(), key.encode());
    for policy in ["a and 2 of (a, b, c or e, d) @ x", "a and 2 of (a, b, c or e, d, f, g, h) @ x"] {
        let access = access(policy);
        let ciphertext = encrypt::<Arkworks, _>(&public, &access, &plaintext()).unwrap();
        assert_eq!(ciphertext, encrypted(&access));
        let holder = (&key, Holder::of(&held, COPIES));
        assert_eq!(decrypt::<Arkworks, _>(&public, holder, &access, &ciphertext), Ok(plaintext()));
    }
}

#[test]
fn what_a_key_prepares_for_one_policy_does_not_serve_another() {
    let held = credentials("a, b, c");
    let key = key(&held);
    // The same parts under other weights, and other parts under the same.
    for policy in ["a and b", "2 of (a, b, d)", "2 of (a, d, b)", "a and c", "a and b"] {
        assert_eq!(
            decrypted(&key, &held, &access(policy), &encrypted(&access(policy))),
            Ok(plaintext()),
            "{policy}"
        );
    }
}

#[test]
fn keys_that_satisfy_a_policy_only_together_cannot_be_pooled() {
    let (access, both) = (access("a and b"), credentials("a, b"));
    let ciphertext = encrypted(&access);
    assert_eq!(decrypted(&key(&both), &both, &access, &ciphertext), Ok(plaintext()));

    let keys = [key(&credentials("a")), key(&credentials("b"))];
    for (sk0, first) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let parts = [&keys[first].parts[..1], &keys[0].parts[1..], &keys[1].parts[1..]].concat();
        let pooled = SecretKey::new(keys[sk0].sk0, parts);
        assert!(pooled.fits(Holder::of(&both, COPIES)));
        assert_eq!(decrypted(&pooled, &both, &access, &ciphertext), Err(Error::DecryptionFailed));
    }
}

#[test]
fn an_unsatisfying_key_fails_below_the_satisfaction_check() {
    // The key's own row alone gives the mask under `or`, and not under `and`.
    let key_for_a = key(&credentials("a"));
    for (policy, suffices) in [("a or b", true), ("a and b", false), ("2 of (a, b, c)", false)] {
        let (ciphertext, parts) = (encrypted(&access(policy)), [(0, Fr::ONE), (1, Fr::ONE)]);
        let mask = recover_mask::<NativeBackend>(&ciphertext, &[(0, Fr::ONE)], &key_for_a, &parts).unwrap();
        let unmasked = masked::<NativeBackend>(Label::ENCRYPTION_MASK, &ciphertext.payload, &mask);
        assert_eq!(unmasked == plaintext(), suffices, "{policy}");
    }
    // Nor does it help to claim other credentials for a key.
    for (issued, claimed, policy) in [("a, c", "a, b", "a and b"), ("a @ x/z", "a @ x/y", "a @ x/y")] {
        let (key, access) = (key(&credentials(issued)), access(policy));
        let result = decrypted(&key, &credentials(claimed), &access, &encrypted(&access));
        assert_eq!(result, Err(Error::DecryptionFailed));
    }
}

#[test]
fn an_attribute_cannot_stand_in_for_an_identity() {
    let access = access("a @ x");
    let mut forged = key(&credentials("a, x"));
    forged.parts.truncate(usize::from(COPIES) + 2);
    assert_eq!(
        decrypted(&forged, &credentials("a @ x"), &access, &encrypted(&access)),
        Err(Error::DecryptionFailed)
    );
}

#[test]
fn no_change_to_a_ciphertext_or_its_policy_decrypts() {
    let (held, policy) = (credentials("a"), access("a or b"));
    let (key, honest) = (key(&held), encrypted(&policy));
    let after = |change: &dyn Fn(&mut Ciphertext)| {
        let mut ciphertext = honest.clone();
        change(&mut ciphertext);
        decrypted(&key, &held, &policy, &ciphertext).unwrap_err()
    };
    assert_eq!(after(&|c| c.payload[63] ^= 1), Error::DecryptionFailed);
    assert_eq!(after(&|c| c.ct0.swap(0, 1)), Error::DecryptionFailed);
    assert_eq!(after(&|c| c.rows[0][2] = compress(&G1Affine::identity())), Error::DecryptionFailed);
    assert_eq!(after(&|c| c.ct0[2] = compress(&G2Affine::identity())), Error::DecryptionFailed);
    assert_eq!(after(&|c| c.rows.truncate(1)), Error::MalformedCiphertext);
    assert_eq!(decrypted(&key, &held, &access("a or c"), &honest), Err(Error::DecryptionFailed));

    let off_curve = (1..).map(|x| from_fn(|i| [0x80, x, 0][i.min(2)])).find(|x| Arkworks::decompress(x).is_none());
    for bad in outside_subgroup().take(2).map(|point| compress(&point)).chain([off_curve.unwrap(), [0xff; 48]]) {
        assert_eq!(after(&|c| c.rows[0][0] = bad), Error::MalformedPoint);
        // This key never touches row 1.
        assert_eq!(after(&|c| c.rows[1][0] = bad), Error::DecryptionFailed);
        let mut damaged = SecretKey::new(key.sk0, key.parts.clone());
        damaged.parts[1][1] = bad;
        assert_eq!(decrypted(&damaged, &held, &policy, &honest), Err(Error::MalformedKey));
    }
    for bad in [outside_g2(), [0xff; 96]] {
        assert_eq!(after(&|c| c.ct0[1] = bad), Error::MalformedPoint);
        let damaged = SecretKey::new([key.sk0[0], key.sk0[1], bad], key.parts.clone());
        assert_eq!(decrypted(&damaged, &held, &policy, &honest), Err(Error::MalformedKey));
    }
}

fn outside_g2() -> [u8; 96] {
    compress(&(1u64..).find_map(|x| G2Affine::get_point_from_x_unchecked(x.into(), false)).unwrap())
}

#[test]
fn a_public_key_outside_its_groups_encrypts_nothing() {
    let good = master().public_key::<NativeBackend>();
    assert!(good.is_valid::<NativeBackend>());
    let mut outside_gt = [0; 576];
    ark_bls12_381::Fq12::from(2u64).serialize_compressed(&mut outside_gt[..]).unwrap();
    let bad_h = [outside_g2(), compress(&G2Affine::identity())].map(|h| PublicKey { h: [good.h[0], h], ..good });
    let bad_t = [outside_gt, [0; 576], compress(&Gt::ZERO)].map(|t| PublicKey { t: [t, good.t[1]], ..good });
    for bad in bad_h.iter().chain(&bad_t) {
        assert!(!bad.is_valid::<NativeBackend>());
        assert_eq!(encrypt::<NativeBackend, _>(bad, &access("a"), &plaintext()), Err(Error::MalformedPoint));
    }
}
