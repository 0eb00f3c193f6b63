//! The generators, which the whole process shares so that their tables are built once.

use super::backend::Base;
use crate::memo::Memo;
use alloc::sync::Arc;
use ark_bls12_381::{G1Projective, G2Projective};
use ark_ec::PrimeGroup;

pub(crate) static G: Memo<(), Arc<Base<G1Projective>>> = Memo::new(1);
pub(crate) static H: Memo<(), Arc<Base<G2Projective>>> = Memo::new(1);

/// The generator of G1.
pub(crate) fn g() -> Arc<Base<G1Projective>> {
    G.get((), || Arc::new(Base::new(G1Projective::generator())))
}

/// The generator of G2.
pub(crate) fn h() -> Arc<Base<G2Projective>> {
    H.get((), || Arc::new(Base::new(G2Projective::generator())))
}
