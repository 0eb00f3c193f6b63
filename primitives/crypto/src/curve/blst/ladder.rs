//! Multiplication by secret scalars. Each digit, a zero too, costs one scan of a whole row of a table and one
//! complete addition, so neither the instructions nor the addresses depend on a scalar.

use super::digits::SplitScalar;
use crate::{curve::scalar::SecretScalar, zeroizing_vec::ZeroizingVec};
use core::{array::from_fn, hint::black_box};
use zeroize::Zeroizing;

/// The bits in a digit, and the multiples in a row: for a base that is used once, and for one that has a table.
const WIDTH: usize = 5;
const ROW: usize = 1 << (WIDTH - 1);
const TABLE_WIDTH: usize = 6;
const TABLE_ROW: usize = 1 << (TABLE_WIDTH - 1);

/// A group in constant time, written additively. Its default is the identity, and an *entry* is an element in the
/// form that is cheapest to add.
pub(super) trait Group<const LIMBS: usize>: Copy + Default {
    /// Into how many parts a [`SplitScalar`] is split for this group.
    const PARTS: usize;
    /// The entry of the identity.
    const IDENTITY: [u64; LIMBS];

    fn double(&mut self);

    fn add(&mut self, term: &Self);

    fn add_entry(&mut self, term: &[u64; LIMBS]);

    /// Multiplies by the base in which scalars are split, which is `|z|` or `z²`.
    fn shift(&mut self);

    fn entries(elements: &[Self]) -> Vec<[u64; LIMBS]>;

    fn negate_if(entry: &mut [u64; LIMBS], negate: bool);
}

/// `Σ scalar·base` by Straus's method: all parts of all scalars share one run of doublings. `shift` is
/// [`Group::shift`] for an entry.
pub(super) fn straus<G: Group<LIMBS>, const LIMBS: usize>(
    terms: impl ExactSizeIterator<Item = (G, SplitScalar)>,
    shift: fn(&mut [u64; LIMBS]),
) -> G {
    // The bases may be points of a secret key, so their multiples are wiped too.
    let (mut bases, mut scalars) =
        (ZeroizingVec::with_capacity(terms.len()), ZeroizingVec::with_capacity(terms.len()));
    for (base, parts) in terms {
        bases.push(multiples::<G, LIMBS, ROW>(base));
        scalars.push(parts);
    }
    let mut rows = Zeroizing::new(vec![G::entries(bases.as_flattened())]);
    for part in 1..G::PARTS {
        let mut next = rows[part - 1].clone();
        next.iter_mut().for_each(shift);
        rows.push(next);
    }

    let (mut sum, digits) = (G::default(), SplitScalar::digits(G::PARTS, WIDTH));
    for position in (0..digits).rev() {
        if position + 1 < digits {
            (0..WIDTH).for_each(|_| sum.double());
        }
        for (part, rows) in rows.iter().enumerate() {
            for (row, scalar) in rows.as_chunks::<ROW>().0.iter().zip(scalars.iter()) {
                add_digit(&mut sum, row, scalar.digit(part, position, WIDTH));
            }
        }
    }
    sum
}

/// The limbs of `d·64^i·base`, for each position `i` in one part and each `d` from 1 to 32.
pub(super) fn table<G: Group<LIMBS>, const LIMBS: usize>(mut base: G) -> Vec<u64> {
    let rows = (0..SplitScalar::digits(G::PARTS, TABLE_WIDTH)).map(|_| {
        let row = multiples::<G, LIMBS, TABLE_ROW>(base);
        base = row[TABLE_ROW - 1];
        base.double();
        row
    });
    G::entries(rows.collect::<Vec<_>>().as_flattened()).into_flattened()
}

/// `Σ scalar·base` from each base's [`table`], with no doubling. Horner's rule joins the parts.
pub(super) fn from_tables<G: Group<LIMBS>, const LIMBS: usize>(terms: &[(&[u64], &SecretScalar)]) -> G {
    let terms: Vec<_> = terms.iter().map(|(table, scalar)| (table, SplitScalar::new(scalar, G::PARTS))).collect();
    let mut sum = G::default();
    for part in (0..G::PARTS).rev() {
        for (table, scalar) in &terms {
            for (position, row) in table.as_chunks::<LIMBS>().0.as_chunks::<TABLE_ROW>().0.iter().enumerate() {
                add_digit(&mut sum, row, scalar.digit(part, position, TABLE_WIDTH));
            }
        }
        if part > 0 {
            sum.shift();
        }
    }
    sum
}

/// `base, 2·base, 3·base, …`
fn multiples<G: Group<LIMBS>, const LIMBS: usize, const COUNT: usize>(base: G) -> [G; COUNT] {
    let mut row = [base; COUNT];
    for index in 1..COUNT {
        if index % 2 == 1 {
            row[index] = row[index / 2];
            row[index].double();
        } else {
            row[index] = row[index - 1];
            row[index].add(&base);
        }
    }
    row
}

/// Adds `±magnitude·base`, given the base's [`multiples`].
fn add_digit<G: Group<LIMBS>, const LIMBS: usize, const COUNT: usize>(
    sum: &mut G,
    row: &[[u64; LIMBS]; COUNT],
    (magnitude, negative): (u64, bool),
) {
    // A mask is all ones for the multiple that is wanted. The optimizer must not learn that the others are zero.
    let mask = |multiple: usize| ((multiple as u64 ^ magnitude).wrapping_sub(1) >> 63).wrapping_neg();
    let (none, masks): (u64, [u64; COUNT]) = black_box((mask(0), from_fn(|index| mask(index + 1))));
    let mut entry = G::IDENTITY.map(|limb| limb & none);
    // The scan takes twelve limbs at a time, because that many stay in registers.
    for (index, limbs) in entry.as_chunks_mut::<12>().0.iter_mut().enumerate() {
        let mut chosen = *limbs;
        for (candidate, mask) in row.iter().zip(&masks) {
            let candidate = &candidate.as_chunks::<12>().0[index];
            chosen = from_fn(|limb| chosen[limb] | candidate[limb] & mask);
        }
        *limbs = chosen;
    }
    G::negate_if(&mut entry, negative);
    sum.add_entry(&entry);
}
