use super::*;
use crate::{AccountId, Multisig, Runtime, RuntimeGenesisConfig, SessionKeys, System, UNIT};
use cdedit_primitives::ledger::{Commitment, NewContent, Roles, Submission};
use pallet_cdedit::Error as LedgerError;
use scale_info::{MetaType, TypeDef, meta_type};
use sp_core::{Pair, ed25519, proof_of_possession::ProofOfPossessionGenerator, sr25519};
use sp_runtime::traits::TrailingZeroInput;
use sp_runtime::{
    BuildStorage, MultiAddress,
    traits::{BlakeTwo256, Hash},
};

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

const CA: AccountId = AccountId::new([1; 32]);
const MEMBER: AccountId = AccountId::new([2; 32]);
const STRANGER: AccountId = AccountId::new([3; 32]);
const OTHER_STRANGER: AccountId = AccountId::new([4; 32]);

fn on_chain(test: impl FnOnce()) {
    let mut genesis = RuntimeGenesisConfig::default();
    genesis.balances.balances = [CA, MEMBER, STRANGER, OTHER_STRANGER].map(|who| (who, UNIT)).into();
    (genesis.sudo.key, genesis.cdedit.ca) = (Some(CA), Some(CA));
    genesis.cdedit.members = vec![(MEMBER, Roles { owner: true, ..Roles::default() })];
    sp_io::TestExternalities::from(genesis.build_storage().unwrap()).execute_with(test);
}

fn refusal(sender: AccountId, call: &RuntimeCall) -> Option<TransactionValidityError> {
    let (origin, source) = (frame_system::RawOrigin::Signed(sender).into(), TransactionSource::External);
    let implied = sp_runtime::traits::TxBaseImplication(());
    CheckAdmission.validate(origin, call, &Default::default(), 0, (), &implied, source).err()
}

const BAD_CALL: Option<TransactionValidityError> =
    Some(TransactionValidityError::Invalid(InvalidTransaction::Call));
const BAD_SIGNER: Option<TransactionValidityError> =
    Some(TransactionValidityError::Invalid(InvalidTransaction::BadSigner));

fn lacks_role(error: LedgerError<Runtime>) -> Option<TransactionValidityError> {
    Some(InvalidTransaction::Custom(error.encode()[0]).into())
}

fn transfer(dest: MultiAddress<AccountId, ()>) -> RuntimeCall {
    pallet_balances::Call::transfer_keep_alive { dest, value: UNIT }.into()
}

fn as_multi(other_signatories: Vec<AccountId>, call: RuntimeCall) -> RuntimeCall {
    let (call, max_weight) = (Box::new(call), Weight::zero());
    pallet_multisig::Call::as_multi { threshold: 2, other_signatories, maybe_timepoint: None, call, max_weight }
        .into()
}

/// The encodings of a type with as much text as each of its shapes takes. `calls` fill the arguments that are calls.
fn stuffed(of: MetaType, calls: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let in_sequence = |types: Vec<MetaType>| {
        let parts: Vec<_> = types.into_iter().map(|ty| stuffed(ty, calls)).collect();
        let shapes =
            if parts.iter().any(Vec::is_empty) { 0 } else { parts.iter().map(Vec::len).max().unwrap_or(1) };
        Vec::from_iter(
            (0..shapes).map(|nth| parts.iter().flat_map(|part| part[nth % part.len()].clone()).collect()),
        )
    };
    let prefixed =
        |prefix: Vec<u8>, rests: Vec<Vec<u8>>| rests.into_iter().map(move |rest| [&prefix[..], &rest].concat());
    match of.type_info().type_def {
        _ if of == meta_type::<RuntimeCall>() => calls.to_vec(),
        TypeDef::Composite(definition) => in_sequence(definition.fields.iter().map(|field| field.ty).collect()),
        TypeDef::Tuple(definition) => in_sequence(definition.fields),
        TypeDef::Array(definition) => in_sequence(vec![definition.type_param; definition.len as usize]),
        TypeDef::Sequence(definition) => {
            let items = stuffed(definition.type_param, calls).into_iter();
            items.map(|item| [codec::Compact(20u32).encode(), item.repeat(20)].concat()).collect()
        }
        TypeDef::Variant(definition) => Vec::from_iter(definition.variants.iter().flat_map(|variant| {
            prefixed(vec![variant.index], in_sequence(variant.fields.iter().map(|field| field.ty).collect()))
        })),
        TypeDef::Compact(definition) if definition.type_param == meta_type::<()>() => vec![vec![]],
        TypeDef::Compact(_) => vec![vec![4]],
        TypeDef::Primitive(scale_info::TypeDefPrimitive::Bool) => vec![vec![1]],
        TypeDef::Primitive(kind) => {
            let bits: usize = format!("{kind:?}")[1..].parse().unwrap();
            vec![vec![b'x'; bits / 8]]
        }
        TypeDef::BitSequence(_) => unreachable!(),
    }
}

