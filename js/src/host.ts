/** What the Wasm module imports: all that the client needs of JavaScript. `bindings/src/host` is the other side. */

import { CdeditError } from './errors.js';

export { decodeCall, decodeEvent, encodeCall } from './polkadot/calls.js';
export { deriveSecret, signMessage, signTransaction } from './polkadot/signing.js';
export { follow, nodeName, request } from './polkadot/transport.js';
export { inOrder } from './storage/in-order.js';
export { keepAlive, sleep } from './timers.js';

export function error(
  code: CdeditError['code'],
  message: string,
  reason: string | undefined,
  openTokens: Float64Array,
  contents: CdeditError['contents'] | undefined,
): CdeditError {
  return new CdeditError(code, message, { reason, openTokens: [...openTokens], contents });
}

export function warn(message: string): void {
  console.warn(`cdedit: ${message}`);
}

/** The first bytes of a file, so that one of any size can be refused. */
export async function readStart(file: Uint8Array | string | Blob, bytes: number): Promise<Uint8Array | string> {
  return file instanceof Blob ? new Uint8Array(await file.slice(0, bytes).arrayBuffer()) : file.slice(0, bytes);
}
