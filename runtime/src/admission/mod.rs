//! Keeps free text out of blocks, where nothing could erase it.

mod rules;
#[cfg(test)]
mod tests;

use crate::RuntimeCall;
use codec::{Decode, DecodeWithMemTracking, Encode};
use frame_support::{pallet_prelude::*, weights::Weight};
use sp_runtime::{
    impl_tx_ext_default,
    traits::{
        AsSystemOriginSigner, DispatchInfoOf, DispatchOriginOf, Implication, TransactionExtension, ValidateResult,
    },
};

/// Refuses a transaction that has a remark, or any other room for text that its sender has no use for.
///
/// A call filter would not do: a call that fails at dispatch still stays in its block. The refusal is
/// `BadSigner` where the call would fail with `BadOrigin`, `Custom` with the index of the ledger's error
/// where the sender lacks a role, and else `Call`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct CheckAdmission;

impl TransactionExtension<RuntimeCall> for CheckAdmission {
    const IDENTIFIER: &'static str = "CheckAdmission";
    type Implicit = ();
    type Val = ();
    type Pre = ();

    fn weight(&self, call: &RuntimeCall) -> Weight {
        rules::weight(call)
    }

    fn validate(
        &self,
        origin: DispatchOriginOf<RuntimeCall>,
        call: &RuntimeCall,
        _: &DispatchInfoOf<RuntimeCall>,
        _: usize,
        _: (),
        _: &impl Implication,
        _: TransactionSource,
    ) -> ValidateResult<(), RuntimeCall> {
        rules::admit(call, origin.as_system_origin_signer())?;
        Ok((ValidTransaction::default(), (), origin))
    }

    impl_tx_ext_default!(RuntimeCall; prepare);
}
