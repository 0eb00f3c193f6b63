//! A method's last argument, which also observes its work.

use crate::{
    error::{Failure, Result},
    methods::{argument, to_js},
    values::{Js, Keyed, Overrides, Stall, Terms, ensure_only_keys, nested},
};
use cdedit_client::{
    Error,
    chain::{self, Observer, Stage, Step},
    patience,
};
use js_sys::{Array, Function, Object, Reflect};
use send_wrapper::SendWrapper;
use serde::{Deserialize, Deserializer, Serialize, de::DeserializeOwned};
use std::{cell::RefCell, collections::BTreeSet, sync::Arc, time::Duration};
use wasm_bindgen::prelude::*;

const OUTAGE_LIMIT: Duration = Duration::from_secs(180);
/// The options that are read as they are needed.
const NAMES: &str = "signal onProgress onTokenLeft onStall stallLimitMs outageLimitMs token edits waitMs onArrived field part \
    onSearched onFound allowMissing passes readOnly";

#[derive(Clone)]
pub struct Options {
    watcher: Arc<Watcher>,
    pub terms: Terms,
    pub overrides: cdedit_client::Overrides,
}

struct Watcher(SendWrapper<Watched>);

struct Watched {
    options: JsValue,
    left_tokens: RefCell<BTreeSet<u64>>,
}

impl Options {
    fn new(options: JsValue, terms: Terms, overrides: Overrides) -> Self {
        let watcher = Watcher(SendWrapper::new(Watched { options, left_tokens: RefCell::default() }));
        Self { watcher: Arc::new(watcher), terms, overrides: overrides.into() }
    }

    pub fn observer(&self) -> Arc<dyn Observer> {
        self.watcher.clone()
    }

    /// An option that only some methods have.
    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        argument(name, "its type says", self.watcher.get(name))
    }

    pub fn wait(&self, default: Duration) -> Duration {
        self.watcher.duration("waitMs", default)
    }

    /// What the callback of this name returns, if there is one.
    pub fn call(&self, name: &str, arguments: &impl Serialize) -> Result<JsValue> {
        self.watcher.call(name, arguments)
    }

    /// The tokens that the work could not give back.
    pub fn left_tokens(&self) -> BTreeSet<u64> {
        self.watcher.0.left_tokens.borrow().clone()
    }

    /// Work that was cancelled fails with the signal's own reason.
    pub fn failure(&self, error: &Error) -> Failure {
        match error {
            Error::Cancelled => Failure::Thrown(property(&self.watcher.get("signal"), "reason")),
            other => Failure::of_edit(other),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Object::new().into(), Terms::default(), Overrides::default())
    }
}

impl<'de> Deserialize<'de> for Options {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Js(options) = Js::deserialize(deserializer)?;
        ensure_only_keys(&options, &[&Vec::from_iter(NAMES.split(' ')), Terms::KEYS, Overrides::KEYS])?;
        Ok(Self::new(options.clone(), nested(options.clone())?, nested(options)?))
    }
}

impl Watcher {
    fn get(&self, name: &str) -> JsValue {
        property(&self.0.options, name)
    }

    fn call(&self, name: &str, arguments: &impl Serialize) -> Result<JsValue> {
        let Ok(callback) = self.get(name).dyn_into::<Function>() else { return Ok(JsValue::UNDEFINED) };
        callback.apply(&JsValue::NULL, &Array::from(&to_js(arguments)?)).map_err(Failure::Thrown)
    }

    /// A listener's own failure must not stop work that is half done.
    fn tell(&self, name: &str, news: impl Serialize) {
        drop(self.call(name, &[news]));
    }

    fn duration(&self, name: &str, default: Duration) -> Duration {
        // `Infinity` is a year.
        self.get(name).as_f64().map_or(default, |ms| Duration::from_millis((ms as u64).min(31_536_000_000)))
    }
}

impl Observer for Watcher {
    fn step(&self, step: Step) {
        self.tell("onProgress", step);
    }

    fn progress(&self, stage: Stage, done: u64, total: u64) {
        #[derive(Serialize)]
        struct Progress {
            stage: Stage,
            done: u64,
            total: u64,
        }
        self.tell("onProgress", Progress { stage, done, total });
    }

    fn token_left(&self, token: u64) {
        self.0.left_tokens.borrow_mut().insert(token);
        self.tell("onTokenLeft", token);
    }

    fn stall(&self, stall: &chain::Stall) {
        self.tell("onStall", Stall::from(stall.clone()));
    }

    fn is_cancelled(&self) -> bool {
        let signal = self.get("signal");
        signal.is_object() && property(&signal, "aborted").is_truthy()
    }

    fn stall_limit(&self) -> Duration {
        self.duration("stallLimitMs", patience::STALL)
    }

    fn outage_limit(&self) -> Duration {
        self.duration("outageLimitMs", OUTAGE_LIMIT)
    }
}

pub fn property(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}
