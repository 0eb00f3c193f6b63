/** The polkadot.js extension refuses a page's request for a signature, unseen by its user, within 3 s of the last. */

import type { Signer } from '@polkadot/api/types';
import { messageOf } from '../errors.js';
import { sleep } from '../timers.js';

const INTERVAL_MS = 3_100;
/** Other signers of the page share the limit, and may take a turn. */
const REFUSALS = 10;
const TOO_SOON = /rate limit/i;

const pacedSigners = new WeakMap<Signer, Signer>();

/** A signer that keeps to that limit, for calls and passes alike, once it has shown that it has one. */
export function paced(signer: Signer): Signer {
  const known = pacedSigners.get(signer) ?? pace(signer);
  pacedSigners.set(signer, known);
  return known;
}

function pace(signer: Signer): Signer {
  let [lastTurn, hasLimit] = [-Infinity, false];
  const inTurn = async <T>(ask: () => Promise<T>): Promise<T> => {
    for (let refusals = 0; ; refusals += 1) {
      const now = performance.now();
      lastTurn = hasLimit ? Math.max(now, lastTurn + INTERVAL_MS) : now;
      if (lastTurn > now) await sleep(lastTurn - now);
      try {
        return await ask();
      } catch (error) {
        if (refusals === REFUSALS || !TOO_SOON.test(messageOf(error))) throw error;
        hasLimit = true;
      }
    }
  };
  const [signPayload, signRaw] = [signer.signPayload?.bind(signer), signer.signRaw?.bind(signer)];
  return {
    signPayload: signPayload && ((payload) => inTurn(() => signPayload(payload))),
    signRaw: signRaw && ((raw) => inTurn(() => signRaw(raw))),
    update: signer.update?.bind(signer),
  };
}
