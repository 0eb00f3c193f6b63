import type { ApiPromise } from '@polkadot/api';
import type { ApiDecoration } from '@polkadot/api/types';
import { compactToU8a, u8aCmp, u8aConcat, u8aToHex } from '@polkadot/util';
import { accountId, addressOf } from './content.js';
import * as decode from './decode.js';
import type { List, Maybe, Numbered, Scale } from './decode.js';
import { attempt, CdeditError, needsUpgrade, requireId, requireTime } from './errors.js';
import { persist, rethrow } from './persist.js';
import { constants, decide, type Filter } from './rules.js';
import type { Functions } from './runtime-api.js';
import type * as T from './types.js';
import { wasm } from './wasm.js';

const EMPTY_LOG: T.HistoryHead = { length: 0, hash: `0x${'0'.repeat(64)}` };
const UNKEPT: T.Keeping = { retainUntil: null, lapsed: false, due: false, erasedWhenDue: false, heldSince: null };

export function describeTarget(target: T.Target): string {
  return 'record' in target ? `record ${target.record}` : `block ${target.block}`;
}

export function checkTarget(target: T.Target): T.Target {
  return 'record' in target
    ? { record: requireId('record id', target.record) }
    : { block: requireId('block index', target.block) };
}

/** The ledger as it stands at one Substrate block. Nodes prune old state, so take a new view for new work. */
export class View {
  readonly #api: ApiPromise;
  readonly #at: ApiDecoration<'promise'>;
  readonly #functions: Functions;
  readonly #remembered = new Map<string, Promise<Scale>>();

  /** @internal */
  constructor(api: ApiPromise, at: ApiDecoration<'promise'>, functions: Functions) {
    this.#api = api;
    this.#at = at;
    this.#functions = functions;
  }

  /** @internal A view that starts as this one, and moves on to a `newer` one where that lets a read go on. */
  moving(newer: () => Promise<View>): View {
    let current = this.#functions;
    const read = (name: string, args: unknown[]): Promise<Scale> => {
      let tried: Functions | undefined;
      return persist(this.#api, async () => {
        if (tried === current) current = (await newer()).#functions;
        tried = current;
        return (current[name] as Functions[string])(...args);
      });
    };
    const functions = Object.keys(current).map((name) => [name, (...args: unknown[]) => read(name, args)]);
    return new View(this.#api, this.#at, Object.fromEntries(functions) as Functions);
  }

  async overview(): Promise<T.Overview> {
    return decode.overview(await this.remember('overview'));
  }

  async record(id: number): Promise<T.LedgerRecord> {
    return decode.record(await this.one<Numbered>('record', id));
  }

  async records(from = 0, limit = Infinity): Promise<T.LedgerRecord[]> {
    return (await this.range<Numbered>('records', from, limit)).map(decode.record);
  }

