import type { ApiPromise } from '@polkadot/api';
import { redacted } from './redaction.js';
import type { Storage } from './storage/storage.js';
import { loadWasm, wasm } from './wasm.js';

export interface LedgerOptions {
  /** Where the outbox, the journals and the checkpoint are kept. By default a folder in Node, and the site's in a browser. */
  storage?: Storage;
  /** Takes the chain as it is from now on, although it lacks a final block that the storage has seen. */
  acceptRollback?: boolean;
}

/** A CDEdit chain, as far as anyone can read and check it. */
export class Ledger extends wasm.Ledger {
  /** Loads the client, checks that the chain fits it, and starts to finish what is in the outbox. */
  static async open(api: ApiPromise, options: LedgerOptions = {}): Promise<Ledger> {
    // `isReadyOrError` keeps the first failure to connect, also when a later try has succeeded.
    const ready = Promise.race([api.isReady, api.isReadyOrError]).catch((failure: unknown) =>
      Promise.reject(redacted(failure)),
    );
    await Promise.all([ready, loadWasm()]);
    const ledger = new Ledger(await wasm.Ledger.connect(api, options));
    api.on('connected', () => ledger.resume());
    ledger.resume();
    return ledger;
  }
}
