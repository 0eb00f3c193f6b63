//! The package's `Storage` as the client's. A locked file is held in memory, and written when it is synced.

use super::{message_of, settled};
use async_trait::async_trait;
use cdedit_client::{
    AtPath, Result,
    storage::{self, Lock, LockedFile},
};
use futures::{FutureExt, future::BoxFuture};
use js_sys::{Promise, Uint8Array};
use send_wrapper::SendWrapper;
use std::{io, path::PathBuf};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "../dist/host.js")]
extern "C" {
    /// It does what is asked of one file in the order of asking.
    #[derive(Clone)]
    type Files;

    #[wasm_bindgen(js_name = inOrder)]
    fn in_order(storage: &JsValue) -> Files;

    #[wasm_bindgen(method)]
    fn path(this: &Files, name: &str) -> String;

    #[wasm_bindgen(method)]
    fn run(this: &Files, operation: &str, name: &str, bytes: Option<Vec<u8>>) -> Promise;
}

#[derive(Clone)]
pub struct Storage(SendWrapper<Files>);

struct File {
    storage: Storage,
    name: String,
    bytes: Vec<u8>,
    /// How many of them the storage has.
    synced: usize,
}

impl Storage {
    /// Without a `storage` it is the platform's own.
    pub fn new(storage: &JsValue) -> Self {
        Self(SendWrapper::new(in_order(storage)))
    }

    /// The operation starts at once.
    fn run<T: 'static>(
        &self,
        operation: &str,
        name: &str,
        bytes: Option<&[u8]>,
        read: fn(JsValue) -> T,
    ) -> BoxFuture<'static, io::Result<T>> {
        let result = settled(self.0.run(operation, name, bytes.map(Vec::from)));
        result.map(move |result| result.map(read).map_err(|thrown| io::Error::other(message_of(thrown)))).boxed()
    }
}

#[async_trait]
impl storage::Storage for Storage {
    fn path(&self, name: &str) -> PathBuf {
        self.0.path(name).into()
    }

    async fn list(&self, folder: &str) -> Result<Vec<String>> {
        let read = |names| serde_wasm_bindgen::from_value(names).unwrap_or_default();
        self.run("list", folder, None, read).await.at("list", &self.path(folder))
    }

    async fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let read = |bytes: JsValue| bytes.dyn_ref().map(Uint8Array::to_vec);
        self.run("read", name, None, read).await.at("read", &self.path(name))
    }

    async fn replace(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.run("replace", name, Some(bytes), drop).await.at("write", &self.path(name))
    }

    async fn lock(&self, name: &str, create: bool) -> Result<Lock> {
        if !self.run("lock", name, None, |is_held| is_held.is_truthy()).await.at("lock", &self.path(name))? {
            return Ok(Lock::Busy);
        }
        let mut file = File { storage: self.clone(), name: name.into(), bytes: Vec::new(), synced: 0 };
        match self.read(name).await? {
            Some(bytes) => (file.synced, file.bytes) = (bytes.len(), bytes),
            None if create => {}
            None => return Ok(Lock::Missing),
        }
        Ok(Lock::Held(Box::new(file)))
    }
}

impl LockedFile for File {
    fn size(&self) -> io::Result<u64> {
        self.bytes.size()
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.bytes.read_at(buffer, offset)
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        LockedFile::append(&mut self.bytes, bytes)
    }

    fn sync(&mut self) -> BoxFuture<'static, io::Result<()>> {
        let new = &self.bytes[std::mem::replace(&mut self.synced, self.bytes.len())..];
        self.storage.run("append", &self.name, Some(new), drop)
    }

    fn wipe(&mut self) -> BoxFuture<'static, io::Result<()>> {
        self.storage.run("remove", &self.name, None, drop)
    }
}

impl Drop for File {
    fn drop(&mut self) {
        drop(self.storage.run("unlock", &self.name, None, drop));
    }
}
