/** The ledger's values as plain data. Ids and heights are numbers, amounts are bigints, times are Unix milliseconds. */

/** Bytes as `0x` and hex digits. */
export type Hex = `0x${string}`;
/** An SS58 address. */
export type Address = string;

/** The kinds of token, and the credibility levels that may hold them, from lowest to highest. */
export const LEVELS = ['1T', 'nT', '1B', 'nB'] as const;
export type Level = (typeof LEVELS)[number];

export const REPORT_REASONS = [
  'unjustified',
  'false-content',
  'unlawful-content',
  'missing-content',
  'other',
] as const;
export type ReportReason = (typeof REPORT_REASONS)[number];

export const VERDICTS = ['guilty', 'expel', 'cleared'] as const;
export type Verdict = (typeof VERDICTS)[number];

export type Closure = 'fulfilled' | 'withdrawn' | 'rejected' | 'expired' | 'superseded';
export type TokenStatus =
  'waiting' | 'live' | 'spent' | 'expired' | 'revoked' | 'rejected' | 'unanswered' | 'cancelled';
export type Rejection =
  'policy-not-satisfied' | 'too-many-edits' | 'rate-limited' | 'blocked' | 'target-removed' | 'request-closed';

/** Something that can be edited. */
export type Target = { record: number } | { block: number };
/** What a token may edit. */
export type Targets = { records: number[] } | { blocks: { first: number; count: number } };

/** Who may edit: a policy such as `dpo and (eu or uk)`, and optionally an identity path such as `acme/eu`. */
export interface Access {
  policy: string;
  identity?: string | null;
}

/** What the CA vouches for in a modifier's key. */
export interface Credentials {
  attributes: string[];
  identity?: string | null;
}

/** Content with all that is needed to store it, and to check it against its id. */
export interface Content {
  id: Hex;
  commitment: Hex;
  author: Address;
  salt: Uint8Array;
  /** Of a private record, the envelope. */
  bytes: Uint8Array;
  /** Set on an envelope that is yet to be uploaded, which only a node with a gate may get. */
  isEnvelope?: true;
}

export interface HistoryHead {
  length: number;
  hash: Hex;
}

export interface Overview {
  height: number;
  /** Whether the chain accepts the publicly known development secrets. */
  development: boolean;
  ca: Address | null;
  service: Address | null;
  blockPolicy: string | null;
  epochs: number;
  records: number;
  unsealed: number;
  blocks: number;
  tokens: number;
  requests: number;
  reports: number;
  history: HistoryHead;
  limits: Record<
    'contentBytes' | 'tokenEdits' | 'blockRecords' | 'batchEdits' | 'blockChanges' | 'openTokens',
    number
  >;
  /** In Substrate blocks. */
  periods: Record<'answer' | 'token' | 'challenge' | 'request' | 'verdict', number>;
  prices: Record<'record' | 'byte' | 'recordEdit' | 'blockEdit' | 'request' | 'report', bigint>;
}

export interface LedgerRecord {
  id: number;
  owner: Address;
  /** What its block commits to. It never changes. */
  digest: Hex;
  /** The epoch of its chameleon hash, or null if it is immutable. */
  epoch: number | null;
  version: number;
  status: 'live' | 'erased' | 'removed';
  /** The id of its content, while it is live. */
  content: Hex | null;
  /** Null until it is sealed. */
  block: number | null;
  time: number;
  deposit: bigint;
}

export interface LedgerBlock {
  index: number;
  /** It never changes. */
  hash: Hex;
  parent: Hex;
  txRoot: Hex;
  /** The epoch of its chameleon hash, or null if it is immutable. */
  epoch: number | null;
  version: number;
  time: number;
  sealedAt: number;
}

export interface Roles {
  owner: boolean;
  sealer: boolean;
  /** Null for a member who never was a modifier, or is out. */
  modifier: { level: Level; ceiling: Level } | null;
}

export interface Member extends Roles {
  account: Address;
  credentials: Credentials | null;
  openTokens: number[];
  held: Record<'storage' | 'tokens' | 'requests' | 'reports', bigint>;
}

/** What a member reads by, beside the credentials of their full key. */
export interface Reading {
  /** The attributes of their read-only key, if they have one. */
  readOnly: string[] | null;
  /** Whether their full key has stopped reading, since they were unregistered or expelled. */
  fullKeyBarred: boolean;
}

/** One stay of a node on the list of those that get content. */
export interface Listing {
  peerId: string;
  name: string;
  joined: Dated;
  left: Dated | null;
  /** When its wipe was put on record. It can then never rejoin. */
  wiped: Dated | null;
  /** When the loss of its key was put on record. It can then never rejoin either. */
  lost: Dated | null;
}

export interface Token {
  id: number;
  holder: Address;
  kind: Level;
  targets: Targets;
  edits: number;
  used: number;
  /** The owner's request whose edit is the only one that it allows. */
  request: number | null;
  status: TokenStatus;
  rejection: Rejection | null;
  requestedAt: number;
  /** The history entry of its issue. */
  issue: number | null;
  /** The height that ends its present stage: the wait for an answer, its life, or its challenge period. */
  deadline: number | null;
  deposit: bigint;
  /** How much of the deposit is still held. */
  held: bigint;
  openReports: number;
}

