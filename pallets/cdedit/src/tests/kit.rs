//! What owners, modifiers and the two services do off the chain, and shorthands for reading it.

use super::*;
use cdedit_primitives::{
    envelope::{Audience, EnvelopeKey},
    pch::{AttributeKey, Batchable, MasterSecret, Message, Opening, Trapdoor},
    policy::Access,
};
use frame_support::traits::{OnRuntimeUpgrade, fungible::Inspect};
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha20Rng;
use std::{cell::RefCell, collections::BTreeMap, sync::LazyLock};

pub const POLICY: &str = "dpo and (eu or uk)";
/// Attributes that satisfy the tests' policies, and that each modifier starts with.
pub const FITTING: &str = "dpo,eu,supervisor";

static MASTER: LazyLock<MasterSecret> = LazyLock::new(|| dev::setup().1);

thread_local! {
    static RNG: RefCell<ChaCha20Rng> = RefCell::new(ChaCha20Rng::seed_from_u64(0));
    /// For each epoch, a key that satisfies every policy that the tests use.
    static KEYS: RefCell<BTreeMap<u32, AttributeKey>> = RefCell::new([(0, fitting_key(&MASTER))].into());
    static TRAPDOORS: RefCell<BTreeMap<Digest, Trapdoor>> = RefCell::default();
    /// The content store.
    pub static STORE: RefCell<BTreeMap<ContentId, Content<u64>>> = RefCell::default();
}

/// Runs a test at height 1, and then checks the invariants, what receipts are told, and the export in each format.
pub fn run(test: impl FnOnce()) {
    run_unchecked(|| {
        test();
        assert_ok!(Ledger::do_try_state());
        super::receipts::assert_fates_cover_the_contents();
        let live = all_contents().values().filter(|info| info.live).count();
        // Format 2 has the rules of format 3. Lots came with that.
        for format in [1, 3].into_iter().filter(|format| *format == 3 || Ledger::lots(0, 1).is_empty()) {
            let verified = examine(&export_file(format)).unwrap_or_else(|fault| panic!("format {format}: {fault}"));
            let in_history = verified.summary.contents as usize + verified.absent.len();
            assert_eq!(in_history, live, "the history and the state differ on what is live");
        }
    });
}

pub fn run_unchecked<T>(test: impl FnOnce() -> T) -> T {
    chain().execute_with(|| {
        pass(1);
        MODIFIERS
            .into_iter()
            .for_each(|who| assert!(Ledger::set_credentials(by(CA), who, credentials(FITTING)).is_ok()));
        test()
    })
}

pub fn pass(blocks: Height) {
    for _ in 0..blocks {
        let height = System::block_number() + 1;
        System::set_block_number(height);
        System::reset_events();
        pallet_timestamp::Now::<Test>::put(height * 1_000);
        Ledger::on_initialize(height);
    }
}

/// Does what FRAME does in the first block of a new runtime.
pub fn upgrade_runtime() {
    <(<Test as frame_system::Config>::SingleBlockMigrations, Ledger) as OnRuntimeUpgrade>::on_runtime_upgrade();
}

/// The pallet's events that `work` emits.
pub fn events_of(work: impl FnOnce()) -> Vec<Event<Test>> {
    System::reset_events();
    work();
    System::read_events_for_pallet()
}

pub fn list<Item>(items: impl IntoIterator<Item = Item>) -> List<Item> {
    Vec::from_iter(items).try_into().unwrap_or_else(|_| panic!("too many items for a list"))
}

pub fn rng() -> ChaCha20Rng {
    ChaCha20Rng::seed_from_u64(RNG.with_borrow_mut(|rng| rng.next_u64()))
}

pub fn by(who: u64) -> RuntimeOrigin {
    RuntimeOrigin::signed(who)
}

pub fn credentials(attributes: &str) -> Credentials {
    Credentials { attributes: attributes.parse().unwrap(), identity: None }
}

