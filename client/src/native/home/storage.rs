//! A home as the client's [`Storage`].

use super::Home;
use crate::{
    Result,
    error::AtPath,
    files::{self, NewFile},
    storage::{Lock, LockedFile, Storage},
};
use async_trait::async_trait;
use futures::future::{BoxFuture, ready};
use std::{
    fs::{self, File, TryLockError},
    io::{self, Write},
    os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt},
    path::PathBuf,
};

struct HomeFile {
    path: PathBuf,
    file: File,
}

#[async_trait]
impl Storage for Home {
    fn path(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    async fn list(&self, folder: &str) -> Result<Vec<String>> {
        let paths = files::list_all(&self.path.join(folder))?;
        Ok(paths.iter().filter_map(|path| Some(path.file_name()?.to_str()?.into())).collect())
    }

    async fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let path = self.path.join(name);
        match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            bytes => bytes.map(Some).at("read", &path),
        }
    }

    async fn replace(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.path.join(name);
        files::create_directory_of(&path)?;
        let mut file = NewFile::replacing(&path)?;
        file.write_all(bytes).at("write", &path)?;
        file.finish_replacing()
    }

    async fn lock(&self, name: &str, create: bool) -> Result<Lock> {
        let path = self.path.join(name);
        if create {
            files::create_directory_of(&path)?;
        }
        loop {
            let file = match File::options().read(true).write(true).create(create).mode(0o600).open(&path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound && !create => return Ok(Lock::Missing),
                file => file.at("write", &path)?,
            };
            match file.try_lock() {
                // Whoever had the lock before has wiped the file.
                Ok(()) if file.metadata().at("read", &path)?.nlink() == 0 => {}
                Ok(()) => return Ok(Lock::Held(Box::new(HomeFile { path, file }))),
                Err(TryLockError::WouldBlock) => return Ok(Lock::Busy),
                Err(TryLockError::Error(error)) => return Err(error).at("lock", &path),
            }
        }
    }
}

impl LockedFile for HomeFile {
    fn size(&self) -> io::Result<u64> {
        Ok(self.file.metadata()?.len())
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.file.read_exact_at(buffer, offset)
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all_at(bytes, self.size()?)
    }

    fn sync(&mut self) -> BoxFuture<'static, io::Result<()>> {
        Box::pin(ready(self.file.sync_data().and_then(|()| File::open(files::parent(&self.path))?.sync_all())))
    }

    fn wipe(&mut self) -> BoxFuture<'static, io::Result<()>> {
        Box::pin(ready(files::wipe(&self.file, &self.path)))
    }
}
