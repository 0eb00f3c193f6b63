//! The error codes of the node's own methods.

/// No block on the best chain has registered the content's id.
pub const UNKNOWN: i32 = 7001;
/// The content has been erased.
pub const ERASED: i32 = 7002;
/// The node has not caught up.
pub const SYNCING: i32 = 7003;
/// A content, or a list of ids, is over its limit.
pub const TOO_LARGE: i32 = 7004;
/// The node could not read its state or its disk.
pub const FAILED: i32 = 7005;
/// The node answers this only for a pass.
pub const PASS_NEEDED: i32 = 7006;
/// The pass is malformed, expired, wrongly signed, or for another purpose, chain or node.
pub const BAD_PASS: i32 = 7007;
/// The pass's account may not read the content.
pub const NOT_A_READER: i32 = 7008;
/// The pass's account is no member.
pub const NOT_A_MEMBER: i32 = 7009;
/// The node is not on the list of nodes.
pub const UNLISTED: i32 = 7010;
/// The content is of a private record, and is no envelope.
pub const NO_ENVELOPE: i32 = 7011;
