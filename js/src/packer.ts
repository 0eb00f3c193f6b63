import { u8aToHex } from '@polkadot/util';
import { accountId, type Bytes, commit, toBytes } from './content.js';
import * as decode from './decode.js';
import { attempt, CdeditError, needsUpgrade, requireWithin } from './errors.js';
import type { Ledger } from './ledger.js';
import type { Address, Content, Hex } from './types.js';
import type { View } from './view.js';
import { wasm } from './wasm.js';

/** Who may read a private record. */
export interface Audience {
  owner: Address;
  readers: string;
}

/** Makes the contents of one call: as they are, or in envelopes. */
export class Packer {
  /** Whether any of them is an envelope. */
  hasEnvelopes = false;
  readonly #nodeChecks = new Map<boolean, Promise<void>>();

  constructor(
    private readonly ledger: Ledger,
    private readonly view: View,
    private readonly author: Address,
  ) {}

  async add(given: Bytes, audience: Audience | null): Promise<Content> {
    const [{ api, store }, bytes, isPrivate] = [this.ledger, wasm.asContent(toBytes(given)), audience !== null];
    requireWithin('bytes of content', bytes.length, (await this.view.overview()).limits.contentBytes);
    if (!this.#nodeChecks.has(isPrivate)) this.#nodeChecks.set(isPrivate, store.requireUploads(isPrivate));
    await this.#nodeChecks.get(isPrivate);
    if (!audience) return commit(api, this.author, bytes);
    this.hasEnvelopes = true;
    return { ...commit(api, this.author, await this.#seal(bytes, audience)), isEnvelope: true };
  }

  /** Whom a record's new content is for. Null if it is public. */
  async audienceOf(record: number): Promise<Audience | null> {
    const [readers = null] = await this.view.readers([record]);
    return readers === null ? null : { owner: (await this.view.record(record)).owner, readers };
  }

  /** The readers of a new record, checked as the chain would, as a call takes them. */
  async encodeReaders(readers: string): Promise<Hex> {
    if (!this.view.hasPrivateRecords) throw needsUpgrade('A private record');
    if (typeof readers !== 'string')
      throw new CdeditError('invalid-input', "Give the readers as a policy, as in 'nurse'.");
    const params = await this.view.params((await this.view.overview()).epochs - 1);
    const limits = decode.field(await this.view.remember('overview'), 'limits').toU8a();
    return u8aToHex(attempt('invalid-input', () => wasm.encodeReaders(params, limits, readers)));
  }

  /** Under the newest epoch that allows the readers, since a later one may allow fewer repeats than their own did. */
  async #seal(bytes: Uint8Array, { owner, readers }: Audience): Promise<Uint8Array> {
    const { api, chain } = this.ledger;
    const audience = new wasm.Audience(chain, accountId(api, owner), readers);
    let key: wasm.EnvelopeKey | undefined;
    try {
      for (let epoch = (await this.view.overview()).epochs - 1; !key; epoch -= 1) {
        const params = await this.view.params(epoch);
        if (audience.suits(params)) key = new wasm.EnvelopeKey(params, audience);
      }
      return key.seal(accountId(api, this.author), bytes);
    } finally {
      key?.free();
      audience.free();
    }
  }
}