fn fitting_key(master: &MasterSecret) -> AttributeKey {
    pch::key_gen(master, &credentials(FITTING), &mut rng()).unwrap()
}

pub fn start_epoch() {
    let epoch = EpochCount::<Test>::get();
    let (params, master) = pch::setup(epoch, 2, &mut rng()).unwrap();
    KEYS.with_borrow_mut(|keys| keys.insert(epoch, fitting_key(&master)));
    assert_ok!(Ledger::start_epoch(by(CA), Box::new(params)));
}

pub fn context(who: u64) -> Context {
    Context::new(Ledger::chain(), &who)
}

/// Commits to a new content.
pub fn commit(author: u64) -> Commitment {
    store(author, b"a device's record".to_vec())
}

/// Commits to a new envelope. No test of the pallet opens one, so its author stands in for the owner.
pub fn enclose(author: u64, readers: &Policy) -> Commitment {
    let audience = Audience::new(Ledger::chain(), &author, readers.clone());
    let key = EnvelopeKey::generate(&Ledger::current_params().unwrap(), &audience, &mut rng()).unwrap();
    store(author, key.seal(&author, b"a patient's record", &mut rng()).unwrap())
}

/// Commits to a new content, which is an envelope if it has readers.
pub fn content_for(author: u64, readers: Option<&Policy>) -> Commitment {
    readers.map_or_else(|| commit(author), |readers| enclose(author, readers))
}

fn store(author: u64, bytes: Vec<u8>) -> Commitment {
    let content = Content { author, salt: Salt::random(&mut rng()), bytes };
    let commitment = content.commitment();
    STORE.with_borrow_mut(|store| store.insert(content.id(), content));
    commitment
}

pub fn replace(author: u64) -> Outcome {
    Outcome::Replace(commit(author))
}

pub fn hash(policy: Policy, message: &Message, context: &Context) -> Box<Hashed> {
    let access = Access { policy, identity: None };
    Box::new(pch::hash(&Ledger::current_params().unwrap(), access, message, context, &mut rng()).unwrap())
}

pub fn hashed_content(owner: u64, policy: &str) -> (Commitment, Box<Hashed>) {
    hashed_commitment(owner, commit(owner), policy)
}

pub fn hashed_commitment(owner: u64, commitment: Commitment, policy: &str) -> (Commitment, Box<Hashed>) {
    let message = record_message(0, Some(ContentId::new(&owner, &commitment)));
    (commitment, hash(policy.parse().unwrap(), &message, &context(owner)))
}

/// A submission of `owner`, with no retention time.
pub fn submission(
    owner: u64,
    commitment: Commitment,
    hashed: Option<Box<Hashed>>,
    readers: Option<Policy>,
) -> Submission {
    let message = record_message(0, Some(ContentId::new(&owner, &commitment)));
    let hash = hashed.map(|hashed| {
        let params = Ledger::params(hashed.chameleon.epoch).unwrap();
        Box::new(Batchable::new(&params, *hashed, &message).unwrap())
    });
    Submission { commitment, hash, readers, until: None }
}

pub fn submit_one(
    owner: u64,
    commitment: Commitment,
    hashed: Option<Box<Hashed>>,
    readers: Option<Policy>,
) -> DispatchResult {
    Ledger::submit(by(owner), list([submission(owner, commitment, hashed, readers)]))
}

#[track_caller]
pub fn submit(owner: u64) -> RecordId {
    let (commitment, hashed) = hashed_content(owner, POLICY);
    assert_ok!(submit_one(owner, commitment, Some(hashed), None));
    RecordCount::<Test>::get() - 1
}

#[track_caller]
pub fn submit_private(owner: u64, readers: &str) -> RecordId {
    let readers = readers.parse().unwrap();
    let (commitment, hashed) = hashed_commitment(owner, enclose(owner, &readers), POLICY);
    assert_ok!(submit_one(owner, commitment, Some(hashed), Some(readers)));
    RecordCount::<Test>::get() - 1
}

