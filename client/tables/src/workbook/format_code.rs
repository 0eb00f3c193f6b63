//! The number formats of an .xlsx workbook, as ECMA-376 defines them in part 1, 18.8.30 and 18.8.31.
//!
//! A format has up to four sections, with `;` between them. They show positive numbers, negative ones, zero and
//! text, unless conditions such as `[<=9999]` choose among them.

use Piece::{General, Literal, Symbol};

/// The longest format that a spreadsheet takes.
const MAX_CODE_LENGTH: usize = 1024;
/// The letters for the parts of a date or a time, the Thai ones too.
const DATE_LETTERS: &str = "ymdhsbegวดปชนท";
/// What `General` is called, in lower case.
const GENERAL: [&str; 4] = ["general", "g/標準", "g/通用格式", "g/표준"];
/// Fixed text that says no more than the number's own sign and its column do.
const MARKS: &str = "+-−–—()$€£¥";

/// A part of a section.
#[derive(Clone, Copy, PartialEq)]
pub enum Piece {
    /// A character that is not quoted. It may have a meaning.
    Symbol(char),
    Literal(char),
    /// The number in full.
    General,
}

/// What a section makes of a number.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    #[default]
    Number,
    /// An exponent, a fraction or a count of thousands, none of which keeps all digits.
    Abridged,
    Date,
    /// Hours or minutes that go on past a day.
    Duration,
    /// Digits beside the letters of a date, as in `0.00 USD` without quotes. Programs differ on what that shows.
    Unclear,
}

#[derive(Default)]
pub struct Section {
    pub pieces: Vec<Piece>,
    pub kind: Kind,
    /// The fixed text, less spaces and [`MARKS`].
    pub words: String,
    condition: Option<Condition>,
}

/// Such as `<=9999`.
struct Condition {
    operator: String,
    bound: f64,
}

pub struct FormatCode {
    /// The sections for numbers. There is at least one.
    sections: Vec<Section>,
    for_text: Option<Section>,
    /// Whether the code is known in full. calamine has none for a built-in format that depends on the country.
    pub is_known: bool,
}

impl FormatCode {
    /// The format that has this `id`, for which calamine gives this `code`.
    pub fn new(id: u32, code: &str) -> Self {
        let by_country = match id {
            _ if code != "General" => None,
            27..=36 | 50..=58 | 71..=76 | 78 | 80 | 81 => Some("d/m/y"),
            59 | 61 => Some("0"),
            60 | 62 => Some("0.00"),
            67 => Some("0%"),
            68 => Some("0.00%"),
            77 => Some("d/m/y h:mm"),
            79 => Some("[h]:mm:ss"),
            _ => None,
        };
        let mut sections = match by_country.unwrap_or(code) {
            code if code.chars().count() > MAX_CODE_LENGTH => {
                vec![Section { kind: Kind::Unclear, ..Section::default() }]
            }
            code => sections(code),
        };
        let ends_with_text = sections.len() > 3 || sections.last().is_some_and(|last| last.has(Symbol('@')));
        let for_text = sections.pop_if(|_| ends_with_text);
        if let Some(only) = for_text.as_ref().filter(|_| sections.is_empty()) {
            let pieces = only.pieces.iter().map(|piece| if *piece == Symbol('@') { General } else { *piece });
            sections.push(Section { pieces: pieces.collect(), words: only.words.clone(), ..Section::default() });
        }
        Self { sections, for_text, is_known: by_country.is_none() }
    }

    /// The section that shows a number, if any does, and whether a minus must tell its sign.
    ///
    /// Parentheses, a colour or a dash only mark the sign or zero. There the first section serves, so that every
    /// number of a column is written in one way.
    pub fn section_for(&self, value: f64) -> Option<(&Section, bool)> {
        let (sections, first) = (&self.sections[..], &self.sections[0]);
        if sections.iter().any(|section| section.condition.is_some()) {
            let fits = |(position, section): &(usize, &Section)| match &section.condition {
                Some(condition) => condition.holds_for(value),
                None if *position == 0 => value > 0.0,
                None if *position == 1 && sections.len() > 2 => value < 0.0,
                None => true,
            };
            return sections.iter().enumerate().find(fits).map(|(_, section)| (section, value < 0.0));
        }
        let is_like_first = |own: &Section| first.shows_number() && own.words == first.words;
        let is_dash = |own: &Section| own.words.is_empty() && !own.shows_number();
        Some(match sections {
            [_, own, ..] if value < 0.0 && !is_like_first(own) => (own, own.words.is_empty()),
            [_, negative, own, ..] if value == 0.0 && is_dash(own) && is_like_first(negative) => (first, false),
            [_, _, own, ..] if value == 0.0 && !is_like_first(own) => (own, false),
            _ => (first, value < 0.0),
        })
    }

