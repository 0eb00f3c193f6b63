/** The calls that make new records. */

import { hexToU8a, u8aToHex } from '@polkadot/util';
import { prepared, type Prepared } from './call.js';
import type { Bytes } from './content.js';
import * as decode from './decode.js';
import { attempt, CdeditError, needsUpgrade, requireTime, requireWithin } from './errors.js';
import type { Ledger } from './ledger.js';
import { Packer } from './packer.js';
import { plainNames } from './policy.js';
import type { Access, Address, Content, Hex, Time } from './types.js';
import type { View } from './view.js';
import { wasm } from './wasm.js';

/** Who may read a new record. */
export interface Privacy {
  /** A policy such as `nurse and ward-7`. The content is then encrypted for it and for the owner. By default it is public. */
  readers?: string | null;
}

/** Who may read a new record, and how long it is kept. */
export interface Terms extends Privacy {
  /** When it is due for erasure. By default it never is. */
  retainUntil?: Time | null;
}

/** One of the records that are submitted together. */
export interface Submission extends Terms {
  content: Bytes;
  /** Who may edit it. Null makes it immutable. */
  access: Access | null;
}

export class Submitter {
  constructor(
    private readonly ledger: Ledger,
    private readonly address: Address,
    private readonly author: wasm.Author,
  ) {}

  /** `common` holds for each record that does not give its own. */
  async many(submissions: readonly Submission[], common: Terms): Promise<Prepared> {
    if (!this.ledger.api.tx.cdedit?.submitMany) throw needsUpgrade('Submitting many records in one call');
    const view = await this.ledger.latest();
    const { epochs, limits } = await view.overview();
    if (submissions.length === 0)
      throw new CdeditError('invalid-input', 'There is nothing to submit. Give a record.');
    requireWithin('records in one call', submissions.length, limits.batchEdits);
    const [packer, items, contents] = [
      new Packer(this.ledger, view, this.address),
      [] as Uint8Array[],
      [] as Content[],
    ];
    for (const submission of submissions) {
      const {
        content: bytes,
        access,
        readers: names = common.readers,
        retainUntil = common.retainUntil,
      } = submission;
      const [checked, terms] = [access === null ? null : checkAccess(access), { readers: names, retainUntil }];
      const { content, hashed, readers, until } = await this.#parts(view, packer, bytes, checked, terms);
      const params = hashed ? await view.params(epochs - 1) : new Uint8Array();
      const [hash, readership] = [hashed, readers].map((hex) => hex && hexToU8a(hex));
      items.push(
        this.author.submission(params, content.commitment, hash, readership, until === null ? null : BigInt(until)),
      );
      contents.push(content);
    }
    const encodedLimits = decode.field(await view.remember('overview'), 'limits').toU8a();
    attempt('invalid-input', () => wasm.checkLoad(encodedLimits, items));
    return prepared('submitMany', [items.map((item) => u8aToHex(item))], contents);
  }

  async one(bytes: Bytes, access: Access | null, terms: Terms): Promise<Prepared> {
    const view = await this.ledger.latest();
    const packer = new Packer(this.ledger, view, this.address);
    const { content, hashed, readers, until } = await this.#parts(view, packer, bytes, access, terms);
    const { commitment } = content;
    if (until !== null) return prepared('submitRetained', [commitment, hashed, readers, until], [content]);
    if (readers) return prepared('submitPrivate', [commitment, hashed, readers], [content]);
    return hashed
      ? prepared('submit', [commitment, hashed], [content])
      : prepared('submitImmutable', [commitment], [content]);
  }

  /** What a call says of one new record. */
  async #parts(
    view: View,
    packer: Packer,
    bytes: Bytes,
    access: Access | null,
    { retainUntil = null, readers: given = null }: Terms,
  ): Promise<{ content: Content; hashed: Hex | null; readers: Hex | null; until: number | null }> {
    const [names, until] = [plainNames(given), retainUntil === null ? null : requireTime(retainUntil)];
    if (until !== null && !view.hasRetention) throw needsUpgrade('Retention');
    const readers = names === null ? null : await packer.encodeReaders(names);
    const content = await packer.add(bytes, names === null ? null : { owner: this.address, readers: names });
    return { content, hashed: access && (await this.#hash(view, access, content)), readers, until };
  }

  async #hash(view: View, { policy, identity }: Access, { id }: Content): Promise<Hex> {
    const params = await view.params((await view.overview()).epochs - 1);
    const limits = decode.field(await view.remember('overview'), 'limits').toU8a();
    return u8aToHex(
      attempt('invalid-input', () =>
        this.author.hash(params, limits, plainNames(policy), plainNames(identity), id),
      ),
    );
  }
}

export function checkAccess(access: Access): Access {
  if (typeof (access as Access | undefined)?.policy !== 'string') {
    throw new CdeditError('invalid-input', "Say who may edit, as in { policy: 'dpo' }, or use submitImmutable.");
  }
  if ('readers' in access || 'retainUntil' in access) {
    throw new CdeditError(
      'invalid-input',
      'The readers and the retention are no part of who may edit. Give them among the options.',
    );
  }
  return access;
}
