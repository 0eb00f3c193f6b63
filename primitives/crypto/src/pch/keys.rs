//! Setup and KeyGen, and the keys that they make.

use crate::{
    cache::Cache,
    curve::{Backend, Curve, FixedBase, G1Projective, Native, NativeBackend, SecretScalar, encoding, generators},
    error::Error,
    fame::{self, Holder},
    hashing::{Label, hash_to_secret},
    policy::{Credentials, PolicyLimits},
    secret::{Format, FormatError, constant_time_eq, random_seed},
};
use alloc::{sync::Arc, vec::Vec};
use codec::{Decode, DecodeAll, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::{fmt, str::FromStr};
use rand_core::{CryptoRng, RngCore};
use scale_info::TypeInfo;
use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

/// The paper's Setup. `max_repeats` is how often a policy may use one attribute; keys grow with it.
pub fn setup(
    epoch: u32,
    max_repeats: u8,
    rng: &mut (impl RngCore + CryptoRng),
) -> Result<(PublicParams, MasterSecret), Error> {
    if max_repeats == 0 {
        return Err(Error::ZeroRepeats);
    }
    let master = MasterSecret::from_seed(epoch, max_repeats, *random_seed(rng));
    Ok((master.public_params(), master))
}

/// The paper's KeyGen: the long-term trapdoor and a FAME key for the credentials.
pub fn key_gen(
    master: &MasterSecret,
    credentials: &Credentials,
    rng: &mut (impl RngCore + CryptoRng),
) -> Result<AttributeKey, Error> {
    credentials.check(&PolicyLimits::CAPACITY)?;
    let MasterSecret { epoch, max_repeats, .. } = *master;
    let fame = master.fame().key_gen::<NativeBackend>(Holder::of(credentials, max_repeats), &random_seed(rng));
    let credentials = credentials.clone();
    Ok(AttributeKey { epoch, max_repeats, credentials, x: master.x(), fame, trapdoor_key: Arc::new(Cache::new(1)) })
}

byte_string! {
    /// The long-term public key `pk = g^x`, uncompressed. It is all that verifying an opening needs.
    TrapdoorKey, 96
}

/// The long-term keys that were validated, each with its table once it recurs.
pub(super) static VALIDATED: Cache<TrapdoorKey, Option<Arc<FixedBase<G1Projective>>>> = Cache::new(16);

impl TrapdoorKey {
    fn of(x: &SecretScalar) -> Self {
        Self(NativeBackend::serialize(&NativeBackend::times(&generators::g(), x)))
    }

    /// `pk`, if it has prime order.
    pub(super) fn base(&self) -> Result<Arc<FixedBase<G1Projective>>, Error> {
        let validate =
            || encoding::point_in_subgroup::<Native>(&self.0).map(|pk| Arc::new(FixedBase::new(pk.into())));
        VALIDATED.get(*self, validate).ok_or(Error::MalformedPoint)
    }
}

/// What the CA publishes for an epoch. As text it is `0x` and the hex of its SCALE encoding.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct PublicParams {
    /// The epoch's number.
    pub epoch: u32,
    /// How often a policy may use one attribute.
    pub max_repeats: u8,
    /// The long-term public key.
    pub trapdoor_key: TrapdoorKey,
    /// FAME's public key.
    pub(crate) encryption_key: fame::PublicKey,
}

impl PublicParams {
    /// Checks all that a verifier relies on. Whoever encrypts validates FAME's key as they use it.
    pub fn check<C: Curve>(&self) -> Result<(), Error> {
        if self.max_repeats == 0 {
            return Err(Error::ZeroRepeats);
        }
        encoding::point_in_subgroup::<C>(&self.trapdoor_key.0).map(drop).ok_or(Error::MalformedPoint)
    }

    /// Checks FAME's key too. This works in G2 and GT, so it is not for a runtime.
    pub fn check_fully(&self) -> Result<(), Error> {
        self.check::<Native>()?;
        self.encryption_key.is_valid::<NativeBackend>().then_some(()).ok_or(Error::MalformedPoint)
    }

    pub(crate) fn expect_epoch(&self, found: u32) -> Result<(), Error> {
        (found == self.epoch).then_some(()).ok_or(Error::WrongEpoch { expected: self.epoch, found })
    }
}

impl fmt::Display for PublicParams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "0x{}", hex::encode(self.encode()))
    }
}

impl FromStr for PublicParams {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bytes = hex::decode(text.strip_prefix("0x").unwrap_or(text)).map_err(|_| Error::MalformedParams)?;
        Self::decode_all(&mut &bytes[..]).map_err(|_| Error::MalformedParams)
    }
}

