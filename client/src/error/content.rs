//! The node does not have, give, take or erase a content.

use crate::AccountId;
use cdedit_primitives::ledger::*;

/// The node does not have, give, take or erase a content.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum ContentError {
    #[error("record {0} is erased, so it has no content. Its history shows who erased it")]
    Erased(RecordId),
    #[error("record {0} was removed from its block for good. Its history shows who removed it")]
    Removed(RecordId),
    #[error(
        "the content of {0} is missing on this node, though the chain has it as live. Wait for it to replicate, or ask another node"
    )]
    Missing(String),
    #[error("the node is still syncing, and serves no content until it has caught up. Wait, or ask another node")]
    Syncing,
    #[error("the node sent bytes that are not content {0}. Ask another node, and tell this one's operator")]
    WrongContent(ContentId),
    #[error("the node has not taken the content. Check that its call succeeded, and that the node has caught up")]
    NotStored,
    #[error(
        "the call is final, but the content is on {found} of the {wanted} nodes that it takes. Start another listed node, \
         and check its peers"
    )]
    TooFewReplicas { found: u32, wanted: u32 },
    #[error("the edit is final, but the node has not yet deleted the old content. Check its store")]
    NotYetErased,
    #[error("edits erase content faster than the export can read it. Use a nearer node, or a quieter time")]
    ExportOvertaken,
    #[error("node {0} is not on the list of nodes, so it takes no content. Use one that is, or have the CA add it")]
    NodeUnlisted(NodeId),
    #[error(
        "private content reaches only listed nodes, and the list is empty, so this node's peers would keep no copy. Have \
         the CA add each node"
    )]
    NoNodeList,
    #[error("the node gives this content only to those who may read it. Read it as such an account")]
    PassNeeded,
    #[error("the pass was not signed ({0}). The node answers this only for one")]
    PassNotSigned(String),
    #[error("the node refused this account's pass ({0})")]
    PassRefused(String),
    #[error("the node serves members only, and account {0} is none. The CA can register it")]
    MembersOnly(AccountId),
    #[error("nodes sign a receipt only for a member. Ask as a member's account")]
    ReceiptNeedsMember,
    #[error(
        "content {content} is private, and the node does not give it to account {account}. Use a reader's account"
    )]
    Withheld { content: ContentId, account: AccountId },
    #[error(
        "record {record} is private, and account {account} may not read it. That takes a member who is its owner, or \
         whose key on record satisfies its readers ({readers}). Ask the CA for one"
    )]
    NotAReader { record: RecordId, readers: String, account: AccountId },
}
