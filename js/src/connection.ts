import type { ApiPromise } from '@polkadot/api';
import { persist, rethrow } from './persist.js';
import { request } from './rpc.js';
import { runtimeApi } from './runtime-api.js';
import { Store } from './store.js';
import type { Hex } from './types.js';
import { View } from './view.js';

/** What one node has of a chain: its state at each block, and its contents. */
export class Connection {
  /** The genesis hash. */
  readonly chain: Hex;
  readonly store: Store;
  readonly #views = new Map<Hex, Promise<View>>();
  readonly #moving = { best: new WeakMap<View, View>(), finalized: new WeakMap<View, View>() };

  protected constructor(readonly api: ApiPromise) {
    this.chain = api.genesisHash.toHex();
    this.store = new Store(api);
  }

  /** The ledger at the last final block. */
  finalized(): Promise<View> {
    return persist(this.api, async () => this.at(await request(this.api, 'chain_getFinalizedHead')));
  }

  /** The ledger at the newest block, which a fork may yet replace. */
  best(): Promise<View> {
    return persist(this.api, async () => this.at(await request(this.api, 'chain_getBlockHash')));
  }

  /** @internal As `best`, for work that outlasts a sleep. Its reads move on to a newer block if this one is pruned. */
  latest(): Promise<View> {
    return this.#movingView('best');
  }

  /** @internal The same for `finalized`. */
  latestFinal(): Promise<View> {
    return this.#movingView('finalized');
  }

  /** The ledger at a Substrate block whose state the node still has. */
  at(hash: Hex): Promise<View> {
    const { api } = this;
    const view =
      this.#views.get(hash) ??
      api
        .at(hash)
        .then(async (at) => new View(api, at, await runtimeApi(api, at, hash)))
        .catch(rethrow);
    if (this.#views.size > 3) this.#views.clear();
    this.#views.set(hash, view);
    view.catch(() => this.#views.delete(hash));
    return view;
  }

  async #movingView(head: 'best' | 'finalized'): Promise<View> {
    const start = await this[head]();
    const view = this.#moving[head].get(start) ?? start.moving(() => this[head]());
    this.#moving[head].set(start, view);
    return view;
  }
}
