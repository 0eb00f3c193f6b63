//! Many contents in few bytes, as they travel between a client and its node.

use super::*;
use alloc::vec::Vec;
use cdedit_crypto::envelope::Envelope;

/// The most that the repeats of a bundle's capsule add up to. It bounds what a few bytes can make their reader hold.
const MOST_REPEATED_BYTES: usize = 8 << 20;

/// Contents of one author. If all are envelopes with the same capsule, as a lot's are, it has that once.
#[derive(Clone, PartialEq, Eq, Encode, Decode)]
pub struct Bundle<A> {
    author: A,
    capsule: Vec<u8>,
    /// Each content's salt, and what follows the capsule.
    rests: Vec<(Salt, Vec<u8>)>,
}

impl<A: Clone + PartialEq> Bundle<A> {
    /// The contents in their order, with a bundle for each run that has one author, and one capsule or none.
    pub fn all(mut contents: &[Content<A>]) -> Vec<Self> {
        let mut bundles = Vec::new();
        while let Some(first) = contents.first() {
            let capsule = shared_capsule(&contents[..1]);
            let joins = |(nth, it): &(usize, &Content<A>)| {
                it.author == first.author && it.bytes.starts_with(capsule) && fits(capsule, nth + 1)
            };
            let run;
            (run, contents) = contents.split_at(contents.iter().enumerate().take_while(joins).count());
            let rest = |content: &Content<A>| (content.salt.clone(), content.bytes[capsule.len()..].to_vec());
            let (author, rests) = (first.author.clone(), run.iter().map(rest).collect());
            bundles.push(Self { author, capsule: capsule.into(), rests });
        }
        bundles
    }

    /// How many contents it has.
    pub fn count(&self) -> usize {
        self.rests.len()
    }

    /// Its contents. `None` if they would take far more room than it does.
    pub fn into_contents(self) -> Option<Vec<Content<A>>> {
        let Self { author, capsule, rests } = self;
        let content = |(salt, rest): (Salt, Vec<u8>)| {
            let bytes = if capsule.is_empty() { rest } else { [&capsule[..], &rest].concat() };
            Content { author: author.clone(), salt, bytes }
        };
        fits(&capsule, rests.len()).then(|| rests.into_iter().map(content).collect())
    }

    /// The contents of all. `None` if those would take far more room than they do.
    pub fn all_contents(bundles: Vec<Self>) -> Option<Vec<Content<A>>> {
        let repeats = |it: &Self| it.capsule.len().saturating_mul(it.count().saturating_sub(1));
        let repeated = bundles.iter().map(repeats).fold(0, usize::saturating_add);
        let all = (repeated <= MOST_REPEATED_BYTES).then(|| bundles.into_iter().map(Self::into_contents))?;
        Some(all.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
    }
}

/// Tells about how many bytes each content adds to the bundles of those before it.
#[derive(Default)]
pub struct BundleSizes {
    /// The capsule of the last envelope.
    capsule: Vec<u8>,
}

impl BundleSizes {
    /// Takes the next content's bytes. A capsule's repeat counts for a little, since the reader holds each.
    pub fn add(&mut self, bytes: &[u8]) -> usize {
        const REPEATS_PER_BYTE: usize = MOST_REPEATED_BYTES / 2 / crate::rpc::BUNDLE_BYTES;
        if !self.capsule.is_empty() && bytes.starts_with(&self.capsule) {
            return size_of::<Salt>() + bytes.len() - self.capsule.len() + self.capsule.len() / REPEATS_PER_BYTE;
        }
        self.capsule = Envelope::parse(bytes).map(|envelope| envelope.capsule().to_vec()).unwrap_or_default();
        size_of::<Salt>() + bytes.len()
    }
}

/// The capsule that all of these contents start with, or no bytes if they share none.
pub fn shared_capsule<A>(contents: &[Content<A>]) -> &[u8] {
    let first = contents.first().and_then(|first| Envelope::parse(&first.bytes).ok());
    let is_shared = |capsule: &&[u8]| contents.iter().all(|content| content.bytes.starts_with(capsule));
    let capsule = first.map(|envelope| envelope.capsule()).filter(is_shared);
    capsule.filter(|capsule| fits(capsule, contents.len())).unwrap_or_default()
}

fn fits(capsule: &[u8], repeats: usize) -> bool {
    capsule.len().saturating_mul(repeats) <= MOST_REPEATED_BYTES
}

#[test]
fn a_bundle_cannot_make_its_reader_hold_much() {
    let bundle =
        |count| Bundle { author: 1, capsule: vec![0; 1 << 20], rests: vec![(Salt([0; 32]), vec![1]); count] };
    assert_eq!(bundle(8).into_contents().map(|contents| contents[7].bytes.len()), Some((1 << 20) + 1));
    assert_eq!(bundle(9).into_contents(), None);
}
