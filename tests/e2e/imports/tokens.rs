//! Rust's source as words and punctuation, without comments and literals.

/// `::` is one token.
pub fn tokens(mut text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(first) = text.chars().next() {
        let (length, counts) = match first {
            _ if text.starts_with("//") => (text.find('\n').unwrap_or(text.len()), false),
            _ if text.starts_with("/*") => (text.find("*/").unwrap() + 2, false),
            _ if text.starts_with("::") => (2, true),
            _ if first.is_whitespace() => (first.len_utf8(), false),
            _ => match literal(text) {
                Some(length) => (length, false),
                None => (text.find(|next| !is_in_word(next)).unwrap_or(text.len()).max(first.len_utf8()), true),
            },
        };
        found.extend(counts.then_some(&text[..length]));
        text = &text[length..];
    }
    found
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(is_in_word)
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the string or character with which the text starts.
fn literal(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix('r').or(text.strip_prefix("br")) {
        let quoted = raw.trim_start_matches('#');
        let end = format!("\"{}", &raw[..raw.len() - quoted.len()]);
        let inside = quoted.strip_prefix('"')?;
        return Some(text.len() - inside.len() + inside.find(&end)? + end.len());
    }
    let mut characters = text.char_indices();
    let quote = characters.next().map(|(_, first)| first).filter(|first| ['"', '\''].contains(first))?;
    let is_lifetime = quote == '\'' && !text.starts_with("'\\") && text.chars().nth(2) != Some('\'');
    while let Some((at, next)) = characters.next().filter(|_| !is_lifetime) {
        if next == quote {
            return Some(at + 1);
        } else if next == '\\' {
            characters.next();
        }
    }
    None
}
