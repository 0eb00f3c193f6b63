//! FAME's public key.

use crate::{
    cache::Cache,
    curve::{Backend, FixedBase, G2Projective, Gt},
};
use alloc::sync::Arc;
use ark_ec::AffineRepr;
use ark_ff::Zero;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// The public keys that were validated, each with 0.6 MB of tables once it recurs.
pub(crate) static VALIDATED: Cache<PublicKey, Option<Arc<Elements>>> = Cache::new(16);

/// FAME's public key.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub(crate) struct PublicKey {
    /// `H₁` and `H₂` in G2, compressed.
    pub(super) h: [[u8; 96]; 2],
    /// `T₁` and `T₂` in GT.
    pub(super) t: [[u8; 576]; 2],
}

/// A public key whose elements all have prime order.
pub(crate) struct Elements {
    pub(super) h: [FixedBase<G2Projective>; 2],
    pub(super) t: [FixedBase<Gt>; 2],
}

impl PublicKey {
    pub(super) fn elements<A: Backend>(&self) -> Option<Arc<Elements>> {
        let h = |t: usize| A::decompress_g2(&self.h[t]).filter(|h| !h.is_zero()).map(|h| FixedBase::new(h.into()));
        let t = |t: usize| A::decode_gt(&self.t[t]).filter(|t| !t.is_zero()).map(FixedBase::new);
        VALIDATED.get(self.clone(), || Some(Arc::new(Elements { h: [h(0)?, h(1)?], t: [t(0)?, t(1)?] })))
    }

    pub(crate) fn is_valid<A: Backend>(&self) -> bool {
        self.elements::<A>().is_some()
    }
}
