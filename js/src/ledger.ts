import type { ApiPromise } from '@polkadot/api';
import { audit, type Audit } from './audit.js';
import { Connection } from './connection.js';
import { accountId } from './content.js';
import { attempt, CdeditError } from './errors.js';
import { AttributeKeys } from './keys.js';
import { persist } from './persist.js';
import { Reader } from './reader.js';
import { redacted } from './redaction.js';
import { type Stall, stallOf } from './stall.js';
import type { Address, Credentials, Target } from './types.js';
import { compare, type Difference, type Summary, verifyLedger, type VerifyOptions } from './verify.js';
import type { View } from './view.js';
import { loadWasm, wasm } from './wasm.js';

/** A CDEdit chain, as far as anyone can read and check it. */
export class Ledger extends Connection {
  /** Loads the cryptography, and checks that the chain has the ledger. */
  static async open(api: ApiPromise): Promise<Ledger> {
    // `isReadyOrError` keeps the first failure to connect, also when a later try has succeeded.
    const ready = Promise.race([api.isReady, api.isReadyOrError]).catch((failure: unknown) =>
      Promise.reject(redacted(failure)),
    );
    await Promise.all([ready, loadWasm()]);
    if (api.tx.cdedit) return new Ledger(api);
    throw new CdeditError(
      'not-cdedit',
      `The chain "${api.runtimeChain.toString()}" has no CDEdit ledger. Check the node's URL.`,
    );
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
}
