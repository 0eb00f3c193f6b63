/** Requests and subscriptions. They are untyped, since the typed ones of polkadot.js log their failures. */
import type { AnyJson } from '@polkadot/types/types';

import type { ApiPromise } from '@polkadot/api';
import { codeOf } from '../errors.js';
import { redacted } from '../redaction.js';
import { sleep } from '../timers.js';

/** How often a provider without subscriptions is asked for its newest block. */
const POLL_MS = 250;

const encoder = new TextEncoder();

function send<T>(api: ApiPromise, method: string, ...params: unknown[]): Promise<T> {
  return api.rpc(method, ...(params as AnyJson[])) as Promise<T>;
}

export function nodeName(api: ApiPromise): string {
  return `the provider of "${api.runtimeChain.toString()}"`;
}

/** JSON in, and its UTF-8 out, which reaches Wasm in one copy. It fails with the node's code and message, if it has them. */
export async function request(api: ApiPromise, method: string, params: string): Promise<Uint8Array> {
  try {
    const result = await send(api, method, ...(JSON.parse(params) as unknown[]));
    return encoder.encode(JSON.stringify(result ?? null));
  } catch (failure) {
    const code = codeOf(failure);
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- Wasm reads it, and no caller sees it
    throw typeof code === 'number' ? [code, redacted(failure).message.replace(/^-?\d+: /, '')] : null;
  }
}

/** Tells of each block at one end of the chain, and of none once the connection is lost. Returns what stops it. */
export function follow(
  api: ApiPromise,
  finalized: boolean,
  tell: (height?: number, hash?: string) => void,
): () => void {
  let isWanted = true;
  const relay = (height?: number, hash?: string): void => {
    if (isWanted) tell(height, hash);
  };
  const end = (): void => relay();
  const poll = async (): Promise<undefined> => {
    while (isWanted) {
      const hash = await send<string>(api, finalized ? 'chain_getFinalizedHead' : 'chain_getBlockHash');
      relay(Number((await send<{ number: string }>(api, 'chain_getHeader', hash)).number), hash);
      await sleep(POLL_MS);
    }
  };
  const subscribe = finalized ? api.rpc.chain.subscribeFinalizedHeads : api.rpc.chain.subscribeNewHeads;
  const subscription = (
    api.hasSubscriptions ? subscribe(({ number, hash }) => relay(number.toNumber(), hash.toHex())) : poll()
  ).catch(end);
  api.on('disconnected', end);
  return () => {
    isWanted = false;
    api.off('disconnected', end);
    void subscription.then((unsubscribe) => unsubscribe?.());
  };
}
