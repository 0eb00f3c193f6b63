//! The texts that the readers have found so far, and what is left of the limits.

use super::Outcome;
use crate::{
    Document, Obstacle,
    document::{FieldId, Fields, Piece, Role},
    gap::{APART, END, NEXT, SEPARATORS},
    limits,
    words::{Words, is_letter},
};
use std::io::Read;
use web_time::Instant;

/// What a text counts for beside its bytes, since it takes memory of its own.
pub const TEXT_OVERHEAD: usize = 16;
/// The clock is read once in so many steps.
const STEPS: u32 = 64;
/// The most signs for lost letters that are looked into.
const LOST_LETTERS: usize = 50_000;

/// Where a text stands.
#[derive(Clone, Copy)]
pub struct Place {
    pub field: Option<FieldId>,
    role: Role,
    /// Whether it stays out of the run of texts, in which it would part two neighbours.
    is_aside: bool,
    depth: u8,
}

impl Place {
    pub const TOP: Self = Self { field: None, role: Role::VALUE, is_aside: false, depth: 0 };

    pub fn within(self, field: FieldId) -> Self {
        Self { field: Some(field), ..self }
    }

    /// With a role that is no better than this one.
    pub fn as_only(self, role: Role) -> Self {
        Self { role: self.role.min(role), ..self }
    }

    pub fn aside(self, role: Role) -> Self {
        Self { is_aside: true, ..self.as_only(role) }
    }

    /// Within one more format.
    pub fn deeper(self) -> Result<Self, Obstacle> {
        (self.depth < limits::DEPTH).then_some(Self { depth: self.depth + 1, ..self }).ok_or(Obstacle::Limit)
    }
}

#[derive(Default)]
struct Run {
    text: String,
    pieces: Vec<Piece>,
}

impl Run {
    fn len(&self) -> (usize, usize) {
        (self.text.len(), self.pieces.len())
    }

    fn truncate(&mut self, (text, pieces): (usize, usize)) {
        self.text.truncate(text);
        self.pieces.truncate(pieces);
    }
}

/// How far the reading had come, so that a reader can take back what it found in a text of another format.
pub struct Checkpoint {
    run: (usize, usize),
    asides: (usize, usize),
    fields: usize,
    separator: char,
    obstacle: Option<Obstacle>,
    text_bytes: usize,
    unpacked_bytes: usize,
}

pub struct Texts {
    run: Run,
    asides: Run,
    fields: Fields,
    /// What parts the next text of the run from the last.
    separator: char,
    obstacle: Option<Obstacle>,
    text_bytes: usize,
    unpacked_bytes: usize,
    started: Instant,
    steps: u32,
    is_late: bool,
}

impl Texts {
    pub fn new(size: usize) -> Self {
        Self {
            run: Run { text: String::with_capacity(size.min(1 << 16) + 32), pieces: Vec::with_capacity(16) },
            asides: Run::default(),
            fields: Fields::default(),
            separator: END,
            obstacle: None,
            text_bytes: 0,
            unpacked_bytes: 0,
            started: Instant::now(),
            steps: 0,
            is_late: false,
        }
    }

    /// Adds a text as it is. One that is blank parts no neighbours.
    pub fn push(&mut self, text: &str, place: Place) -> Outcome {
        if text.trim().is_empty() {
            return Ok(());
        }
        self.count(text)?;
        let (run, separator) = match place.is_aside {
            true => (&mut self.asides, END),
            false => (&mut self.run, std::mem::replace(&mut self.separator, NEXT)),
        };
        run.text.push(separator);
        run.pieces.push(Piece { start: run.text.len() as u32, field: place.field, role: place.role });
        match text.bytes().any(|byte| SEPARATORS.contains(&byte.into())) {
            true => run.text.push_str(&text.replace(SEPARATORS, "\n")),
            false => run.text.push_str(text),
        }
        Ok(())
    }

    /// Parts the next text from the last by at least this: [`APART`] or [`END`].
    pub fn separate(&mut self, separator: char) {
        debug_assert!(END < APART && APART < NEXT);
        self.separator = self.separator.min(separator);
    }

