//! Runs the operators of pages and forms, as far as they place text.

use super::{
    Outcome, Place, Texts,
    font::Font,
    get,
    layout::{Layout, Matrix},
    name, unpack,
};
use crate::{Obstacle, gap, limits, read::escapes};
use lopdf::{Dictionary, Document, Object, ObjectId, Stream, content::Content, decode_text_string};
use std::{
    collections::{BTreeSet, HashMap},
    rc::Rc,
};

/// An operator that is added to each stream. The parser stops at a fault with no word, and then does not come to it.
const LAST: &str = "EndOfStream";
/// A page with more curves has a drawing, which can be handwriting or letters as outlines.
const CURVES: usize = 200;
/// How many fonts are kept. The library's tables for one can take megabytes.
const FONTS: usize = 32;

#[derive(Clone)]
struct State<'a> {
    transform: Matrix,
    font: Option<Rc<Font<'a>>>,
    size: f32,
    letter_spacing: f32,
    word_spacing: f32,
    stretch: f32,
    leading: f32,
}

struct Pages<'a> {
    texts: &'a mut Texts,
    document: &'a Document,
    layout: Layout,
    fonts: HashMap<*const Dictionary, Rc<Font<'a>>>,
    /// The forms that were run. Their text is the same each time.
    forms: BTreeSet<ObjectId>,
    /// Of the page that is being run: its glyphs, those of them that are no known letter, and its curves.
    glyphs: usize,
    unknown: usize,
    curves: usize,
}

/// One stream as it is run.
struct Run<'a> {
    resources: Option<&'a Dictionary>,
    state: State<'a>,
    saved: Vec<State<'a>>,
    /// Where the next glyph stands, and where its line started.
    position: Matrix,
    line: Matrix,
    /// How many stretches of marked content are open.
    marks: usize,
    /// The text that stands for the glyphs of such a stretch, until it is written, and the count at that stretch.
    actual_text: Option<(String, usize)>,
}

pub fn read_all(texts: &mut Texts, document: &Document, place: Place) -> Outcome {
    let (layout, fonts, forms) = Default::default();
    let mut pages = Pages { texts, document, layout, fonts, forms, glyphs: 0, unknown: 0, curves: 0 };
    let outcome = pages.run_all();
    let text = pages.layout.finish();
    texts.separate(gap::END);
    escapes::text(texts, &text, place).and(outcome)
}

impl<'a> Pages<'a> {
    fn run_all(&mut self) -> Outcome {
        let document = self.document;
        // A page that was deleted can still be in the file, as a form that no page draws can.
        let is_page = |id: &ObjectId| document.get_dictionary(*id).is_ok_and(|it| it.has_type(b"Page"));
        let mut seen = BTreeSet::new();
        let listed = document.page_iter().take(document.objects.len());
        for page in listed.chain(document.objects.keys().copied().filter(is_page)).filter(|id| seen.insert(*id)) {
            let outcome = self.page(page);
            self.end_page(outcome)?;
        }
        for (id, stream) in document.objects.iter().filter_map(|(id, object)| Some((id, object.as_stream().ok()?)))
        {
            if name(document, &stream.dict, "Subtype") == b"Form" || stream.dict.has(b"PatternType") {
                let outcome = self.form(*id, stream, None, 0);
                // A form's field draws its frame or its tick with curves alone.
                self.glyphs += 1;
                self.end_page(outcome)?;
            }
        }
        if seen.is_empty() { Err(Obstacle::Damaged) } else { Ok(()) }
    }

    fn end_page(&mut self, outcome: Outcome) -> Outcome {
        self.layout.end_line();
        let [glyphs, unknown, curves] = [&mut self.glyphs, &mut self.unknown, &mut self.curves].map(std::mem::take);
        // Bullets and ticks are no letters either.
        let has_unread = (unknown > 2 && 20 * unknown > glyphs) || curves > if glyphs == 0 { 0 } else { CURVES };
        self.texts.note(outcome.and(if has_unread { Err(Obstacle::NotText) } else { Ok(()) }));
        self.texts.step()
    }

