//! The two things that FAME guards. Each has its own labels, so no capsule passes for the other kind.

use super::span::SpanProgram;
use crate::{
    hashing::Label,
    policy::{Access, Policy, PolicyError},
};
use codec::Encode;

/// Who can decrypt. The encryption's coins cover all of its encoding.
pub(crate) trait Rule: Encode {
    const COINS: Label;
    const MASK: Label;

    fn program(&self) -> Result<SpanProgram<'_>, PolicyError>;
}

/// The rule of a chameleon hash's capsule, which says who may edit.
impl Rule for Access {
    const COINS: Label = Label::ENCRYPTION_COINS;
    const MASK: Label = Label::ENCRYPTION_MASK;

    fn program(&self) -> Result<SpanProgram<'_>, PolicyError> {
        SpanProgram::new(self)
    }
}

/// The rule of an envelope's capsule, which says who may read: `readers or owner`, on one chain.
#[derive(Encode)]
pub(crate) struct ReadAccess<'a> {
    pub chain: &'a [u8; 32],
    pub owner: &'a [u8],
    pub readers: &'a Policy,
}

impl Rule for ReadAccess<'_> {
    const COINS: Label = Label::READERS_COINS;
    const MASK: Label = Label::READERS_MASK;

    fn program(&self) -> Result<SpanProgram<'_>, PolicyError> {
        SpanProgram::or_account(self.readers, self.owner)
    }
}
