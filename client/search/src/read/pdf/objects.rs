//! What a PDF has beside its pages' text.

use super::{Outcome, Place, Texts, get, name, unpack};
use crate::{
    Obstacle,
    document::Role,
    gap,
    read::{part, value},
};
use lopdf::{Dictionary, Document, Object, ObjectId, decode_text_string};
use std::collections::BTreeSet;

/// The keys of a form's entries, and of notes.
const VALUES: &[&[u8]] = &[b"V", b"Contents", b"RC"];
/// The keys of what else people write.
const CAPTIONS: &[&[u8]] = &[
    b"Title",
    b"Author",
    b"Subject",
    b"Keywords",
    b"T",
    b"Alt",
    b"URI",
    b"F",
    b"UF",
    b"Desc",
    b"Name",
    b"DV",
    b"Opt",
];
/// The keys of streams that are files or texts.
const FILES: &[&[u8]] = &[b"F", b"UF", b"XFA", b"JS", b"RC", b"V", b"Metadata"];
/// The notes that are sound, film or handwriting.
const MEDIA: &[&[u8]] = &[b"Sound", b"Movie", b"RichMedia", b"3D", b"Ink"];
/// A picture with no more points is a rule or a fill.
const SPECK: i64 = 64;

struct Scan<'a> {
    texts: &'a mut Texts,
    document: &'a Document,
    place: Place,
    seen: BTreeSet<ObjectId>,
}

pub fn read_all(texts: &mut Texts, document: &Document, place: Place) -> Outcome {
    let mut scan = Scan { texts, document, place, seen: BTreeSet::new() };
    document.objects.values().try_for_each(|object| scan.object(object, b""))
}

impl Scan<'_> {
    /// `key` is the one that it stands under. The library limits how deep objects are nested.
    fn object(&mut self, object: &Object, key: &[u8]) -> Outcome {
        self.texts.step()?;
        match object {
            Object::String(..) => self.string(object, key),
            Object::Array(items) => items.iter().try_for_each(|item| self.object(item, key)),
            Object::Dictionary(dictionary) => self.dictionary(dictionary),
            Object::Stream(stream) => self.dictionary(&stream.dict),
            Object::Reference(id) => match self.document.objects.get(id) {
                Some(string @ Object::String(..)) if self.seen.insert(*id) => self.string(string, key),
                Some(Object::Stream(stream)) if FILES.contains(&key) && self.seen.insert(*id) => {
                    let bytes = unpack(self.texts, stream, usize::MAX)?;
                    part(
                        self.texts,
                        &bytes,
                        if key == b"Metadata" { self.place.aside(Role::MARKUP) } else { self.place },
                    )
                }
                Some(Object::Array(items)) if key == b"XFA" => {
                    items.iter().try_for_each(|item| self.object(item, b"F"))
                }
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    fn dictionary(&mut self, dictionary: &Dictionary) -> Outcome {
        let size = |key| get(self.document, dictionary, key).and_then(|it| it.as_i64().ok()).unwrap_or(i64::MAX);
        let subtype = name(self.document, dictionary, "Subtype");
        let is_picture = subtype == b"Image" && size("Width").saturating_mul(size("Height")) > SPECK;
        self.texts.note(if is_picture || MEDIA.contains(&subtype) { Err(Obstacle::NotText) } else { Ok(()) });
        dictionary.iter().try_for_each(|(key, value)| self.object(value, key))
    }

    fn string(&mut self, string: &Object, key: &[u8]) -> Outcome {
        // A signature is a string too.
        let bytes = string.as_str().unwrap_or_default();
        let is_text = bytes.starts_with(b"\xfe\xff") || !bytes.iter().any(|byte| *byte < b'\t');
        let Some(text) = decode_text_string(string).ok().filter(|_| is_text) else { return Ok(()) };
        if VALUES.contains(&key) {
            self.texts.separate(gap::APART);
            return value(self.texts, &text, self.place);
        }
        match CAPTIONS.contains(&key) {
            true => value(self.texts, &text, self.place.aside(Role::CAPTION)),
            false => self.texts.push(&text, self.place.aside(Role::MARKUP)),
        }
    }
}
