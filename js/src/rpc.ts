/** Untyped requests. The typed ones of polkadot.js log their failures, and need the state of a block that they name. */

import type { ApiPromise } from '@polkadot/api';
import { persist } from './persist.js';
import type { Hex } from './types.js';

/** A request that is harmless to repeat. Its errors quote no parameter. */
export function request<T>(api: ApiPromise, method: string, ...params: unknown[]): Promise<T> {
  const send = api.rpc as (method: string, ...params: unknown[]) => Promise<unknown>;
  return persist(api, () => send(method, ...params) as Promise<T>);
}

/** By default, of the newest block. */
export async function heightOf(api: ApiPromise, block?: Hex): Promise<number> {
  return Number((await request<{ number: Hex }>(api, 'chain_getHeader', block)).number);
}

export async function finalizedHead(api: ApiPromise): Promise<{ hash: Hex; height: number }> {
  const hash = await request<Hex>(api, 'chain_getFinalizedHead');
  return { hash, height: await heightOf(api, hash) };
}

/** The first nonce that neither the newest block nor the pool's ready calls use. */
export function nextNonce(api: ApiPromise, address: string): Promise<number> {
  return request(api, 'system_accountNextIndex', address);
}