    /// The place under a key or in a column of this name.
    pub fn field(&mut self, name: &str, place: Place, is_certain: bool) -> Result<Place, Obstacle> {
        self.count(name)?;
        Ok(place.within(self.fields.add(name, place.field, is_certain)))
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let Self { separator, obstacle, text_bytes, unpacked_bytes, .. } = *self;
        let (run, asides, fields) = (self.run.len(), self.asides.len(), self.fields.list.len());
        Checkpoint { run, asides, fields, separator, obstacle, text_bytes, unpacked_bytes }
    }

    /// Forgets all since the checkpoint. The time that it took still counts.
    pub fn roll_back(&mut self, to: Checkpoint) {
        self.run.truncate(to.run);
        self.asides.truncate(to.asides);
        self.fields.truncate(to.fields);
        (self.separator, self.obstacle) = (to.separator, to.obstacle);
        (self.text_bytes, self.unpacked_bytes) = (to.text_bytes, to.unpacked_bytes);
    }

    /// Keeps the first obstacle.
    pub fn note(&mut self, outcome: Outcome) {
        self.obstacle = self.obstacle.or(outcome.err());
    }

    /// All that `packed` unpacks to. If that fails part of the way, the obstacle is noted and the start is returned.
    pub fn unpack(&mut self, packed: impl Read, most: usize) -> Result<Vec<u8>, Obstacle> {
        let (most, mut bytes) = (most.min(self.unpacking_left()), Vec::new());
        let outcome = packed.take(most as u64 + 1).read_to_end(&mut bytes);
        self.count_unpacked(bytes.len())?;
        self.note(outcome.map(drop).map_err(|_| Obstacle::Damaged));
        if bytes.len() > most { Err(Obstacle::Limit) } else { Ok(bytes) }
    }

    pub fn unpacking_left(&self) -> usize {
        limits::UNPACKED_BYTES.saturating_sub(self.unpacked_bytes)
    }

    pub fn count_unpacked(&mut self, bytes: usize) -> Outcome {
        self.unpacked_bytes = self.unpacked_bytes.saturating_add(bytes);
        self.check_time()
    }

    fn count(&mut self, text: &str) -> Outcome {
        self.text_bytes = self.text_bytes.saturating_add(text.len() + TEXT_OVERHEAD);
        self.step()
    }

    /// For a loop that may push nothing for long.
    pub fn step(&mut self) -> Outcome {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(STEPS) { self.check_time() } else { self.check_limits() }
    }

    fn check_time(&mut self) -> Outcome {
        self.is_late = self.started.elapsed() > limits::TIME;
        self.check_limits()
    }

    pub fn check_limits(&self) -> Outcome {
        let is_past =
            self.is_late || self.text_bytes > limits::TEXT_BYTES || self.unpacked_bytes > limits::UNPACKED_BYTES;
        if is_past { Err(Obstacle::Limit) } else { Ok(()) }
    }

    pub fn finish(self) -> Document {
        let Self { run: Run { mut text, mut pieces }, asides, fields, mut obstacle, .. } = self;
        let offset = text.len() as u32;
        pieces.extend(asides.pieces.into_iter().map(|piece| Piece { start: piece.start + offset, ..piece }));
        text.push_str(&asides.text);
        text.push(END);

        let mut signs =
            memchr::memchr2_iter(b'?', 0xef, text.as_bytes()).filter(|at| stands_for_letter(&text, *at));
        let lost_letters = signs.by_ref().take(LOST_LETTERS).collect();
        obstacle = obstacle.or(signs.next().map(|_| Obstacle::Limit));
        Document { words: Words::of(&text), text, pieces, fields, lost_letters, obstacle }
    }
}

/// Whether `?` or `�` stands at this position, and touches a letter.
fn stands_for_letter(text: &str, at: usize) -> bool {
    let after = text[at..].strip_prefix(['?', char::REPLACEMENT_CHARACTER]);
    after.is_some_and(|after| after.starts_with(is_letter) || text[..at].ends_with(is_letter))
}
