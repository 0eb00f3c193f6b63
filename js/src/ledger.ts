import type { ApiPromise } from '@polkadot/api';
import { audit, type Audit } from './audit.js';
import { accountId } from './content.js';
import { attempt, CdeditError } from './errors.js';
import { AttributeKeys } from './keys.js';
import { persist, rethrow } from './persist.js';
import { Reader } from './reader.js';
import { request } from './rpc.js';
import { runtimeApi } from './runtime-api.js';
import { type Stall, stallOf } from './stall.js';
import { Store } from './store.js';
import type { Address, Credentials, Hex, Target } from './types.js';
import { compare, type Difference, type Summary, verifyLedger, type VerifyOptions } from './verify.js';
import { View } from './view.js';
import { loadWasm, wasm } from './wasm.js';

/** A CDEdit chain, as far as anyone can read and check it. */
export class Ledger {
  /** The genesis hash. */
  readonly chain: Hex;
  readonly store: Store;
  readonly #views = new Map<Hex, Promise<View>>();
  readonly #moving = { best: new WeakMap<View, View>(), finalized: new WeakMap<View, View>() };

  private constructor(readonly api: ApiPromise) {
    this.chain = api.genesisHash.toHex();
    this.store = new Store(api);
  }

  /** Loads the cryptography, and checks that the chain has the ledger. */
  static async open(api: ApiPromise): Promise<Ledger> {
    await Promise.all([api.isReadyOrError.catch(rethrow), loadWasm()]);
    if (api.tx.cdedit) return new Ledger(api);
    throw new CdeditError(
      'not-cdedit',
      `The chain "${api.runtimeChain.toString()}" has no CDEdit ledger. Check the node's URL.`,
    );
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

  /** Since when finality has stalled and which validators are silent, if it has. A node of the first release never says so. */
  stall(): Promise<Stall | null> {
    return stallOf(this.api);
  }

  /** A public record's final content, checked against the id that the chain has for it. */
  read(record: number): Promise<Uint8Array> {
    return new Reader(this).read(record);
  }

  /** Verifies every version of a record or block, and that its present state follows from them. */
  async audit(target: Target, view?: View): Promise<Audit> {
    if (view) return audit(this.api, view, target);
    return persist(this.api, async () => audit(this.api, await this.finalized(), target));
  }

  /** Replays the history and the authority log, and checks every live content. Fails at the first fault. */
  verify(options: VerifyOptions = {}): Promise<Summary> {
    return verifyLedger(this, options);
  }

  /** Where this node's ledger differs from one that was verified. Null if it has those logs, or longer ones. */
  compare(verified: Summary): Promise<Difference | null> {
    return persist(this.api, async () => compare(this.chain, await this.finalized(), verified));
  }

  /**
   * Keys from the master secret of development chains, which everyone knows. The token service still goes by
   * the credentials that the CA has recorded.
   */
  async developmentKeys(
    holder: Address,
    { attributes, identity }: Credentials,
    { readOnly = false } = {},
  ): Promise<AttributeKeys> {
    if (!(await (await this.latestFinal()).overview()).development) {
      throw new CdeditError('bad-key', 'This is no development chain. Ask its CA for a key file.');
    }
    const account = accountId(this.api, holder);
    return new AttributeKeys(
      attempt('invalid-input', () => wasm.Keys.development(this.chain, account, attributes, identity, readOnly)),
    );
  }

  async #movingView(head: 'best' | 'finalized'): Promise<View> {
    const start = await this[head]();
    const view = this.#moving[head].get(start) ?? start.moving(() => this[head]());
    this.#moving[head].set(start, view);
    return view;
  }
}
