//! The secrets of development chains. **Everyone knows them**: they protect nothing.

use crate::{
    hashing::{Label, hash},
    pch::{MasterSecret, PublicParams},
    service::{ServiceKey, ServiceSecret},
};

/// The CA's parameters and secret: epoch 0, with four repeats.
pub fn setup() -> (PublicParams, MasterSecret) {
    let master = MasterSecret::from_seed(0, 4, hash(Label::DEV_SECRET, &[b"ca"]));
    (master.public_params(), master)
}

/// The token service's secret.
pub fn service_secret() -> ServiceSecret {
    ServiceSecret::from_seed(hash(Label::DEV_SECRET, &[b"token service"]))
}

/// The parameters of [`setup`], from a constant, so that a runtime needs no pairing for them.
pub fn params() -> PublicParams {
    include_str!("params.hex").trim().parse().expect("a test compares the constant with `setup`; qed")
}

/// The key of [`service_secret`], from a constant.
pub fn service_key() -> ServiceKey {
    include_str!("service_key.hex").trim().parse().expect("a test compares the constant with the secret; qed")
}

#[test]
fn the_constants_are_what_the_secrets_give() {
    assert_eq!(params(), setup().0);
    assert_eq!(service_key(), service_secret().key());
}