serde_as_text!(PublicParams);

/// The CA's secret for an epoch: the seed from which `x` and FAME's master key are derived.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub struct MasterSecret {
    epoch: u32,
    max_repeats: u8,
    seed: [u8; 32],
}

impl MasterSecret {
    const FORMAT: Format = Format { magic: b"CDEDITms", kind: "master secret" };

    pub(crate) fn from_seed(epoch: u32, max_repeats: u8, seed: [u8; 32]) -> Self {
        Self { epoch, max_repeats, seed }
    }

    pub(super) fn x(&self) -> SecretScalar {
        hash_to_secret(Label::MASTER_TRAPDOOR, &[&self.seed])
    }

    pub(crate) fn fame(&self) -> fame::MasterKey {
        fame::MasterKey::derive(&self.seed)
    }

    pub(crate) fn max_repeats(&self) -> u8 {
        self.max_repeats
    }

    /// The epoch that it belongs to.
    pub fn epoch(&self) -> u32 {
        self.epoch
    }

    /// The parameters that [`setup`] returned with it.
    pub fn public_params(&self) -> PublicParams {
        PublicParams {
            epoch: self.epoch,
            max_repeats: self.max_repeats,
            trapdoor_key: TrapdoorKey::of(&self.x()),
            encryption_key: self.fame().public_key::<NativeBackend>(),
        }
    }

    /// The stored form: epoch, `max_repeats` and seed in the [container](crate::secret), under the magic `CDEDITms`.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Self::FORMAT.write(&(self.epoch, self.max_repeats, &self.seed))
    }

    /// Reads what [`Self::to_bytes`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FormatError> {
        let (epoch, max_repeats, seed) = Self::FORMAT.read(bytes)?;
        (max_repeats > 0).then_some(Self { epoch, max_repeats, seed }).ok_or(Self::FORMAT.damaged())
    }
}

impl fmt::Debug for MasterSecret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MasterSecret").field("epoch", &self.epoch).finish_non_exhaustive()
    }
}

/// A modifier's key for one epoch.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub struct AttributeKey {
    pub(super) epoch: u32,
    pub(super) max_repeats: u8,
    #[zeroize(skip)]
    pub(super) credentials: Credentials,
    pub(super) x: SecretScalar,
    pub(super) fame: fame::SecretKey,
    /// `x·g`, once it has been asked for.
    #[zeroize(skip)]
    trapdoor_key: Arc<Cache<(), TrapdoorKey>>,
}

impl AttributeKey {
    const FORMAT: Format = Format { magic: b"CDEDITak", kind: "attribute key" };

    /// The epoch whose hashes it can unlock.
    pub fn epoch(&self) -> u32 {
        self.epoch
    }

    /// The attributes and identity that it was issued for.
    pub fn credentials(&self) -> &Credentials {
        &self.credentials
    }

    pub(crate) fn held(&self) -> (&fame::SecretKey, Holder<'_>) {
        (&self.fame, Holder::of(&self.credentials, self.max_repeats))
    }

    /// Checks that it was issued under `params`.
    pub fn belongs_to(&self, params: &PublicParams) -> Result<(), Error> {
        params.expect_epoch(self.epoch)?;
        let own = self.trapdoor_key.get((), || TrapdoorKey::of(&self.x));
        constant_time_eq(&own.0, &params.trapdoor_key.0).then_some(()).ok_or(Error::ForeignKey)
    }

    /// The stored form: epoch, `max_repeats`, credentials, `x`, `sk₀` and the list of FAME's parts, in the
    /// [container](crate::secret) under the magic `CDEDITak`.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        let x = self.x.to_bytes();
        Self::FORMAT.write(&(self.epoch, self.max_repeats, &self.credentials, &*x, &self.fame))
    }

    /// Reads what [`Self::to_bytes`] wrote. Its points are validated when [`unlock`](super::unlock) uses them.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FormatError> {
        let (epoch, max_repeats, credentials, x, fame): (_, _, _, [u8; 32], fame::SecretKey) =
            Self::FORMAT.read(bytes)?;
        match SecretScalar::from_bytes(&Zeroizing::new(x)) {
            Some(x) if fame.fits(Holder::of(&credentials, max_repeats)) => {
                Ok(Self { epoch, max_repeats, credentials, x, fame, trapdoor_key: Arc::new(Cache::new(1)) })
            }
            _ => Err(Self::FORMAT.damaged()),
        }
    }
}

impl fmt::Debug for AttributeKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AttributeKey").field("epoch", &self.epoch).finish_non_exhaustive()
    }
}
