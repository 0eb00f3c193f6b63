//! What can go wrong. Each message names the cause and the next step.

mod import;

pub use self::import::ImportError;

use crate::{AccountId, rows::ReadError};
use cdedit_primitives::{envelope, ledger::*, pch, policy::PolicyError};
use std::{
    fmt::Display,
    io,
    path::{Path, PathBuf},
    time::Duration,
};

/// The result of anything in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The runtime's reason for refusing a call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the chain refused the call ({name}). {explanation}")]
#[non_exhaustive]
pub struct Refusal {
    /// The error's name in the runtime, such as `TokenExpired`.
    pub name: String,
    /// Its documentation there.
    pub explanation: String,
}

/// An error of this crate.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum Error {
    // The node
    #[error("`{0}` is not a node's URL. Give one such as ws://127.0.0.1:9944, or wss://host")]
    BadUrl(String),
    #[error(
        "the user and password in `{0}` cannot be told from the rest. In them write @ / ? # as %40 %2F %3F %23"
    )]
    BadPassword(String),
    #[error("{url} takes no connection ({cause}). {cure}")]
    TurnedAway { url: String, cause: String, cure: &'static str },
    #[error(
        "cannot reach a node at {url} ({cause}). Start one, as with `cdedit-node --dev`, or name another with --url"
    )]
    Unreachable { url: String, cause: String },
    #[error(
        "lost the connection to the node at {url}. Check that it runs, then see what took effect before you repeat it"
    )]
    Disconnected { url: String },
    #[error(
        "finality has stalled: no block after {finalized} has become final in {}. `cdedit status` names the validators \
         that are silent",
        humantime::format_duration(*waited)
    )]
    Stalled { finalized: Height, waited: Duration },
    #[error("the node failed on {method} ({message}, code {code}). Check its log, and that it is a CDEdit node")]
    Rpc { method: &'static str, code: i32, message: String },
    #[error(
        "this release does not fit the node ({what}: {cause}). Check the URL, and that both are the same release"
    )]
    Incompatible { what: String, cause: String },
    #[error("{0} needs a newer runtime than the chain has. The CA must run `cdedit ca upgrade`")]
    NeedsUpgrade(&'static str),
    #[error("the chain is still indexing the requests from before its upgrade. Try again in a minute")]
    StillIndexing,
    #[error(
        "{} is not a newer runtime of this chain: {cause}. Write one with a newer release's `cdedit-node export-runtime`",
        path.display()
    )]
    UnfitRuntime { path: PathBuf, cause: String },
    #[error("the node has pruned a block that was needed, as it does while a command sleeps. Try again")]
    BlockGone,
    #[error(
        "the node has pruned the block that would show what became of the call, as it does while a command sleeps. See \
         what took effect before you repeat it"
    )]
    OutcomeGone,
    #[error(
        "the node offers only safe RPC methods, and so makes no session keys. On its machine, `cdedit-node session-keys \
         --owner ADDRESS` prints the --keys and --proof to give here"
    )]
    UnsafeRpcDenied,

    #[error(
        "this node's chain lacks block {seen}, which this home has seen as final. Its own last final block is {finalized}. \
         If the node is only behind, wait or use another. If the chain was turned back, as by a restore, erased records \
         are live again and the numbers of lost ones go to others: run `cdedit receipt replay` on the receipts since, \
         and then `cdedit status --accept-rollback`"
    )]
    TurnedBack { seen: Height, finalized: Height },

    // Safeguards
    #[error(
        "the chain has no block policy, so nobody could ever remove an immutable record. Give --policy, or have the CA \
         run `cdedit ca set-block-policy`. To store it for good all the same, give --forever"
    )]
    NeverErasable,
    #[error(
        "no modifier's key satisfies the policy ({0}), so nobody could correct or erase the record. Check it against \
         `cdedit member list`. If such a key is still to be issued, give --unchecked"
    )]
    NoEditor(String),
    #[error(
        "no member's key satisfies the readers ({0}), and they can never be changed. Check them against `cdedit member \
         list`. If such a key is still to be issued, give --unchecked"
    )]
    NoReader(String),
    #[error(
        "the retention would end at {}, which has passed, so an eraser would erase at once. Check the date. If that is \
         meant, give --due-now",
        crate::text::describe_moment(*.0)
    )]
    DueAtOnce(Moment),
    #[error(
        "record {0} was erased, perhaps to forget a person, and this would give it content again. `cdedit history {0}` \
         shows who erased it. If that is meant, give --refill"
    )]
    WouldRefill(RecordId),
    #[error(
        "the correction would be encrypted for epoch {epoch}, for which this home has no key, and its readers may have \
         none either. Have the CA run `cdedit ca issue-key {account}`, and the same for the readers, with --read-only \
         for a key of that kind. If they have theirs, give --unchecked"
    )]
    KeysOutdated { account: AccountId, epoch: u32 },
    #[error(
        "the readers repeat a name more often than the newest epoch allows, so former members' keys of epoch {0} would \
         open this content. Have the CA run `cdedit ca new-epoch` with a higher --max-repeats, or give --unchecked"
    )]
    OnlyOlderEpoch(u32),

    // Recovering finality
    #[error(
        "this node does not say that finality has stalled, so there is nothing to recover. Use `cdedit validator remove`"
    )]
    NotStalled,
    #[error("{0} is no validator that has fallen silent. `cdedit status` names those")]
    NotSilent(AccountId),
    #[error(
        "of the {remaining} validators that would remain, {voting} vote, and it takes more than two thirds. Name more of \
         the silent ones, or start them"
    )]
    TooFewVoters { remaining: usize, voting: usize },
    #[error(
        "no block is being made, so no call can take effect. A validator with no peer makes none, unless it is started \
         with --force-authoring"
    )]
    NoBlocks,

    // Calls
    #[error(transparent)]
    Refused(Refusal),
    #[error("account {0} cannot pay the fee. Have it funded with `cdedit account transfer`")]
    CannotPayFees(AccountId),
    #[error(
        "the chain lets no such call into a block: it has a remark, a raw address, session keys without this \
         account's proof, or a runtime that is not authorized. Check its arguments"
    )]
    Inadmissible,
    #[error("the call is too large for a block. Split it")]
    TooHeavy,
    #[error("the node does not accept the call ({0}). Check that it has caught up, and try again")]
    NotAccepted(String),
    #[error("there is no {kind} {id}. Check the number against the list of {kind}s")]
    NotFound { kind: &'static str, id: u64 },
    #[error("{found} {what} are over the limit of {limit}. Use fewer at a time")]
    OverLimit { what: &'static str, found: u64, limit: u32 },
    #[error("there is nothing to do. Name at least one change")]
    NothingToDo,

    // Edits
    #[error(
        "{target} was {how} by {by} (version {version}) after this command was given, and is left as it is. Look at \
         its history, and give the command again if it still applies"
    )]
    Changed { target: Target, version: Version, how: &'static str, by: AccountId },
    #[error(
        "record {record} is locked by token {token} of {holder}. Run this again once that has ended. Its holder or the \
         CA can end it with `cdedit token revoke {token}`"
    )]
    Locked { record: RecordId, token: TokenId, holder: AccountId },
    #[error("the token service has not answered in {0:?}. Check that `cdedit pts serve` runs, and run this again")]
    NoAnswer(Duration),
    #[error("all is erased but {}: {first}", list_records(records))]
    NotErased { records: Vec<RecordId>, first: Box<Error> },
    #[error("the records changed while the command waited for its token. Give it again")]
    Overtaken,
    #[error(
        "record {record} takes no new content, since its owner has asked for its erasure (ErasureRequested). \
         `cdedit fulfil {request}` erases it"
    )]
    ErasureRequested { record: RecordId, request: RequestId },
    #[error(
        "record {record} was erased at its owner's request {request} (ErasedOnRequest). Only a correction that the \
         owner asks for with `cdedit request` can fill it again"
    )]
    ErasedOnRequest { record: RecordId, request: RequestId },
    #[error(
        "block {block} takes no other edit while an owner waits for the erasure of a record in it (RemovalRequested). \
         Run `cdedit fulfil {request}` first"
    )]
    RemovalRequested { block: BlockIndex, request: RequestId },
    #[error(
        "record {0} is immutable, and can be removed only once it is sealed. Check that `cdedit sealer serve` runs"
    )]
    Unsealed(RecordId),

    // Retention, holds and forgetting
    #[error(
        "record {0} is on legal hold (RecordOnHold). It stays as it is until the CA runs `cdedit ca release {0}`"
    )]
    OnHold(RecordId),
    #[error(
        "record {0} takes no new content, since its retention time has come (RecordDue). Its owner can move that with \
         `cdedit retain {0}`"
    )]
    Due(RecordId),
    #[error(
        "record {0} was erased when it was due, and takes no content again (ErasedOnRequest). Submit a new record"
    )]
    ErasedWhenDue(RecordId),
    #[error(
        "block {block} takes no other edit while record {record} in it is due (RemovalRequested). Run `cdedit block edit \
         {block} --remove {record}` first"
    )]
    RemovalDue { block: BlockIndex, record: RecordId },
    #[error("record {record} is {owner}'s, and only its owner sets its retention (NotRecordOwner). Leave it out")]
    NotRecordOwner { record: RecordId, owner: AccountId },
    #[error(
        "record {record} is immutable and in the immutable block {block} (BlockImmutable), so nothing can erase it. Leave it out"
    )]
    BeyondReach { record: RecordId, block: BlockIndex },
    #[error(
        "record {record} is under several holds ({}), so this would end one that may still be needed. Name yours with \
         `cdedit ca release --hold N`",
        list_ids(holds)
    )]
    HoldAmbiguous { record: RecordId, holds: Vec<HoldId> },
    #[error("there is no hold {0}, or it has ended. `cdedit show ID` lists a record's holds")]
    NoSuchHold(HoldId),
    #[error(transparent)]
    Inheritance(#[from] Ambiguity),
    #[error(transparent)]
    Date(#[from] crate::dates::DateError),
    #[error(
        "only the correction that is proposed for record {record} matches. Its owner can run `cdedit request withdraw \
         {request}`, or the CA `cdedit ca reject {request}`. If the record is about this person too, erase it"
    )]
    OnlyProposed { record: RecordId, request: RequestId },
    #[error("it has arrived or changed during this run. Run the same command again")]
    Arrived,
    #[error("no content has this field, and some have the text in another. Check its name, or search without one")]
    UnknownField,
    #[error("record {0} is both to be added and to be left out. Name it once")]
    AlsoAndExcept(RecordId),
    #[error(
        "record {0} is to be added, and is neither possible nor unsearched. Check its number. If it is the person's all the \
         same, use `cdedit erase`"
    )]
    NotNamed(RecordId),
    #[error(
        "the deposits for erasing {records} record(s) come to {needed}, and the account has {free} free \
         (InsufficientFunds). Have it sent {lacking}, or wait until earlier deposits come back"
    )]
    ShortOfDeposits { records: usize, needed: String, free: String, lacking: String },
    #[error("another process is forgetting the same. Let it end")]
    ForgetRunning,
    #[error("cannot serve metrics at {address} ({cause}). Choose another port")]
    Metrics { address: std::net::SocketAddr, cause: String },

    // Content
    #[error("{name} is over the content limit of {limit} bytes. Split it into several records")]
    ContentTooLarge { name: String, limit: u32 },
    #[error("whom the content is about cannot be searched for: {0}")]
    About(cdedit_search::QueryError),
    #[error(transparent)]
    Labels(#[from] cdedit_search::labels::NewerVersion),
    #[error("record {0} is erased, so it has no content. `cdedit history {0}` shows who erased it")]
    Erased(RecordId),
    #[error("record {0} was removed from its block for good. `cdedit history {0}` shows who removed it")]
    Removed(RecordId),
    #[error(
        "the content of {0} is missing on this node, though the chain has it as live. Wait for it to replicate, or ask another node"
    )]
    Missing(String),
    #[error("the node is still syncing, and serves no content until it has caught up. Wait, or ask another node")]
    Syncing,
    #[error("the node sent bytes that are not content {0}. Ask another node, and tell this one's operator")]
    WrongContent(ContentId),
    #[error("the call is final, but the node has not taken the content. Check it with `cdedit status`")]
    NotStored,
    #[error(
        "the call is final, but the content is on {found} of the {wanted} nodes that it takes. Start another listed node, and check its peers with `cdedit status`. Where one copy will do, give --replicas 1"
    )]
    TooFewReplicas { found: u32, wanted: u32 },
    #[error("the edit is final, but the node has not yet deleted the old content. Check it with `cdedit status`")]
    NotYetErased,
    #[error("there is no export format {0}. Give 1 or 2")]
    UnknownExportFormat(u32),
    #[error("edits erase content faster than the export can read it. Use a nearer node, or a quieter time")]
    ExportOvertaken,

    // Private records, and the gate
    #[error("the node gives this content only to those who may read it. Name such an account with --as")]
    PassNeeded,
    #[error("the node refused this account's pass ({0})")]
    PassRefused(String),
    #[error("the node serves members only, and account {0} is none. The CA can add it with `cdedit ca register`")]
    MembersOnly(AccountId),
    #[error(
        "content {content} is private, and the node does not give it to account {account}. Use a reader's account"
    )]
    Withheld { content: ContentId, account: AccountId },
    #[error(
        "record {record} is private, and account {account} may not read it. That takes a member who is its owner, or \
         whose key on record satisfies its readers ({readers}). The CA can grant one with `cdedit ca issue-key --read-only`"
    )]
    NotAReader { record: RecordId, readers: String, account: AccountId },
    #[error(
        "this home has no key of {account} that {}. Have the CA run `cdedit ca issue-key`, if need be with --read-only, \
         then add the file with `cdedit key import`",
        if *is_owner { "reads its own records".into() } else { format!("satisfies the readers ({readers})") }
    )]
    NoReadingKey { account: AccountId, readers: String, is_owner: bool },
    #[error("record {0} is private. Read it with a `Reader`, which has the keys")]
    Private(RecordId),
    #[error(
        "what a block edit inserts must have the readers of each private record that it removes, and those of record \
         {0} are others (ReadersDiffer). Split the edit"
    )]
    ReadersDiffer(RecordId),
    #[error(
        "node {0} is not on the list of nodes, so it takes no content. Use one that `cdedit node list` shows, or have \
         the CA run `cdedit ca node add`"
    )]
    NodeUnlisted(NodeId),
    #[error(
        "private content reaches only listed nodes, and the list is empty, so this node's peers would keep no copy. Have \
         the CA run `cdedit ca node add` for each node"
    )]
    NoNodeList,
    #[error("this node is of a release that would give private content to anyone. Upgrade it, or use another")]
    NoGate,
    #[error(transparent)]
    Envelope(#[from] envelope::Error),

    // Receipts
    #[error(transparent)]
    Receipt(#[from] cdedit_primitives::receipt::Fault),
    #[error("nodes sign a receipt only for a member. Name a member's account with --as")]
    ReceiptNeedsMember,
    #[error("this node is of a release that has no receipts. Upgrade it, or use another")]
    NoReceipts,

    #[error("{} is a receipt of another chain. Check the file and --url", .0.display())]
    ForeignReceipt(PathBuf),

    // The outbox and imports
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error(
        "{cause}.\nThe content is safe in the outbox as {entry}. `cdedit outbox finish`, or the same command again, stores it once"
    )]
    Interrupted { entry: String, cause: Box<Error> },
    #[error("the outbox has no entry `{0}`. `cdedit outbox list` shows what it has")]
    NoSuchEntry(String),
    #[error("outbox entry {0} is not finished yet. Let the command that has it end, or run `cdedit outbox finish`")]
    EntryBusy(String),
    #[error("{}: {cause}", path.display())]
    Rows { path: PathBuf, cause: ReadError },
    #[error("{}: line {line}: column {column:?}: {cause}", path.display())]
    BadCell { path: PathBuf, line: u64, column: String, cause: String },
    #[error("{} has no rows. Check that it has a header and something below it", .0.display())]
    NoRows(PathBuf),
    #[error("a column of dates needs a period that counts from them. Give --retain too")]
    NoPeriod,
    #[error("another process is importing these rows. Let it end")]
    ImportRunning,

    // Members and tokens
    #[error("account {0} is not a member. The CA can add it with `cdedit ca register`")]
    NotMember(AccountId),
    #[error("account {0} is not a modifier, or is out. The CA can admit it with `cdedit ca register --modifier`")]
    NotModifier(AccountId),
    #[error("account {0} is not a sealer. The CA can make it one with `cdedit ca register --sealer`")]
    NotSealer(AccountId),
    #[error("account {0} is not the token service's. The CA can make it so with `cdedit ca set-service`")]
    NotService(AccountId),
    #[error(
        "this needs a token of kind {needed}, and the account's level {level} is too low. Ask for less, or ask the CA"
    )]
    LevelTooLow { level: Level, needed: Level },
    #[error("the chain has no public parameters yet. The CA must run `cdedit ca init`")]
    NoEpoch,
    #[error("the chain has no token service. The CA must name one with `cdedit ca set-service`")]
    NoService,
    #[error("{0} is immutable. {advice}", advice = immutable_advice(.0))]
    Immutable(Target),
    #[error("record {record} is not in block {block}. `cdedit block show {block}` lists its records")]
    NotInBlock { record: RecordId, block: BlockIndex },
    #[error("request {0} is not open. `cdedit request list` shows those that are")]
    RequestNotOpen(RequestId),
    #[error("the token service refused token {token} ({reason}): {}", cdedit_primitives::workflows::tokens::advice(*reason))]
    Rejected { token: TokenId, reason: Rejection },
    #[error("token {token} is {}, so it allows no edit. Request another", status.word())]
    TokenEnded { token: TokenId, status: TokenStatus },
    #[error(
        "your own token {0} locks the target. Use it with `--token {0}`, or end it with `cdedit token revoke {0}`"
    )]
    OwnLock(TokenId),

    // Keys and policies
    #[error(
        "this home has no attribute key for {0}. Have the CA run `cdedit ca issue-key`, then add the file with `cdedit key import`"
    )]
    NoKey(AccountId),
    #[error(
        "the key of {0} is read-only, and edits nothing. Have the CA run `cdedit ca issue-key` without --read-only"
    )]
    ReadOnlyKey(AccountId),
    #[error(
        "{target} is of epoch {epoch}, which the attribute key does not cover. Have the CA run `cdedit ca issue-key` again"
    )]
    NoKeyForEpoch { target: Target, epoch: u32 },
    #[error(
        "the attribute key ({has}) does not satisfy the policy of {target} ({needs}). Ask the CA for a key that does"
    )]
    NotSatisfied { target: Target, has: String, needs: String },
    #[error("the key was issued {0}. Check the file, --url and --as")]
    ForeignKey(&'static str),
    #[error(
        "this home lacks the CA's secret for epoch {0}. Use the home in which that epoch was started, or restore its `ca` folder"
    )]
    NoMasterSecret(u32),
    #[error(
        "this home lacks the secret of the token service's key. Run `cdedit pts init`, and have the CA run `cdedit ca set-service`"
    )]
    NoServiceSecret,
    #[error(transparent)]
    Policy(#[from] PolicyError),
    #[error(transparent)]
    Crypto(#[from] pch::Error),

    // Accounts and files
    #[error(
        "`{0}` is neither an account in this home nor an address. `cdedit account list` shows the names; development names work on development chains only"
    )]
    UnknownAccount(String),
    #[error("this home has no secret for account `{0}`. Add it with `cdedit account import`")]
    NoAccountSecret(String),
    #[error("`{0}` cannot name an account. Use up to 40 letters, digits, `-` and `_`")]
    BadAccountName(String),
    #[error(
        "this is not an account's secret. Give a recovery phrase, a 0x seed of 64 digits, or either with a //path"
    )]
    BadAccountSecret,
    #[error(
        "`{text}` is not an amount. Write digits, with at most {decimals} after a point and no commas, as in 1000 or 0.5"
    )]
    BadAmount { text: String, decimals: u8 },
    #[error("{} needs a passphrase ({cause}). Type it at a terminal, or give --passphrase-file or CDEDIT_PASSPHRASE", path.display())]
    NoPassphrase { path: PathBuf, cause: String },
    #[error("the passphrase does not open {}. Try it again", .0.display())]
    WrongPassphrase(PathBuf),
    #[error("{} exists already, and is left as it is. Choose another name, or move it away", .0.display())]
    Exists(PathBuf),
    #[error("cannot {action} {}: {cause}. Check the path, its permissions and the free space", path.display())]
    File { action: &'static str, path: PathBuf, cause: io::Error },
    #[error("{}: {cause}", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("{} has format version {version}, which is newer than this release reads. Upgrade CDEdit", path.display())]
    NewerFormat { path: PathBuf, version: u64 },
}

