//! Makes lines and words of glyphs, which a PDF only places.

use crate::words::is_right_to_left;

/// From so many ems on, a distance along the line is a space.
const SPACE: f32 = 0.14;
/// From so many on, it parts two columns.
const COLUMN: f32 = 1.2;
/// From so many on, a distance across the line starts a new one.
const LINE: f32 = 0.6;

pub type Point = [f32; 2];

/// `[a, b, c, d, e, f]`, as PDF writes it.
#[derive(Clone, Copy)]
pub struct Matrix(pub [f32; 6]);

impl Matrix {
    pub const IDENTITY: Self = Self([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);

    pub fn apply(self, [x, y]: Point) -> Point {
        let [a, b, c, d, e, f] = self.0;
        [a * x + c * y + e, b * x + d * y + f]
    }

    /// This, and then `outer`.
    pub fn then(self, outer: Self) -> Self {
        let ([a, b, c, d, e, f], [g, h, i, j, ..]) = (self.0, outer.0);
        let [e, f] = outer.apply([e, f]);
        Self([a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e, f])
    }

    /// With its origin at this point of its own.
    pub fn moved(self, point: Point) -> Self {
        let ([a, b, c, d, ..], [e, f]) = (self.0, self.apply(point));
        Self([a, b, c, d, e, f])
    }
}

/// A glyph of the open line.
struct Glyph {
    letters: String,
    /// Where it starts and ends along the line.
    span: [f32; 2],
    em: f32,
    /// Whether its width is only an estimate.
    is_estimated: bool,
}

#[derive(Default)]
pub struct Layout {
    text: String,
    line: Vec<Glyph>,
    line_bytes: usize,
    /// Where the line's last glyph stands across it.
    baseline: f32,
}

impl Layout {
    /// Adds a glyph from the origin of `frame`, whose unit is one em, to the point `end`.
    pub fn draw(&mut self, letters: String, frame: Matrix, end: Point, is_estimated: bool) {
        let [a, b, _, _, x, y] = frame.0;
        let em = a.hypot(b);
        let along = |[x, y]: Point| (x * a + y * b) / em;
        let across = (y * a - x * b) / em;
        if (across - self.baseline).abs() > LINE * em {
            self.end_line();
        }
        self.baseline = across;
        self.line_bytes += letters.len() + size_of::<Glyph>();
        self.line.push(Glyph { letters, span: [along([x, y]), along(end)], em, is_estimated });
    }

    pub fn end_line(&mut self) {
        let mut glyphs = std::mem::take(&mut self.line);
        self.line_bytes = 0;
        // Arabic and Hebrew are drawn in any order, and read from the right.
        let is_turned = glyphs.iter().any(|glyph| glyph.letters.contains(is_right_to_left));
        if is_turned {
            glyphs.sort_by(|one, other| one.span[0].total_cmp(&other.span[0]));
        }
        let gaps = glyphs.windows(2).map(|pair| gap(&pair[0], &pair[1])).chain([""]);
        let mut shown =
            Vec::from_iter(glyphs.iter().zip(gaps).flat_map(|(glyph, gap)| [glyph.letters.as_str(), gap]));
        shown.retain(|letters| !letters.is_empty());
        shown.dedup_by(|later, earlier| *later == " " && *earlier == " ");
        if is_turned {
            turn(&mut shown);
        }
        self.text.extend(shown.into_iter().chain(glyphs.first().map(|_| "\n")));
    }

    /// Adds a line that no glyph shows.
    pub fn write_line(&mut self, line: &str) {
        self.end_line();
        self.text.extend([line, "\n"]);
    }

    pub fn size(&self) -> usize {
        self.text.len() + self.line_bytes
    }

    pub fn finish(mut self) -> String {
        self.end_line();
        self.text
    }
}

fn gap(glyph: &Glyph, next: &Glyph) -> &'static str {
    match (next.span[0] - glyph.span[1]) / next.em {
        distance if glyph.is_estimated && distance.abs() > SPACE => " ",
        // An accent steps back by one letter, and no more.
        distance if distance.abs() >= COLUMN => "\t",
        SPACE.. => " ",
        _ => "",
    }
}

/// Puts a line from the right, and its numbers and Latin words back from the left.
fn turn(glyphs: &mut [&str]) {
    let is_left_to_right = |glyph: &&str| glyph.contains(|it: char| it.is_alphanumeric() && !is_right_to_left(it));
    glyphs.reverse();
    for stretch in glyphs.split_mut(|glyph| glyph.contains(is_right_to_left)) {
        if let Some((first, last)) =
            stretch.iter().position(is_left_to_right).zip(stretch.iter().rposition(is_left_to_right))
        {
            stretch[first..=last].reverse();
        }
    }
}
