//! gzip, tar and zip, with the office documents that are zip files.

use super::{
    Outcome, Place, Texts,
    encodings::{self, Decoded},
    office::{self, Strings},
};
use crate::{Obstacle, document::Role, gap};
use std::io::Cursor;
use zip::ZipArchive;

/// The parts of an office document that have no text of their own: previews, fonts, and a program's settings.
const DERIVED: &[&str] =
    &["thumbnail", "fonts/", "printersettings", "objectreplacements/", "layout-cache", "mimetype"];

fn caption(texts: &mut Texts, bytes: &[u8], place: Place) -> Outcome {
    texts.push(&encodings::mixed(bytes), place.aside(Role::CAPTION))
}

pub fn gzip(texts: &mut Texts, bytes: &[u8], place: Place) -> Outcome {
    let mut decoder = flate2::read::MultiGzDecoder::new(bytes);
    for text in decoder.header().into_iter().flat_map(|header| [header.filename(), header.comment()]).flatten() {
        caption(texts, text, place)?;
    }
    let unpacked = texts.unpack(&mut decoder, usize::MAX)?;
    super::part(texts, &unpacked, place)
}

pub fn tar(texts: &mut Texts, bytes: &[u8], place: Place) -> Outcome {
    let mut archive = tar::Archive::new(bytes);
    archive.set_ignore_zeros(true);
    for entry in archive.entries().map_err(|_| Obstacle::Damaged)? {
        let entry = entry.map_err(|_| Obstacle::Damaged)?;
        caption(texts, &entry.path_bytes(), place)?;
        let start = usize::try_from(entry.raw_file_position()).map_err(|_| Obstacle::Damaged)?;
        let member = usize::try_from(entry.size()).ok().and_then(|size| bytes.get(start..)?.get(..size));
        super::part(texts, member.ok_or(Obstacle::Damaged)?, place)?;
    }
    Ok(())
}

pub fn zip(texts: &mut Texts, bytes: &[u8], place: Place) -> Outcome {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|_| Obstacle::Damaged)?;
    caption(texts, zip.comment(), place)?;
    // The library keeps one member of each name.
    let directory = bytes.get(zip.central_directory_start() as usize..).unwrap_or_default();
    let has_twins = memchr::memmem::find_iter(directory, b"PK\x01\x02").count() > zip.len();
    texts.note(if has_twins { Err(Obstacle::Damaged) } else { Ok(()) });

    let is_office =
        ["[Content_Types].xml", "META-INF/manifest.xml"].iter().any(|name| zip.index_for_name(name).is_some());
    let shared = zip.index_for_name("xl/sharedStrings.xml");
    let mut strings = Strings::default();
    for index in shared.into_iter().chain((0..zip.len()).filter(|index| Some(*index) != shared)) {
        let outcome = member(texts, &mut zip, index, is_office.then_some(&mut strings), place);
        texts.note(outcome);
        texts.step()?;
    }
    strings.push_unused(texts, place)
}

/// `strings` are given for an office document.
fn member(
    texts: &mut Texts,
    zip: &mut ZipArchive<Cursor<&[u8]>>,
    index: usize,
    strings: Option<&mut Strings>,
    place: Place,
) -> Outcome {
    let raw = zip.by_index_raw(index).map_err(|_| Obstacle::Damaged)?;
    let (name, is_encrypted) = (encodings::mixed(raw.name_raw()), raw.encrypted());
    drop(raw);
    texts.push(&name, place.aside(if strings.is_some() { Role::MARKUP } else { Role::CAPTION }))?;
    let name = name.to_lowercase();
    if is_encrypted {
        return Err(Obstacle::Encrypted);
    }
    if strings.is_some() && DERIVED.iter().any(|derived| name.contains(derived)) {
        return Ok(());
    }
    let unpacked = texts.unpack(zip.by_index(index).map_err(|_| Obstacle::NotText)?, usize::MAX)?;
    let is_xml = [".xml", ".rels", ".vml", ".rdf"].iter().any(|extension| name.ends_with(extension));
    let Some(strings) = strings.filter(|_| is_xml) else { return super::part(texts, &unpacked, place) };
    // OpenDocument encrypts each part on its own.
    let Decoded::Text(xml) = encodings::decode(&unpacked) else { return Err(Obstacle::Encrypted) };
    texts.separate(gap::END);
    office::part(texts, &xml, strings, place)
}
