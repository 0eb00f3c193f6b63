//! A FAME key, and what it prepares for the next decryption.

use super::subject::{Subject, Triple};
use crate::{
    cache::Cache,
    curve::{Backend, Fr, G1Affine, G1Projective, PreparedG2, SecretMsm, SecretScalar},
    parallel::Threads,
    policy::Credentials,
    zeroizing_vec::ZeroizingVec,
};
use alloc::{collections::BTreeMap, sync::Arc, vec::Vec};
use ark_ff::{AdditiveGroup, One};
use codec::{Decode, Encode};
use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

/// A FAME key. Its points stay compressed, and are validated when they are first used.
#[derive(Clone, Encode, Decode, Zeroize, ZeroizeOnDrop)]
pub(crate) struct SecretKey {
    pub(super) sk0: [[u8; 96]; 3],
    /// One for each of [`Holder::subjects`], so `sk'` comes first.
    pub(super) parts: Vec<Triple>,
    /// Shared with the key's clones, and wiped with the last of them.
    #[codec(skip)]
    #[zeroize(skip)]
    prepared: Arc<Prepared>,
}

/// A weighted sum of a key's parts. It is boxed, so that the cache leaves no copies of it when it moves its
/// entries.
type Sum = Arc<Zeroizing<[G1Affine; 3]>>;

struct Prepared {
    sk0: Cache<(), Option<Arc<[PreparedG2; 3]>>>,
    /// The sums so far, under the indices and weights of their parts, which are public.
    sums: Cache<Vec<(usize, Fr)>, Option<Sum>>,
}

impl Default for Prepared {
    fn default() -> Self {
        Self { sk0: Cache::new(1), sums: Cache::new(64) }
    }
}

impl SecretKey {
    pub(super) fn new(sk0: [[u8; 96]; 3], parts: Vec<Triple>) -> Self {
        Self { sk0, parts, prepared: Arc::default() }
    }

    /// Whether it has as many parts as this holder's key does.
    pub(crate) fn fits(&self, holder: Holder) -> bool {
        self.parts.len() == holder.subjects().count()
    }

    /// The index of each subject's part.
    pub(super) fn by_subject<'a>(&self, holder: Holder<'a>) -> BTreeMap<Subject<'a>, usize> {
        holder.subjects().zip(0..self.parts.len()).collect()
    }

    /// `sk₀`, if it is in G2.
    pub(super) fn sk0<A: Backend>(&self) -> Option<Arc<[PreparedG2; 3]>> {
        self.prepared.sk0.get((), || prepared_g2::<A>(&self.sk0).map(Arc::new))
    }

    /// [`weighted_sum`] of the parts with these indices.
    pub(super) fn sum<A: Backend>(&self, weights: &[(usize, Fr)]) -> Option<Sum> {
        self.prepared.sums.get(weights.to_vec(), || Some(Arc::new(weighted_sum::<A>(&self.parts, weights)?.into())))
    }
}

/// Decompresses three points for pairing, if they are in G2.
pub(super) fn prepared_g2<A: Backend>(points: &[[u8; 96]; 3]) -> Option<[PreparedG2; 3]> {
    let point = |l: usize| A::decompress_g2(&points[l]).map(PreparedG2::new);
    Some([point(0)?, point(1)?, point(2)?])
}

/// `Σ weight·triples[index]`, if each term is on the curve and the sum is in the subgroup. Only the triples
/// may be secret.
pub(super) fn weighted_sum<A: Backend>(triples: &[Triple], weights: &[(usize, Fr)]) -> Option<[G1Affine; 3]> {
    let scalars: Vec<_> = weights.iter().map(|(_, weight)| SecretScalar::from(*weight)).collect();
    let sums = ZeroizingVec::from(Threads::for_items(weights.len()).map(3, |l| {
        let (mut sum, mut terms) = (G1Projective::ZERO, ZeroizingVec::with_capacity(weights.len()));
        for ((index, weight), scalar) in weights.iter().zip(&scalars) {
            let point = A::decompress(&triples[*index][l])?;
            if weight.is_one() {
                A::add_affine(&mut sum, &point);
            } else {
                let mut base = G1Projective::ZERO;
                A::add_affine(&mut base, &point);
                terms.push((base, scalar));
            }
        }
        if !terms.is_empty() {
            A::add(&mut sum, &<A as SecretMsm<G1Projective>>::combine(&terms));
        }
        Some(A::to_affine(&sum)).filter(A::in_subgroup)
    }));
    Some([sums[0]?, sums[1]?, sums[2]?])
}

/// Whom a key is for.
#[derive(Clone, Copy)]
pub(crate) struct Holder<'a> {
    pub credentials: &'a Credentials,
    pub copies: u8,
    /// The holder's account. Only a reading key has a part for it.
    pub account: Option<&'a [u8]>,
}

impl<'a> Holder<'a> {
    pub(crate) fn of(credentials: &'a Credentials, copies: u8) -> Self {
        Self { credentials, copies, account: None }
    }

    /// What the key has a part for: column 0, each copy of each attribute, each prefix of the identity, the account.
    pub(super) fn subjects(self) -> impl Iterator<Item = Subject<'a>> {
        let Self { credentials, copies, account } = self;
        let names = credentials.attributes.iter().map(|attribute| attribute.as_bytes());
        let attributes = names.flat_map(move |name| (0..copies).map(move |copy| Subject::Attribute { name, copy }));
        let prefixes = credentials.identity.iter().flat_map(|identity| identity.prefixes().map(Subject::Identity));
        [Subject::Column(0)].into_iter().chain(attributes).chain(prefixes).chain(account.map(Subject::Account))
    }
}
