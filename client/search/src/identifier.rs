//! One thing that a person goes by, and the strings of letters to look for.

use crate::{
    Doubt, folding,
    gap::Gap,
    verdict::Grade,
    words::{Words, is_unspaced},
};
use std::ops::Range;
use unicode_normalization::UnicodeNormalization;

/// From so many digits on, a number is hardly another by chance.
pub const LONG_NUMBER: usize = 7;
/// How many umlauts are spelt each on its own. Any more go with the last of those.
const UMLAUTS: usize = 5;
/// The most parts that a name has whose order is turned.
const NAME_PARTS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// It has no digit.
    Name,
    /// An e-mail address.
    Address,
    /// It has no letter.
    Number,
    /// It has both.
    Code,
}

#[derive(Clone)]
pub struct Identifier {
    pub kind: Kind,
    /// As it was typed.
    pub text: String,
    /// Its folded words.
    pub words: Vec<String>,
    /// What stands before each word, and after the last.
    gaps: Vec<String>,
    /// The words of each part between spaces.
    pub parts: Vec<Range<usize>>,
    /// Its best grade: one that was derived from another may be less than sure.
    pub ceiling: Grade,
}

/// Letters to look for, and what they are of an identifier.
#[derive(Clone)]
pub struct Pattern {
    pub identifier: usize,
    pub purpose: Purpose,
    /// Where a word starts among the letters, and which of the identifier's it is.
    pub seams: Vec<(usize, usize)>,
    /// Where one letter stands for two, which the text must then write as an umlaut.
    pub umlauts: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Whole,
    /// A name with its last parts first.
    Turned,
    FirstPart,
    LastPart,
    /// A number's last digits.
    Ending,
    /// What an address has before its `@`.
    Mailbox,
}

impl Identifier {
    /// `None` if it has no letter or digit.
    pub fn new(text: &str) -> Option<Self> {
        let text = String::from_iter(text.nfc().map(|it| if it.is_control() { ' ' } else { it }));
        let index = Words::of(&text);
        let words = Vec::from_iter((0..index.list.len()).map(|nth| index.folded(nth).to_owned()));
        let starts = index.list.iter().map(|word| word.written().start).chain([text.len()]);
        let ends = [0].into_iter().chain(index.list.iter().map(|word| word.written().end));
        let gaps = Vec::from_iter(ends.zip(starts).map(|(end, start)| text[end..start].to_owned()));

        let inner = gaps.get(1..words.len())?;
        let is_digit = |letter: char| letter.is_ascii_digit();
        let kind = match () {
            _ if inner.iter().any(|gap| gap.contains('@')) => Kind::Address,
            _ if index.letters.chars().all(is_digit) => Kind::Number,
            _ if index.letters.contains(is_digit) => Kind::Code,
            _ => Kind::Name,
        };
        let cuts = (1..words.len()).filter(|nth| Gap(&gaps[*nth]).has_space());
        let cuts = Vec::from_iter([0].into_iter().chain(cuts).chain([words.len()]));
        let parts = cuts.windows(2).map(|cut| cut[0]..cut[1]).collect();
        Some(Self { kind, text, words, gaps, parts, ceiling: Grade::Sure })
    }

