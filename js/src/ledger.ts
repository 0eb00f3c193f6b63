import type { ApiPromise } from '@polkadot/api';
import { audit, type Audit } from './audit.js';
import { accountId } from './content.js';
import { attempt, CdeditError } from './errors.js';
import { AttributeKeys } from './keys.js';
import { Reader } from './reader.js';
import { runtimeApi } from './runtime-api.js';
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

  private constructor(readonly api: ApiPromise) {
    this.chain = api.genesisHash.toHex();
    this.store = new Store(api);
  }

  /** Loads the cryptography, and checks that the chain has the ledger. */
  static async open(api: ApiPromise): Promise<Ledger> {
    await Promise.all([api.isReadyOrError, loadWasm()]);
    if (api.tx.cdedit) return new Ledger(api);
    throw new CdeditError(
      'not-cdedit',
      `The chain "${api.runtimeChain.toString()}" has no CDEdit ledger. Check the node's URL.`,
    );
  }

  /** The ledger at the last final block. */
  async finalized(): Promise<View> {
    return this.at((await this.api.rpc.chain.getFinalizedHead()).toHex());
  }

  /** The ledger at the newest block, which a fork may yet replace. */
  async best(): Promise<View> {
    return this.at((await this.api.rpc.chain.getBlockHash()).toHex());
  }

  /** The ledger at a Substrate block whose state the node still has. */
  at(hash: Hex): Promise<View> {
    const { api } = this;
    const view =
      this.#views.get(hash) ?? api.at(hash).then(async (at) => new View(api, at, await runtimeApi(api, at, hash)));
    if (this.#views.size > 3) this.#views.clear();
    this.#views.set(hash, view);
    view.catch(() => this.#views.delete(hash));
    return view;
  }

  /** A public record's final content, checked against the id that the chain has for it. */
  read(record: number): Promise<Uint8Array> {
    return new Reader(this).read(record);
  }

  /** Verifies every version of a record or block, and that its present state follows from them. */
  async audit(target: Target, view?: View): Promise<Audit> {
    return audit(this.api, view ?? (await this.finalized()), target);
  }

  /** Replays the history and the authority log, and checks every live content. Fails at the first fault. */
  verify(options: VerifyOptions = {}): Promise<Summary> {
    return verifyLedger(this, options);
  }

  /** Where this node's ledger differs from one that was verified. Null if it has those logs, or longer ones. */
  async compare(verified: Summary): Promise<Difference | null> {
    return compare(this.chain, await this.finalized(), verified);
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
    if (!(await (await this.finalized()).overview()).development) {
      throw new CdeditError('bad-key', 'This is no development chain. Ask its CA for a key file.');
    }
    const account = accountId(this.api, holder);
    return new AttributeKeys(
      attempt('invalid-input', () => wasm.Keys.development(this.chain, account, attributes, identity, readOnly)),
    );
  }
}
