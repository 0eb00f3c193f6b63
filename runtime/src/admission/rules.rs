//! Which calls an account may put into a block.
//!
//! A call that fails stays in its block, so one with room for text gets in only if its sender could
//! make it. That leaves a stranger a few numbers and one address. Members can hide bytes in the ledger's
//! own calls, and answer for that.

use crate::{AccountId, Cdedit, Multisig, Runtime, RuntimeCall, System};
use alloc::vec::Vec;
use codec::Encode;
use frame_support::{ensure, weights::Weight};
use frame_system::Call as SystemCall;
use pallet_balances::Call as BalancesCall;
use pallet_cdedit::{Call as LedgerCall, Error as LedgerError};
use pallet_multisig::Call as MultisigCall;
use pallet_session::{Call as SessionCall, WeightInfo};
use pallet_sudo::Call as SudoCall;
use pallet_utility::Call as UtilityCall;
use sp_runtime::{
    MultiAddress,
    traits::{BlakeTwo256, Hash, OpaqueKeys},
    transaction_validity::InvalidTransaction::{self, BadSigner},
};

/// A call of the ledger up to this size has only a few ids, so anyone may learn from a block why it fails.
const FEW_IDS_BYTES: usize = 20;
/// What hashing a byte of a runtime takes, in picoseconds, with room to spare.
const HASHING_TIME: u64 = 4_000;

type Admitted = Result<(), InvalidTransaction>;

/// What kind of account a call is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SenderKind {
    /// The signer, or an account that they act through, has a part in the chain.
    Insider,
    Stranger,
    /// A stranger who has used their one wrapper.
    WrappedStranger,
}

/// Checks a transaction's call. An unsigned one has no `sender`, and the runtime validates it in full.
pub(super) fn admit(call: &RuntimeCall, sender: Option<&AccountId>) -> Admitted {
    ensure!(!has(call, is_remark) && !hides_a_purge(call), InvalidTransaction::Call);
    sender.map_or(Ok(()), |sender| admit_from(call, sender, SenderKind::Stranger.acting_as(sender)))
}

/// The most weight that [`admit`] can take for this call.
pub(super) fn weight(call: &RuntimeCall) -> Weight {
    reads(SENDER_KIND_READS).saturating_add(own_weight(call))
}

/// What it takes to learn an account's kind: its roles, the CA, the token service and the sudo key.
const SENDER_KIND_READS: usize = 4;

impl SenderKind {
    fn acting_as(self, who: &AccountId) -> Self {
        if self == Self::Insider || Cdedit::takes_part(who) || has_sudo_key(who) { Self::Insider } else { self }
    }
}

fn has_sudo_key(who: &AccountId) -> bool {
    pallet_sudo::Key::<Runtime>::get().as_ref() == Some(who)
}

/// The refusal that the ledger would give, as the index of its error.
fn ledger_refusal(error: LedgerError<Runtime>) -> InvalidTransaction {
    InvalidTransaction::Custom(error.encode().first().copied().unwrap_or_default())
}

/// Decoding a transaction bounds the depth of this recursion, and of the others here.
fn admit_from(call: &RuntimeCall, sender: &AccountId, kind: SenderKind) -> Admitted {
    let only_if = |holds: bool, refusal| if holds { Ok(()) } else { Err(refusal) };
    let all_wrapped =
        |sender: &AccountId, kind| wrapped(call).into_iter().try_for_each(|inner| admit_from(inner, sender, kind));
    let (is_insider, not_member) = (kind == SenderKind::Insider, ledger_refusal(LedgerError::NotMember));
    match call {
        RuntimeCall::Cdedit(_) if is_insider || call.encoded_size() <= FEW_IDS_BYTES => Ok(()),
        RuntimeCall::Cdedit(call) => Err(refusal_of_a_stranger(call)),
        RuntimeCall::Validators(_) | RuntimeCall::Nodes(_) => only_if(is_insider, BadSigner),
        RuntimeCall::Sudo(_) => only_if(has_sudo_key(sender), BadSigner),
        RuntimeCall::Balances(
            BalancesCall::transfer_allow_death { dest, .. }
            | BalancesCall::transfer_keep_alive { dest, .. }
            | BalancesCall::transfer_all { dest, .. },
        ) => only_if(matches!(dest, MultiAddress::Id(_)), InvalidTransaction::Call),
        RuntimeCall::Balances(BalancesCall::burn { .. }) => Ok(()),
        // A session that loses a validator's keys may keep none, while Aura and GRANDPA go on with the old ones.
        RuntimeCall::Session(SessionCall::purge_keys {}) => {
            only_if(!pallet_validators::Set::<Runtime>::get().contains(sender), InvalidTransaction::Call)
        }
        RuntimeCall::Session(SessionCall::set_keys { keys, proof }) => {
            only_if(keys.ownership_proof_is_valid(&sender.encode(), proof), InvalidTransaction::Call)
        }
        // The sudo key can authorize an upgrade earlier in the same batch.
        RuntimeCall::System(SystemCall::apply_authorized_upgrade { code }) => {
            only_if(has_sudo_key(sender) || is_authorized(code), InvalidTransaction::Call)
        }
        RuntimeCall::Utility(UtilityCall::as_derivative { index, .. }) => {
            let derived = pallet_utility::derivative_account_id(sender.clone(), *index);
            all_wrapped(&derived, wrap(kind, &derived, || true).ok_or(not_member)?)
        }
        RuntimeCall::Utility(
            UtilityCall::batch { .. }
            | UtilityCall::batch_all { .. }
            | UtilityCall::force_batch { .. }
            | UtilityCall::if_else { .. },
        ) => {
            all_wrapped(sender, kind)?;
            only_if(is_insider || wrapped(call).is_empty(), not_member)
        }
        RuntimeCall::Multisig(call) => {
            let (others, threshold) = signatories(call).ok_or(InvalidTransaction::Call)?;
            let mut all: Vec<_> = others.iter().chain([sender]).cloned().collect();
            all.sort();
            let shared = Multisig::multi_account_id(&all, threshold);
            let are_accounts = || others.iter().all(System::account_exists);
            all_wrapped(&shared, wrap(kind, &shared, are_accounts).ok_or(not_member)?)
        }
        // All the rest needs root, or is an inherent.
        _ => Err(BadSigner),
    }
}

