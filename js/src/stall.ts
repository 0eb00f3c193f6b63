/** Finality that stands still. */

import type { ApiPromise } from '@polkadot/api';
import { CdeditError, nullIfNoSuchMethod } from './errors.js';
import { request } from './rpc.js';
import { constants } from './rules.js';
import type { Address } from './types.js';

/** As one node sees it. */
export interface Stall {
  /** The last final block. */
  finalized: number;
  best: number;
  /** When the last final block was made, in Unix milliseconds. */
  since: number;
  /** How long ago that was, by the node's clock. */
  seconds: number;
  /** The validators whose votes count. */
  validators: Address[];
  /** Those of them that the node hears nothing from. */
  silent: Address[];
  /** With none, it may be the node that is cut off. */
  peers: number;
}

export interface StallOptions {
  /** Hears every few seconds that finality has stalled, while a call waits for it. */
  onStall?: (stall: Stall) => void;
  /** How long finality may have stalled before no call is sent or waited for. The default is three minutes. */
  stallLimitMs?: number;
}

export function stallOf(api: ApiPromise): Promise<Stall | null> {
  return request<Stall | null>(api, 'cdedit_finalityStall').catch(nullIfNoSuchMethod);
}

/** Refuses to go on with a chain whose finality has stalled for long. */
export async function requireFinality(api: ApiPromise, options: StallOptions): Promise<void> {
  // Whatever is wrong with the connection, the call itself will meet.
  const stall = await stallOf(api).catch(() => null);
  if (!stall) return;
  options.onStall?.(stall);
  if (stall.seconds * 1000 <= (options.stallLimitMs ?? constants().stallMs)) return;
  const [since, silent] = [new Date(stall.since).toISOString(), stall.silent.join(', ') || 'none'];
  const message = `Finality has stalled since ${since}, at block ${stall.finalized}. Silent validators: ${silent}. Have them started again.`;
  throw new CdeditError('unavailable', message, { reason: 'stalled' });
}

/** Waits for `work`, until finality has stalled for long. */
export async function unlessStalled<T>(api: ApiPromise, work: Promise<T>, options: StallOptions): Promise<T> {
  let timer: ReturnType<typeof setInterval> | undefined;
  const stalled = new Promise<never>((_, reject) => {
    timer = setInterval(() => void requireFinality(api, options).catch(reject), constants().stallLookMs);
  });
  try {
    return await Promise.race([work, stalled]);
  } finally {
    clearInterval(timer);
  }
}