#[track_caller]
pub fn submit_immutable(owner: u64) -> RecordId {
    assert_ok!(submit_one(owner, commit(owner), None, None));
    RecordCount::<Test>::get() - 1
}

/// A lot of `owner` with so many rows: mutable under a policy, or else immutable. It has no retention time.
pub fn lot(owner: u64, rows: u32, policy: Option<&str>, readers: Option<Policy>) -> LotSubmission {
    let nonce = LotNonce(rng().r#gen());
    let author = nonce.author(&owner).unwrap();
    let commitments = list((0..rows).map(|_| content_for(author, readers.as_ref())));
    let ids = Vec::from_iter(commitments.iter().map(|commitment| ContentId::new(&author, commitment)));
    let message = LotHash::new(&ids).message(readers.as_ref());
    let hash = policy.map(|policy| hash(policy.parse().unwrap(), &message, &context(owner)));
    LotSubmission { nonce, commitments, hash, readers, until: None }
}

/// Submits a lot of `OWNER`, and returns its first record.
#[track_caller]
pub fn submitted(lot: LotSubmission) -> RecordId {
    let first = RecordCount::<Test>::get();
    assert_ok!(Ledger::submit_lot(by(OWNER), lot));
    first
}

#[track_caller]
pub fn submit_lot(rows: u32) -> RecordId {
    submitted(lot(OWNER, rows, Some(POLICY), None))
}

/// The arguments of the next seal.
pub fn sealing() -> Option<(BlockIndex, SealSize, Option<Box<Hashed>>)> {
    let NextBlock { size, header } = Ledger::next_blocks(1).pop()?;
    let hashed = BlockPolicy::<Test>::get().map(|policy| hash(policy, &header.message(0), &context(SEALER)));
    Some((header.index, size, hashed))
}

#[track_caller]
pub fn seal() -> BlockIndex {
    let (index, size, hashed) = sealing().unwrap();
    assert_ok!(Ledger::seal(by(SEALER), index, size, hashed));
    index
}

/// Seals `count` blocks of two records each: a mutable one, then an immutable one.
pub fn seal_blocks(count: u32) {
    for _ in 0..count {
        submit(OWNER);
        submit_immutable(OWNER);
        seal();
    }
}

pub fn records(ids: &[RecordId]) -> Targets {
    Targets::Records(ids.to_vec().try_into().unwrap())
}

/// These positions of these lots.
pub fn rows(lots: &[(RecordId, &[Position])]) -> Targets {
    let rows = |&(lot, positions): &(_, &[_])| Rows { lot, positions: positions.iter().copied().collect() };
    Targets::Rows(Vec::from_iter(lots.iter().map(rows)).try_into().unwrap())
}

pub fn blocks(first: BlockIndex, count: u32) -> Targets {
    Targets::Blocks { first, count }
}

#[track_caller]
pub fn request_token(holder: u64, targets: Targets, edits: u32) -> TokenId {
    assert_ok!(Ledger::request_token(by(holder), targets, edits));
    TokenCount::<Test>::get() - 1
}

/// What an honest service would sign now.
pub fn token_for(id: TokenId) -> Token<u64> {
    let issued_at = Ledger::height();
    Token { chain: Ledger::chain(), id, terms: token(id).terms, issued_at, expires_at: issued_at + PERIODS.token }
}

pub fn sign(token: &Token<u64>) -> TokenSignature {
    token.tk_gen(&dev::service_secret(), &mut rng())
}

pub fn issue(token: Token<u64>) -> DispatchResultWithPostInfo {
    let signature = sign(&token);
    Ledger::issue_token(by(SERVICE), Box::new(token), signature)
}

#[track_caller]
pub fn grant(holder: u64, targets: Targets, edits: u32) -> TokenId {
    let id = request_token(holder, targets, edits);
    assert_ok!(issue(token_for(id)));
    id
}

#[track_caller]
pub fn grant_erasure_only(holder: u64, targets: Targets) -> TokenId {
    assert_ok!(Ledger::request_erasure_token(by(holder), targets));
    let id = TokenCount::<Test>::get() - 1;
    assert_ok!(issue(token_for(id)));
    id
}

/// What a client that heeds the record's readers sends for this outcome.
pub fn new_content(id: RecordId, outcome: Outcome) -> NewContent {
    NewContent::new(outcome, Ledger::readers(vec![id])[0].is_some())
}

pub fn request_edit(who: u64, id: RecordId, version: Version, outcome: Outcome) -> DispatchResult {
    Ledger::request_edit(by(who), id, version, new_content(id, outcome))
}

/// It names a version that no record has, since a request for erasure ignores that.
pub fn request_erasure(who: u64, id: RecordId) -> DispatchResult {
    request_edit(who, id, Version::MAX, Outcome::Erase)
}

#[track_caller]
pub fn ask_erasure(id: RecordId) -> RequestId {
    assert_ok!(request_erasure(record(id).owner, id));
    RequestCount::<Test>::get() - 1
}

#[track_caller]
pub fn ask_correction(id: RecordId) -> (RequestId, Outcome) {
    let Record { owner, version, .. } = record(id);
    let outcome = replace(owner);
    assert_ok!(request_edit(owner, id, version, outcome));
    (RequestCount::<Test>::get() - 1, outcome)
}

/// Has a record fall due after so many blocks.
#[track_caller]
pub fn retain_for(id: RecordId, blocks: Height) -> Moment {
    let until = Ledger::time() + Moment::from(blocks) * 1_000;
    assert_ok!(Ledger::retain(by(record(id).owner), list([id]), Some(until)));
    until
}

#[track_caller]
pub fn put_on_hold(id: RecordId) -> HoldId {
    assert_ok!(Ledger::hold_records(by(CA), list([id])));
    Ledger::hold_count() - 1
}

#[track_caller]
pub fn release(id: RecordId) {
    assert_ok!(Ledger::release_records(by(CA), list([id])));
}

pub fn due() -> Vec<RecordId> {
    Ledger::due(None, u32::MAX).into_iter().map(|due| due.record).collect()
}

#[track_caller]
pub fn claim(modifier: u64, request: RequestId) -> TokenId {
    assert_ok!(Ledger::claim_request(by(modifier), request));
    TokenCount::<Test>::get() - 1
}

#[track_caller]
pub fn granted_claim(modifier: u64, request: RequestId) -> TokenId {
    let id = claim(modifier, request);
    assert_ok!(issue(token_for(id)));
    id
}

pub fn status_of(request: RequestId) -> RequestStatus {
    Ledger::request_states(request, 1)[0].1.status
}

/// Decrypts the target's trapdoor with a fitting key, and opens its hash.
pub fn open(target: Target, message: &Message, context: &Context) -> Opening {
    let hash = match target {
        Target::Record(id) => Ledger::record(id).and_then(|record| record.hash),
        Target::Block(index) => Blocks::<Test>::get(index).and_then(|block| block.chameleon),
    };
    let Some(hash) = hash else { return Opening([0; 64]) };
    let unlock = || {
        let (params, capsule) =
            (Ledger::params(hash.epoch).unwrap(), Ledger::capsules(vec![target]).remove(0).unwrap());
        KEYS.with_borrow(|keys| pch::unlock(&params, &keys[&hash.epoch], &hash, &capsule)).unwrap()
    };
    TRAPDOORS.with_borrow_mut(|known| {
        known.entry(hash.digest()).or_insert_with(unlock).open(message, context, &mut rng())
    })
}

/// An edit of this version, whose new content is `author`'s.
pub fn edit_of(editor: u64, author: u64, record: RecordId, replaces: Version, outcome: Outcome) -> Edit {
    let digests = Ledger::record(record).and_then(|it| Some((it.hash?.digest(), it.digest)));
    let (hash, own) = digests.unwrap_or((Digest([0; 32]), Digest([0; 32])));
    let message = edit_message(&hash, &own, replaces + 1, outcome.content(&author));
    let opening = open(Target::Record(record), &message, &context(editor));
    Edit { record, replaces, outcome: new_content(record, outcome), opening }
}

pub fn next_edit(editor: u64, id: RecordId, outcome: Outcome) -> Edit {
    edit_of(editor, editor, id, record(id).version, outcome)
}

pub fn edit(editor: u64, token: TokenId, id: RecordId) -> DispatchResultWithPostInfo {
    Ledger::edit(by(editor), token, list([next_edit(editor, id, replace(editor))]))
}

pub fn erase(editor: u64, token: TokenId, id: RecordId) -> DispatchResultWithPostInfo {
    Ledger::edit(by(editor), token, list([next_edit(editor, id, Outcome::Erase)]))
}

/// An opening for each lot that a token names.
pub fn row_openings(editor: u64, id: TokenId) -> List<Opening> {
    let opening = |rows: &Rows| open(Target::Record(rows.lot), &rows.erasure_message(id), &context(editor));
    list(token(id).terms.targets.rows().iter().map(opening))
}

pub fn erase_rows(editor: u64, token: TokenId) -> DispatchResult {
    Ledger::erase_rows(by(editor), token, row_openings(editor, token))
}

pub fn block_edit(editor: u64, index: BlockIndex, remove: &[RecordId], insertions: usize) -> BlockEdit {
    block_edit_with(editor, index, remove, (0..insertions).map(|_| commit(editor)).collect())
}

pub fn block_edit_with(editor: u64, index: BlockIndex, remove: &[RecordId], insert: Vec<Commitment>) -> BlockEdit {
    let Block { header, version, .. } = block(index);
    let first_id = RecordCount::<Test>::get();
    let owner = remove.first().copied().and_then(Ledger::record).map_or(editor, |replaced| replaced.owner);
    let tx_root = merkle_root(&edited_leaves(&Ledger::leaves(index), remove, &insert, first_id, &editor, &owner));
    let opening = open(Target::Block(index), &Header { tx_root, ..header }.message(version + 1), &context(editor));
    BlockEdit {
        block: index,
        replaces: version,
        remove: list(remove.to_vec()),
        insert: list(insert),
        first_id,
        opening,
        readers: None,
    }
}

pub fn remove(editor: u64, token: TokenId, index: BlockIndex, ids: &[RecordId]) -> DispatchResultWithPostInfo {
    Ledger::edit_block(by(editor), token, block_edit(editor, index, ids, 0))
}

pub fn record(id: RecordId) -> Record<u64> {
    Ledger::record(id).unwrap()
}

pub fn block(index: BlockIndex) -> Block {
    Blocks::<Test>::get(index).unwrap()
}

pub fn token(id: TokenId) -> TokenState<u64> {
    Tokens::<Test>::get(id).unwrap()
}

pub fn content_of(id: RecordId) -> ContentId {
    record(id).state.content().unwrap()
}

/// Every content id, with those that rows were submitted with.
pub fn all_contents() -> BTreeMap<ContentId, ContentInfo> {
    let of_rows = Ledger::lots_from(0).flat_map(|lot| {
        (0..).zip(Ledger::lot_contents(lot.first)).map(move |(position, id)| {
            let usage = ContentUse::Record { record: lot.record(position), version: 0 };
            (id, ContentInfo { live: !lot.ended.contains(position), usage })
        })
    });
    Contents::<Test>::iter().chain(of_rows).collect()
}

pub fn is_live(content: ContentId) -> bool {
    Contents::<Test>::get(content).unwrap_or_else(|| all_contents()[&content]).live
}

pub fn held(who: u64) -> Held {
    Ledger::member(who).unwrap().held
}

/// Free and held funds together, less what the account started with.
pub fn gain(who: u64) -> i128 {
    Balances::total_balance(&who) as i128 - FUNDS as i128
}