/// The kind of sender of a call that is made through `account`, or `None` if this sender may use no such wrapper.
fn wrap(kind: SenderKind, account: &AccountId, has_no_text: impl FnOnce() -> bool) -> Option<SenderKind> {
    match kind.acting_as(account) {
        SenderKind::Insider => Some(SenderKind::Insider),
        SenderKind::Stranger => has_no_text().then_some(SenderKind::WrappedStranger),
        SenderKind::WrappedStranger => None,
    }
}

fn refusal_of_a_stranger(call: &LedgerCall<Runtime>) -> InvalidTransaction {
    use LedgerCall::*;
    ledger_refusal(match call {
        submit { .. } | submit_lot { .. } | retain { .. } | request_edit { .. } => LedgerError::NotOwner,
        edit { .. }
        | erase_rows { .. }
        | edit_block { .. }
        | request_token { .. }
        | request_erasure_token { .. } => LedgerError::NotModifier,
        seal { .. } => LedgerError::NotSealer,
        issue_token { .. } => LedgerError::NotTokenService,
        _ => return BadSigner,
    })
}

fn is_authorized(code: &[u8]) -> bool {
    // The authorization's fields are private, and its encoding starts with the hash.
    System::authorized_upgrade().is_some_and(|upgrade| upgrade.encode().starts_with(&BlakeTwo256::hash(code).0))
}

/// The other signatories, and the threshold.
fn signatories(call: &MultisigCall<Runtime>) -> Option<(&[AccountId], u16)> {
    match call {
        MultisigCall::as_multi_threshold_1 { other_signatories, .. } => Some((other_signatories, 1)),
        MultisigCall::as_multi { other_signatories, threshold, .. }
        | MultisigCall::approve_as_multi { other_signatories, threshold, .. }
        | MultisigCall::cancel_as_multi { other_signatories, threshold, .. }
        | MultisigCall::poke_deposit { other_signatories, threshold, .. } => Some((other_signatories, *threshold)),
        _ => None,
    }
}

/// The calls that a call has as arguments.
fn wrapped(call: &RuntimeCall) -> Vec<&RuntimeCall> {
    match call {
        RuntimeCall::Utility(
            UtilityCall::batch { calls } | UtilityCall::batch_all { calls } | UtilityCall::force_batch { calls },
        ) => calls.iter().collect(),
        RuntimeCall::Utility(UtilityCall::if_else { main, fallback }) => alloc::vec![main, fallback],
        RuntimeCall::Utility(
            UtilityCall::as_derivative { call, .. }
            | UtilityCall::dispatch_as { call, .. }
            | UtilityCall::dispatch_as_fallible { call, .. }
            | UtilityCall::with_weight { call, .. },
        )
        | RuntimeCall::Sudo(
            SudoCall::sudo { call } | SudoCall::sudo_unchecked_weight { call, .. } | SudoCall::sudo_as { call, .. },
        )
        | RuntimeCall::Multisig(
            MultisigCall::as_multi { call, .. } | MultisigCall::as_multi_threshold_1 { call, .. },
        ) => {
            alloc::vec![call]
        }
        _ => Vec::new(),
    }
}

/// Whether the call is of this kind, or wraps one that is.
fn has(call: &RuntimeCall, is_of_kind: fn(&RuntimeCall) -> bool) -> bool {
    is_of_kind(call) || wrapped(call).into_iter().any(|inner| has(inner, is_of_kind))
}

fn is_remark(call: &RuntimeCall) -> bool {
    matches!(call, RuntimeCall::System(SystemCall::remark { .. } | SystemCall::remark_with_event { .. }))
}

/// Whether keys are purged beside a call that could make them a validator's, or that could act for one.
fn hides_a_purge(call: &RuntimeCall) -> bool {
    has(call, |it| matches!(it, RuntimeCall::Session(SessionCall::purge_keys {})))
        && has(call, |it| matches!(it, RuntimeCall::Sudo(_) | RuntimeCall::Validators(_)))
}

fn reads(count: usize) -> Weight {
    <Runtime as frame_system::Config>::DbWeight::get().reads(count as u64)
}

fn own_weight(call: &RuntimeCall) -> Weight {
    let own = match call {
        RuntimeCall::Multisig(call) => {
            reads(SENDER_KIND_READS + signatories(call).map_or(0, |(others, _)| others.len()))
        }
        RuntimeCall::Utility(UtilityCall::as_derivative { .. }) => reads(SENDER_KIND_READS),
        RuntimeCall::Session(SessionCall::purge_keys {}) => reads(1),
        RuntimeCall::Session(SessionCall::set_keys { .. }) => {
            <Runtime as pallet_session::Config>::WeightInfo::set_keys()
        }
        RuntimeCall::System(SystemCall::apply_authorized_upgrade { code }) => {
            reads(1).saturating_add(Weight::from_parts(HASHING_TIME.saturating_mul(code.len() as u64), 0))
        }
        _ => Weight::zero(),
    };
    wrapped(call).into_iter().map(own_weight).fold(own, Weight::saturating_add)
}
