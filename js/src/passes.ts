import { hexToU8a, u8aToHex } from '@polkadot/util';
import type { ApiPromise } from '@polkadot/api';
import type { Account } from './account.js';
import { accountId } from './content.js';
import { attempt, CdeditError, messageOf } from './errors.js';
import { paced } from './pacing.js';
import { request } from './rpc.js';
import type { Address } from './types.js';
import { wasm } from './wasm.js';

/** Signs the passes with which one account asks a node for content, or for receipts. Each holds for a few minutes. */
export class Passes {
  readonly address: Address;
  readonly #api: ApiPromise;
  readonly #account: Account;
  #last: { pass: string; until: number } | undefined;
  #signing: Promise<string> | undefined;

  constructor(
    ledger: { api: ApiPromise },
    account: Account,
    private readonly purpose: 'read' | 'receipt' = 'read',
  ) {
    this.address = account.address;
    this.#api = ledger.api;
    this.#account = account;
  }

  /** Whether a read can do without a new signature, for which a wallet would ask its user. */
  get isHeld(): boolean {
    return this.current() !== undefined;
  }

  /** Signs a new pass. Callers that come meanwhile share it. */
  async renew(): Promise<void> {
    await this.next();
  }

  /** @internal */
  current(): string | undefined {
    return this.#last && Date.now() < this.#last.until ? this.#last.pass : undefined;
  }

  /** @internal */
  next(): Promise<string> {
    return (this.#signing ??= this.#make().finally(() => (this.#signing = undefined)));
  }

  async #make(): Promise<string> {
    const [node, chain] = [await request<string>(this.#api, 'system_localPeerId'), this.#api.genesisHash.toHex()];
    const account = accountId(this.#api, this.address);
    const terms = attempt(
      'not-cdedit',
      () => new wasm.Terms(this.purpose, account, chain, node, BigInt(Date.now())),
    );
    try {
      const pass = terms.signed(await this.#sign(terms.message()));
      this.#last = { pass, until: Number(terms.renewAt()) };
      return pass;
    } finally {
      terms.free();
    }
  }

  /** The message has its `<Bytes>` already, so a wallet signs it as it is. */
  async #sign(message: Uint8Array): Promise<Uint8Array> {
    const account = this.#account;
    try {
      if (!('signer' in account)) return account.sign(message);
      const signer = paced(account.signer);
      if (!signer.signRaw) throw new Error('this wallet cannot sign messages');
      const raw = { address: account.address, data: u8aToHex(message), type: 'bytes' } as const;
      return hexToU8a((await signer.signRaw(raw)).signature);
    } catch (cause) {
      const text = `The pass was not signed (${messageOf(cause)}). The node answers this only for one.`;
      throw new CdeditError('withheld', text, { cause, reason: 'not-signed' });
    }
  }
}
