import type { ApiPromise } from '@polkadot/api';
import { hexToU8a, u8aToHex } from '@polkadot/util';
import { commit, type Content } from './content.js';
import { CdeditError, messageOf, rpcCode } from './errors.js';
import { poll } from './poll.js';
import type { Address, Hex } from './types.js';
import { PAGE } from './view.js';

export type ContentStatus = 'present' | 'missing' | 'erased' | 'unknown' | 'syncing';
type Absent = { status: Exclude<ContentStatus, 'present'> };
export type ContentAnswer = ({ status: 'present' } & Content) | Absent;

const UNKNOWN_ID = 7001;
const ERASED = 7002;
const SYNCING = 7003;
/** How long a node gets to take or erase content once its block is final. */
const PATIENCE_MS = 60_000;

/** A node's content store. */
export class Store {
  readonly #api: ApiPromise;

  /** @internal */
  constructor(api: ApiPromise) {
    this.#api = api;
  }

  /** A content, checked against its id, or why the node has none. */
  async get(id: Hex): Promise<ContentAnswer> {
    type Present = { status: 'present'; author: Address; salt: Hex; content: Hex };
    const answer = await this.#call<Present | Absent>('getContent', id);
    if (answer.status !== 'present') return { status: answer.status };
    const content = commit(this.#api, answer.author, hexToU8a(answer.content), hexToU8a(answer.salt));
    if (content.id === id.toLowerCase()) return { status: 'present', ...content };
    throw new CdeditError(
      'unverified',
      `The node answered with bytes that are not content ${id}. Use another node.`,
    );
  }

  /**
   * Uploads content whose call is in a block, and waits while the node is syncing or has yet to see that block.
   * Content that an edit has erased meanwhile needs no storing, and is no error.
   */
  async put(content: Content): Promise<void> {
    if (await poll(PATIENCE_MS, async () => (await this.offer(content)) || undefined)) return;
    const message = `The node does not take content ${content.id}. Check that its call succeeded and that the node has caught up.`;
    throw new CdeditError('unavailable', message);
  }

  async statuses(ids: readonly Hex[]): Promise<ContentStatus[]> {
    const statuses: ContentStatus[] = [];
    for (let from = 0; from < ids.length; from += PAGE) {
      statuses.push(...(await this.#call<ContentStatus[]>('contentStatus', ids.slice(from, from + PAGE))));
    }
    return statuses;
  }

  /** @internal One try at an upload. False if it is too early. */
  async offer({ author, salt, bytes }: Content): Promise<boolean> {
    try {
      await this.#call('putContent', author, u8aToHex(salt), u8aToHex(bytes));
      return true;
    } catch (cause) {
      const code = rpcCode(cause);
      if (code === UNKNOWN_ID || code === SYNCING || code === ERASED) return code === ERASED;
      throw new CdeditError('unavailable', `The node did not store the content: ${messageOf(cause)}`, { cause });
    }
  }

  /** @internal Waits until the node has deleted every content that the blocks up to this final one ended. */
  async awaitErasure(height: number): Promise<void> {
    const reached = async (): Promise<number> =>
      (await this.#call<{ reconciled: number | null }>('storeStatus')).reconciled ?? -1;
    if (await poll(PATIENCE_MS, async () => (await reached()) >= height || undefined)) return;
    const message = 'The edit is final, but the node has not yet erased the old content. Check `cdedit status`.';
    throw new CdeditError('unavailable', message);
  }

  /** Untyped, so that it works without `apiOptions`, and so that polkadot.js logs no content. */
  #call<T>(method: string, ...params: unknown[]): Promise<T> {
    return (this.#api.rpc as (method: string, ...params: unknown[]) => Promise<unknown>)(
      `cdedit_${method}`,
      ...params,
    ) as Promise<T>;
  }
}
