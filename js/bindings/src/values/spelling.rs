//! Refuses a key that nothing reads. A misspelt `readers` would otherwise make a record public.

use super::{Js, nested};
use js_sys::Object;
use serde::{
    Deserialize, Deserializer,
    de::{DeserializeOwned, Error},
};
use wasm_bindgen::{JsCast, JsValue};

/// A struct that is read from these keys.
pub trait Keyed: DeserializeOwned {
    const KEYS: &[&str];
}

/// Such a struct, from an object with no other keys.
pub struct Exact<T>(pub T);

pub fn ensure_only_keys<E: Error>(object: &JsValue, known: &[&[&str]]) -> Result<(), E> {
    let (keys, known) = (object.dyn_ref::<Object>().map(Object::keys).unwrap_or_default(), known.concat());
    match keys.iter().filter_map(|key| key.as_string()).find(|key| !known.contains(&key.as_str())) {
        Some(key) => {
            Err(E::custom(format_args!("{key:?} means nothing here. Check its spelling, or leave it out")))
        }
        None => Ok(()),
    }
}

impl<'de, T: Keyed> Deserialize<'de> for Exact<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Js(object) = Js::deserialize(deserializer)?;
        ensure_only_keys(&object, &[T::KEYS])?;
        nested(object).map(Self)
    }
}
