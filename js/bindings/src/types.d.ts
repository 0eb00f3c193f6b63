import type { ApiPromise } from '@polkadot/api';
import type { AddressOrPair, Signer } from '@polkadot/api/types';

/** Bytes as `0x` and hex digits. */
export type Hex = `0x${string}`;
/** An SS58 address. */
export type Address = string;
/** A record's content. A string stands for its UTF-8. */
export type Bytes = Uint8Array | string;
/** A `Date`, or Unix milliseconds. Text is refused, since `03/04/2027` is two dates. */
export type Time = Date | number;
/** A keyring pair, or an address with the signer of a wallet. */
export type Account = Extract<AddressOrPair, { sign: unknown }> | { address: Address; signer: Signer };

/** The kinds of token, and the credibility levels that may hold them, from lowest to highest. */
export type Level = '1T' | 'nT' | '1B' | 'nB';
export type ReportReason = 'unjustified' | 'false-content' | 'unlawful-content' | 'missing-content' | 'other';
export type Verdict = 'guilty' | 'expel' | 'cleared';
export type Closure = 'fulfilled' | 'withdrawn' | 'rejected' | 'expired' | 'superseded';
/** Later releases may add statuses. */
export type RequestStatus = 'waiting' | 'overdue' | 'on-hold' | Closure;
export type RecordStatus = 'live' | 'erased' | 'removed';
export type ContentStatus = 'present' | 'missing' | 'erased' | 'unknown' | 'syncing';
export type TokenStatus =
  'waiting' | 'live' | 'spent' | 'expired' | 'revoked' | 'rejected' | 'unanswered' | 'cancelled';
export type Rejection =
  'policy-not-satisfied' | 'too-many-edits' | 'rate-limited' | 'blocked' | 'target-removed' | 'request-closed';
export type VersionCheck =
  'sequence' | 'trapdoor' | 'opening' | 'signature' | 'level' | 'holder' | 'target' | 'expiry' | 'count' | 'outcome';
export type AuthorityCheck = 'service' | 'credentials';
export type StateCheck = 'state' | 'digest' | 'policy' | 'leaf' | 'root' | 'hash' | 'link';
/** What `forget` would do about a record. With the last four it is left. */
export type Plan = 'erase' | 'drop' | 'request' | 'request-held' | 'held' | 'changed' | 'proposed' | 'unfit';
export type Difference = 'chain' | 'history' | 'authority';

/** A check of an audit, and whether it holds. */
export interface Finding<Check> {
  check: Check;
  passed: boolean;
}

/** A log's length, and the hash of all of it. */
export interface HistoryHead {
  length: number;
  hash: Hex;
}

/** In Substrate blocks. */
export type Periods = Record<'answer' | 'token' | 'challenge' | 'request' | 'verdict', number>;

export interface Roles {
  owner: boolean;
  sealer: boolean;
  /** Null for a member who never was a modifier, or is out. */
  modifier: { level: Level; ceiling: Level } | null;
}

/** What a workflow is doing. Later releases may add steps. */
export type Step =
  | 'hashing'
  | 'unlocking'
  | 'requesting-token'
  | 'awaiting-token'
  | 'signing'
  | 'awaiting-room'
  | 'including'
  | 'finalizing'
  | 'erasing';

/** What kind of thing went wrong. Later releases may add codes. */
export type ErrorCode =
  | 'invalid-input'
  | 'not-cdedit'
  | 'needs-upgrade'
  | 'not-found'
  | 'not-editable'
  | 'bad-key'
  | 'passphrase'
  | 'not-satisfied'
  | 'safeguard'
  | 'no-token'
  | 'changed'
  | 'refused'
  | 'not-accepted'
  | 'interrupted'
  | 'unavailable'
  | 'withheld'
  | 'storage'
  | 'unverified';

/** A `CdeditError`. */
export interface Failure extends Error {
  readonly code: ErrorCode;
  readonly reason: string | undefined;
}

