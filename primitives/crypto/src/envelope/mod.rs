//! The envelope in which a private record's content is stored: a FAME capsule for its readers, then
//! the content under ChaCha20-Poly1305.
//!
//! ```
//! use cdedit_crypto::{
//!     envelope::{Audience, EnvelopeKey, Opener},
//!     keyring::{Grant, KeyFile},
//!     pch::{self, ChainId},
//! };
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let (rng, chain) = (&mut rand::rngs::OsRng, ChainId::from_genesis_hash(b"ward records"));
//! let (params, master) = pch::setup(0, 4, rng)?;
//! let audience = Audience::new(chain, &"bob", "nurse and ward-7".parse()?);
//! let sealed = EnvelopeKey::generate(&params, &audience, rng)?.seal(&"bob", b"pulse 72", rng)?;
//!
//! let keys = KeyFile::issue(chain, &"dave", &[master], &Grant::ReadOnly("nurse, ward-7".parse()?), rng)?;
//! assert_eq!(Opener::new(vec![keys]).open(&params, &audience, &"bob", &sealed)?, b"pulse 72");
//! # Ok(())
//! # }
//! ```

mod error;
mod layout;
mod opener;
mod sealing;
#[cfg(test)]
mod tests;

pub use self::{
    error::Error,
    layout::{Envelope, MAX_OVERHEAD},
    opener::Opener,
    sealing::{Audience, EnvelopeKey},
};
pub use crate::keyring::reading_key::ReadingKey;
