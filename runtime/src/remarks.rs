//! Keeps free text out of blocks, where nothing could erase it.

use crate::RuntimeCall;
use codec::{Decode, DecodeWithMemTracking, Encode};
use frame_support::{pallet_prelude::*, weights::Weight};
use sp_runtime::{
    impl_tx_ext_default,
    traits::{DispatchInfoOf, DispatchOriginOf, Implication, TransactionExtension, ValidateResult},
};

/// Refuses a transaction that is a remark or wraps one.
///
/// A call filter would not do: a call that fails at dispatch still stays in its block.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct RefuseRemarks;

impl TransactionExtension<RuntimeCall> for RefuseRemarks {
    const IDENTIFIER: &'static str = "RefuseRemarks";
    type Implicit = ();
    type Val = ();
    type Pre = ();

    /// It reads no storage, and visits each nested call once, as weighing the call already does.
    fn weight(&self, _: &RuntimeCall) -> Weight {
        Weight::zero()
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
        ensure!(!has_remark(call), InvalidTransaction::Call);
        Ok((ValidTransaction::default(), (), origin))
    }

    impl_tx_ext_default!(RuntimeCall; prepare);
}

/// Decoding a transaction bounds the depth of this recursion.
fn has_remark(call: &RuntimeCall) -> bool {
    use {
        frame_system::Call as System, pallet_multisig::Call as Multisig, pallet_sudo::Call as Sudo,
        pallet_utility::Call as Utility,
    };
    match call {
        RuntimeCall::System(System::remark { .. } | System::remark_with_event { .. }) => true,
        RuntimeCall::Utility(
            Utility::batch { calls } | Utility::batch_all { calls } | Utility::force_batch { calls },
        ) => calls.iter().any(has_remark),
        RuntimeCall::Utility(Utility::if_else { main, fallback }) => has_remark(main) || has_remark(fallback),
        RuntimeCall::Utility(
            Utility::as_derivative { call, .. }
            | Utility::dispatch_as { call, .. }
            | Utility::dispatch_as_fallible { call, .. }
            | Utility::with_weight { call, .. },
        )
        | RuntimeCall::Sudo(
            Sudo::sudo { call } | Sudo::sudo_unchecked_weight { call, .. } | Sudo::sudo_as { call, .. },
        )
        | RuntimeCall::Multisig(Multisig::as_multi { call, .. } | Multisig::as_multi_threshold_1 { call, .. }) => {
            has_remark(call)
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use scale_info::{MetaType, TypeDef, meta_type};
    use sp_runtime::traits::TrailingZeroInput;

    fn variants(of: MetaType) -> Vec<scale_info::Variant> {
        let TypeDef::Variant(definition) = of.type_info().type_def else { panic!("calls are enums") };
        definition.variants
    }

    /// One call for each argument in the runtime that takes calls, with `inner` in that argument.
    fn every_wrapping(inner: &RuntimeCall) -> Vec<RuntimeCall> {
        let harmless = RuntimeCall::Timestamp(pallet_timestamp::Call::set { now: 0 });
        let (one, many) = (meta_type::<RuntimeCall>(), meta_type::<Vec<RuntimeCall>>());
        let zero_length = |field: &scale_info::Field| match field.name {
            Some("index" | "threshold" | "as_origin" | "weight" | "max_weight") => 2,
            Some("other_signatories" | "maybe_timepoint") => 1,
            Some("who") => 33,
            name => panic!("a new wrapper has the argument {name:?}"),
        };
        let mut wrapped = Vec::new();
        for pallet in variants(one) {
            for call in variants(pallet.fields[0].ty) {
                for slot in call.fields.iter().filter(|field| [one, many].contains(&field.ty)) {
                    let mut bytes = vec![pallet.index, call.index];
                    for field in &call.fields {
                        let argument = if field == slot { inner } else { &harmless };
                        bytes.extend(match field.ty {
                            ty if ty == one => argument.encode(),
                            ty if ty == many => vec![&harmless, argument].encode(),
                            _ => vec![0; zero_length(field)],
                        });
                    }
                    wrapped.push(RuntimeCall::decode(&mut TrailingZeroInput::new(&bytes)).unwrap());
                }
            }
        }
        wrapped
    }

    fn is_refused(call: &RuntimeCall) -> bool {
        let (origin, source) = (frame_system::RawOrigin::None.into(), TransactionSource::External);
        let implied = sp_runtime::traits::TxBaseImplication(());
        RefuseRemarks.validate(origin, call, &Default::default(), 0, (), &implied, source).is_err()
    }

    #[test]
    fn a_remark_is_refused_inside_every_call_that_wraps_calls() {
        let remark = b"personal data".to_vec();
        let remarks = [
            frame_system::Call::remark { remark: remark.clone() },
            frame_system::Call::remark_with_event { remark },
        ];
        for remark in remarks.map(RuntimeCall::System) {
            assert!(is_refused(&remark));
            let once = every_wrapping(&remark);
            assert_eq!(once.len(), 14);
            for call in once.iter().chain(&every_wrapping(&once[0])) {
                assert!(is_refused(call), "{call:?}");
            }
        }
    }

    #[test]
    fn other_calls_pass() {
        let call = RuntimeCall::Cdedit(pallet_cdedit::Call::revoke_token { token: 0 });
        assert!(!every_wrapping(&call).iter().chain([&call]).any(is_refused));
    }
}