/** What every workflow takes. */
export interface Options extends Overrides {
  onProgress?: (step: Step) => void;
  /** Hears of a token that the work got and could not give back. It keeps its deposit, and any lock. */
  onTokenLeft?: (token: number) => void;
  /** Hears that finality has stalled, for as long as a call waits for it. */
  onStall?: (stall: Stall) => void;
  /** Gives up the wait for room in the pool, or for a token. A call that was sent is always seen through. */
  signal?: AbortSignal;
  /** How long finality may have stalled before no call is sent or waited for. The default is three minutes. */
  stallLimitMs?: number;
  /** How long a call that was sent waits for a lost connection. The default is three minutes. */
  outageLimitMs?: number;
}

export type SubmitOptions = Options & Terms;

export type Submission = NewRecord & Terms;

export interface EditOptions extends Options, Terms {
  /** The token to spend. By default an open one of the account that fits, or else a new one for just this edit. */
  token?: number;
}

export interface ForgetOptions extends Options {
  /** How long to wait for a record that another's token locks, or for the token service. The default is 20 seconds. */
  waitMs?: number;
  /** Says whether to erase these matches too, which have arrived since the search. By default they are `left`. */
  onArrived?: (matches: Match[]) => boolean | Promise<boolean>;
}

export interface FindOptions {
  /** Looks only at the values under this key or in this column, as in `name` or `contact.email`. */
  field?: string;
  /** Also matches within longer words, so that Anna finds Joanna. */
  part?: boolean;
  /** Hears how many of all the records are done. */
  onSearched?: (done: number, total: number) => void;
  /** Gets each match with all of its content, as for a person's copy. */
  onFound?: (match: Match, content: Uint8Array) => unknown;
  signal?: AbortSignal;
}

export interface ReceiptOptions {
  /** How long to keep asking the nodes that have not signed. The default is ten seconds. */
  waitMs?: number;
  signal?: AbortSignal;
}

export interface VerifyOptions {
  /** Lists the records whose live content is missing or withheld, where by default that is an error. */
  allowMissing?: boolean;
  onProgress?: (progress: { stage: 'history' | 'contents'; done: number; total: number }) => void;
  signal?: AbortSignal;
  /** An account's passes, for the content that it may read. An envelope is checked without a key. */
  passes?: Passes;
}

/** A call that is ready to sign: `api.tx.cdedit[method](...args)`. */
export interface Prepared {
  /** Set for a call of another pallet than `cdedit`. */
  pallet?: string;
  method: string;
  args: unknown[];
  /** What to upload with `store.put` once the call is in a block. */
  contents: Content[];
  /** The ids of the contents that the call erases. */
  erases: Hex[];
}

/** A call that is final. */
export interface Inclusion {
  /** The Substrate block that has it. */
  block: Hex;
  /** The ledger's events of that call, with their fields as JSON. */
  events: { name: string; fields: Record<string, unknown> }[];
}

/** A content with all that checks it, or why the node has none. */
export type ContentAnswer = ({ status: 'present' } & Content) | { status: Exclude<ContentStatus, 'present'> };
/** A content as its readers see it, or why the node has none. */
export type Opened = ({ status: 'present' } & Labelled) | { status: Exclude<ContentStatus, 'present'> };
export type ReceiptFile = Uint8Array | string | Blob;

/** How far a receipt goes. Nodes are named by their peer ids. */
export interface ReceiptStatus {
  /** Whether a node has signed, and none is unconfirmed. That is the receipt's own word, and no proof. */
  complete: boolean;
  records: number[];
  confirmed: string[];
  /** The nodes that could have had the content, and have since signed a wipe. */
  wiped: string[];
  /** Those that could have had it, and will never sign, since the CA has declared their key lost. */
  lost: string[];
  /** All others that are on the list, or could have had an erased content. */
  unconfirmed: string[];
  /** The records of which some content is still live. */
  live: number[];
  /** Those that can be given content again. */
  refillable: number[];
  /** Those with an erased content from before the list's first entry, when any node could get it. */
  olderThanList: number[];
}

/** What a receipt says, in sentences. */
export interface Wording {
  headline: string;
  /** Whether it is `ok`, and nothing is lost, live, or older than the list of nodes. */
  settled: boolean;
  summary: string;
  erasures: {
    record: number;
    what: string;
    when: string;
    request: string;
    requester: Address | null;
    editor: Address | null;
  }[];
  remains: string[];
  nodes: { name: string; peerId: string; confirms: boolean; says: string }[];
  trust: string;
  limits: string[];
}
