/** Keeping content, salts, passes and passwords out of errors. */

import { messageOf, codeOf } from './errors.js';

/** What polkadot.js appends to the error of a request that it could not send, or of any over HTTP. */
const QUOTED_REQUEST = /\s*Failed \w+ Request: .*/s;
const CREDENTIALS = /(?<=:\/\/).*@/g;

/** A failure of polkadot.js without the request and the URL's password that it quotes. It keeps its JSON-RPC code. */
export function redacted(failure: unknown): Error {
  // A socket's error event leads to the socket, and so to its URL and headers.
  if (!(failure instanceof Error)) {
    const said = typeof failure === 'string' ? failure : (failure as { message?: unknown } | null)?.message;
    return new Error(redact(typeof said === 'string' && said ? said : 'The connection to the node failed.'));
  }
  const message = redact(messageOf(failure));
  if (message === failure.message) return failure;
  const code = codeOf(failure);
  return Object.assign(new Error(message), code === undefined ? {} : { code });
}

function redact(message: string): string {
  return message.replace(QUOTED_REQUEST, '').replace(CREDENTIALS, '');
}
