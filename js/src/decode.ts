/** From the values that polkadot.js decodes to the plain types. The `Json` types are what its `toJSON` gives. */

import type { ApiPromise } from '@polkadot/api';
import { contentId } from './content.js';
import { CdeditError } from './errors.js';
import type * as T from './types.js';
import { LEVELS } from './types.js';
import { wasm } from './wasm.js';

/** A value that polkadot.js has decoded. */
export interface Scale {
  toU8a(): Uint8Array;
  toJSON(): unknown;
}
export type Maybe = Scale & { unwrapOr(fallback: null): Scale | null };
export type List<Item = Scale> = Scale & readonly Item[];
/** An id and its item. */
export type Numbered = Scale & readonly [Scale, Scale];

type Amount = number | T.Hex;
/** The named fields as they are in the plain type, and the others as JSON has them. */
type Json<Plain, Same extends keyof Plain, Rest> = Pick<Plain, Same> & Rest;
type Chameleon = { epoch: number } | null;
type Header = { index: number; parent: T.Hex; txRoot: T.Hex; time: number };

const LEVEL_VARIANTS = ['OneRecord', 'ManyRecords', 'OneBlock', 'ManyBlocks'];

export function field(struct: Scale, name: string): Scale {
  return (struct as unknown as { getT(name: string): Scale }).getT(name);
}

/** `FalseContent` and `falseContent` become `false-content`. */
function word(variant: string): string {
  return variant.replace(/(?<=.)[A-Z]/g, '-$&').toLowerCase();
}

/** The variant's name and payload, of an enum in which some variant has one. */
function variant(json: object): [string, unknown] {
  const [name, payload] = Object.entries(json)[0] as [string, unknown];
  return [word(name), payload];
}

function level(name: string): T.Level {
  return LEVELS[LEVEL_VARIANTS.indexOf(name)] as T.Level;
}

/** The inverse of `word`. Checked, since polkadot.js takes a missing variant for the first. */
export function toVariant(text: string, words: readonly string[]): string {
  if (!words.includes(text)) throw new CdeditError('invalid-input', `"${text}" is none of ${words.join(', ')}.`);
  if (words === LEVELS) return LEVEL_VARIANTS[words.indexOf(text)] as string;
  return text.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase());
}

function amounts<Key extends string>(json: Record<Key, Amount>): Record<Key, bigint> {
  const entries = Object.entries<Amount>(json).map(([name, amount]) => [name, BigInt(amount)]);
  return Object.fromEntries(entries) as Record<Key, bigint>;
}

export function overview(value: Scale): T.Overview {
  type Rest = { service: { account: T.Address } | null; prices: Record<keyof T.Overview['prices'], Amount> };
  const json = value.toJSON() as Omit<T.Overview, keyof Rest> & Rest;
  const blockPolicy = policy(field(value, 'blockPolicy'));
  return { ...json, service: json.service?.account ?? null, prices: amounts(json.prices), blockPolicy };
}

export function access(capsule: Maybe): T.Access | null {
  const value = capsule.unwrapOr(null);
  return value && (JSON.parse(wasm.decodeAccess(field(value, 'access').toU8a())) as T.Access);
}

export function policy(value: Scale): string | null {
  const some = (value as Maybe).unwrapOr(null);
  return some && wasm.decodePolicy(some.toU8a());
}

export function reading(value: Scale): T.Reading {
  return JSON.parse(wasm.decodeReading(value.toU8a())) as T.Reading;
}

export function listing(value: Scale, losses: Uint8Array): T.Listing {
  return JSON.parse(wasm.decodeListing(value.toU8a(), losses)) as T.Listing;
}