/// Every call of the runtime in each of its shapes.
fn every_call(inner: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let of_pallet = |pallet: scale_info::Variant| {
        stuffed(pallet.fields[0].ty, inner).into_iter().map(move |call| [&[pallet.index], &call[..]].concat())
    };
    variants(meta_type::<RuntimeCall>()).into_iter().flat_map(of_pallet).collect()
}

#[test]
fn no_call_gives_a_stranger_room_for_more_than_an_address_and_a_few_numbers() {
    on_chain(|| {
        let plain = every_call(&[]);
        let is_admitted =
            |bytes: &&Vec<u8>| refusal(STRANGER, &RuntimeCall::decode(&mut &bytes[..]).unwrap()).is_none();
        let admitted: Vec<_> = plain.iter().filter(is_admitted).cloned().collect();
        assert!(plain.len() > 80 && admitted.len() > 10, "{} calls, {} admitted", plain.len(), admitted.len());
        let once = every_call(&plain);
        let twice = every_call(&once.iter().filter(is_admitted).cloned().collect::<Vec<_>>());
        for call in [plain, once, twice].concat().iter().filter(is_admitted) {
            let text = call.iter().filter(|byte| **byte == b'x').count();
            assert!(text <= 34, "{text} bytes in {:?}", RuntimeCall::decode(&mut &call[..]));
        }
    });
}

#[test]
fn a_refusal_says_what_the_call_would_have_failed_with() {
    on_chain(|| {
        let correction = |outcome| pallet_cdedit::Call::request_edit { record: 0, version: 0, outcome }.into();
        let commitment = Commitment([0; 32]);
        let records = vec![Submission { commitment, hash: None, readers: None, until: None }].try_into().unwrap();
        for call in [
            correction(NewContent::Replace(commitment)),
            correction(NewContent::Envelope(commitment)),
            pallet_cdedit::Call::submit { records }.into(),
        ] {
            assert_eq!(
                [STRANGER, MEMBER].map(|who| refusal(who, &call)),
                [lacks_role(LedgerError::NotOwner), None]
            );
        }
        assert_eq!(refusal(STRANGER, &correction(NewContent::Erase)), None);

        let set_storage: RuntimeCall = frame_system::Call::set_storage { items: vec![(vec![1], vec![2])] }.into();
        let sudo = pallet_sudo::Call::sudo { call: Box::new(set_storage.clone()) }.into();
        for sender in [STRANGER, MEMBER, CA] {
            assert_eq!(refusal(sender.clone(), &set_storage), BAD_SIGNER);
            assert_eq!(refusal(sender.clone(), &sudo), if sender == CA { None } else { BAD_SIGNER });
            let raw = transfer(MultiAddress::Raw(b"text".to_vec()));
            let batch = pallet_utility::Call::batch { calls: vec![raw.clone()] }.into();
            assert_eq!([refusal(sender.clone(), &raw), refusal(sender, &batch)], [BAD_CALL; 2]);
        }
    });
}

