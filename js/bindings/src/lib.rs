//! The client of CDEdit as a Wasm module. Its classes are those of the npm package, whose types come from here too.
//!
//! [`host`] is what the package's TypeScript gives the client, [`values`] is what crosses the boundary, and each other
//! module is a class or two.

#[macro_use]
mod methods;
#[macro_use]
mod values;

mod client;
mod error;
mod heap;
mod host;
mod keys;
mod ledger;
mod options;
mod policy;
mod preparer;
mod reader;
mod receipts;
mod search;
mod verify;
mod view;

use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = include_str!("types.d.ts");
