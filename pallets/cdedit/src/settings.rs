//! What the CA sets for the whole chain: epochs, the token service, the block policy, periods.

use crate::*;
use cdedit_primitives::{dev, pch, policy::PolicyError};

/// Accepts a call that the account in [`Ca`] signed. That account can be a multisig.
pub struct EnsureCa<T>(PhantomData<T>);

impl<T: Config> EnsureOrigin<OriginFor<T>> for EnsureCa<T> {
    type Success = ();

    fn try_origin(origin: OriginFor<T>) -> Result<(), OriginFor<T>> {
        let is_ca = origin.as_signer().is_some_and(|who| Ca::<T>::get().as_ref() == Some(who));
        if is_ca { Ok(()) } else { Err(origin) }
    }

    #[cfg(feature = "runtime-benchmarks")]
    fn try_successful_origin() -> Result<OriginFor<T>, ()> {
        Ca::<T>::get().map(OriginFor::<T>::signed).ok_or(())
    }
}

impl<T: Config> Pallet<T> {
    pub(crate) fn build_genesis(genesis: &GenesisConfig<T>) -> DispatchResult {
        genesis.ca.iter().cloned().for_each(Self::do_set_ca);
        Development::<T>::put(genesis.development);
        Self::do_set_periods(genesis.periods)?;
        if let Some(params) = &genesis.params {
            Self::do_start_epoch(Box::new(params.clone()))?;
        }
        if let Some(service) = &genesis.service {
            Self::do_set_service(service.clone())?;
        }
        Self::do_set_block_policy(genesis.block_policy.clone())?;
        genesis.members.iter().try_for_each(|(who, roles)| Self::do_register(who, *roles).map(drop))?;
        Self::log_runtime();
        Ok(())
    }

    pub(crate) fn do_set_ca(who: T::AccountId) {
        Ca::<T>::put(&who);
        Self::log(Fact::Ca(who.clone()));
        Self::deposit_event(Event::CaChanged { who });
    }

    pub(crate) fn do_start_epoch(params: Box<PublicParams>) -> DispatchResult {
        let epoch = EpochCount::<T>::get();
        ensure!(params.epoch == epoch, Error::<T>::WrongEpoch);
        params.check::<T::Curve>().map_err(Error::<T>::from)?;
        Self::refuse_outside_development(params.trapdoor_key == dev::params().trapdoor_key)?;
        if let Some(policy) = BlockPolicy::<T>::get() {
            Self::check_policy(&policy, &params)?;
        }
        Epochs::<T>::insert(epoch, &*params);
        EpochCount::<T>::put(epoch.saturating_add(1));
        Self::append(Action::EpochStarted(params));
        Self::deposit_event(Event::EpochStarted { epoch });
        Ok(())
    }

    pub(crate) fn do_set_service(service: Service<T::AccountId>) -> DispatchResult {
        service.key.check::<T::Curve>().map_err(Error::<T>::from)?;
        Self::refuse_outside_development(service.key == dev::service_key())?;
        TokenService::<T>::put(&service);
        Self::log(Fact::Service(service.clone()));
        Self::deposit_event(Event::ServiceChanged { account: service.account });
        Ok(())
    }

    pub(crate) fn do_set_block_policy(policy: Option<Policy>) -> DispatchResult {
        if let Some(policy) = &policy {
            Self::check_policy(policy, &Self::current_params()?)?;
        }
        BlockPolicy::<T>::set(policy.clone());
        Self::log(Fact::BlockPolicy(policy));
        Self::deposit_event(Event::BlockPolicyChanged);
        Ok(())
    }

    pub(crate) fn do_set_periods(periods: Periods) -> DispatchResult {
        ensure!(periods.are_positive(), Error::<T>::ZeroPeriod);
        CurrentPeriods::<T>::put(periods);
        Self::log(Fact::Periods(periods));
        Self::deposit_event(Event::PeriodsChanged { periods });
        Ok(())
    }

    pub(crate) fn current_params() -> Result<PublicParams, Error<T>> {
        EpochCount::<T>::get().checked_sub(1).and_then(Epochs::<T>::get).ok_or(Error::<T>::NoEpoch)
    }

    pub(crate) fn ensure_service(origin: OriginFor<T>) -> Result<Service<T::AccountId>, DispatchError> {
        let who = ensure_signed(origin)?;
        Ok(TokenService::<T>::get().filter(|service| service.account == who).ok_or(Error::<T>::NotTokenService)?)
    }

    pub(crate) fn check_policy(policy: &Policy, params: &PublicParams) -> Result<(), Error<T>> {
        Ok(policy.check(&T::Limits::get().policy, params.max_repeats)?)
    }

    fn refuse_outside_development(secret_is_public: bool) -> DispatchResult {
        ensure!(!secret_is_public || Development::<T>::get(), Error::<T>::DevelopmentSecret);
        Ok(())
    }
}

impl<T> From<PolicyError> for Error<T> {
    fn from(error: PolicyError) -> Self {
        match error {
            PolicyError::TooManyLeaves { .. } => Self::TooManyLeaves,
            PolicyError::TooDeep { .. } => Self::PolicyTooDeep,
            PolicyError::NameTooLong { .. } => Self::NameTooLong,
            PolicyError::TooManyRepeats { .. } => Self::TooManyRepeats,
            PolicyError::TooManyAttributes { .. } => Self::TooManyAttributes,
            _ => Self::MalformedPolicy,
        }
    }
}

impl<T> From<pch::Error> for Error<T> {
    fn from(error: pch::Error) -> Self {
        match error {
            pch::Error::Policy(error) => error.into(),
            pch::Error::WrongEpoch { .. } => Self::WrongEpoch,
            pch::Error::MalformedCiphertext => Self::MalformedCiphertext,
            pch::Error::InvalidProof => Self::InvalidProof,
            pch::Error::InvalidOpening => Self::InvalidOpening,
            _ => Self::MalformedPoint,
        }
    }
}
