//! Reads a content into texts. Each format has a file here, and a library that parses it.
//!
//! A reader pushes what it finds, and fails with the obstacle that stops it. What it has pushed by then still counts.

mod archive;
mod encodings;
mod escapes;
mod flow;
mod html;
mod json;
mod mail;
mod office;
mod pdf;
mod table;
mod texts;
mod xml;

use self::{
    encodings::Decoded,
    texts::{Place, Texts},
};
use crate::{Document, Doubt, Obstacle, document::Role, gap, labels::Labels, limits};
use std::panic::{AssertUnwindSafe, catch_unwind};

type Outcome = Result<(), Obstacle>;

/// How the texts start that are a document's encoding, or a message to someone else.
const OPAQUE: [(&str, Obstacle); 6] = [
    ("{\\rtf", Obstacle::NotText),
    ("%!PS", Obstacle::NotText),
    ("/* XPM */", Obstacle::NotText),
    ("-----BEGIN PGP MESSAGE", Obstacle::Encrypted),
    ("-----BEGIN AGE ENCRYPTED", Obstacle::Encrypted),
    ("age-encryption.org/", Obstacle::Encrypted),
];

impl Document {
    /// Reads a content, with its labels if it has any. It never fails: what cannot be read is an obstacle.
    pub fn read(content: &[u8]) -> Self {
        let mut texts = Texts::new(content.len());
        let Ok((labels, bytes)) = Labels::split(content) else {
            texts.note(Err(Obstacle::NotText));
            return texts.finish();
        };
        let name = labels.file_name.iter().map(|name| (name, Role::CAPTION));
        for (label, role) in labels.about.iter().map(|about| (about, Role::NAME)).chain(name) {
            let outcome = texts.push(label, Place::TOP.aside(role));
            texts.note(outcome);
        }
        // A library's fault with one document must not end the search of all others.
        let outcome = catch_unwind(AssertUnwindSafe(|| self::content(&mut texts, bytes, Place::TOP)));
        texts.note(outcome.unwrap_or(Err(Obstacle::Damaged)));
        let document = texts.finish();
        Self { obstacle: document.obstacle.filter(|_| labels.about.is_empty()), ..document }
    }
}

/// Reads a file that lies within another. Its obstacle is noted, so that the other's reader goes on.
fn part(texts: &mut Texts, bytes: &[u8], place: Place) -> Outcome {
    texts.separate(gap::END);
    let outcome = place.deeper().and_then(|place| content(texts, bytes, place));
    texts.note(outcome);
    texts.separate(gap::END);
    texts.check_limits()
}

/// Reads bytes of any format.
fn content(texts: &mut Texts, bytes: &[u8], place: Place) -> Outcome {
    let outcome = match bytes {
        _ if pdf::is_pdf(bytes) => pdf::read(texts, bytes, place),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => archive::zip(texts, bytes, place),
        _ if infer::archive::is_gz(bytes) => archive::gzip(texts, bytes, place),
        _ if infer::archive::is_tar(bytes) && bytes[..512.min(bytes.len())].contains(&0) => {
            archive::tar(texts, bytes, place)
        }
        _ if bytes.len() > limits::TEXT_BYTES => return Err(Obstacle::Limit),
        _ if mail::is_mail(bytes) => return mail::read(texts, bytes, place),
        _ => match encodings::decode(bytes) {
            Decoded::Text(text) => return file_text(texts, &text, place),
            Decoded::Guessed { text, is_plausible } => {
                for other in encodings::other_readings(bytes) {
                    texts.push(&other, place.aside(Role::doubtful(Doubt::Garbled)))?;
                }
                if is_plausible {
                    return file_text(texts, &text, place);
                }
                Err(Obstacle::NotText)
            }
            Decoded::Binary => Err(Obstacle::NotText),
        },
    };
    if matches!(outcome, Err(Obstacle::NotText | Obstacle::Damaged)) {
        encodings::strays(bytes).try_for_each(|stray| texts.push(&stray, place.aside(Role::STRAY)))?;
    }
    outcome
}

/// Reads the text of a whole file, which can be a table too.
fn file_text(texts: &mut Texts, text: &str, place: Place) -> Outcome {
    if let Some((_, obstacle)) = OPAQUE.iter().find(|(start, _)| text.trim_start().starts_with(start)) {
        return texts.push(text, place.aside(Role::STRAY)).and(Err(*obstacle));
    }
    if is_plain_picture(text) {
        return Err(Obstacle::NotText);
    }
    structured(texts, text, place)
        .or_else(|| table::delimited(texts, text, place))
        .unwrap_or_else(|| escapes::text(texts, text, place))
}

/// Reads a value, which can have JSON or markup of its own.
fn value(texts: &mut Texts, text: &str, place: Place) -> Outcome {
    let is_nested = text.trim_start().starts_with(['{', '[', '<']) || html::has_tags(text);
    let nested = is_nested
        .then(|| place.deeper().map_or_else(|limit| Some(Err(limit)), |place| structured(texts, text, place)));
    nested.flatten().unwrap_or_else(|| escapes::text(texts, text, place))
}

/// `None` if it is neither JSON, XML nor HTML.
fn structured(texts: &mut Texts, text: &str, place: Place) -> Option<Outcome> {
    json::read(texts, text, place)
        .or_else(|| xml::read(texts, text, place))
        .or_else(|| html::read(texts, text, place))
}

/// The Netpbm formats, which can give a picture's points as numbers.
fn is_plain_picture(text: &str) -> bool {
    let is_number = |line: &str| line.starts_with('#') || line.bytes().all(|it| it.is_ascii_digit() || it == b' ');
    matches!(text.as_bytes(), [b'P', b'1'..=b'6', b'\n', ..]) && text.lines().skip(1).take(2).all(is_number)
}

/// Refuses a file whose parser would make too many items.
fn check_items(bytes: &[u8], marks: &[u8]) -> Outcome {
    let is_small = bytes.len() * marks.len() <= limits::ITEMS;
    if is_small || count_items(bytes, marks) <= limits::ITEMS { Ok(()) } else { Err(Obstacle::Limit) }
}

/// Each of `marks` may start an item, and counts as often as it is given.
fn count_items(bytes: &[u8], marks: &[u8]) -> usize {
    marks.iter().map(|mark| memchr::memchr_iter(*mark, bytes).count()).sum()
}
