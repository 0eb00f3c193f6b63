//! Why an import is refused.

/// A reason to refuse an import.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum ImportError {}
