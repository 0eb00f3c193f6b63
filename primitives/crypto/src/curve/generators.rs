//! The generators, which the whole process shares so that their tables are built once.

use super::backend::FixedBase;
use crate::cache::Cache;
use alloc::sync::Arc;
use ark_bls12_381::{G1Projective, G2Projective};
use ark_ec::PrimeGroup;

pub(crate) static G: Cache<(), Arc<FixedBase<G1Projective>>> = Cache::new(1);
pub(crate) static H: Cache<(), Arc<FixedBase<G2Projective>>> = Cache::new(1);

/// The generator of G1.
pub(crate) fn g() -> Arc<FixedBase<G1Projective>> {
    G.get((), || Arc::new(FixedBase::new(G1Projective::generator())))
}

/// The generator of G2.
pub(crate) fn h() -> Arc<FixedBase<G2Projective>> {
    H.get((), || Arc::new(FixedBase::new(G2Projective::generator())))
}
