//! Where the client keeps what must outlive it: the outbox, the journals and the checkpoint.

use crate::Result;
use async_trait::async_trait;
use futures::future::BoxFuture;
use std::{io, path::PathBuf};

/// A folder of a home, or the like in a browser. A file's name is `folder/file`. Several programs may share it.
#[async_trait]
pub trait Storage: Send + Sync {
    /// What messages call a file.
    fn path(&self, name: &str) -> PathBuf;

    /// The files of a folder, without the folder's name. None if there is no such folder.
    async fn list(&self, folder: &str) -> Result<Vec<String>>;

    /// A whole file, whoever has its lock. `None` if there is no such file.
    async fn read(&self, name: &str) -> Result<Option<Vec<u8>>>;

    /// Writes a file, which appears whole or not at all.
    async fn replace(&self, name: &str, bytes: &[u8]) -> Result<()>;

    /// Opens a file for this caller alone. With `create`, one that is missing is empty.
    async fn lock(&self, name: &str, create: bool) -> Result<Lock>;
}

/// What came of asking for a file's lock.
pub enum Lock {
    /// The caller has it, until the file is dropped or the program ends.
    Held(Box<dyn LockedFile>),
    /// Other work has it.
    Busy,
    /// There is no such file.
    Missing,
}

/// A file that only grows.
pub trait LockedFile: Send + Sync {
    /// Its length.
    fn size(&self) -> io::Result<u64>;

    /// Fills `buffer` from `offset` on.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;

    /// Adds bytes at its end.
    fn append(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Ends once all that was added would outlive a crash.
    fn sync(&mut self) -> BoxFuture<'static, io::Result<()>>;

    /// Overwrites and removes it. That starts at once, and goes on if the result is dropped.
    fn wipe(&mut self) -> BoxFuture<'static, io::Result<()>>;
}

/// A file that is in memory alone.
impl LockedFile for Vec<u8> {
    fn size(&self) -> io::Result<u64> {
        Ok(self.len() as u64)
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        io::Read::read_exact(&mut self.get(offset as usize..).unwrap_or_default(), buffer)
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.extend_from_slice(bytes);
        Ok(())
    }

    fn sync(&mut self) -> BoxFuture<'static, io::Result<()>> {
        Box::pin(async { Ok(()) })
    }

    fn wipe(&mut self) -> BoxFuture<'static, io::Result<()>> {
        zeroize::Zeroize::zeroize(self);
        self.sync()
    }
}
