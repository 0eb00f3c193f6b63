//! A case's inputs.

use codec::DecodeAll;
use rand_core::{CryptoRng, RngCore, impls};
use serde_json::{Map, Value};

pub fn to_hex(bytes: impl AsRef<[u8]>) -> String {
    format!("0x{}", hex::encode(bytes))
}

pub fn from_hex(value: &Value) -> Vec<u8> {
    hex::decode(value.as_str().unwrap().strip_prefix("0x").unwrap()).unwrap()
}

#[derive(Clone, Default)]
pub struct Given(pub Map<String, Value>);

impl Given {
    /// The inputs of the case that this one is `like`, with its own `given` and `splice` laid over them.
    pub fn of(case: &Value, group: &[Value]) -> Self {
        let named = |name: &Value| group.iter().find(|other| other["name"] == *name).unwrap();
        let Self(mut inputs) = case.get("like").map(|name| Self::of(named(name), group)).unwrap_or_default();
        inputs.extend(case["given"].as_object().cloned().unwrap_or_default());
        for (name, splice) in case["splice"].as_object().into_iter().flatten() {
            let [at, remove] = ["at", "remove"].map(|key| splice[key].as_u64().unwrap() as usize);
            let Value::String(text) = &mut inputs[name] else { panic!("{name} is no text") };
            text.replace_range(at..at + remove, splice["insert"].as_str().unwrap());
        }
        Self(inputs)
    }

    pub fn text(&self, name: &str) -> &str {
        self.0[name].as_str().unwrap()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        from_hex(&self.0[name])
    }

    /// An input that is SCALE, in hex.
    pub fn scale<T: DecodeAll>(&self, name: &str) -> T {
        T::decode_all(&mut &self.bytes(name)[..]).unwrap()
    }

    /// An input that is plain JSON.
    pub fn json<T: serde::de::DeserializeOwned>(&self, name: &str) -> T {
        serde_json::from_value(self.0[name].clone()).unwrap()
    }

    pub fn randomness(&self) -> Recorded {
        Recorded(self.bytes("randomness"))
    }
}

/// A generator that hands out these bytes, and no more.
pub struct Recorded(pub Vec<u8>);

impl CryptoRng for Recorded {}

impl RngCore for Recorded {
    fn next_u32(&mut self) -> u32 {
        impls::next_u32_via_fill(self)
    }

    fn next_u64(&mut self) -> u64 {
        impls::next_u64_via_fill(self)
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        bytes.copy_from_slice(self.0.drain(..bytes.len()).as_slice());
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), rand_core::Error> {
        self.fill_bytes(bytes);
        Ok(())
    }
}
