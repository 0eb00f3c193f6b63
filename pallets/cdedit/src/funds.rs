//! Holding, releasing and forfeiting deposits.

use crate::*;
use frame_support::traits::{
    DefensiveResult, Imbalance,
    fungible::{Balanced, BalancedHold, InspectHold, MutateHold},
    tokens::{Fortitude, Precision, Preservation},
};
use sp_runtime::SaturatedConversion;

impl<T: Config> Pallet<T> {
    pub(crate) fn hold(reason: HoldReason, who: &T::AccountId, amount: Balance) -> Result<(), Error<T>> {
        T::Currency::hold(&reason.into(), who, amount.saturated_into()).map_err(|_| Error::<T>::InsufficientFunds)
    }

    /// Holds funds of `payer` in the account of `who`.
    pub(crate) fn hold_for(
        reason: HoldReason,
        payer: &T::AccountId,
        who: &T::AccountId,
        amount: Balance,
    ) -> Result<(), Error<T>> {
        if payer == who {
            return Self::hold(reason, who, amount);
        }
        let (reason, amount) = (reason.into(), amount.saturated_into());
        T::Currency::transfer_and_hold(
            &reason,
            payer,
            who,
            amount,
            Precision::Exact,
            Preservation::Preserve,
            Fortitude::Polite,
        )
        .map(drop)
        .map_err(|_| Error::<T>::InsufficientFunds)
    }

    pub(crate) fn release(reason: HoldReason, who: &T::AccountId, amount: Balance) {
        if amount == 0 {
            return;
        }
        let released = T::Currency::release(&reason.into(), who, amount.saturated_into(), Precision::BestEffort);
        released.defensive_ok();
    }

    pub(crate) fn on_hold(reason: HoldReason, who: &T::AccountId) -> Balance {
        T::Currency::balance_on_hold(&reason.into(), who).saturated_into()
    }

    pub(crate) fn forfeit_bond(reporter: &T::AccountId, bond: Balance) {
        T::Forfeits::on_unbalanced(
            T::Currency::slash(&HoldReason::Report.into(), reporter, bond.saturated_into()).0,
        );
    }

    /// Slashes a token's deposit, and returns what the reporter got of it.
    pub(crate) fn slash_deposit(holder: &T::AccountId, deposit: Balance, reporter: &T::AccountId) -> Balance {
        let (slashed, _) = T::Currency::slash(&HoldReason::Token.into(), holder, deposit.saturated_into());
        let share = T::ReporterShare::get() * slashed.peek();
        let (reward, rest) = slashed.split(share);
        let (paid, rest) = match T::Currency::resolve(reporter, reward) {
            Ok(()) => (share.saturated_into(), rest),
            Err(unpaid) => (0, rest.merge(unpaid)),
        };
        T::Forfeits::on_unbalanced(rest);
        paid
    }
}