  /** The first `limit` records from the id `from` on that pass the filter. */
  async recordsWhere(filter: T.RecordFilter, from = 0, limit = Infinity): Promise<T.LedgerRecord[]> {
    const { owner, status, due, onHold, since, before } = filter;
    const wanted: Filter = {
      owner: owner === undefined ? owner : addressOf(this.#api, owner),
      status,
      due: Boolean(due),
      onHold: Boolean(onHold),
      since: requireTime(since ?? 0),
      before: requireTime(before ?? Number.MAX_SAFE_INTEGER),
    };
    const found: T.LedgerRecord[] = [];
    for (
      const { records: total } = await this.overview();
      from < total && found.length < limit;
      from += constants().page
    ) {
      const page = (await this.records(from, constants().page)).filter((record) =>
        attempt('invalid-input', () => decide('admits', wanted, record.owner, record.status, record.time)),
      );
      const keeping = due || onHold ? await this.keeping(page.map(({ id }) => id)) : [];
      found.push(...page.filter((_, nth) => !keeping[nth] || decide('admitsKeeping', wanted, keeping[nth])));
    }
    return found.slice(0, limit);
  }

  /** Whether the chain's runtime has retention and legal holds. */
  get hasRetention(): boolean {
    return Boolean(this.#functions.keeping);
  }

  /** The retention time and the hold of each record. */
  async keeping(records: readonly number[]): Promise<T.Keeping[]> {
    if (!this.hasRetention) return records.map(() => ({ ...UNKEPT }));
    return (await this.#each('keeping', 'record id', records)).map(decode.keeping);
  }

  /** The records that are due, held ones too, from the one that has been so longest. */
  async due(): Promise<T.DueRecord[]> {
    return this.hasRetention
      ? this.#all(
          'due',
          (due) => due.toJSON() as T.DueRecord,
          (due) => due,
        )
      : [];
  }

  /** The records on legal hold, by id. */
  async holds(): Promise<T.HeldRecord[]> {
    const read = (pair: Scale): T.HeldRecord => {
      const [record, since] = pair.toJSON() as [number, T.Dated];
      return { record, since };
    };
    const holds = this.hasRetention ? await this.#all('holds', read, ({ record }) => record) : [];
    return holds.sort((one, other) => one.record - other.record);
  }

  /** Whether the chain's runtime numbers its holds, and has a replacement inherit from what it replaces. */
  get hasNumberedHolds(): boolean {
    return Boolean(this.#functions.holdsOf);
  }

  /** The holds that a record is under, by number. */
  async holdsOn(record: number): Promise<T.Hold[]> {
    if (!this.hasNumberedHolds) return [];
    const [holds] = (await this.call('holdsOf', [requireId('record id', record)])).toJSON() as number[][];
    const read = async (hold: number): Promise<T.Hold> => ({
      hold,
      ...((await this.call('legalHold', hold)).toJSON() as Omit<T.Hold, 'hold'>),
    });
    return Promise.all((holds ?? []).map(read));
  }

  /** The records of one hold, by id. It has none once it has ended. */
  async heldRecords(hold: number): Promise<number[]> {
    if (!this.hasNumberedHolds) throw needsUpgrade('A numbered hold');
    const records: number[] = [];
    for (;;) {
      const page = await this.call<List>(
        'heldRecords',
        requireId('hold', hold),
        records.at(-1) ?? null,
        constants().page,
      );
      if (page.length === 0) return records.sort((one, other) => one - other);
      records.push(...(page.toJSON() as number[]));
    }
  }

  /** @internal The dropped proposals of these records that a receipt only counts, encoded for each page. */
  async proposalTallies(records: readonly number[]): Promise<Uint8Array[]> {
    const tallies: Uint8Array[] = [];
    for (let from = 0; this.#functions.proposalTally && from < records.length; from += constants().page) {
      tallies.push((await this.call('proposalTally', records.slice(from, from + constants().page))).toU8a());
    }
    return tallies;
  }

  /** @internal Which erasures of these records came of retention, in encoded pages. */
  async lapses(records: readonly number[]): Promise<Uint8Array[]> {
    const pages: Uint8Array[] = [];
    for (let from = 0; this.hasRetention && from < records.length; from += constants().page) {
      pages.push((await this.call('lapses', records.slice(from, from + constants().page))).toU8a());
    }
    return pages;
  }

  /** Why each record takes no new content from a modifier, or null if it does. */
  async erasures(records: readonly number[]): Promise<(T.Erasure | null)[]> {
    if (!(await this.isUpgraded())) return records.map(() => null);
    return (await this.#each('erasures', 'record id', records)).map(decode.erasure);
  }

  /** Whether the chain's runtime has private records, and the list of nodes. */
  get hasPrivateRecords(): boolean {
    return Boolean(this.#functions.readers);
  }

  /** Who may read each record beside its owner, or null if it is public. */
  async readers(records: readonly number[]): Promise<(string | null)[]> {
    if (!this.hasPrivateRecords) return records.map(() => null);
    return (await this.#each('readers', 'record id', records, constants().shortPage)).map(decode.policy);
  }

  /** Whether the chain lets nodes give a content to this account. */
  async mayRead(who: T.Address, content: T.Hex): Promise<boolean> {
    if (!this.hasPrivateRecords) return true;
    const [clearance] = (
      await this.call('clearances', u8aToHex(accountId(this.#api, who)), [content])
    ).toJSON() as string[];
    return clearance === 'Public' || clearance === 'Granted';
  }

  /** What each member reads by who has, or had, a read-only key or a bar. */
  async readings(): Promise<Map<T.Address, T.Reading>> {
    const entries = (await this.#at.query.cdedit?.memberReading?.entries().catch(rethrow)) ?? [];
    return new Map(entries.map(([{ args }, reading]) => [String(args[0]), decode.reading(reading)]));
  }

  /** Every stay of a node on the list of those that get content, oldest first. */
  async nodes(): Promise<T.Listing[]> {
    const [stays, losses] = await Promise.all([this.stays(), this.losses()]);
    return stays.map((stay) => decode.listing(stay, losses));
  }

  /** @internal The nodes whose key is on record as lost, encoded in the order of their keys. */
  async losses(): Promise<Uint8Array> {
    const entries = (await this.#at.query.nodes?.lost?.entries().catch(rethrow)) ?? [];
    const losses = entries.map(([{ args }, recorded]) =>
      u8aConcat(
        ...args.map((key) => key.toU8a()),
        ((recorded as unknown as Maybe).unwrapOr(null) as Scale).toU8a(),
      ),
    );
    return u8aConcat(compactToU8a(losses.length), ...losses.sort(u8aCmp));
  }

  /** @internal */
  async stays(): Promise<Scale[]> {
    const { listingCount, listings } = this.#at.query.nodes ?? {};
    if (!listingCount || !listings) throw needsUpgrade('The list of nodes');
    const count = (await listingCount().catch(rethrow)).toJSON();
    const stays = await listings.multi([...Array(count).keys()]).catch(rethrow);
    return stays.map((stay) => (stay as unknown as Maybe).unwrapOr(null) as Scale);
  }

  /** @internal What has been erased of these records, which all exist, in encoded pages. */
  async fates(records: readonly number[]): Promise<Uint8Array[]> {
    if (!this.#functions.fates) throw needsUpgrade('A receipt');
    const pages: Uint8Array[] = [];
    for (let from = 0; from < records.length;) {
      const page = await this.call<List>('fates', records.slice(from, from + constants().page));
      if (page.length === 0)
        throw new CdeditError(
          'unavailable',
          'The chain is still indexing its history after an upgrade. Try again in a minute.',
        );
      pages.push(page.toU8a());
      from += page.length;
    }
    return pages;
  }

  /** The ids of the records that await a sealer, oldest first. */
  async unsealed(limit = Infinity): Promise<number[]> {
    const { unsealed, unsealedSpan } = this.#at.query.cdedit ?? {};
    const [start, end] = (await unsealedSpan?.().catch(rethrow))?.toJSON() as [number, number];
    const positions = Array.from({ length: Math.min(end - start, limit) }, (_, nth) => start + nth);
    return ((await unsealed?.multi(positions).catch(rethrow)) ?? []).map((id) => id.toJSON() as number);
  }

  async block(index: number): Promise<T.LedgerBlock> {
    return decode.block(await this.one('block', index));
  }

  async blocks(from = 0, limit = Infinity): Promise<T.LedgerBlock[]> {
    return (await this.range('blocks', from, limit)).map(decode.block);
  }

  /** The ids of the records that a block has now. */
  async blockRecords(index: number): Promise<number[]> {
    const leaves = await this.remember('leaves', requireId('block index', index));
    return (leaves.toJSON() as { record: number }[]).map((leaf) => leaf.record);
  }

  /** Who may edit a target. Null if it is immutable or unknown. */
  async access(target: T.Target): Promise<T.Access | null> {
    return decode.access(await this.call<Maybe>('capsule', checkTarget(target)));
  }

  async member(who: T.Address): Promise<T.Member | null> {
    const member = (await this.call<Maybe>('member', accountId(this.#api, who))).unwrapOr(null);
    return member && decode.member(member);
  }

  members(): Promise<T.Member[]> {
    return this.#all('members', decode.member, (member) => member.account, constants().shortPage);
  }

  async token(id: number): Promise<T.Token> {
    return decode.token(await this.one<Numbered>('token', id));
  }

  async tokens(from = 0, limit = Infinity): Promise<T.Token[]> {
    return (await this.range<Numbered>('tokens', from, limit)).map(decode.token);
  }

  /** Whether each token can only erase or remove what owners have asked for. Such a token takes no lock. */
  async erasureOnly(tokens: readonly number[]): Promise<boolean[]> {
    if (!(await this.isUpgraded())) return tokens.map(() => false);
    return (await this.#each('erasureOnly', 'token id', tokens)).map((mark) => mark.toJSON() === true);
  }

  /** A live token whose locks exclude a token for these targets. */
  async blocker(targets: T.Targets): Promise<number | null> {
    return (await this.call('blocker', targets)).toJSON() as number | null;
  }

  /** An owner's request, which must be open. */
  async request(id: number): Promise<T.OwnerRequest> {
    const request = (await this.call<Maybe>('request', requireId('request id', id))).unwrapOr(null);
    if (request) return decode.request(this.#api, id, request);
    const [state] = (await this.isUpgraded()) ? await this.requestStates(id, 1) : [];
    const fate = state
      ? `Its status is ${state.status}.`
      : 'It may have been fulfilled, withdrawn or have expired.';
    throw new CdeditError('not-found', `Request ${id} is not open. ${fate}`, { reason: state?.status });
  }

  /** An owner's request, waiting or ended. */
  async requestState(id: number): Promise<T.RequestState> {
    if (requireId('request id', id) >= (await this.overview()).requests) {
      throw new CdeditError('not-found', `There is no request ${id}. Check the number.`);
    }
    const open = (await this.isUpgraded()) ? [] : await this.openRequestStates();
    const state = open.find((waiting) => waiting.id === id) ?? (await this.requestStates(id, 1))[0];
    if (state) return state;
    throw new CdeditError(
      'unavailable',
      'The chain is still indexing the requests from before its upgrade. Try again.',
    );
  }

  /** Owners' requests whatever their status, oldest first. */
  async requestStates(from = 0, limit = Infinity): Promise<T.RequestState[]> {
    await this.#requireUpgrade('Showing a request that has ended');
    const pairs = await this.range<Numbered>('requestStates', from, limit);
    return this.#withHolds(pairs.map((pair) => decode.requestState(this.#api, pair)));
  }

  /** The requests that are waiting, overdue or on hold, oldest first. */
  async openRequestStates(): Promise<T.RequestState[]> {
    if (!(await this.isUpgraded())) return (await this.requests()).map(waiting);
    const read = (pair: Scale): T.RequestState => decode.requestState(this.#api, pair as Numbered);
    const states = await this.#all('openRequestStates', read, ({ id }) => id);
    return this.#withHolds(states.sort((one, other) => one.id - other.id));
  }

  /** Owners' open requests, oldest first. */
  async requests(): Promise<T.OwnerRequest[]> {
    const read = (pair: Scale): T.OwnerRequest => {
      const [id, request] = pair as Numbered;
      return decode.request(this.#api, id.toJSON() as number, request);
    };
    return (await this.#all('requests', read, (request) => request.id)).sort((one, other) => one.id - other.id);
  }

  async reports(from = 0, limit = Infinity): Promise<T.Report[]> {
    return (await this.range<Numbered>('reports', from, limit)).map(decode.report);
  }

  async history(from = 0, limit = Infinity): Promise<T.Entry[]> {
    return (await this.range('history', from, limit)).map((entry, nth) => decode.entry(from + nth, entry));
  }

  /** The history's hash when it had this length. Null if it has never been that long. */
  async historyHash(length: number): Promise<T.Hex | null> {
    return (await this.call('historyHash', requireId('length', length))).toJSON() as T.Hex | null;
  }

  /** Whether the chain keeps the authority log, and the rules that make a requested erasure happen. */
  async isUpgraded(): Promise<boolean> {
    return (await this.authority()).length > 0;
  }

  /** The authority log's length and hash. It is empty on a chain that has not been upgraded. */
  async authority(): Promise<T.HistoryHead> {
    return this.#functions.authorityHead
      ? ((await this.remember('authorityHead')).toJSON() as T.HistoryHead)
      : EMPTY_LOG;
  }

  /** Who was allowed what, and when. */
  async authorityLog(from = 0, limit = Infinity): Promise<T.AuthorityEntry[]> {
    await this.#requireUpgrade('The authority log');
    return (await this.facts(from, limit)).map((entry, nth) => decode.authorityEntry(this.#api, from + nth, entry));
  }

  /** The authority log's hash when it had this length. Null if it has never been that long. */
  async authorityHash(length: number): Promise<T.Hex | null> {
    if (!(await this.isUpgraded())) return length === 0 ? EMPTY_LOG.hash : null;
    return (await this.call('authorityHash', requireId('length', length))).toJSON() as T.Hex | null;
  }

  /** @internal The authority log, whose pages may be cut short. */
  async facts(from: number, limit: number): Promise<Scale[]> {
    const [end, items] = [Math.min(requireId('id', from) + limit, (await this.authority()).length), [] as Scale[]];
    for (let next = from; next < end; next = from + items.length) {
      const page = await this.call<List>('authorityLog', next, Math.min(end - next, constants().page));
      if (page.length === 0) break;
      items.push(...page);
    }
    return items;
  }

  /** @internal The authority log's entries about one subject, with their indices. */
  async factsAbout(subject: object): Promise<Numbered[]> {
    const items: Numbered[] = [];
    for (;;) {
      const page = await this.call<List<Numbered>>(
        'authorityAbout',
        subject,
        items.at(-1)?.[0].toJSON() ?? null,
        constants().page,
      );
      if (page.length === 0) return items;
      items.push(...page);
    }
  }

  /** @internal The requests for tokens that have no answer yet. */
  waitingTokens(): Promise<T.Token[]> {
    return this.#all(
      'waitingTokens',
      (pair) => decode.token(pair as Numbered),
      ({ id }) => id,
    );
  }

  /** @internal These records in the order given, read a page at a time. */
  async recordsAmong(ids: readonly number[]): Promise<T.LedgerRecord[]> {
    const found = new Map<number, T.LedgerRecord>();
    const sorted = ids.map((id) => requireId('record id', id)).sort((one, other) => one - other);
    for (const [nth, id] of sorted.entries()) {
      if (found.has(id)) continue;
      const last = Math.max(
        ...sorted.slice(nth, nth + constants().page).filter((near) => near < id + constants().page),
      );
      for (const record of await this.records(id, last - id + 1)) found.set(record.id, record);
      if (!found.has(id)) throw new CdeditError('not-found', `There is no record ${id}. Check the number.`);
    }
    return ids.map((id) => found.get(id) as T.LedgerRecord);
  }

  /** @internal Calls a function of `CdeditApi`. */
  async call<Result extends Scale = Scale>(name: string, ...args: unknown[]): Promise<Result> {
    const call = this.#functions[name];
    if (call) return (await call(...args).catch(rethrow)) as Result;
    throw new CdeditError(
      'not-cdedit',
      `The chain's CdeditApi has no ${name}. Use the release of this package that fits it.`,
    );
  }

  /** @internal As `call`, for an answer that is needed many times. */
  remember<Result extends Scale = Scale>(name: string, ...args: number[]): Promise<Result> {
    const key = [name, ...args].join();
    const answer = this.#remembered.get(key) ?? this.call(name, ...args);
    this.#remembered.set(key, answer);
    answer.catch(() => this.#remembered.delete(key));
    return answer as Promise<Result>;
  }

  /** @internal */
  async params(epoch: number): Promise<Uint8Array> {
    const params = epoch >= 0 && (await this.remember<Maybe>('params', epoch)).unwrapOr(null);
    if (params) return params.toU8a();
    throw new CdeditError('not-found', 'The chain has no public parameters yet. The CA must run `cdedit ca init`.');
  }

  /** @internal */
  async one<Item extends Scale>(noun: 'record' | 'block' | 'token', id: number): Promise<Item> {
    const [item] = await this.range<Item>(`${noun}s`, id, 1);
    if (item) return item;
    throw new CdeditError('not-found', `There is no ${noun} ${id}. Check the number.`);
  }

  /** @internal Pages through a listing that is in order of id. */
  async range<Item extends Scale>(name: string, from: number, limit: number, ...first: unknown[]): Promise<Item[]> {
    requireId('id', from);
    const items: Item[] = [];
    while (items.length < limit) {
      const wanted = Math.min(limit - items.length, constants().page);
      const page = await this.call<List<Item>>(name, ...first, from + items.length, wanted);
      items.push(...page);
      if (page.length < wanted) break;
    }
    return items;
  }

  /** Pages through a listing that is in storage order. */
  async #all<Item>(
    name: string,
    read: (value: Scale) => Item,
    key: (item: Item) => unknown,
    size = constants().page,
  ): Promise<Item[]> {
    const items: Item[] = [];
    for (;;) {
      const last = items.at(-1);
      const page = await this.call<List>(name, last === undefined ? null : key(last), size);
      items.push(...[...page].map(read));
      if (page.length < size) return items;
    }
  }

  /** The answers of a function that takes a page of ids. */
  async #each(name: string, noun: string, ids: readonly number[], size = constants().page): Promise<Scale[]> {
    const [checked, answers] = [ids.map((id) => requireId(noun, id)), [] as Scale[]];
    for (let from = 0; from < ids.length; from += size) {
      answers.push(...(await this.call<List>(name, checked.slice(from, from + size))));
    }
    return answers;
  }

  async #withHolds(states: T.RequestState[]): Promise<T.RequestState[]> {
    if (!this.hasRetention) return states;
    const keeping = await this.#each(
      'keeping',
      'record id',
      states.map(({ record }) => record),
    );
    return states.map((state, nth) => ({
      ...state,
      status: wasm.requestWord(state.status, (keeping[nth] as Scale).toU8a()) as T.RequestStatus,
    }));
  }

  async #requireUpgrade(what: string): Promise<void> {
    if (!(await this.isUpgraded())) throw needsUpgrade(what);
  }
}

/** Before the upgrade a request expires, and so is never overdue. */
function waiting(open: T.OwnerRequest): T.RequestState {
  const { id, owner, record, proposal } = open;
  return { id, owner, record, erasure: proposal === null, status: 'waiting', open, made: null, ended: null };
}
