/** The rules that this package shares with the Rust library. They are decided in Wasm, which must be loaded. */

import type * as T from './types.js';
import { wasm } from './wasm.js';

/** What it takes to leave nothing of a record. */
export type Way = { kind: 'gone' | 'held' | 'requested' | 'free' } | { kind: 'contested'; token: number };

/** A record that is to be erased. */
export interface Surveyed {
  record: number;
  version: number;
  owner: T.Address;
  hasContent: boolean;
  isMutable: boolean;
  block: number | null;
  way: Way;
}

/** What to erase next. */
export interface Round {
  /** The records of each token. */
  groups: Surveyed[][];
  /** The contested records that had no room. */
  postponed: number[];
}

/** A token's terms, or what a piece of work needs of them. */
interface Scope {
  targets: T.Targets;
  edits: number;
  request: number | null;
  erasureOnly: boolean;
}

export type Standing = [record: number, keeping: T.Keeping, erasure: T.Erasure | null];
export type Bar =
  { kind: 'due' | 'erased-when-due' } | { kind: 'requested' | 'erased-on-request'; request: number };
export type Filter = Omit<T.RecordFilter, 'since' | 'before'> & { since?: number; before?: number };

/** What a node has where two verified logs end. */
interface Counterpart {
  chain: T.Hex;
  history: T.Hex | null;
  isUpgraded: boolean;
  authority: T.Hex | null;
  nextFact: number | null;
}

interface Rules {
  poolAnswer(
    code: number,
    message: string,
  ): 'known' | 'nonce-taken' | 'full' | 'banned' | 'cannot-pay' | 'too-heavy' | 'invalid' | null;
  /** A number is the index of the ledger's error. */
  exclusion(message: string): 'bad-origin' | 'inadmissible' | number | null;
  isPruned(message: string): boolean;
  storeError(code: number): string | null;
  hasMorePieces(size: number, held: number, last: number): boolean;
  uploadBar(
    standing: string | null,
    ofEnvelopes: boolean,
    hasPeers: boolean,
  ): 'unlisted' | 'no-list' | 'no-gate' | null;

  admits(filter: Filter, owner: T.Address, status: string, time: number): boolean;
  admitsKeeping(filter: Filter, keeping: T.Keeping): boolean;
  difference(
    node: Counterpart,
    chain: T.Hex,
    history: T.HistoryHead,
    authority: T.HistoryHead | null,
  ): 'chain' | 'shorter-history' | 'history' | 'no-authority' | 'authority' | null;
  recordsPerRetention(roles: T.Roles | null, batchEdits: number): number;

  contentBar(records: Standing[]): [record: number, bar: Bar] | null;
  areAllRequested(erasures: number, records: Standing[]): boolean;
  /** `Err` has a removed record whose readers are others. */
  readersOfInsertions(
    given: string | null,
    removed: [record: number, readers: string][],
  ): { Ok: string | null } | { Err: number };

  allows(token: Scope, used: number, isLive: boolean, need: Scope): boolean;
  claimsErasureOnly(isErasure: boolean, isUpgraded: boolean): boolean;
  advice(reason: T.Rejection): string;

  way(facts: { hasContent: boolean; asksErasure: boolean | null; keeping: T.Keeping; isUpgraded: boolean }): Way;
  contest(records: Surveyed[], token: number, targets: T.Targets): Surveyed[];
  isInTheWay(waiting: number, isErasureOnly: boolean, asked: number | null): boolean;
  triage(record: Surveyed, seen: number): 'open' | 'gone' | 'held' | 'changed';
  plan(grouping: { perToken: number; perBlock: number | null; atOnce: number }, open: Surveyed[]): Round;
  stillStands(planned: Surveyed[], now: Surveyed[], isAlone: boolean, others: Way[]): boolean;
  tokenSize(level: T.Level | null, most: number, answers: [asked: number, isGranted: boolean][]): number;
  setback(reason: string): 'lost-race' | 'too-large' | 'of-group' | 'of-all';

  /** The records to erase, and the positions of those matches of which only the proposal is to go. */
  splitMatches(matches: [record: number, request: number | null][]): [records: number[], proposals: number[]];
  disposal(proposal: {
    closure: string | null;
    isHeld: boolean;
    hasContent: boolean;
    isOwn: boolean;
    isCa: boolean;
  }): 'gone' | 'held' | 'withdraw' | 'reject' | 'erase-record' | 'leave';
  recourse(leftover: {
    isOwn: boolean;
    hasChanged: boolean;
    isRequested: boolean;
  }): 'leave' | 'changed' | 'requested' | 'request';
  prospect(reason: string | null): 'held' | 'unlocked' | 'waits';
}

/** Refuses a value with a part that JSON cannot carry, even a part that the rule does not ask for. */
type Plain<Value> = Value extends bigint | Date | Uint8Array | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
  ? never
  : { [Key in keyof Value]: Plain<Value[Key]> };

export function decide<Name extends keyof Rules, Given extends Parameters<Rules[Name]>>(
  rule: Name,
  ...given: Given & Plain<Given>
): ReturnType<Rules[Name]> {
  return JSON.parse(wasm.decide(rule, JSON.stringify(given))) as ReturnType<Rules[Name]>;
}

type Size = 'page' | 'shortPage' | 'pieceBytes' | 'races' | 'idRaces';
type Wait =
  'seal' | 'replication' | 'proposal' | 'store' | 'stall' | 'stallLook' | 'forgetting' | 'receipt' | 'receiptRetry';
type Constants = Record<Size | `${Wait}Ms`, number> & { spent: string };

let known: Constants | undefined;

export function constants(): Constants {
  return (known ??= JSON.parse(wasm.constants()) as Constants);
}
