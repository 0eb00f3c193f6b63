//! PDF: the text of its pages, forms and notes, its properties, its attachments, and its earlier revisions.

mod font;
mod layout;
mod objects;
mod page;

use super::{Outcome, Place, Texts, check_items, count_items};
use crate::{
    Doubt, Obstacle,
    document::Role,
    limits::{ITEMS, PDF_STREAM_BYTES},
};
use lopdf::{Dictionary, Document, LoadOptions, Object, ObjectId, ObjectStream, Stream, xref::XrefEntry};
use memchr::memmem;

/// The type that streams of objects get as they are loaded, so that the library leaves them packed.
const PACKED: &str = "PackedObjects";

/// What can start an object. An array or a dictionary takes five times the memory of another.
const OBJECT_MARKS: &[u8] = b" \t\r\n+-./([[[[[<<<<<";

/// Some programs write a few bytes before the header.
pub fn is_pdf(bytes: &[u8]) -> bool {
    let start = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    start.trim_ascii_start().starts_with(b"%PDF-")
}

pub fn read(texts: &mut Texts, bytes: &[u8], place: Place) -> Outcome {
    if memmem::find_iter(bytes, b"/Encrypt").any(|at| !bytes.get(at + 8).is_some_and(u8::is_ascii_alphabetic)) {
        return Err(Obstacle::Encrypted);
    }
    check_items(bytes, OBJECT_MARKS)?;
    let document = load(texts, bytes)?;
    revision(texts, &document, place)?;
    // An update leaves what it replaces in the file.
    let ends = Vec::from_iter(memmem::find_iter(bytes, b"%%EOF").map(|at| at + 5));
    let earlier = document.revision_count() - 1;
    drop(document);
    for &end in ends.iter().rev().skip(1).take(earlier) {
        texts.count_unpacked(end)?;
        let document = load(texts, &bytes[..end])?;
        revision(texts, &document, place.as_only(Role::doubtful(Doubt::Hidden)))?;
    }
    Ok(())
}

fn revision(texts: &mut Texts, document: &Document, place: Place) -> Outcome {
    let outcome = page::read_all(texts, document, place);
    texts.note(outcome);
    objects::read_all(texts, document, place)
}

fn load(texts: &mut Texts, bytes: &[u8]) -> Result<Document, Obstacle> {
    fn defer(id: ObjectId, object: &mut Object) -> Option<(ObjectId, Object)> {
        match object {
            Object::Stream(stream) if stream.dict.has_type(b"ObjStm") => stream.dict.set("Type", PACKED),
            _ => {}
        }
        Some((id, Object::Null))
    }
    let options = LoadOptions { filter: Some(defer), ..LoadOptions::with_max_decompressed_size(PDF_STREAM_BYTES) };
    let mut document = Document::load_mem_with_options(bytes, options).map_err(obstacle)?;
    if document.is_encrypted() || document.was_encrypted() {
        return Err(Obstacle::Encrypted);
    }
    unpack_objects(texts, &mut document)?;

    let is_loaded = |(id, entry): (&u32, &XrefEntry)| match entry {
        // Some programs list an object that they have not written, at the file's start.
        XrefEntry::Normal { offset, generation } => *offset == 0 || document.has_object((*id, *generation)),
        XrefEntry::Compressed { .. } => document.has_object((*id, 0)),
        _ => true,
    };
    let is_whole = document.xref_recovery.is_none() && document.reference_table.entries.iter().all(is_loaded);
    texts.note(if is_whole { Ok(()) } else { Err(Obstacle::Damaged) });
    Ok(document)
}

/// The library bounds each stream of objects, and not their sum.
fn unpack_objects(texts: &mut Texts, document: &mut Document) -> Outcome {
    let is_packed =
        |_: &ObjectId, object: &mut Object| object.as_stream().is_ok_and(|it| it.dict.has_type(PACKED.as_bytes()));
    let (mut bytes, mut items) = (0, 0);
    for ((container, generation), object) in Vec::from_iter(document.objects.extract_if(.., is_packed)) {
        document.objects.insert((container, generation), Object::Null);
        let Object::Stream(mut stream) = object else { continue };
        let content = unpack(texts, &stream, PDF_STREAM_BYTES - bytes)?;
        bytes += content.len();
        items += count_items(&content, OBJECT_MARKS);
        if items > ITEMS {
            return Err(Obstacle::Limit);
        }
        // Objects that overlap would each be parsed in full.
        let first = stream.dict.get(b"First").and_then(Object::as_i64).map_err(obstacle)?;
        let index = String::from_utf8_lossy(content.get(..first as usize).ok_or(Obstacle::Damaged)?);
        let offsets =
            Vec::from_iter(index.split_whitespace().skip(1).step_by(2).filter_map(|it| it.parse::<u32>().ok()));
        if !offsets.is_sorted_by(|one, next| one < next) {
            return Err(Obstacle::Damaged);
        }
        stream.set_plain_content(content);
        let is_current = |id: &ObjectId| match document.reference_table.get(id.0) {
            Some(XrefEntry::Compressed { container: listed, .. }) => *listed == container,
            listed => listed.is_none(),
        };
        let objects = Vec::from_iter(
            ObjectStream::new(&stream).map_err(obstacle)?.objects.into_iter().filter(|(id, _)| is_current(id)),
        );
        document.objects.extend(objects);
    }
    Ok(())
}

/// A stream's bytes, if they are no more than `most`.
fn unpack(texts: &mut Texts, stream: &Stream, most: usize) -> Result<Vec<u8>, Obstacle> {
    // The library would take a stream that is cut short for a whole one.
    let is_deflated =
        stream.filters().is_ok_and(|filters| filters == [b"FlateDecode"]) && !stream.dict.has(b"DecodeParms");
    if is_deflated && !stream.content.is_empty() {
        return texts.unpack(flate2::read::ZlibDecoder::new(&stream.content[..]), most);
    }
    let bytes = stream.get_plain_content_with_limit(most.min(texts.unpacking_left())).map_err(obstacle)?;
    texts.count_unpacked(bytes.len())?;
    if bytes.len() > most { Err(Obstacle::Limit) } else { Ok(bytes) }
}

fn obstacle(error: lopdf::Error) -> Obstacle {
    match error {
        lopdf::Error::Decompress(lopdf::DecompressError::MemoryLimitExceeded { .. }) => Obstacle::Limit,
        _ => Obstacle::Damaged,
    }
}

/// The value of a key, through any reference.
fn get<'a>(document: &'a Document, dictionary: &'a Dictionary, key: &str) -> Option<&'a Object> {
    dictionary.get_deref(key.as_bytes(), document).ok()
}

fn name<'a>(document: &'a Document, dictionary: &'a Dictionary, key: &str) -> &'a [u8] {
    get(document, dictionary, key).and_then(|value| value.as_name().ok()).unwrap_or_default()
}
