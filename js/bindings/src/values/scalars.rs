//! Single values whose form in JavaScript is not serde's own.

use crate::host::message_of;
use cdedit_client::{AccountId, Source, parse_address};
use cdedit_primitives::{ledger::Moment, text::plain_spaces};
use js_sys::{Date, Function, Reflect, Uint8Array};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{DeserializeOwned, Error},
};
use serde_wasm_bindgen::{from_value, preserve};
use std::{fmt::Display, str::FromStr};
use wasm_bindgen::{convert::TryFromJsValue, prelude::*};

/// A hash or an id, as it prints.
pub type Hex = String;

/// Any value, untouched.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Js(#[serde(with = "preserve")] pub JsValue);

#[derive(Clone, Copy, Serialize)]
pub struct Address(pub AccountId);

/// A string or a `Uint8Array` on the way in, and the latter on the way out.
#[derive(Clone)]
pub struct Bytes(pub Vec<u8>);

#[derive(Clone, Copy)]
pub struct Time(pub Moment);

/// A value that is given as its text. To the chain a name with a no-break space is another name, though nobody can see
/// that, so such spaces become plain.
#[derive(Clone)]
pub struct Parsed<T>(pub T);

/// `null` has a meaning, such as erasure, that nobody should get by leaving a value out.
#[derive(Clone)]
pub struct OrNull<T>(pub Option<T>);

/// An object of one of this module's classes, which its owner keeps. It must have a method `share`.
pub struct Shared<T>(pub T);

impl From<AccountId> for Address {
    fn from(id: AccountId) -> Self {
        Self(id)
    }
}

impl From<Bytes> for Source {
    fn from(bytes: Bytes) -> Self {
        bytes.0.into()
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Address {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Js::deserialize(deserializer)?.0.as_string().unwrap_or_default();
        let unfit = || Error::custom(format_args!("{text:?} is no account. Give an SS58 address"));
        parse_address(&text).map(Self).ok_or_else(unfit)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Js(value) = Js::deserialize(deserializer)?;
        let bytes = value.as_string().map(Vec::from).or_else(|| value.dyn_ref().map(Uint8Array::to_vec));
        bytes
            .map(Self)
            .ok_or_else(|| Error::custom("content must be a string or a Uint8Array. Encode other values first"))
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Js(value) = Js::deserialize(deserializer)?;
        let moment = value.dyn_ref().map_or(value.clone(), |date| Date::get_time(date).into());
        from_value(moment)
            .map(Self)
            .map_err(|_| Error::custom("that is no time. Give a Date, or milliseconds since 1970"))
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Parsed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        plain_spaces(&String::deserialize(deserializer)?).parse().map(Self).map_err(Error::custom)
    }
}

impl<T: Display> Serialize for Parsed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for OrNull<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Js(value) = Js::deserialize(deserializer)?;
        (!value.is_null()).then(|| nested(value)).transpose().map(Self)
    }
}

impl<'de, T: TryFromJsValue> Deserialize<'de> for Shared<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Js(value) = Js::deserialize(deserializer)?;
        let share = || Reflect::get(&value, &"share".into()).ok()?.dyn_into::<Function>().ok()?.call0(&value).ok();
        share()
            .and_then(|copy| T::try_from_js_value(copy).ok())
            .map(Self)
            .ok_or_else(|| Error::custom("invalid class"))
    }
}

pub fn hex(value: Option<impl Display>) -> Option<Hex> {
    value.map(|value| value.to_string())
}

/// `undefined`, for a method with no result.
pub fn nothing<T>(_: T) -> Js {
    Js::default()
}

/// Reads a value that has been looked at first.
pub fn nested<T: DeserializeOwned, E: Error>(value: JsValue) -> Result<T, E> {
    from_value(value).map_err(|error| E::custom(message_of(error.into())))
}
