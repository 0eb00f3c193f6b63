//! Members, their roles and their credentials.

use crate::*;

impl<T: Config> Pallet<T> {
    /// Returns the weight of the revocations that a demotion causes, and of any change in what the member reads.
    pub(crate) fn do_register(who: &T::AccountId, roles: Roles) -> Result<Weight, DispatchError> {
        ensure!(roles.modifier.is_none_or(|rank| rank.level <= rank.ceiling), Error::<T>::LevelAboveCeiling);
        let (before, after) = (Self::level(who), roles.modifier.map(|rank| rank.level));
        Members::<T>::insert(who, roles);
        Self::log(Fact::Roles(who.clone(), roles));
        Self::deposit_event(Event::RolesChanged { who: who.clone(), roles });
        let revoking = if after < before { Self::revoke_all(who) } else { Weight::zero() };
        Ok(revoking.saturating_add(match (before, after) {
            _ if roles == Roles::default() => Self::end_reading(who),
            // A modifier who is admitted again has their key's powers back.
            (None, Some(_)) => Self::restore_full_key(who),
            _ => Weight::zero(),
        }))
    }

    pub(crate) fn do_set_credentials(who: T::AccountId, credentials: Credentials) -> DispatchResultWithPostInfo {
        ensure!(Members::<T>::contains_key(&who), Error::<T>::NotMember);
        credentials.check(&T::Limits::get().policy).map_err(Error::<T>::from)?;
        let mut weight = T::WeightInfo::set_credentials();
        if MemberCredentials::<T>::get(&who).as_ref() != Some(&credentials) {
            MemberCredentials::<T>::insert(&who, &credentials);
            Self::log(Fact::Credentials(who.clone(), Box::new(credentials)));
            // The token service judged their tokens by the old credentials.
            weight.saturating_accrue(Self::revoke_all(&who));
            Self::deposit_event(Event::CredentialsChanged { who: who.clone() });
        }
        Ok(Some(weight.saturating_add(Self::restore_full_key(&who))).into())
    }

    /// Whether the account has any part in the ledger: a role, or as its CA or token service.
    pub fn takes_part(who: &T::AccountId) -> bool {
        Self::roles(who) != Roles::default()
            || Ca::<T>::get().as_ref() == Some(who)
            || TokenService::<T>::get().is_some_and(|service| service.account == *who)
    }

    pub(crate) fn roles(who: &T::AccountId) -> Roles {
        Members::<T>::get(who).unwrap_or_default()
    }

    pub(crate) fn level(who: &T::AccountId) -> Option<Level> {
        Self::roles(who).modifier.map(|rank| rank.level)
    }

    /// Returns the modifier's level, if it may hold this kind of token.
    pub(crate) fn ensure_level(who: &T::AccountId, kind: Level) -> Result<Level, Error<T>> {
        let level = Self::level(who).ok_or(Error::<T>::NotModifier)?;
        ensure!(kind <= level, Error::<T>::LevelTooLow);
        Ok(level)
    }
}
