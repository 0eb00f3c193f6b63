//! Writing receipts and their pages. A receipt may be all that says whose its records were, so none is lost to another.

use crate::output::note;
use anyhow::{Context as _, Result, ensure};
use cdedit_client::{Source, files::NewFile, read_receipt};
use cdedit_primitives::receipt::{PAGE_START, Receipt};
use std::{collections::BTreeSet, fs, io::Write, path::Path};

/// Fails with whatever would keep a receipt from being written there.
pub fn ensure_writable(path: &Path) -> Result<()> {
    start(path, Receipt::START).map(drop)
}

pub fn save_receipt(path: &Path, receipt: &Receipt) -> Result<()> {
    let is_covered = || Ok(read_receipt(Source::File(path.into()))?.is_ok_and(|earlier| covers(receipt, &earlier)));
    save(path, Receipt::START, &receipt.to_json()?, is_covered)
}

pub fn save_page(path: &Path, page: &str, of: &Receipt) -> Result<()> {
    let is_covered = || Ok(String::from_utf8_lossy(&fs::read(path)?).contains(&of.body().hash().to_string()));
    save(path, PAGE_START, page, is_covered)
}

/// Whether `new` proves all that `earlier` does. Contents are compared, since another chain has the same record numbers.
fn covers(new: &Receipt, earlier: &Receipt) -> bool {
    let contents = |receipt: &Receipt| BTreeSet::from_iter(receipt.body().erasures().map(|erased| erased.content));
    contents(new).is_superset(&contents(earlier)) && (new.standing().complete || !earlier.standing().complete)
}

fn start(path: &Path, kind: &str) -> Result<NewFile> {
    ensure!(path != Path::new("-"), "standard output has the result. Give a file's name");
    Ok(NewFile::replacing_kind(path, kind.as_bytes())?)
}

/// Takes the place of a file of its kind, which is moved aside unless it `is_covered`.
fn save(path: &Path, kind: &str, text: &str, is_covered: impl FnOnce() -> Result<bool>) -> Result<()> {
    let mut file = start(path, kind)?;
    file.write_all(text.as_bytes())?;
    if path.exists() && !is_covered()? {
        let aside = (1..u32::MAX).map(|nth| path.with_added_extension(nth.to_string())).find(|free| !free.exists());
        let aside = aside.context("no name is free for the earlier receipt")?;
        fs::rename(path, &aside)
            .with_context(|| format!("cannot move the earlier receipt to {}", aside.display()))?;
        note(&format!("The earlier receipt proves what this one does not, and is now {}.", aside.display()));
    }
    Ok(file.finish_replacing()?)
}