    /// What stands before a word, or after the last.
    pub fn gap_before(&self, word: usize) -> Gap<'_> {
        Gap(&self.gaps[word])
    }

    pub fn letters(&self) -> impl DoubleEndedIterator<Item = char> {
        self.words.iter().flat_map(|word| word.chars())
    }

    /// Whether it has at least so many letters and digits.
    pub fn is_as_long_as(&self, letters: usize) -> bool {
        self.letters().nth(letters - 1).is_some()
    }

    pub fn is_unspaced(&self) -> bool {
        self.letters().next().is_some_and(is_unspaced)
    }

    /// Whether it is a name of several parts, such as a given name and a surname.
    pub fn is_full_name(&self) -> bool {
        self.kind == Kind::Name && self.parts.len() > 1
    }

    /// Whether it could not as well be a column's name, a font or a page count.
    pub fn is_distinctive(&self) -> bool {
        match self.kind {
            Kind::Address => true,
            Kind::Name => self.is_full_name() || (self.is_unspaced() && self.is_as_long_as(3)),
            Kind::Number => self.is_as_long_as(LONG_NUMBER),
            Kind::Code => self.is_as_long_as(5),
        }
    }

    /// Other identifiers that stand for this one.
    pub fn derived(&self) -> Vec<Self> {
        if self.kind != Kind::Name {
            return Vec::new();
        }
        let mut texts = Vec::new();
        if let Some((surname, given)) = self.text.split_once(',').filter(|(_, given)| !given.contains(',')) {
            texts.push((format!("{given} {surname}"), Grade::Sure));
        }
        if self.is_unspaced() && self.parts.len() == 1 && !self.is_as_long_as(8) {
            // Nothing shows where the surname ends.
            let cuts = self.text.char_indices().skip(1).take(3).map(|(at, _)| self.text.split_at(at));
            texts.extend(cuts.map(|(surname, given)| (format!("{surname} {given}"), Grade::Sure)));
        }
        for encoding in [encoding_rs::WINDOWS_1250, encoding_rs::WINDOWS_1254, encoding_rs::WINDOWS_1257] {
            if let (bytes, _, false) = encoding.encode(&self.text) {
                let misread = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0;
                // A letter that becomes a sign can leave too little of its word.
                let is_telling =
                    misread != self.text && Words::of(&misread).list.iter().all(|word| word.folded().len() > 2);
                texts.extend(is_telling.then(|| (misread.into(), Grade::Maybe(Doubt::Garbled))));
            }
        }
        texts.into_iter().filter_map(|(text, ceiling)| Some(Self { ceiling, ..Self::new(&text)? })).collect()
    }

    /// All that is looked for, with its letters. This identifier is the `nth` of its query.
    pub fn patterns(&self, nth: usize) -> Vec<(String, Pattern)> {
        let count = self.words.len();
        let mut orders = vec![(Purpose::Whole, Vec::from_iter(0..count))];
        match (self.kind, &self.parts[..]) {
            (Kind::Name, [first, .., last]) if self.parts.len() <= NAME_PARTS => {
                let turned = |part: &Range<usize>| (part.start..count).chain(0..part.start).collect();
                orders.extend(self.parts[1..].iter().map(|part| (Purpose::Turned, turned(part))));
                orders.push((Purpose::FirstPart, first.clone().collect()));
                orders.push((Purpose::LastPart, last.clone().collect()));
            }
            (Kind::Address, _) => {
                let mailbox = (0..count).take_while(|word| *word == 0 || !self.gaps[*word].contains('@'));
                orders.push((Purpose::Mailbox, mailbox.collect()));
            }
            _ => {}
        }
        let (mut patterns, spellings) = (Vec::new(), self.spellings());
        for (purpose, order) in orders {
            let mut found = Vec::from_iter(spellings.iter().map(|words| join(nth, purpose, &order, words)));
            // Of equal letters, those that ask for fewest umlauts stay.
            found.sort_by(|one, other| (&one.0, one.1.umlauts.len()).cmp(&(&other.0, other.1.umlauts.len())));
            found.dedup_by(|later, earlier| later.0 == earlier.0);
            patterns.extend(found);
        }
        let digits = self.words.concat();
        if let significant @ [_, _, _, _, ..] = digits.trim_start_matches('0').as_bytes()
            && self.kind == Kind::Number
        {
            let ending = digits[digits.len() - significant.len().min(LONG_NUMBER)..].into();
            patterns.push((
                ending,
                Pattern { identifier: nth, purpose: Purpose::Ending, seams: vec![], umlauts: vec![] },
            ));
        }
        patterns
    }

    /// Its words with each choice of one letter or two for its umlauts, and where one is shorter than it was typed.
    fn spellings(&self) -> Vec<Vec<(String, Vec<usize>)>> {
        if self.kind == Kind::Address || !self.text.contains(char::is_alphabetic) {
            return vec![self.words.iter().map(|word| (word.clone(), Vec::new())).collect()];
        }
        let typed =
            Vec::from_iter(Words::of(&self.text).list.iter().map(|word| self.text[word.written()].to_lowercase()));
        let spell = |choice: u32| {
            let mut sites = 0;
            let mut is_changed = || {
                sites += 1;
                choice >> (sites.min(UMLAUTS) - 1) & 1 == 1
            };
            (Vec::from_iter(typed.iter().map(|word| respell(word, &mut is_changed))), sites)
        };
        (0..1 << spell(0).1.min(UMLAUTS)).map(|choice| spell(choice).0).collect()
    }
}

/// Folds a word in lower case. `is_changed` is asked at each umlaut and each digraph, whether to write it the other way.
fn respell(word: &str, is_changed: &mut impl FnMut() -> bool) -> (String, Vec<usize>) {
    let (mut spelt, mut umlauts, mut rest) = (String::new(), Vec::new(), word);
    let is_digraph = |text: &str| ["ae", "oe", "ue", "aa"].iter().any(|digraph| text.starts_with(digraph));
    let is_site = |text: &str| is_digraph(text) || text.chars().next().and_then(folding::digraph).is_some();
    while let Some((at, letter)) = rest.char_indices().find(|(at, _)| is_site(&rest[*at..])) {
        folding::push_word(&rest[..at], &mut spelt);
        // Each umlaut, and each digraph, has two bytes.
        let site = &rest[at..at + 2];
        match (is_changed(), folding::digraph(letter)) {
            (false, _) => folding::push_word(site, &mut spelt),
            (true, Some(digraph)) => spelt.push_str(digraph),
            (true, None) => {
                umlauts.push(spelt.len());
                spelt.push(letter);
            }
        }
        rest = &rest[at + 2..];
    }
    folding::push_word(rest, &mut spelt);
    (spelt, umlauts)
}

fn join(identifier: usize, purpose: Purpose, order: &[usize], words: &[(String, Vec<usize>)]) -> (String, Pattern) {
    let (mut letters, mut pattern) =
        (String::new(), Pattern { identifier, purpose, seams: vec![], umlauts: vec![] });
    for &nth in order {
        let (word, umlauts) = &words[nth];
        pattern.seams.extend((!letters.is_empty()).then_some((letters.len(), nth)));
        pattern.umlauts.extend(umlauts.iter().map(|at| letters.len() + at));
        letters.push_str(word);
    }
    (letters, pattern)
}