    fn page(&mut self, id: ObjectId) -> Outcome {
        let document = self.document;
        let page = document.get_dictionary(id).map_err(super::obstacle)?;
        let parents = std::iter::successors(Some(page), |node| get(document, node, "Parent")?.as_dict().ok());
        let resources =
            parents.take(limits::NESTING).find_map(|node| get(document, node, "Resources")?.as_dict().ok());
        let mut content = Vec::new();
        for id in document.get_page_contents(id) {
            let stream = document.get_object(id).and_then(Object::as_stream).map_err(super::obstacle)?;
            content.extend(unpack(self.texts, stream, limits::PDF_STREAM_BYTES.saturating_sub(content.len()))?);
            content.push(b'\n');
        }
        self.run(content, resources, 0)
    }

    fn form(&mut self, id: ObjectId, form: &'a Stream, outer: Option<&'a Dictionary>, nesting: usize) -> Outcome {
        if !self.forms.insert(id) {
            return Ok(());
        }
        if nesting == limits::NESTING {
            return Err(Obstacle::Limit);
        }
        let resources = get(self.document, &form.dict, "Resources").and_then(|it| it.as_dict().ok());
        let content = unpack(self.texts, form, limits::PDF_STREAM_BYTES)?;
        self.layout.end_line();
        self.run(content, resources.or(outer), nesting + 1)?;
        self.layout.end_line();
        Ok(())
    }

    fn run(&mut self, mut content: Vec<u8>, resources: Option<&'a Dictionary>, nesting: usize) -> Outcome {
        super::check_items(&content, super::OBJECT_MARKS)?;
        content.extend(["\n", LAST, "\n"].concat().bytes());
        let transform = Matrix::IDENTITY;
        let state = State {
            transform,
            font: None,
            size: 1.0,
            letter_spacing: 0.0,
            word_spacing: 0.0,
            stretch: 1.0,
            leading: 0.0,
        };
        let mut run = Run {
            resources,
            state,
            saved: Vec::new(),
            position: transform,
            line: transform,
            marks: 0,
            actual_text: None,
        };
        let mut is_at_end = false;
        for operation in Content::decode_iter(&content) {
            let operation = operation.map_err(super::obstacle)?;
            is_at_end = operation.operator == LAST;
            self.operate(&mut run, &operation.operator, &operation.operands, nesting)?;
            self.texts.step()?;
        }
        if is_at_end { Ok(()) } else { Err(Obstacle::Damaged) }
    }

