//! How a method takes its arguments from JavaScript, and gives its result or its error back.

use crate::{
    error::{Failure, Result},
    host,
};
use js_sys::Promise;
use serde::{Serialize, de::DeserializeOwned};
use std::pin::Pin;
use wasm_bindgen::JsValue;

/// Declares the asynchronous methods of a class. Each argument has its type in Rust and in TypeScript, and those after a
/// semicolon may be left out. They are read at the call, so their caller cannot change them afterwards.
macro_rules! methods {
    ($class:ident as $this:ident: $(
        $(#[$doc:meta])*
        fn $name:ident($($argument:ident: $type:ty = $ts:literal),* $(; $($optional:ident: $optional_type:ty = $optional_ts:literal),+)?)
            -> $output:literal $body:block
    )+) => {
        #[wasm_bindgen]
        #[allow(non_snake_case)]
        impl $class {$(
            $(#[$doc])*
            #[wasm_bindgen(unchecked_return_type = $output)]
            pub fn $name(
                &self,
                $(#[wasm_bindgen(unchecked_param_type = $ts)] $argument: JsValue,)*
                $($(#[wasm_bindgen(unchecked_optional_param_type = $optional_ts)] $optional: JsValue,)+)?
            ) -> js_sys::Promise {
                let $this = self.clone();
                $(let $argument = $crate::methods::argument::<$type>(stringify!($argument), $ts, $argument);)*
                $($(let $optional =
                    $crate::methods::argument::<Option<$optional_type>>(stringify!($optional), $optional_ts, $optional);)+)?
                $crate::methods::promise(Box::pin(async move {
                    $(let $argument = $argument?;)*
                    $($(let $optional = $optional?;)+)?
                    $crate::methods::to_js(&$body)
                }))
            }
        )+}
    };
}

pub fn argument<T: DeserializeOwned>(name: &str, expected: &str, value: JsValue) -> Result<T> {
    serde_wasm_bindgen::from_value(value).map_err(|error| {
        let said = error.to_string();
        let said = said.strip_prefix("Error: ").unwrap_or(&said);
        // serde quotes the value that it did not expect, and that may be content.
        let may_quote = ["invalid ", "unknown ", "data did"].iter().any(|start| said.starts_with(start));
        Failure::invalid(match said.strip_prefix("missing field ") {
            Some(field) => format!("`{name}` lacks {field}. Give it as {expected}"),
            None if may_quote => format!("`{name}` is malformed. Give it as {expected}"),
            None => said.into(),
        })
    })
}

/// Plain data: objects, arrays, numbers and null. An amount is a bigint.
pub fn to_js(value: &impl Serialize) -> Result<JsValue> {
    let serializer =
        serde_wasm_bindgen::Serializer::new().serialize_missing_as_null(true).serialize_maps_as_objects(true);
    value
        .serialize(&serializer)
        .map_err(|error| Failure::new("unverified", format!("the node's value is unfit: {error}")))
}

pub fn promise(work: Pin<Box<dyn Future<Output = Result<JsValue>>>>) -> Promise {
    host::keep_alive(wasm_bindgen_futures::future_to_promise(async { Ok(work.await?) }))
}
