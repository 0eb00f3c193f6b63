//! Files that appear whole or not at all, and that only their owner can read.

use crate::{FileError, Result, error::AtPath};
use rustix::fs::{AtFlags, CWD, linkat};
use std::{
    fs::{self, DirBuilder, File, Permissions},
    io::{self, BufWriter, Read, Seek, Write},
    os::{
        fd::AsRawFd,
        unix::fs::{DirBuilderExt, PermissionsExt},
    },
    path::{Path, PathBuf},
};
use tempfile::TempPath;

/// A file of mode 0600 that has no name until it is complete and synced, so an interrupted command leaves no copy.
pub struct NewFile {
    path: PathBuf,
    temporary: BufWriter<File>,
}

impl NewFile {
    /// Starts a file whose name must be free.
    pub fn create(path: &Path) -> Result<Self> {
        if path.symlink_metadata().is_ok() {
            Err(FileError::Exists(path.into()).into())
        } else {
            Self::replacing(path)
        }
    }

    /// Starts a file that may take the place of one of its own kind, which begins with `magic`.
    pub fn replacing_kind(path: &Path, magic: &[u8]) -> Result<Self> {
        if path.is_file() && starts_with(path, magic)? { Self::replacing(path) } else { Self::create(path) }
    }

    /// Starts a file that may take the place of any other.
    pub(crate) fn replacing(path: &Path) -> Result<Self> {
        let temporary = tempfile::tempfile_in(parent(path));
        // The cause alone, since the full error names the temporary file.
        let cause = |error: io::Error| match error.kind() {
            kind @ io::ErrorKind::NotFound => io::Error::new(kind, "its folder does not exist"),
            kind => kind.into(),
        };
        let temporary = temporary.map_err(cause).at("write", path)?;
        Ok(Self { path: path.into(), temporary: BufWriter::new(temporary) })
    }

    /// Gives the file its name, unless something else has taken that.
    pub fn finish(self) -> Result<()> {
        self.persist(|temporary, path| temporary.persist_noclobber(path))
    }

    /// Gives the file its name, whatever had it.
    pub fn finish_replacing(self) -> Result<()> {
        self.persist(|temporary, path| temporary.persist(path))
    }

    fn persist(self, rename: impl FnOnce(TempPath, &Path) -> Result<(), tempfile::PathPersistError>) -> Result<()> {
        let path = &self.path;
        let file = self.temporary.into_inner().map_err(|error| error.into_error()).at("write", path)?;
        let temporary = name_in(parent(path), file).at("write", path)?;
        match rename(temporary, path) {
            Ok(()) => sync_directory_of(path),
            Err(failure) if failure.error.kind() == io::ErrorKind::AlreadyExists => {
                Err(FileError::Exists(path.clone()).into())
            }
            Err(failure) => Err(failure.error).at("write", path),
        }
    }
}

/// Syncs a nameless file, and gives it a temporary name. On a file system that cannot link it, such as FAT, that is a copy.
fn name_in(directory: &Path, mut file: File) -> io::Result<TempPath> {
    file.sync_all()?;
    let mut builder = tempfile::Builder::new();
    builder.prefix(".cdedit-");
    let link = |name: &Path| {
        file.set_permissions(Permissions::from_mode(0o600))?;
        Ok(linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    };
    if let Ok(linked) = builder.make_in(directory, link) {
        return Ok(linked.into_temp_path());
    }
    let mut copy = builder.tempfile_in(directory)?;
    file.rewind()?;
    io::copy(&mut file, &mut copy)?;
    copy.as_file().sync_all().map(|()| copy.into_temp_path())
}

impl Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.temporary.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.temporary.flush()
    }
}

pub(crate) fn starts_with(path: &Path, expected: &[u8]) -> Result<bool> {
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(expected.len() as u64).read_to_end(&mut start)).at("read", path)?;
    Ok(start == expected)
}

/// A file that never has a name, and goes when it is closed.
pub fn nameless_in(directory: &Path) -> Result<File> {
    tempfile::tempfile_in(directory).at("write in", directory)
}

/// The directory that has `path`.
pub fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(crate) fn create_directory_of(path: &Path) -> Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(parent(path)).at("create", parent(path))
}

pub(crate) fn sync_directory_of(path: &Path) -> Result<()> {
    File::open(parent(path)).and_then(|directory| directory.sync_all()).at("sync", parent(path))
}

/// The files in a directory with this extension, by name.
pub(crate) fn list(directory: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut paths = list_all(directory)?;
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    Ok(paths)
}

/// All that a directory has, by name. Nothing if there is no such directory.
pub(crate) fn list_all(directory: &Path) -> Result<Vec<PathBuf>> {
    let entries = match fs::read_dir(directory) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.at("list", directory)?,
    };
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>().at("list", directory)?;
    paths.sort();
    Ok(paths)
}

/// A file's name without its extension.
pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Overwrites an open file with zeros, then unlinks it.
pub(crate) fn wipe(mut file: &File, path: &Path) -> io::Result<()> {
    file.rewind()?;
    io::copy(&mut io::repeat(0).take(file.metadata()?.len()), &mut BufWriter::new(file))?;
    file.sync_data()?;
    fs::remove_file(path)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn a_new_file_is_private_and_never_overwrites() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("secret");
        let [mut first, second] = [(); 2].map(|()| NewFile::create(&path).unwrap());
        first.write_all(b"first").unwrap();
        first.flush().unwrap();
        assert_eq!(fs::read_dir(&directory).unwrap().count(), 0);
        first.finish().unwrap();
        assert!(matches!(second.finish(), Err(Error::File(FileError::Exists(_)))));
        assert!(matches!(NewFile::create(&path), Err(Error::File(FileError::Exists(_)))));
        assert_eq!(fs::read(&path).unwrap(), b"first");
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o600);
        assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
    }

    #[test]
    fn a_file_that_cannot_be_linked_is_copied() {
        let directory = tempfile::tempdir().unwrap();
        // An unlinked file is what a file system without nameless ones gives.
        let mut file = tempfile::NamedTempFile::new_in(&directory).unwrap().into_file();
        file.write_all(b"whole").unwrap();
        let named = name_in(directory.path(), file).unwrap();
        assert_eq!(fs::read(&named).unwrap(), b"whole");
        assert_eq!(named.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }

    #[test]
    fn a_wipe_reaches_every_link_to_the_file() {
        let directory = tempfile::tempdir().unwrap();
        let (path, link) = (directory.path().join("entry"), directory.path().join("link"));
        fs::write(&path, [7; 20_000]).unwrap();
        fs::hard_link(&path, &link).unwrap();
        wipe(&File::options().write(true).open(&path).unwrap(), &path).unwrap();
        assert!(!path.exists());
        assert_eq!(fs::read(&link).unwrap(), [0; 20_000]);
    }
}
