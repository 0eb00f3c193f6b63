//! What the codes of a font stand for, and how wide they are.

use super::{get, name};
use crate::{Obstacle, limits::PDF_STREAM_BYTES};
use lopdf::{Dictionary, Document, Encoding, Object};
use std::collections::BTreeMap;

/// The width of a glyph whose font gives none, in ems.
const USUAL_WIDTH: f32 = 0.5;

pub struct Font<'a> {
    /// `None` if nothing says which letters its glyphs are.
    encoding: Option<Encoding<'a>>,
    pub code_bytes: usize,
    /// By the first code of each stretch: its last code, and the width in ems.
    widths: BTreeMap<u32, (u32, f32)>,
    default_width: Option<f32>,
}

impl<'a> Font<'a> {
    pub fn new(document: &'a Document, font: &'a Dictionary) -> Result<Self, Obstacle> {
        let array = |dictionary, key| {
            get(document, dictionary, key).and_then(|it| it.as_array().ok()).map_or(&[][..], |it| it)
        };
        let resolved = |object: &'a Object| document.dereference(object).map_or(object, |(_, it)| it);
        let number = |object: &'a Object| resolved(object).as_float().ok();
        let subtype = name(document, font, "Subtype");
        let is_composite = subtype == b"Type0";

        let (mut widths, mut default_width) = (BTreeMap::new(), None);
        let mut list = |first: f32, list: &'a [Object], scale: f32| {
            let codes = (first as u32..=u16::MAX.into()).zip(list);
            widths.extend(codes.filter_map(|(code, width)| Some((code, (code, number(width)? * scale)))));
        };
        let mut stretches = Vec::new();
        if let Some(Ok(inner)) = array(font, "DescendantFonts").first().map(|it| resolved(it).as_dict()) {
            default_width = Some(get(document, inner, "DW").and_then(number).unwrap_or(1000.0) / 1000.0);
            // Either `first [width…]` or `first last width`.
            let (mut items, mut left) = (array(inner, "W").iter(), 1 << 17);
            while let (Some(first), Some(second), 1..) =
                (items.next().and_then(number), items.next().map(resolved), left)
            {
                left -= second.as_array().map_or(1, Vec::len) as i64;
                match second.as_array() {
                    Ok(each) => list(first, each, 0.001),
                    Err(_) => stretches.extend(
                        number(second)
                            .zip(items.next().and_then(number))
                            .map(|(last, width)| (first as u32, (last as u32, width / 1000.0))),
                    ),
                }
            }
        } else {
            let scale = array(font, "FontMatrix").first().and_then(number).unwrap_or(0.001);
            list(get(document, font, "FirstChar").and_then(number).unwrap_or(0.0), array(font, "Widths"), scale);
        }
        widths.extend(stretches);

        let encoding = match font
            .get_font_encoding_with_limit(document, PDF_STREAM_BYTES)
            .map_err(super::obstacle)?
        {
            mapped @ Encoding::UnicodeMapEncoding(_) => Some(mapped),
            named @ Encoding::SimpleEncoding(_) => Some(named),
            // The library then falls back on the standard encoding, which only a Type 1 font has by default.
            _ if is_composite || subtype == b"Type3" || (subtype == b"TrueType" && !font.has(b"Encoding")) => None,
            other => Some(other),
        };
        Ok(Self { encoding, code_bytes: if is_composite { 2 } else { 1 }, widths, default_width })
    }

    /// `None` for a glyph that stands for no known letter.
    pub fn letters(&self, code: &[u8]) -> Option<String> {
        let is_unknown =
            |it: char| matches!(it, '\0'..='\u{8}' | '\u{e000}'..='\u{f8ff}' | char::REPLACEMENT_CHARACTER);
        let letters = self.encoding.as_ref()?.bytes_to_string(code).ok()?;
        Some(letters).filter(|letters| !letters.is_empty() && !letters.contains(is_unknown))
    }

    pub fn has_widths(&self) -> bool {
        self.default_width.is_some() || !self.widths.is_empty()
    }

    pub fn width(&self, code: &[u8]) -> f32 {
        let code = code.iter().fold(0, |code, byte| code << 8 | u32::from(*byte));
        let listed = self.widths.range(..=code).next_back().filter(|(_, (last, _))| code <= *last);
        listed.map(|(_, (_, width))| *width).or(self.default_width).unwrap_or(USUAL_WIDTH)
    }
}