impl Error {
    /// Whether the runtime refused a call with the error of this name, or would have.
    pub fn is_refusal(&self, name: &str) -> bool {
        self.refusal_name() == Some(name)
    }

    fn refusal_name(&self) -> Option<&str> {
        Some(match self {
            Self::Refused(refusal) => &refusal.name,
            Self::ErasureRequested { .. } => "ErasureRequested",
            Self::ErasedOnRequest { .. } | Self::ErasedWhenDue(_) => "ErasedOnRequest",
            Self::OnHold(_) => "RecordOnHold",
            Self::HoldAmbiguous { .. } => "HoldAmbiguous",
            Self::Due(_) => "RecordDue",
            Self::NotRecordOwner { .. } => "NotRecordOwner",
            Self::BeyondReach { .. } => "BlockImmutable",
            Self::RemovalRequested { .. } | Self::RemovalDue { .. } => "RemovalRequested",
            Self::ReadersDiffer(_) => "ReadersDiffer",
            Self::ShortOfDeposits { .. } => "InsufficientFunds",
            _ => return None,
        })
    }

    /// The word by which the [shared rules](cdedit_primitives::workflows) know this failure of an edit, if they do.
    pub(crate) fn reason(&self) -> Option<&str> {
        match self {
            Self::Rejected { reason, .. } => Some(reason.word()),
            Self::TokenEnded { status, .. } => Some(status.word()),
            Self::Locked { .. } => Some("locked"),
            Self::OwnLock(_) => Some("own-lock"),
            Self::LevelTooLow { .. } => Some("LevelTooLow"),
            other => other.refusal_name(),
        }
    }