#[test]
fn a_stranger_pays_sets_their_own_keys_and_applies_an_authorized_upgrade() {
    on_chain(|| {
        assert_eq!(refusal(STRANGER, &transfer(AccountId::new([9; 32]).into())), None);
        assert_eq!(refusal(STRANGER, &pallet_utility::Call::batch_all { calls: vec![] }.into()), None);

        let (mut aura, mut grandpa) = (sr25519::Pair::from_seed(&[5; 32]), ed25519::Pair::from_seed(&[6; 32]));
        let owner = STRANGER.encode();
        let proof =
            (aura.generate_proof_of_possession(&owner), grandpa.generate_proof_of_possession(&owner)).encode();
        let keys = SessionKeys { aura: aura.public().into(), grandpa: grandpa.public().into() };
        let set_keys = pallet_session::Call::set_keys { keys, proof }.into();
        assert_eq!((refusal(STRANGER, &set_keys), refusal(OTHER_STRANGER, &set_keys)), (None, BAD_CALL));

        let apply = |code: &[u8]| frame_system::Call::apply_authorized_upgrade { code: code.into() }.into();
        assert_eq!(refusal(STRANGER, &apply(b"runtime")), BAD_CALL);
        System::do_authorize_upgrade(BlakeTwo256::hash(b"runtime"), true);
        assert_eq!((refusal(STRANGER, &apply(b"runtime")), refusal(MEMBER, &apply(b"text"))), (None, BAD_CALL));
    });
}

#[test]
fn a_multisigs_signatories_may_send_what_it_may() {
    on_chain(|| {
        let unfunded = AccountId::new([9; 32]);
        let policy: RuntimeCall =
            pallet_cdedit::Call::set_block_policy { policy: "supervisor and controller".parse().ok() }.into();
        let sudo: RuntimeCall = pallet_sudo::Call::sudo { call: Box::new(policy.clone()) }.into();
        let calls = [policy, sudo].map(|call| as_multi(vec![unfunded.clone()], call));
        assert_eq!(calls.each_ref().map(|call| refusal(STRANGER, call)), [lacks_role(LedgerError::NotMember); 2]);
        let shared = Multisig::multi_account_id(&[STRANGER, unfunded.clone()], 2);
        pallet_cdedit::Ca::<Runtime>::put(&shared);
        pallet_sudo::Key::<Runtime>::put(&shared);
        assert_eq!(calls.each_ref().map(|call| refusal(STRANGER, call)), [None; 2]);

        let payment = as_multi(vec![OTHER_STRANGER], transfer(CA.into()));
        assert_eq!(refusal(STRANGER, &payment), None);
        assert_eq!(refusal(STRANGER, &as_multi(vec![OTHER_STRANGER], payment)), lacks_role(LedgerError::NotMember));
    });
}

#[test]
fn a_remark_is_refused_inside_every_call_that_wraps_calls() {
    let remark = b"personal data".to_vec();
    let remarks =
        [frame_system::Call::remark { remark: remark.clone() }, frame_system::Call::remark_with_event { remark }];
    on_chain(|| {
        for remark in remarks.map(RuntimeCall::System) {
            let once = every_wrapping(&remark);
            assert_eq!(once.len(), 14);
            for call in once.iter().chain(&every_wrapping(&once[0])).chain([&remark]) {
                assert_eq!(refusal(CA, call), BAD_CALL, "{call:?}");
            }
        }
    });
}

#[test]
fn no_transaction_purges_a_validators_keys() {
    on_chain(|| {
        let purge = RuntimeCall::Session(pallet_session::Call::purge_keys {});
        let batch = RuntimeCall::Utility(pallet_utility::Call::batch_all { calls: vec![purge.clone()] });
        let for_another = pallet_sudo::Call::sudo_as { who: MEMBER.into(), call: Box::new(purge.clone()) };
        let calls = vec![pallet_validators::Call::add { who: CA }.into(), purge.clone()];
        for call in [RuntimeCall::Sudo(for_another), RuntimeCall::Utility(pallet_utility::Call::batch { calls })] {
            assert_eq!(refusal(CA, &call), BAD_CALL);
        }
        for call in [purge, batch] {
            pallet_validators::Set::<Runtime>::kill();
            assert_eq!(refusal(MEMBER, &call), None);
            pallet_validators::Set::<Runtime>::try_append(MEMBER).unwrap();
            assert_eq!(refusal(MEMBER, &call), BAD_CALL);
        }
    });
}
