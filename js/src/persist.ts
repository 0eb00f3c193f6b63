/** Asking the node again after what befalls a program that sleeps: pruned state, a timeout, a closed connection. */

import type { ApiPromise } from '@polkadot/api';
import { CdeditError, messageOf } from './errors.js';
import { pause, poll } from './poll.js';
import { redacted } from './redaction.js';
import { decide } from './rules.js';

const TRIES = 5;
/** How long a lost connection gets to come back. */
const RECONNECTION_MS = 10_000;

/** How polkadot.js itself says that the node lacks a block. */
const NO_HEADER = /unable to retrieve header/i;
const DISCONNECTED = /^(WebSocket is not connected|disconnected from )/;
const TIMED_OUT = /^No response received/;

/** So that work which contains other such work does not multiply its tries. */
const givenUp = new WeakSet<Error>();
/** Whether each connection that is down came back in time. */
const outages = new WeakMap<ApiPromise, Promise<boolean>>();

/** Does work that is harmless to repeat. It must take its own views, so that another try reads newer state. */
export async function persist<T>(api: ApiPromise, work: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries += 1) {
    try {
      return await work();
    } catch (failure) {
      const error = diagnosed(failure);
      // A sleeper's timers fire before it reads the answers that came meanwhile. A second timeout is the node's.
      const mayPass = isPruned(error) || DISCONNECTED.test(error.message) || (isUnanswered(error) && tries === 1);
      if (!mayPass || givenUp.has(error)) throw error;
      if (tries === TRIES || !(await reconnected(api))) {
        givenUp.add(error);
        throw error;
      }
      await pause();
    }
  }
}

/** Repeats work that is harmless to repeat for up to `limitMs` after the node first fails to answer it. */
export async function outlastOutage<T>(api: ApiPromise, limitMs: number, work: () => Promise<T>): Promise<T> {
  for (let deadline: number | undefined; ;) {
    try {
      return await work();
    } catch (error) {
      const leftMs = (deadline ??= Date.now() + limitMs) - Date.now();
      const isOutage = isUnanswered(error) || (error instanceof CdeditError && isUnanswered(error.cause));
      if (!isOutage || leftMs <= 0 || !(await connectedWithin(api, leftMs))) throw error;
      await pause();
    }
  }
}

/** A failure of polkadot.js as this package passes it on: redacted, and with pruned state named as such. */
export function diagnosed(failure: unknown): Error {
  if (failure instanceof CdeditError) return failure;
  const cause = redacted(failure);
  // Half a surrogate pair would not cross into Wasm.
  const words = cause.message.replace(/\p{Surrogate}/gu, '');
  if (!NO_HEADER.test(words) && !decide('isPruned', words)) return cause;
  const message =
    'The node has pruned the state of that block, or never had it. Take a new view, or use a node that keeps more (`--state-pruning`).';
  return new CdeditError('unavailable', message, { cause, reason: 'pruned' });
}

export function rethrow(failure: unknown): never {
  throw diagnosed(failure);
}

export function isPruned(error: unknown): boolean {
  return error instanceof CdeditError && error.code === 'unavailable' && error.reason === 'pruned';
}

/** Whether the node may have acted on a request without our hearing of it. */
export function isUnanswered(error: unknown): boolean {
  return DISCONNECTED.test(messageOf(error)) || TIMED_OUT.test(messageOf(error));
}

function reconnected(api: ApiPromise): Promise<boolean> {
  if (api.isConnected) return Promise.resolve(true);
  let outage = outages.get(api);
  if (!outage) {
    outage = connectedWithin(api, RECONNECTION_MS);
    outages.set(api, outage);
    api.once('connected', () => outages.delete(api));
  }
  return outage;
}

function connectedWithin(api: ApiPromise, ms: number): Promise<boolean> {
  return poll(ms, () => Promise.resolve(api.isConnected || undefined)).then(Boolean);
}
