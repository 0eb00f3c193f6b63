//! How bytes travel in JSON.

use base64::{Engine, engine::general_purpose::STANDARD};
use codec::{Decode, DecodeAll, Encode};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};
use std::borrow::Cow;

/// Bytes that travel as `0x` and hex digits.
#[derive(Default)]
pub(crate) struct Hex<T = Vec<u8>>(pub T);

/// A value that travels in SCALE and base64.
pub(crate) struct Base64<T>(pub T);

/// A string that is not copied unless it has an escape.
#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl<T: AsRef<[u8]>> Serialize for Hex<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        impl_serde::serialize::serialize(self.0.as_ref(), serializer)
    }
}

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        impl_serde::serialize::deserialize(deserializer).map(Self)
    }
}

impl<T: Encode> Serialize for Base64<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&STANDARD.encode(self.0.encode()))
    }
}

impl<'de, T: Decode> Deserialize<'de> for Base64<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = STANDARD.decode(&*Text::deserialize(deserializer)?.0).map_err(D::Error::custom)?;
        T::decode_all(&mut &bytes[..]).map(Self).map_err(D::Error::custom)
    }
}
