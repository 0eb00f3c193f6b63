/** Getting one call into the node's pool under one nonce. However often it is signed, only one of those can land. */

import type { ApiPromise } from '@polkadot/api';
import type { SubmittableExtrinsic } from '@polkadot/api/types';
import { CdeditError, messageOf, rpcCode } from './errors.js';
import { isUnanswered } from './persist.js';
import { exclusion } from './refusals.js';
import { heightOf, nextNonce, request } from './rpc.js';
import { decide } from './rules.js';
import type { Address, Hex } from './types.js';

export type Extrinsic = SubmittableExtrinsic<'promise'>;

/** `placed` once the pool or a block has a call under the nonce, which only a final block can show to be this one. */
export type Standing = 'placed' | 'no-room';

export class Offer {
  /** Each signed form, as blocks have it. */
  readonly encodings = new Set<Hex>();
  /** Whether any node may have got it. */
  mayLand = false;
  #signed: { extrinsic: Extrinsic; height: number } | undefined;

  constructor(
    private readonly api: ApiPromise,
    readonly address: Address,
    readonly nonce: number,
    private readonly sign: () => Promise<Extrinsic>,
  ) {}

  /** Hands it to the pool. It is signed anew only if the pool will not have that form, since a wallet asks its user. */
  async make(submit: (extrinsic: Extrinsic) => Promise<unknown>): Promise<Standing> {
    const { extrinsic, height } = (this.#signed ??= {
      height: await heightOf(this.api),
      extrinsic: await this.sign(),
    });
    this.encodings.add(extrinsic.toHex());
    try {
      await submit(extrinsic);
    } catch (cause) {
      const code = rpcCode(cause);
      const answer = typeof code === 'number' ? decide('poolAnswer', code | 0, messageOf(cause)) : null;
      if (answer === 'full') return 'no-room';
      const hasExpired = answer === 'invalid' && (await this.#hasExpired(extrinsic, height));
      // The pool bans what it has dropped for lack of room.
      if (answer === 'banned' || hasExpired) {
        this.#signed = undefined;
        return 'no-room';
      }
      // With a rival for its nonce it may land all the same: a view that the pool was still building may prefer it.
      const isRefused = typeof code === 'number' && answer !== 'nonce-taken' && answer !== 'known';
      if (isRefused) throw this.#refusal(cause, answer === 'cannot-pay');
      this.mayLand = true;
      if (typeof code !== 'number' && !isUnanswered(cause)) throw cause;
    }
    this.mayLand = true;
    return 'placed';
  }

  /** The same if its nonce is the account's next. A full pool has no place for a call that follows a gap. */
  async renew(): Promise<Standing> {
    const next = await nextNonce(this.api, this.address);
    if (next !== this.nonce) return next > this.nonce ? 'placed' : 'no-room';
    return this.make((extrinsic) => request(this.api, 'author_submitExtrinsic', extrinsic.toHex()));
  }

  async #hasExpired({ era }: Extrinsic, signedAt: number): Promise<boolean> {
    return era.isMortalEra && (await heightOf(this.api)) + 1 >= era.asMortalEra.death(signedAt);
  }

  #refusal(cause: unknown, cannotPay: boolean): CdeditError {
    const said = messageOf(cause);
    const message = cannotPay
      ? 'The account cannot pay the fee. Add funds to it.'
      : `The node did not accept the call: ${said}`;
    return exclusion(this.api, said) ?? new CdeditError('not-accepted', message, { cause });
  }
}
