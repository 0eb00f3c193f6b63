//! Worst-case states, built quickly enough for Wasm: one real record is copied many times.

use crate::*;
use alloc::{format, string::String};
use cdedit_primitives::{
    dev,
    pch::{Batchable, Context, MasterSecret, Message, Trapdoor, testing},
    policy::Access,
};
use frame_benchmarking::v2::account;
use frame_support::traits::fungible::{Inspect, Mutate};
use frame_system::RawOrigin;
use rand_chacha::{ChaCha20Rng, rand_core::SeedableRng};
use sp_runtime::traits::Bounded;

type BalanceOf<T> = <<T as Config>::Currency as Inspect<<T as frame_system::Config>::AccountId>>::Balance;

pub fn limits<T: Config>() -> Limits {
    T::Limits::get()
}

/// Distinct names of the greatest length, outside ASCII so that normalizing them takes longest.
pub fn names<T: Config>(count: u32, separator: &str) -> String {
    let filler = "é".repeat((limits::<T>().policy.name_bytes as usize).saturating_sub(4) / 2);
    (0..count).map(|nth| format!("{filler}{nth:04}")).collect::<Vec<_>>().join(separator)
}

pub fn policy<T: Config>(leaves: u32) -> Policy {
    names::<T>(leaves, " and ").parse().expect("the names are well formed")
}

pub fn credentials<T: Config>(identity: &str) -> Credentials {
    let attributes =
        names::<T>(limits::<T>().policy.key_attributes, ",").parse().expect("the names are well formed");
    Credentials { attributes, identity: identity.parse().ok() }
}

pub fn make_private<T: Config>(record: RecordId) {
    RecordReaders::<T>::insert(record, policy::<T>(limits::<T>().policy.leaves));
}

pub fn set_retention<T: Config>(record: RecordId, until: Moment) {
    RetainUntil::<T>::insert(record, until);
    Pallet::<T>::reindex_retention(record);
}

/// An immutable record is the worst case, since its block indexes it too.
pub fn make_immutable<T: Config>(id: RecordId) {
    Records::<T>::mutate_extant(id, |record| record.hash = None);
}

pub fn commitment(nth: u64) -> Commitment {
    Commitment::new(&Salt([0; 32]), &nth.to_le_bytes())
}

pub fn immutable(nth: u64) -> Submission {
    Submission { commitment: commitment(nth), hash: None, readers: None, until: None }
}

/// The owner's `nth` lot. It is due at once.
pub fn immutable_lot(nth: u32, rows: u32) -> LotSubmission {
    let (nonce, commitments) = (LotNonce(u128::from(nth).to_le_bytes()), list((0..rows.into()).map(commitment)));
    LotSubmission { nonce, commitments, hash: None, readers: None, until: Some(0) }
}

pub fn singles(records: u32) -> SealSize {
    SealSize { records, singles: records, lots: 0 }
}

pub fn list<Item>(items: impl IntoIterator<Item = Item>) -> List<Item> {
    List::truncate_from(items.into_iter().collect())
}

pub fn ca<T: Config>() -> T::RuntimeOrigin {
    Ca::<T>::put(account::<T::AccountId>("ca", 0, 0));
    T::CaOrigin::try_successful_origin().expect("the runtime has a CA")
}

/// A chain with the development secrets and one member in each role.
pub struct World<T: Config> {
    pub owner: T::AccountId,
    pub editor: T::AccountId,
    pub sealer: T::AccountId,
    pub service: T::AccountId,
    pub rng: ChaCha20Rng,
    params: PublicParams,
    master: MasterSecret,
}

impl<T: Config> World<T> {
    pub fn new() -> Self {
        let member = |name| {
            let who: T::AccountId = account(name, 0, 0);
            T::Currency::set_balance(&who, BalanceOf::<T>::max_value() / 100u32.into());
            let rank = Rank { level: Level::ManyBlocks, ceiling: Level::ManyBlocks };
            Members::<T>::insert(&who, Roles { owner: true, sealer: true, modifier: Some(rank) });
            who
        };
        // FRAME leaves block 0 before it times a call, which would expire a token issued there.
        frame_system::Pallet::<T>::set_block_number(1u32.into());
        let (params, master) = dev::setup();
        let [owner, editor, sealer, service] = ["owner", "editor", "sealer", "service"].map(member);
        Development::<T>::put(true);
        Epochs::<T>::insert(0, &params);
        EpochCount::<T>::put(1);
        TokenService::<T>::put(Service { account: service.clone(), key: dev::service_key() });
        BlockPolicy::<T>::kill();
        Self { owner, editor, sealer, service, rng: ChaCha20Rng::seed_from_u64(0), params, master }
    }