    fn operate(&mut self, run: &mut Run<'a>, operator: &str, operands: &[Object], nesting: usize) -> Outcome {
        let numbers = Vec::from_iter(operands.iter().filter_map(|operand| operand.as_float().ok()));
        let (document, resources) = (self.document, run.resources);
        let resource = |kind: &str| {
            let named =
                get(document, resources?, kind)?.as_dict().ok()?.get(operands.first()?.as_name().ok()?).ok()?;
            document.dereference(named).ok()
        };
        match (operator, &numbers[..]) {
            ("q", _) if run.saved.len() == 10 * limits::NESTING => return Err(Obstacle::Limit),
            ("q", _) => run.saved.push(run.state.clone()),
            ("Q", _) => run.state = run.saved.pop().unwrap_or_else(|| run.state.clone()),
            ("cm", &[a, b, c, d, e, f]) => {
                run.state.transform = Matrix([a, b, c, d, e, f]).then(run.state.transform)
            }
            ("BT", _) => run.start_line(Matrix::IDENTITY),
            ("Tm", &[a, b, c, d, e, f]) => run.start_line(Matrix([a, b, c, d, e, f])),
            ("Td" | "TD", &[x, y]) => {
                run.state.leading = if operator == "TD" { -y } else { run.state.leading };
                run.start_line(run.line.moved([x, y]));
            }
            ("Tc", &[spacing]) => run.state.letter_spacing = spacing,
            ("Tw", &[spacing]) => run.state.word_spacing = spacing,
            ("Tz", &[percent]) => run.state.stretch = percent / 100.0,
            ("TL", &[leading]) => run.state.leading = leading,
            ("Tf", &[size]) => {
                let font = resource("Font").and_then(|(_, font)| font.as_dict().ok());
                (run.state.font, run.state.size) = (font.map(|font| self.font(font)).transpose()?, size);
            }
            ("T*" | "'" | "\"", _) => {
                run.start_line(run.line.moved([0.0, -run.state.leading]));
                self.layout.end_line();
                self.show(run, operands.last().map_or(&[], std::slice::from_ref))?;
            }
            ("Tj", _) => self.show(run, operands)?,
            ("TJ", _) => self.show(run, operands.first().and_then(|it| it.as_array().ok()).map_or(&[], |it| it))?,
            ("BMC" | "BDC", _) => {
                run.marks += 1;
                let actual = operands
                    .last()
                    .and_then(|it| decode_text_string(it.as_dict().ok()?.get(b"ActualText").ok()?).ok());
                run.actual_text = run.actual_text.take().or(actual.map(|text| (text, run.marks)));
            }
            ("EMC", _) => {
                if let Some((unwritten, _)) = run.actual_text.take_if(|(_, marks)| *marks == run.marks)
                    && !unwritten.trim().is_empty()
                {
                    self.layout.write_line(&unwritten);
                }
                run.marks = run.marks.saturating_sub(1);
            }
            ("Do", _) => match resource("XObject") {
                Some((Some(id), Object::Stream(form))) if name(document, &form.dict, "Subtype") == b"Form" => {
                    self.form(id, form, resources, nesting)?
                }
                _ => {}
            },
            ("BI", _) => self.texts.note(Err(Obstacle::NotText)),
            ("c" | "v" | "y", _) => self.curves += 1,
            _ => {}
        }
        Ok(())
    }

    fn font(&mut self, dictionary: &'a Dictionary) -> Result<Rc<Font<'a>>, Obstacle> {
        if let Some(known) = self.fonts.get(&(dictionary as *const _)) {
            return Ok(known.clone());
        }
        if self.fonts.len() == FONTS {
            self.fonts.clear();
        }
        let font = Rc::new(Font::new(self.document, dictionary)?);
        self.fonts.insert(dictionary, font.clone());
        self.texts.count_unpacked(64 << 10).map(|()| font)
    }

    /// Draws strings, and moves back by the numbers between them.
    fn show(&mut self, run: &mut Run<'a>, items: &[Object]) -> Outcome {
        let State { transform, font, size, letter_spacing, word_spacing, stretch, .. } = run.state.clone();
        for item in items {
            let Object::String(codes, _) = item else {
                run.position = run.position.moved([-item.as_float().unwrap_or(0.0) / 1000.0 * size * stretch, 0.0]);
                continue;
            };
            let font = font.as_ref().ok_or(Obstacle::Damaged)?;
            for code in codes.chunks(font.code_bytes) {
                let frame = Matrix([size * stretch, 0.0, 0.0, size, 0.0, 0.0]).then(run.position).then(transform);
                let letters =
                    run.actual_text.as_mut().map(|(text, _)| std::mem::take(text)).or_else(|| font.letters(code));
                (self.glyphs, self.unknown) = (self.glyphs + 1, self.unknown + usize::from(letters.is_none()));

                let advance = font.width(code) * size + if code == b" " { word_spacing } else { 0.0 };
                // Letters that are set as far apart as words are words.
                let spacing = if letter_spacing.abs() < 0.25 * size.abs() { 0.0 } else { letter_spacing };
                run.position = run.position.moved([(advance + letter_spacing) * stretch, 0.0]);
                let pen = transform.apply(run.position.apply([-spacing * stretch, 0.0]));
                self.layout.draw(
                    letters.unwrap_or_else(|| char::REPLACEMENT_CHARACTER.into()),
                    frame,
                    pen,
                    !font.has_widths(),
                );
                if self.layout.size() > limits::TEXT_BYTES {
                    return Err(Obstacle::Limit);
                }
            }
        }
        Ok(())
    }
}

impl Run<'_> {
    fn start_line(&mut self, at: Matrix) {
        (self.line, self.position) = (at, at);
    }
}