export interface OwnerRequest {
  id: number;
  owner: Address;
  record: number;
  /** The version to replace. */
  version: number;
  /** The proposed content's commitment and id, or null for an erasure. */
  proposal: { commitment: Hex; content: Hex } | null;
  deposit: bigint;
  /** The height at which a correction expires, and an erasure becomes overdue. */
  expiresAt: number;
}

/** Later releases may add statuses. */
export type RequestStatus = 'waiting' | 'overdue' | 'on-hold' | Closure;

/** When something happened. */
export interface Dated {
  height: number;
  time: number;
}

/** An owner's request, waiting or ended. */
export interface RequestState {
  id: number;
  owner: Address;
  record: number;
  /** Whether it is for erasure, and not for a correction. */
  erasure: boolean;
  status: RequestStatus;
  /** All its terms, for as long as it can be fulfilled. */
  open: OwnerRequest | null;
  /** Null until the chain is upgraded, and has indexed its history. */
  made: Dated | null;
  ended: Dated | null;
}

/** Why a record takes no new content from a modifier: its erasure is requested, or was made on request. */
export interface Erasure {
  status: 'requested' | 'fulfilled';
  request: number;
}

/** What keeps a record, or has it erased. */
export interface Keeping {
  /** The time that its owner has set. */
  retainUntil: number | null;
  /** Whether that time has come, so that it takes no new content. */
  lapsed: boolean;
  /** Whether it has lapsed, and still has a content or a waiting request. */
  due: boolean;
  /** Whether it has had no content since it was erased for being due. */
  erasedWhenDue: boolean;
  /** Since when it has been on legal hold without a break, if it is. */
  heldSince: Dated | null;
}

/** A record that is due, with its retention time. */
export interface DueRecord {
  record: number;
  since: number;
}

export interface HeldRecord {
  record: number;
  since: Dated;
}

/** A legal hold that has not ended. */
export interface Hold {
  hold: number;
  since: Dated;
  /** Null for root, and for a hold from before holds had numbers. */
  placedBy: Address | null;
  /** How many records it has. */
  records: number;
}

/** A `Date`, or Unix milliseconds. Text is refused, since `03/04/2027` is two dates. */
export type Time = Date | number;

/** What a record must be to be listed. */
export interface RecordFilter {
  owner?: Address;
  status?: LedgerRecord['status'];
  /** Due, whether on hold or not. */
  due?: boolean;
  onHold?: boolean;
  /** Submitted at this time or later. */
  since?: Time;
  before?: Time;
}

export interface Report {
  id: number;
  reporter: Address;
  editor: Address;
  record: number;
  version: number;
  token: number;
  reason: ReportReason;
  bond: bigint;
  expiresAt: number;
  status: 'open' | 'timed-out' | Verdict;
}

/** What authorized an edit, and the version that it made. */
export interface Warrant {
  editor: Address;
  token: number;
  version: number;
}

export type Action =
  | { kind: 'epoch-started'; epoch: number }
  | { kind: 'record-submitted'; record: number; owner: Address; content: Hex; mutable: boolean }
  | ({ kind: 'record-edited'; record: number; content: Hex | null } & Warrant)
  | { kind: 'block-sealed'; block: number; sealer: Address; records: number; mutable: boolean }
  | ({ kind: 'block-edited'; block: number; removed: number[]; inserted: number[] } & Warrant)
  | { kind: 'token-issued'; token: number; holder: Address; level: Level }
  | { kind: 'token-revoked'; token: number }
  | { kind: 'request-made'; request: number; record: number; content: Hex | null }
  | { kind: 'request-closed'; request: number; closure: Closure }
  | { kind: 'report-resolved'; report: number; token: number; verdict: Verdict; level: Level | null };

/** One step in the permanent history. */
export type Entry = { index: number; height: number; time: number } & Action;

/** What the authority log records. Later releases may add kinds, which this one gives as `unknown`. */
export type Fact =
  | { kind: 'runtime'; specVersion: number; code: Hex | null }
  | { kind: 'ca'; account: Address }
  | { kind: 'roles'; account: Address; roles: Roles }
  | { kind: 'credentials'; account: Address; credentials: Credentials }
  | { kind: 'service'; account: Address; key: Hex }
  | { kind: 'block-policy'; policy: string | null }
  | { kind: 'periods'; periods: Overview['periods'] }
  | { kind: 'request-made'; request: number; record: number }
  | { kind: 'request-closed'; request: number; record: number; closure: Closure }
  | { kind: 'erasure-token'; token: number }
  | { kind: 'readers'; record: number; readers: string }
  | { kind: 'reading'; account: Address; reading: Reading }
  | { kind: 'node-joined'; peerId: string; name: string }
  | { kind: 'node-left' | 'node-wiped' | 'node-lost'; peerId: string }
  | { kind: 'retention'; record: number; until: number | null }
  | { kind: 'hold' | 'release'; record: number; hold: number | null }
  | { kind: 'unknown' };

/** One step in the authority log. `history` is the history's length at that moment. */
export type AuthorityEntry = { index: number; history: number } & Dated & Fact;
