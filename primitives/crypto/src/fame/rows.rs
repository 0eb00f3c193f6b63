//! The rows of a ciphertext: `ct_i,ℓ = Σ_t s_t·(H(π(i), ℓ, t) + Σ_j M[i][j]·H(j, ℓ, t))`.
//!
//! The hashes are summed before they are multiplied, so each point of a row has two public bases.

use super::{
    span::SpanProgram,
    subject::{Hashes, Subject, Triple, compress_triple},
};
use crate::{
    cache::Cache,
    curve::{Backend, FixedBase, G1Projective, SecretScalar},
    hashing::Label,
    parallel::Threads,
};
use alloc::{sync::Arc, vec::Vec};
use core::array::from_fn;

/// A rule's kind and its encoding.
type RuleId = (Label, Vec<u8>);
type RowBases = [[FixedBase<G1Projective>; 2]; 3];

/// The most rows of a rule whose bases are kept. Without `std` none are.
const MAX_CACHED_ROWS: usize = 8;

/// Caches the bases of short rules. A rule that recurs gets 0.4 MB of tables for each row, so this takes 26 MB at
/// most.
pub(crate) static ROW_BASES: Cache<RuleId, Arc<Vec<RowBases>>> = Cache::new(8);

pub(super) fn rows<A: Backend>(rule: RuleId, program: &SpanProgram, [s1, s2]: &[SecretScalar; 2]) -> Vec<Triple> {
    let count = program.rows.len();
    if cfg!(feature = "std") && count <= MAX_CACHED_ROWS {
        let finish = |row: Hashes| row.map(|pair| pair.map(|base| FixedBase::new(A::finish_hash(base))));
        let kept = ROW_BASES.get(rule, || Arc::new((0..count).map(bases::<A>(program)).map(finish).collect()));
        let point = |[b1, b2]: &[FixedBase<G1Projective>; 2]| A::combine_bases(&[(b1, s1), (b2, s2)]);
        return kept.iter().map(|row| compress_triple::<A>(&row.each_ref().map(point))).collect();
    }
    let bases = bases::<A>(program);
    let point = |[b1, b2]: [G1Projective; 2]| A::finish_hash(A::combine(&[(b1, s1), (b2, s2)]));
    Threads::for_items(count).map(count, |i| compress_triple::<A>(&bases(i).map(point)))
}

/// Returns a function that gives the bases of a row, before their cofactor is cleared.
fn bases<A: Backend>(program: &SpanProgram) -> impl Fn(usize) -> Hashes + Send + Sync {
    let threads = Threads::for_items(program.rows.len());
    let columns = threads.map(program.columns, |j| Subject::Column(j as u32).hashes::<A>());
    let shares = threads.map(6, |lane| {
        program.apply(&columns.iter().map(|column| column[lane / 2][lane % 2]).collect::<Vec<_>>(), A::add)
    });
    move |i| {
        let hashes = program.rows[i].hashes::<A>();
        from_fn(|l| {
            from_fn(|t| {
                let mut base = hashes[l][t];
                A::add(&mut base, &shares[2 * l + t][i]);
                base
            })
        })
    }
}
