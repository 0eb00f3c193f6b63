//! A workbook's ZIP archive, known to unpack within the limit.

use super::{check_bytes, damaged};
use crate::ReadError;
use std::{
    collections::BTreeMap,
    io::{self, BufRead, BufReader, Read, Seek},
};
use zip::ZipArchive;

pub struct Archive<R> {
    zip: ZipArchive<R>,
    /// Each part's position, by its name as calamine looks for it.
    parts: BTreeMap<String, usize>,
}

impl<R: Read + Seek> Archive<R> {
    pub fn open(source: R) -> Result<Self, ReadError> {
        let mut zip = ZipArchive::new(source).map_err(damaged)?;
        let (mut parts, mut declared) = (BTreeMap::new(), 0_u64);
        for position in 0..zip.len() {
            let part = zip.by_index_raw(position).map_err(damaged)?;
            if part.encrypted() {
                return Err(ReadError::EncryptedWorkbook);
            }
            declared = declared.saturating_add(part.size());
            check_bytes(declared)?;
            if parts.insert(part_name(&String::from_utf8_lossy(part.name_raw())), position).is_some() {
                return Err(damaged("two parts have one name"));
            }
        }
        // The declared sizes may be false. The zip crate refuses a part that unpacks to more than its own.
        for position in 0..zip.len() {
            io::copy(&mut zip.by_index(position).map_err(damaged)?, &mut io::sink()).map_err(damaged)?;
        }
        Ok(Self { zip, parts })
    }

    pub fn has(&self, name: &str) -> bool {
        self.parts.contains_key(&part_name(name))
    }

    pub fn part(&mut self, name: &str) -> Result<impl BufRead, ReadError> {
        let position = self.parts.get(&part_name(name)).ok_or_else(|| damaged(format!("it lacks {name}")))?;
        self.zip.by_index(*position).map(BufReader::new).map_err(damaged)
    }

    pub fn into_source(self) -> Result<R, ReadError> {
        let mut source = self.zip.into_inner();
        source.rewind()?;
        Ok(source)
    }
}

pub fn part_name(path: &str) -> String {
    path.replace('\\', "/").trim_start_matches('/').to_ascii_lowercase()
}
