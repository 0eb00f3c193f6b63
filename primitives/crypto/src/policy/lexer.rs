//! Splits the text of a policy, or of an attribute list, into its words.

use super::{
    error::{PolicyError, Syntax},
    name::Attribute,
    spelling::{DOUBLE_QUOTES, Keyword, is_bare, is_blank, is_forbidden, keyword},
};
use alloc::{string::String, vec::Vec};

const SINGLE_QUOTES: &[char] = &['\'', '‘', '’', '‚'];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Name(Attribute),
    And,
    Or,
    Of,
    Open,
    Close,
    Comma,
}

pub(super) struct Token {
    pub(super) kind: TokenKind,
    /// The index of its first character.
    pub(super) start: usize,
    /// How an error message shows it.
    pub(super) text: String,
}

/// The tokens of a policy.
pub(super) fn tokens(text: &str) -> Result<Vec<Token>, PolicyError> {
    let mut cursor = Cursor::new(text);
    let mut tokens = Vec::new();
    while let Some(first) = cursor.skip(is_blank) {
        let start = cursor.index;
        let kind = if let Some(name) = cursor.quoted()? {
            TokenKind::Name(name)
        } else if is_bare(first) {
            word(&cursor.take(is_bare), start)?
        } else {
            cursor.symbol(first)?
        };
        let text = match &kind {
            TokenKind::Name(name) => name.quoted(),
            _ => cursor.characters[start..cursor.index].iter().collect(),
        };
        tokens.push(Token { kind, start, text });
    }
    Ok(tokens)
}

/// The names in a list. Commas, semicolons, tabs and line ends separate them, so spaces need no quotes.
pub(super) fn list(text: &str) -> Result<Vec<Attribute>, PolicyError> {
    let separates = |c| matches!(c, ',' | ';' | '\t' | '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
    let pads = |c| is_blank(c) && !separates(c);
    let mut cursor = Cursor::new(text);
    let mut names = Vec::new();
    while cursor.skip(|c| is_blank(c) || separates(c)).is_some() {
        let start = cursor.index;
        let quoted = cursor.quoted()?;
        let bare = cursor.take(|c| pads(c) || quoted.is_none() && (is_bare(c) || SINGLE_QUOTES.contains(&c)));
        match cursor.peek().filter(|&next| !separates(next)) {
            Some(next) if quoted.is_some() || DOUBLE_QUOTES.contains(&next) => {
                return Err(Syntax::MissingComma.at(cursor.index));
            }
            Some(next) => return Err(unexpected(next).at(cursor.index)),
            None => names.push(quoted.map_or_else(|| name(&bare, start), Ok)?),
        }
    }
    Ok(names)
}

fn word(text: &str, start: usize) -> Result<TokenKind, PolicyError> {
    match keyword(text) {
        Some(Keyword::And) => Ok(TokenKind::And),
        Some(Keyword::Or) => Ok(TokenKind::Or),
        Some(Keyword::Of) => Ok(TokenKind::Of),
        Some(Keyword::Not) => Err(Syntax::Negation.at(start)),
        Some(Keyword::Equals) => Err(Syntax::Comparison.at(start)),
        None => name(text, start).map(TokenKind::Name),
    }
}

fn name(text: &str, start: usize) -> Result<Attribute, PolicyError> {
    text.parse().map_err(|error| match error {
        PolicyError::EmptyName => Syntax::EmptyName.at(start),
        PolicyError::ForbiddenCharacter { character } => Syntax::ForbiddenCharacter { character }.at(start),
        other => other,
    })
}

fn unexpected(character: char) -> Syntax {
    if is_forbidden(character) {
        Syntax::ForbiddenCharacter { character }
    } else {
        Syntax::NeedsQuotes { character }
    }
}

struct Cursor {
    characters: Vec<char>,
    index: usize,
}

impl Cursor {
    fn new(text: &str) -> Self {
        Self { characters: text.trim_start_matches('\u{feff}').chars().collect(), index: 0 }
    }

    fn peek(&self) -> Option<char> {
        self.characters.get(self.index).copied()
    }

    /// Moves past a run of characters, and returns the one after it.
    fn skip(&mut self, belongs: impl Fn(char) -> bool) -> Option<char> {
        while self.peek().is_some_and(&belongs) {
            self.index += 1;
        }
        self.peek()
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let start = self.index;
        self.skip(belongs);
        self.characters[start..self.index].iter().collect()
    }

    /// The name in quotes that starts here, if one does. Straight and curly quotes close each other.
    fn quoted(&mut self) -> Result<Option<Attribute>, PolicyError> {
        let start = self.index;
        let opens = |quotes: &&[char]| self.peek().is_some_and(|first| quotes.contains(&first));
        let Some(quotes) = [DOUBLE_QUOTES, SINGLE_QUOTES].into_iter().find(opens) else { return Ok(None) };
        self.index += 1;
        let text = self.take(|character| !quotes.contains(&character));
        self.peek().ok_or(Syntax::UnclosedQuote.at(start))?;
        self.index += 1;
        name(&text, start).map(Some)
    }

    fn symbol(&mut self, first: char) -> Result<TokenKind, PolicyError> {
        let (kind, length) = match (first, self.characters.get(self.index + 1)) {
            ('(', _) => (TokenKind::Open, 1),
            (')', _) => (TokenKind::Close, 1),
            (',', _) => (TokenKind::Comma, 1),
            ('&', Some('&')) => (TokenKind::And, 2),
            ('|', Some('|')) => (TokenKind::Or, 2),
            ('&' | '|', _) => return Err(Syntax::HalfOperator { operator: first }.at(self.index)),
            ('<' | '>' | '≤' | '≥' | '≠', _) | ('!', Some('=')) => {
                return Err(Syntax::Comparison.at(self.index));
            }
            ('!' | '¬' | '~', _) => return Err(Syntax::Negation.at(self.index)),
            _ => return Err(unexpected(first).at(self.index)),
        };
        self.index += length;
        Ok(kind)
    }
}
