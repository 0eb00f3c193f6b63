//! The XML of Word, Excel, PowerPoint and OpenDocument. Their names for paragraphs, runs and cells do not clash.

use super::{Outcome, Place, Texts, escapes, flow::Flow, table::Kind, texts::TEXT_OVERHEAD};
use crate::{
    Doubt, Obstacle,
    document::Role,
    limits,
    xml::{self, Node},
};

/// The elements whose text is that of the paragraph.
const INLINE: &[&str] =
    &["t", "p", "h", "span", "a", "ruby-base", "meta", "text-input", "variable-set", "database-display"];
/// The attributes that people write. `v` has the values that a pivot table keeps.
const CAPTIONS: &[&str] = &[
    "author",
    "descr",
    "title",
    "href",
    "Target",
    "displayName",
    "instr",
    "string-value",
    "current-value",
    "tooltip",
    "userId",
    "v",
];

/// The texts that a workbook's cells share, each with whether any cell has it.
#[derive(Default)]
pub struct Strings {
    list: Vec<(String, bool)>,
    bytes: usize,
}

impl Strings {
    /// Pushes those that no cell has, as a deleted row can leave them.
    pub fn push_unused(self, texts: &mut Texts, place: Place) -> Outcome {
        let mut unused = self.list.into_iter().filter(|(_, is_used)| !is_used);
        unused.try_for_each(|(text, _)| escapes::text(texts, &text, place.aside(Role::doubtful(Doubt::Hidden))))
    }
}

struct Walk<'a, 'b> {
    flow: Flow<'a>,
    strings: &'b mut Strings,
    /// The elements that are open.
    path: Vec<String>,
    /// Whether the open cell gives the number of a shared text.
    is_shared: bool,
    /// How many columns it spans.
    span: u32,
    /// The paragraph as it was before its tracked changes, and whether it has any.
    former: (String, bool),
}

/// Reads one part. A workbook's shared strings must be read before its sheets.
pub fn part(texts: &mut Texts, xml: &str, strings: &mut Strings, place: Place) -> Outcome {
    let flow = Flow::new(texts, place);
    let mut walk = Walk { flow, strings, path: Vec::new(), is_shared: false, span: 1, former: Default::default() };
    let outcome = xml::walk(xml.as_bytes(), |node| match node {
        Node::Open(name, element) => walk.open(name, &element.attributes()?),
        Node::Close(name) => walk.close(name),
        Node::Text(text) => walk.text(text),
        Node::Remark(remark) => walk.flow.texts.push(remark, place.aside(Role::MARKUP)),
    });
    walk.flow.finish().and(outcome)
}

impl Walk<'_, '_> {
    fn is_within(&self, name: &str) -> bool {
        self.path.iter().any(|open| open == name)
    }

    fn open(&mut self, name: &str, attributes: &[(String, String)]) -> Outcome {
        self.flow.texts.step()?;
        attributes.iter().try_for_each(|(key, value)| self.attribute(name, key, value))?;
        let get = |wanted: &str| attributes.iter().find(|(key, _)| key == wanted).map(|(_, value)| value.as_str());
        let is_in_text = self.path.last().is_some_and(|parent| parent == "r" || INLINE.contains(&parent.as_str()));
        self.path.push(name.into());
        match name {
            "tbl" | "table" | "sheetData" => self.flow.start_table()?,
            "c" if self.is_within("sheetData") => {
                self.is_shared = get("t") == Some("s");
                get("r").into_iter().for_each(|reference| self.flow.skip_to(column_of(reference)));
            }
            "table-cell" | "covered-table-cell" => {
                self.span = get("number-columns-repeated").and_then(|count| count.parse().ok()).unwrap_or(1)
            }
            "s" if is_in_text => self.write(" ")?,
            "tab" | "ptab" if is_in_text => self.write("\t")?,
            "noBreakHyphen" => self.write("-")?,
            "br" | "cr" | "line-break" => self.write("\n")?,
            "p" | "h" => self.flow.end_line(),
            _ => {}
        }
        Ok(())
    }

    fn attribute(&mut self, element: &str, key: &str, value: &str) -> Outcome {
        let is_link_within = matches!(key, "Target" | "href") && !value.contains(':');
        let is_caption = (CAPTIONS.contains(&key) && !is_link_within)
            || (key == "name" && matches!(element, "sheet" | "table" | "cmAuthor" | "author"))
            // A cell can show a long number as 2.03E+09.
            || (key == "value" && element == "table-cell" && value.len() > 6);
        // No other is a name or an address without one of these.
        match is_caption {
            true => escapes::text(self.flow.texts, value, self.flow.place.aside(Role::CAPTION)),
            false if value.contains([' ', '@']) || !value.is_ascii() => {
                self.flow.texts.push(value, self.flow.place.aside(Role::MARKUP))
            }
            false => Ok(()),
        }
    }

    fn close(&mut self, name: &str) -> Outcome {
        self.path.pop();
        match name {
            "tbl" => self.flow.end_table(Kind::Layout)?,
            "table" if !self.is_within("spreadsheet") => self.flow.end_table(Kind::Layout)?,
            "table" | "sheetData" => self.flow.end_table(Kind::Data)?,
            "tr" | "table-row" | "row" => self.flow.end_row(),
            "table-cell" | "covered-table-cell" => self.flow.end_cell(self.span),
            "tc" => self.flow.end_cell(1),
            "c" if self.is_within("sheetData") => self.flow.end_cell(1),
            "si" => {
                let text = self.flow.take();
                self.strings.bytes += text.len() + TEXT_OVERHEAD;
                if self.strings.bytes > limits::TEXT_BYTES {
                    return Err(Obstacle::Limit);
                }
                self.strings.list.push((text, false));
            }
            "p" | "h" | "comment" => {
                self.flow.end_line();
                if let (former, true) = std::mem::take(&mut self.former) {
                    escapes::text(self.flow.texts, &former, self.flow.place.aside(Role::VALUE))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) -> Outcome {
        let place = self.flow.place;
        match self.path.last().map_or("", String::as_str) {
            "v" if self.is_within("sheetData") && self.is_shared => {
                let shared = text.trim().parse().ok().and_then(|nth: usize| self.strings.list.get_mut(nth));
                let (text, is_used) = shared.ok_or(Obstacle::Damaged)?;
                *is_used = true;
                self.flow.write(text)
            }
            "v" if self.is_within("sheetData") => self.flow.write(text),
            "delText" => {
                self.former = (std::mem::take(&mut self.former.0) + text, true);
                Ok(())
            }
            // The reading of a Japanese name stands beside it.
            parent if INLINE.contains(&parent) && !self.is_within("rPh") && !self.is_within("rt") => {
                self.write(text)
            }
            // Counts of pages, and positions.
            _ if !text.contains(char::is_alphabetic) => self.flow.texts.push(text, place.aside(Role::MARKUP)),
            _ => escapes::text(self.flow.texts, text, place.aside(Role::CAPTION)),
        }
    }

    fn write(&mut self, text: &str) -> Outcome {
        if self.is_within("p") && !self.is_within("ins") {
            self.former.0.push_str(text);
        }
        self.flow.write(text)
    }
}

/// The column of a reference such as `AB12`, from 0.
fn column_of(reference: &str) -> u32 {
    let letters = reference.bytes().take(3).take_while(u8::is_ascii_uppercase);
    letters.fold(0, |column, letter| 26 * column + u32::from(letter - b'A') + 1).saturating_sub(1)
}