    pub fn context(who: &T::AccountId) -> Context {
        Context::new(Pallet::<T>::chain(), who)
    }

    pub fn hash(&mut self, leaves: u32, message: &Message, author: &T::AccountId) -> (Box<Hashed>, Trapdoor) {
        let access = Access { policy: policy::<T>(leaves), identity: None };
        let (hashed, trapdoor) = testing::hash_unencrypted(
            &self.params,
            &self.master,
            access,
            message,
            &Self::context(author),
            &mut self.rng,
        );
        (Box::new(hashed), trapdoor)
    }

    /// The owner's `nth` mutable record, whose policy has this many names.
    pub fn submission(&mut self, nth: u64, leaves: u32) -> (Submission, Trapdoor) {
        let owner = self.owner.clone();
        let message = record_message(0, Some(ContentId::new(&owner, &commitment(nth))));
        let (hashed, trapdoor) = self.hash(leaves, &message, &owner);
        let hash = Batchable::new(&self.params, *hashed, &message).expect("the hash is well formed");
        (Submission { hash: Some(hash.into()), ..immutable(nth) }, trapdoor)
    }

    /// Mutable records from id 0 that share one trapdoor. `block` says where each is sealed.
    pub fn records(&mut self, count: u32, block: impl Fn(RecordId) -> Option<BlockIndex>) -> Trapdoor {
        let (submission, trapdoor) = self.submission(0, 1);
        let hashed = submission.hash.map(|hash| hash.hashed);
        for id in 0..count.into() {
            let content = ContentId::new(&self.owner, &commitment(id));
            Pallet::<T>::create_record(&self.owner, &self.owner, content, hashed.as_ref(), None, block(id))
                .expect("the owner has funds");
            set_retention::<T>(id, Moment::MAX);
            if block(id).is_none() {
                Pallet::<T>::queue_for_sealing(id, 1);
            }
        }
        trapdoor
    }

    /// Submits a mutable lot that is due at once.
    pub fn lot(&mut self, nth: u32, rows: u32) -> Trapdoor {
        let (owner, lot) = (self.owner.clone(), immutable_lot(nth, rows));
        let author = lot.nonce.author(&owner).expect("the runtime takes lots");
        let contents = Vec::from_iter(lot.commitments.iter().map(|commitment| ContentId::new(&author, commitment)));
        let (hashed, trapdoor) = self.hash(1, &LotHash::new(&contents).message(None), &owner);
        Pallet::<T>::do_submit_lot(owner, LotSubmission { hash: Some(hashed), ..lot }).expect("the lot is valid");
        trapdoor
    }

    /// A token for these positions of every lot, and its openings.
    pub fn row_erasure(&mut self, trapdoors: &[Trapdoor], positions: Positions) -> (TokenId, List<Opening>) {
        let named = list(Lots::<T>::iter_values().map(|lot| Rows { lot: lot.first, positions }));
        let (token, context) =
            (self.grant(Targets::Rows(named.clone()), named.len() as u32), Self::context(&self.editor));
        let open = |(rows, trapdoor): (&Rows, &Trapdoor)| {
            trapdoor.open(&rows.erasure_message(token), &context, &mut self.rng)
        };
        (token, list(named.iter().zip(trapdoors).map(open)))
    }

    /// Records that are each in a block of their own, which makes their locks dearest to check.
    pub fn scattered(&mut self, count: u32) -> (Targets, Trapdoor) {
        (Targets::Records(list(0..count.into())), self.records(count, Some))
    }

    /// The arguments that seal all unsealed records under a policy of this size.
    pub fn sealing(&mut self, leaves: u32) -> (SealSize, Box<Hashed>, Trapdoor) {
        BlockPolicy::<T>::put(policy::<T>(leaves));
        let NextBlock { size, header } = Pallet::<T>::next_blocks(1).pop().expect("records are waiting");
        let (hashed, trapdoor) = self.hash(leaves, &header.message(0), &self.sealer.clone());
        (size, hashed, trapdoor)
    }