export function member(value: Scale): T.Member {
  type Roles = Json<T.Roles, 'owner' | 'sealer', { modifier: { level: string; ceiling: string } | null }>;
  type Rest = { roles: Roles; held: Record<keyof T.Member['held'], Amount> };
  const { account, openTokens, roles, held } = value.toJSON() as Json<T.Member, 'account' | 'openTokens', Rest>;
  const credentials = (field(value, 'credentials') as Maybe).unwrapOr(null);
  return {
    account,
    ...roles,
    modifier: roles.modifier && { level: level(roles.modifier.level), ceiling: level(roles.modifier.ceiling) },
    credentials: credentials && (JSON.parse(wasm.decodeCredentials(credentials.toU8a())) as T.Credentials),
    openTokens,
    held: amounts(held),
  };
}

export function record(value: Numbered): T.LedgerRecord {
  type Same = 'owner' | 'digest' | 'version' | 'block' | 'time';
  type Rest = { hash: Chameleon; state: object; deposit: Amount };
  const [id, { hash, state, deposit, ...same }] = value.toJSON() as [number, Json<T.LedgerRecord, Same, Rest>];
  const [status, content] = variant(state) as [T.LedgerRecord['status'], T.Hex | null];
  return { id, ...same, epoch: hash?.epoch ?? null, status, content, deposit: BigInt(deposit) };
}

export function block(value: Scale): T.LedgerBlock {
  type Block = Json<T.LedgerBlock, 'hash' | 'version' | 'sealedAt', { header: Header; chameleon: Chameleon }>;
  const { header, hash, chameleon, version, sealedAt } = value.toJSON() as Block;
  return { ...header, hash, epoch: chameleon?.epoch ?? null, version, sealedAt };
}

export function token(value: Numbered): T.Token {
  type Terms = Json<
    T.Token,
    'holder' | 'edits' | 'targets',
    { kind: string; pin: { request: number } | null; deposit: Amount }
  >;
  type Same = 'used' | 'requestedAt' | 'issue' | 'deadline' | 'openReports';
  type State = Json<T.Token, Same, { terms: Terms; status: object; held: Amount }>;
  const [id, { terms, used, requestedAt, issue, deadline, openReports, ...state }] = value.toJSON() as [
    number,
    State,
  ];
  const { holder, edits, targets } = terms;
  const [status, rejection] = variant(state.status) as [T.TokenStatus, string | null];
  return {
    ...{ id, holder, kind: level(terms.kind), targets, edits, used, request: terms.pin?.request ?? null },
    ...{ status, rejection: rejection === null ? null : (word(rejection) as T.Rejection) },
    ...{ requestedAt, issue, deadline, openReports, ...amounts({ deposit: terms.deposit, held: state.held }) },
  };
}

export function request(api: ApiPromise, id: number, value: Scale): T.OwnerRequest {
  type Same = 'owner' | 'record' | 'version' | 'expiresAt';
  type Rest = { outcome: { replace?: T.Hex }; deposit: Amount };
  const { outcome, deposit, ...same } = value.toJSON() as Json<T.OwnerRequest, Same, Rest>;
  const commitment = outcome.replace;
  const proposal = commitment ? { commitment, content: contentId(api, same.owner, commitment) } : null;
  return { id, ...same, proposal, deposit: BigInt(deposit) };
}

export function requestState(api: ApiPromise, [number, value]: Numbered): T.RequestState {
  type State = Json<T.RequestState, 'owner' | 'record' | 'erasure' | 'made' | 'ended', { status: string }>;
  const [id, { status, ...same }] = [number.toJSON() as number, value.toJSON() as State];
  const open = (field(value, 'open') as Maybe).unwrapOr(null);
  return { id, ...same, status: word(status) as T.RequestStatus, open: open && request(api, id, open) };
}

export function erasure(value: Scale): T.Erasure | null {
  const json = value.toJSON() as object | null;
  const [status, request] = json ? variant(json) : [];
  return json && ({ status, request } as T.Erasure);
}