    /// The section that shows text.
    pub fn for_text(&self) -> Option<&Section> {
        self.for_text.as_ref()
    }
}

impl Section {
    pub fn has(&self, piece: Piece) -> bool {
        self.pieces.contains(&piece)
    }

    /// Whether it shows any of the number, and not only fixed text.
    pub fn shows_number(&self) -> bool {
        self.pieces.iter().any(|piece| piece.is_digit() || *piece == General) && self.kind != Kind::Date
    }

    /// Its symbols, in lower case.
    pub fn symbols(&self) -> String {
        let symbol = |piece: &Piece| if let Symbol(it) = piece { Some(it.to_ascii_lowercase()) } else { None };
        self.pieces.iter().filter_map(symbol).collect()
    }

    /// Works out the kind and the words from the pieces.
    fn finish(mut self) -> Self {
        let symbols = self.symbols();
        let has_exponent = symbols.contains("e+") || symbols.contains("e-");
        let letters = symbols.replace("e+", "").replace("e-", "");
        let is_date = letters.contains(|letter| DATE_LETTERS.contains(letter)) || letters.contains("aaa");
        // A date has no other digits than those of a second's fraction.
        let (before_fraction, _) = symbols.split_once("s.0").unwrap_or((&symbols, ""));
        let has_digits = before_fraction.contains(['0', '#', '?']);
        let last_digit = self.pieces.iter().rposition(|piece| piece.is_digit());
        let is_scaled = last_digit.is_some_and(|last| self.pieces.get(last + 1) == Some(&Symbol(',')));
        self.kind = match self.kind {
            Kind::Number if is_date && has_digits => Kind::Unclear,
            Kind::Number if is_date || !has_digits && has_exponent => Kind::Date,
            Kind::Number if has_digits && (has_exponent || is_scaled || symbols.contains('/')) => Kind::Abridged,
            kind => kind,
        };
        let word = |piece: &Piece| match *piece {
            Symbol('0' | '#' | '?' | '.' | ',' | '@') | General => None,
            Symbol(it) | Literal(it) => Some(it).filter(|it| !it.is_whitespace() && !MARKS.contains(*it)),
        };
        Self { words: self.pieces.iter().filter_map(word).collect(), ..self }
    }

    /// Takes what stands between `[` and `]`. Colours and other scripts' numerals change no value.
    fn add_bracketed(&mut self, inside: &str) {
        let bound = inside.trim_start_matches(['<', '>', '=']);
        if let Some(currency) = inside.strip_prefix('$') {
            self.pieces.extend(currency.chars().take_while(|next| *next != '-').map(Literal));
        } else if bound.len() < inside.len() {
            let operator = inside[..inside.len() - bound.len()].to_owned();
            self.condition = Some(Condition { operator, bound: bound.trim().parse().unwrap_or(f64::NAN) });
        } else if !inside.is_empty() && inside.chars().all(|letter| "hmsHMSชนท".contains(letter)) {
            self.kind = Kind::Duration;
        }
    }
}

impl Piece {
    /// Whether it is the place of a digit.
    pub fn is_digit(self) -> bool {
        matches!(self, Symbol('0' | '#' | '?'))
    }
}

impl Condition {
    fn holds_for(&self, value: f64) -> bool {
        let has = |sign| self.operator.contains(sign);
        has('<') && value < self.bound || has('=') && value == self.bound || has('>') && value > self.bound
    }
}

fn sections(code: &str) -> Vec<Section> {
    let (mut sections, mut section, mut characters) = (Vec::new(), Section::default(), code.chars());
    loop {
        let rest = characters.as_str();
        let is_next = |name: &&str| rest.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
        if let Some(name) = GENERAL.into_iter().find(is_next) {
            section.pieces.push(General);
            characters = rest[name.len()..].chars();
            continue;
        }
        let Some(character) = characters.next() else { break };
        match character {
            ';' => sections.push(std::mem::take(&mut section).finish()),
            '"' => section.pieces.extend(characters.by_ref().take_while(|next| *next != '"').map(Literal)),
            '\\' => section.pieces.extend(characters.next().map(Literal)),
            // Padding.
            '_' | '*' => drop(characters.next()),
            '[' => section.add_bracketed(&String::from_iter(characters.by_ref().take_while(|next| *next != ']'))),
            // It asks for Thai numerals.
            't' if section.pieces.is_empty() && characters.as_str().starts_with(['0', '#']) => {}
            _ => section.pieces.push(Symbol(character)),
        }
    }
    sections.push(section.finish());
    sections
}