    /// A token for block 0, and an edit that leaves that block as full as it can be.
    pub fn block_edit(&mut self, removals: u32, insertions: u32) -> (TokenId, BlockEdit) {
        let remove: List<RecordId> = list(0..removals.into());
        self.records(limits::<T>().block_records - insertions, |_| None);
        let (records, hashed, trapdoor) = self.sealing(1);
        Pallet::<T>::do_seal(self.sealer.clone(), 0, records, Some(*hashed)).expect("the seal is valid");
        for id in remove.iter().copied() {
            make_immutable::<T>(id);
            set_retention::<T>(id, 0);
        }
        let block @ Block { header, .. } = Blocks::<T>::get(0).expect("just sealed");
        Blocks::<T>::insert(0, Block { last_token: Some(TokenId::MAX), ..block.clone() });
        // With a second block to edit, the token is not spent.
        Blocks::<T>::insert(1, block);
        let token = self.grant(Targets::Blocks { first: 0, count: 2 }, 2);

        let (insert, first_id) = (list((0..insertions.into()).map(commitment)), RecordCount::<T>::get());
        let tx_root = merkle_root(&edited_leaves(
            &Leaves::<T>::get(0),
            &remove,
            &insert,
            first_id,
            &self.editor,
            &self.editor,
        ));
        let opening =
            trapdoor.open(&Header { tx_root, ..header }.message(1), &Self::context(&self.editor), &mut self.rng);
        (token, BlockEdit { block: 0, replaces: 0, remove, insert, first_id, opening, readers: None })
    }

    /// Immutable records with a retention time and a request, each in a mutable block of its own.
    pub fn removable(&mut self, count: u32) -> List<RecordId> {
        self.records(count, |_| None);
        let (_, hashed, _) = self.sealing(1);
        Pallet::<T>::do_seal(self.sealer.clone(), 0, singles(count), Some(*hashed)).expect("the seal is valid");
        let (block, ids) = (Blocks::<T>::get(0), list(0..RecordId::from(count)));
        for id in ids.iter().copied() {
            Blocks::<T>::set(id, block.clone());
            Records::<T>::mutate_extant(id, |record| (record.hash, record.block) = (None, Some(id)));
            Pallet::<T>::do_request_erasure(self.owner.clone(), id).expect("the block is mutable");
        }
        ids
    }

    pub fn request(&self, targets: Targets, edits: u32) -> TokenId {
        Pallet::<T>::do_request_token(self.editor.clone(), targets, edits, None).expect("the request is valid")
    }

    pub fn sign(&mut self, id: TokenId) -> (Box<Token<T::AccountId>>, TokenSignature) {
        let (terms, issued_at) = (token::<T>(id).terms, Pallet::<T>::height());
        let token = Token { chain: Pallet::<T>::chain(), id, terms, issued_at, expires_at: issued_at + 1 };
        let signature = token.tk_gen(&dev::service_secret(), &mut self.rng);
        (Box::new(token), signature)
    }

    pub fn issue(&mut self, id: TokenId) -> TokenId {
        let (token, signature) = self.sign(id);
        Pallet::<T>::issue_token(RawOrigin::Signed(self.service.clone()).into(), token, signature)
            .expect("it is valid");
        id
    }

    pub fn grant(&mut self, targets: Targets, edits: u32) -> TokenId {
        self.issue(self.request(targets, edits))
    }

    /// The widest token there can be, with an edit to spare after `edits` corrections under it. Their records
    /// are private and erased, since filling one takes more checks than replacing its content.
    pub fn edits(&mut self, edits: u32) -> (TokenId, List<Edit>) {
        let width = limits::<T>().token_edits;
        let (targets, trapdoor) = self.scattered(width);
        let edit = |record| {
            let outcome = NewContent::Envelope(commitment(record));
            let message = record_message(1, Outcome::from(outcome).content(&self.editor));
            Edit {
                record,
                replaces: 0,
                outcome,
                opening: trapdoor.open(&message, &Self::context(&self.editor), &mut self.rng),
            }
        };
        for id in 0..RecordId::from(edits) {
            Records::<T>::mutate_extant(id, |record| record.state = RecordState::Erased);
            make_private::<T>(id);
        }
        let edits = list((0..edits.into()).map(edit));
        (self.grant(targets, width), edits)
    }

    /// Record 0 has been edited under token 0, which has ended.
    pub fn edited(&mut self) {
        let (token, edits) = self.edits(1);
        Pallet::<T>::do_edit(self.editor.clone(), token, edits).expect("the edit is valid");
        Pallet::<T>::revoke(token, self::token::<T>(token));
    }

    /// As `edited`, and only report 0 still keeps the deposit held.
    pub fn reported(&mut self) {
        self.edited();
        Pallet::<T>::do_report(self.owner.clone(), 0, 1, ReportReason::Other).expect("the report is valid");
        Pallet::<T>::pass_deadline(Due::Token(0));
    }

    /// Request 0 proposes content for record 0.
    pub fn requested(&mut self) {
        self.scattered(1);
        Pallet::<T>::do_request_edit(self.owner.clone(), 0, 0, NewContent::Replace(commitment(1)))
            .expect("it is valid");
    }
}

pub fn token<T: Config>(id: TokenId) -> TokenState<T::AccountId> {
    Tokens::<T>::get(id).expect("the token exists")
}
