//! Refuses a key that nothing reads. A misspelt `readers` would otherwise make a record public.

use super::{BlockChange, Js, nested};
use js_sys::Object;
use serde::{Deserialize, Deserializer, de::Error};
use wasm_bindgen::{JsCast, JsValue};

pub const TERMS: &str = "readers retainUntil about fileName unlabelled replicas";

/// A [`BlockChange`] with no other keys.
pub struct ExactBlockChange(pub BlockChange);

/// Each of the `lists` has names with spaces between them.
pub fn ensure_only_keys<E: Error>(object: &JsValue, lists: &[&str]) -> Result<(), E> {
    let is_known = |key: &String| lists.iter().flat_map(|list| list.split(' ')).any(|known| known == key);
    let keys = object.dyn_ref::<Object>().map(Object::keys).unwrap_or_default();
    match keys.iter().filter_map(|key| key.as_string()).find(|key| !is_known(key)) {
        Some(key) => {
            Err(E::custom(format_args!("{key:?} means nothing here. Check its spelling, or leave it out")))
        }
        None => Ok(()),
    }
}

impl<'de> Deserialize<'de> for ExactBlockChange {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Js(object) = Js::deserialize(deserializer)?;
        ensure_only_keys(&object, &["remove insert readers version"])?;
        nested(object).map(Self)
    }
}