/** A time can be too large for a number, and then comes as hex. */
export function keeping(value: Scale): T.Keeping {
  type Rest = { retainUntil: Amount | null };
  const { retainUntil, ...same } = value.toJSON() as Json<T.Keeping, Exclude<keyof T.Keeping, 'retainUntil'>, Rest>;
  return { retainUntil: retainUntil === null ? null : Number(retainUntil), ...same };
}

export function authorityEntry(api: ApiPromise, index: number, value: Scale): T.AuthorityEntry {
  type Decoded = Pick<T.AuthorityEntry, 'height' | 'time' | 'history' | 'kind'> & {
    fields: { account?: T.Hex } | null;
  };
  const { fields, ...same } = JSON.parse(wasm.decodeAuthorityEntry(value.toU8a())) as Decoded;
  const account = fields?.account && { account: api.createType('AccountId32', fields.account).toString() };
  return { index, ...same, ...fields, ...account } as T.AuthorityEntry;
}

export function report(value: Numbered): T.Report {
  type Same = 'reporter' | 'editor' | 'record' | 'version' | 'token' | 'expiresAt';
  type Rest = { reason: string; bond: Amount; status: object };
  const [id, { reason, bond, status, ...same }] = value.toJSON() as [number, Json<T.Report, Same, Rest>];
  const [name, verdict] = variant(status) as [string, string | null];
  const words = { reason: word(reason) as T.ReportReason, status: word(verdict ?? name) as T.Report['status'] };
  return { id, ...same, ...words, bond: BigInt(bond) };
}

interface Payloads {
  'epoch-started': { epoch: number };
  'record-submitted': { record: number; owner: T.Address; content: T.Hex; origin: object | null };
  'record-edited': { record: number; warrant: T.Warrant; content: T.Hex | null };
  'block-sealed': { sealer: T.Address; header: Header; records: number; origin: object | null };
  'block-edited': { header: Header; warrant: T.Warrant; removed: [number][]; inserted: [number][] };
  'token-issued': { token: { id: number; terms: { holder: T.Address; kind: string } } };
  'token-revoked': number;
  'request-made': { request: number; record: number; content: T.Hex | null };
  'request-closed': { request: number; closure: string };
  'report-resolved': { report: number; token: number; verdict: string; level: string | null };
}

const warrant = ({ editor, token, version }: T.Warrant): T.Warrant => ({ editor, token, version });
const ids = (pairs: [number][]): number[] => pairs.map(([id]) => id);

const ACTIONS: {
  [Kind in keyof Payloads]: (json: Payloads[Kind]) => Omit<Extract<T.Action, { kind: Kind }>, 'kind'>;
} = {
  'epoch-started': ({ epoch }) => ({ epoch }),
  'record-submitted': ({ origin, ...same }) => ({ ...same, mutable: origin !== null }),
  'record-edited': (json) => ({ record: json.record, content: json.content, ...warrant(json.warrant) }),
  'block-sealed': ({ header, origin, ...same }) => ({ block: header.index, ...same, mutable: origin !== null }),
  'block-edited': (json) => ({
    block: json.header.index,
    removed: ids(json.removed),
    inserted: ids(json.inserted),
    ...warrant(json.warrant),
  }),
  'token-issued': ({ token }) => ({ token: token.id, holder: token.terms.holder, level: level(token.terms.kind) }),
  'token-revoked': (token) => ({ token }),
  'request-made': (json) => json,
  'request-closed': ({ request, closure }) => ({ request, closure: word(closure) as T.Closure }),
  'report-resolved': (json) => ({
    ...json,
    verdict: word(json.verdict) as T.Verdict,
    level: json.level === null ? null : level(json.level),
  }),
};

export function entry(index: number, value: Scale): T.Entry {
  const { height, time, action } = value.toJSON() as { height: number; time: number; action: object };
  const [kind, payload] = variant(action) as [keyof Payloads, never];
  return { index, height, time, kind, ...ACTIONS[kind](payload) } as T.Entry;
}
