//! The rows of a ciphertext: `ct_i,ℓ = Σ_t s_t·(H(π(i), ℓ, t) + Σ_j M[i][j]·H(j, ℓ, t))`.
//!
//! The hashes are summed before they are multiplied, so each point of a row has two public bases.

use super::{
    span::SpanProgram,
    subject::{Hashes, Subject, Triple, compress_triple},
};
use crate::{
    curve::{Backend, Base, G1Projective, SecretScalar},
    hashing::Label,
    memo::Memo,
    parallel::Threads,
};
use alloc::{sync::Arc, vec::Vec};
use core::array::from_fn;

/// A rule's kind and its encoding.
type RuleId = (Label, Vec<u8>);
type RowBases = [[Base<G1Projective>; 2]; 3];

/// The most rows of a rule whose bases are kept. Without `std` none are.
const MOST_KEPT: usize = if cfg!(feature = "std") { 8 } else { 0 };

/// The bases of short rules, with 0.4 MB of tables for each row once the rule recurs: 26 MB at most.
pub(crate) static SHORT: Memo<RuleId, Arc<Vec<RowBases>>> = Memo::new(8);

pub(super) fn rows<A: Backend>(rule: RuleId, program: &SpanProgram, [s1, s2]: &[SecretScalar; 2]) -> Vec<Triple> {
    let count = program.rows.len();
    if count <= MOST_KEPT {
        let finish = |row: Hashes| row.map(|pair| pair.map(|base| Base::new(A::finish_hash(base))));
        let kept = SHORT.get(rule, || Arc::new((0..count).map(bases::<A>(program)).map(finish).collect()));
        let point = |[b1, b2]: &[Base<G1Projective>; 2]| A::combine_bases(&[(b1, s1), (b2, s2)]);
        return kept.iter().map(|row| compress_triple::<A>(&row.each_ref().map(point))).collect();
    }
    let bases = bases::<A>(program);
    let point = |[b1, b2]: [G1Projective; 2]| A::finish_hash(A::combine(&[(b1, s1), (b2, s2)]));
    Threads::for_items(count).map(count, |i| compress_triple::<A>(&bases(i).map(point)))
}

/// The bases of each row, short of finishing the hashes.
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