    /// Whether the node has the content, and its gate keeps it from the caller.
    pub fn is_withheld(&self) -> bool {
        matches!(self, Self::PassNeeded | Self::MembersOnly(_) | Self::Withheld { .. } | Self::NotAReader { .. })
    }

    pub(crate) fn incompatible(what: impl Display, cause: impl Display) -> Self {
        Self::Incompatible { what: what.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn damaged(path: &Path, cause: impl Display) -> Self {
        Self::Damaged { path: path.into(), cause: cause.to_string() }
    }

    /// Whether no further work is possible over this connection for now.
    pub(crate) fn is_outage(&self) -> bool {
        matches!(self, Self::Disconnected { .. } | Self::Stalled { .. } | Self::Rpc { .. }) || self.is_pruned()
    }

    /// Whether the node has pruned the block that was asked about.
    pub(crate) fn is_block_gone(&self) -> bool {
        matches!(self, Self::BlockGone)
    }

    /// Whether the work has fallen behind the node's pruning, and can go on from a newer state.
    pub(crate) fn is_pruned(&self) -> bool {
        match self {
            Self::Interrupted { cause, .. } => cause.is_pruned(),
            other => matches!(other, Self::BlockGone | Self::OutcomeGone),
        }
    }
}

/// Refuses more than `limit` of something, by name.
pub(crate) fn within_limit(what: &'static str, found: usize, limit: u32) -> Result<()> {
    if found as u64 > limit.into() { Err(Error::OverLimit { what, found: found as u64, limit }) } else { Ok(()) }
}

pub(crate) fn list_records(records: &[RecordId]) -> String {
    format!("{} {}", if records.len() == 1 { "record" } else { "records" }, list_ids(records))
}

fn list_ids(ids: &[u64]) -> String {
    Vec::from_iter(ids.iter().map(u64::to_string)).join(",")
}

fn immutable_advice(target: &Target) -> &'static str {
    match target {
        Target::Record(_) => "Only `cdedit block edit` can remove it, or `cdedit fulfil` at its owner's request",
        Target::Block(_) => "It was sealed with no block policy. Edit its mutable records instead",
    }
}

/// Says what was being done to which file.
pub(crate) trait AtPath<T> {
    fn at(self, action: &'static str, path: &Path) -> Result<T>;
}

impl<T> AtPath<T> for io::Result<T> {
    fn at(self, action: &'static str, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::File { action, path: path.into(), cause })
    }
}
