//! The four ways in which the search of a content ends.

/// What the search of one content comes to.
#[derive(Clone, PartialEq, Eq)]
pub enum Verdict {
    /// An identifier stands there whole, in a spelling that is surely the same.
    Match {
        /// The identifier among its neighbours, by which a person can tell a namesake.
        excerpt: String,
    },
    /// Something stands there that may be the person, or another.
    Possible {
        /// That, among its neighbours.
        excerpt: String,
        /// Why it is no match.
        doubt: Doubt,
    },
    /// Nothing was found, and some part could not be read.
    Unsearched(Obstacle),
    /// All of it was read, and the person is not there.
    Clear,
}

/// Prints no excerpt: content must never reach a log.
impl std::fmt::Debug for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Match { .. } => f.write_str("Match"),
            Self::Possible { doubt, .. } => write!(f, "Possible({doubt:?})"),
            Self::Unsearched(obstacle) => write!(f, "Unsearched({obstacle:?})"),
            Self::Clear => f.write_str("Clear"),
        }
    }
}

/// Why what was found is only possibly the person.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Doubt {
    /// It is part of something longer: `K-5210-2`, `Dubois-Martin`.
    Joined,
    /// Its words are in another order, in fields apart, or around a middle name.
    Scattered,
    /// It is spaced, punctuated or grouped in a way that could make it another.
    Spelling,
    /// Its accents are garbled, or its encoding is unknown.
    Garbled,
    /// The number starts otherwise, as with a country's code.
    Prefix,
    /// It stands in Base64, in an earlier revision, or in other text that no reader sees.
    Hidden,
    /// It may be a column's name, a key or a file's name.
    Label,
    /// A field was asked for, and this text is in none.
    NoField,
}

impl Doubt {
    /// The word for it on the command line and in JSON.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Joined => "joined",
            Self::Scattered => "scattered",
            Self::Spelling => "spelling",
            Self::Garbled => "garbled",
            Self::Prefix => "prefix",
            Self::Hidden => "hidden",
            Self::Label => "label",
            Self::NoField => "no-field",
        }
    }
}

/// Why a content, or a part of it, was not searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Obstacle {
    /// It is private, and the account or its keys do not open it.
    Restricted,
    /// The node does not have it.
    Missing,
    /// It is a picture, sound, or of a format that is not read.
    NotText,
    /// It takes a password.
    Encrypted,
    /// It breaks the rules of its format.
    Damaged,
    /// It is past one of the [`limits`](crate::limits).
    Limit,
}

impl Obstacle {
    /// The word for it on the command line and in JSON.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Restricted => "restricted",
            Self::Missing => "missing",
            Self::NotText => "not-text",
            Self::Encrypted => "encrypted",
            Self::Damaged => "damaged",
            Self::Limit => "limit",
        }
    }

    /// The word for its kind, which says where the cure lies: with a reader, with a node, or in the content.
    pub const fn reason(self) -> &'static str {
        match self {
            Self::Restricted | Self::Missing => self.word(),
            _ => "compressed",
        }
    }
}

/// How sure one occurrence is. Each rule gives a grade, and the lowest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grade {
    No,
    Maybe(Doubt),
    Sure,
}

impl Grade {
    pub fn maybe_if(condition: bool, doubt: Doubt) -> Self {
        if condition { Self::Maybe(doubt) } else { Self::No }
    }

    pub fn sure_if(condition: bool, doubt: Doubt) -> Self {
        if condition { Self::Sure } else { Self::Maybe(doubt) }
    }
}
