import type { ApiPromise } from '@polkadot/api';
import type { ApiDecoration } from '@polkadot/api/types';
import { accountId } from './content.js';
import * as decode from './decode.js';
import type { List, Maybe, Numbered, Scale } from './decode.js';
import { CdeditError, requireId } from './errors.js';
import type { Functions } from './runtime-api.js';
import type * as T from './types.js';

/** The most items that one call of the runtime API or the content RPC takes or returns. */
export const PAGE = 512;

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

  async overview(): Promise<T.Overview> {
    return decode.overview(await this.remember('overview'));
  }

  async record(id: number): Promise<T.LedgerRecord> {
    return decode.record(await this.one<Numbered>('record', id));
  }

  async records(from = 0, limit = Infinity): Promise<T.LedgerRecord[]> {
    return (await this.range<Numbered>('records', from, limit)).map(decode.record);
  }

  /** The ids of the records that await a sealer, oldest first. */
  async unsealed(limit = Infinity): Promise<number[]> {
    const { unsealed, unsealedSpan } = this.#at.query.cdedit ?? {};
    const [start, end] = (await unsealedSpan?.())?.toJSON() as [number, number];
    const positions = Array.from({ length: Math.min(end - start, limit) }, (_, nth) => start + nth);
    return ((await unsealed?.multi(positions)) ?? []).map((id) => id.toJSON() as number);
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
    return this.#all('members', decode.member, (member) => member.account);
  }

  async token(id: number): Promise<T.Token> {
    return decode.token(await this.one<Numbered>('token', id));
  }

  async tokens(from = 0, limit = Infinity): Promise<T.Token[]> {
    return (await this.range<Numbered>('tokens', from, limit)).map(decode.token);
  }

  /** A live token whose locks exclude a token for these targets. */
  async blocker(targets: T.Targets): Promise<number | null> {
    return (await this.call('blocker', targets)).toJSON() as number | null;
  }

  /** An owner's request, which must be open. */
  async request(id: number): Promise<T.OwnerRequest> {
    const request = (await this.call<Maybe>('request', requireId('request id', id))).unwrapOr(null);
    if (request) return decode.request(this.#api, id, request);
    throw new CdeditError(
      'not-found',
      `Request ${id} is not open. It may have been fulfilled, withdrawn or have expired.`,
    );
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

  /** @internal Calls a function of `CdeditApi`. */
  async call<Result extends Scale = Scale>(name: string, ...args: unknown[]): Promise<Result> {
    const call = this.#functions[name];
    if (call) return (await call(...args)) as Result;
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
      const wanted = Math.min(limit - items.length, PAGE);
      const page = await this.call<List<Item>>(name, ...first, from + items.length, wanted);
      items.push(...page);
      if (page.length < wanted) break;
    }
    return items;
  }

  /** Pages through a listing that is in storage order. */
  async #all<Item>(name: string, read: (value: Scale) => Item, key: (item: Item) => unknown): Promise<Item[]> {
    const items: Item[] = [];
    for (;;) {
      const last = items.at(-1);
      const page = await this.call<List>(name, last === undefined ? null : key(last), PAGE);
      items.push(...[...page].map(read));
      if (page.length < PAGE) return items;
    }
  }
}
