//! What the package's TypeScript gives the client: polkadot.js, wallets, storage and timers. See `src/host.ts`.
//!
//! The client's traits are `Send`, and a JavaScript value is not. A Wasm module has one thread, so `SendWrapper` is safe.

mod signer;
mod storage;
mod transport;

pub use self::{signer::Signer, storage::Storage, transport::Transport};

use cdedit_client::task::{Clock, install_clock};
use futures::{FutureExt, future::BoxFuture};
use js_sys::{Error, Promise};
use send_wrapper::SendWrapper;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen(raw_module = "../dist/host.js")]
extern "C" {
    /// An `ApiPromise`.
    #[derive(Clone)]
    #[wasm_bindgen(typescript_type = "ApiPromise")]
    pub type Api;

    fn sleep(ms: f64) -> Promise;

    #[wasm_bindgen(js_name = keepAlive)]
    pub fn keep_alive(work: Promise) -> Promise;

    fn warn(message: &str);

    pub fn error(
        code: &str,
        message: &str,
        reason: Option<String>,
        open_tokens: Vec<f64>,
        contents: JsValue,
    ) -> JsValue;

    /// `{ pallet?, method, args }`, from a call's arguments in SCALE.
    #[wasm_bindgen(catch, js_name = decodeCall)]
    pub fn decode_call(api: &Api, pallet: &str, name: &str, arguments: &[u8]) -> Result<js_sys::Object, JsValue>;

    /// The reverse, as `[pallet, name, arguments]`.
    #[wasm_bindgen(catch, js_name = encodeCall)]
    pub fn encode_call(api: &Api, call: &JsValue) -> Result<JsValue, JsValue>;

    /// The fields of an event of the ledger, as JSON.
    #[wasm_bindgen(catch, js_name = decodeEvent)]
    pub fn decode_event(api: &Api, name: &str, fields: &[u8]) -> Result<JsValue, JsValue>;
}

struct EventLoop;

impl Clock for EventLoop {
    fn sleep(&self, time: Duration) -> BoxFuture<'static, ()> {
        settled(sleep(time.as_millis() as f64)).map(drop).boxed()
    }

    fn spawn(&self, task: BoxFuture<'static, ()>) {
        wasm_bindgen_futures::spawn_local(task);
    }
}

impl log::Log for EventLoop {
    /// Other crates stay silent: a parser could quote content.
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with("cdedit")
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            warn(&record.args().to_string());
        }
    }

    fn flush(&self) {}
}

#[wasm_bindgen(start)]
fn start() {
    install_clock(EventLoop);
    if log::set_logger(&EventLoop).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
}

fn settled(promise: Promise) -> SendWrapper<JsFuture> {
    SendWrapper::new(promise.into())
}

/// The message of whatever was thrown.
pub fn message_of(thrown: JsValue) -> String {
    thrown.dyn_ref::<Error>().map_or(thrown.as_string(), |error| error.message().as_string()).unwrap_or_default()
}
