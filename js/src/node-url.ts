/** A node's URL, which may have the user name and password of a proxy. */

import { CdeditError } from './errors.js';

export interface NodeUrl {
  /** Without the name and the password, and so fit to be shown. */
  url: URL;
  /** The value of the `Authorization` header that they make. */
  authorization: string | undefined;
}

/** Its errors never quote the text, since there is no telling where a malformed URL has its password. */
export function parseNodeUrl(text: string): NodeUrl {
  // Debian 12's Node runs this too, and has no `URL.parse`.
  const url = URL.canParse(text) ? new URL(text) : null;
  const hasStrayPassword =
    url && /\/\/.*:.*@/s.test(text) && `${url.pathname}${url.search}${url.hash}`.includes('@');
  if (!url || hasStrayPassword || !['ws:', 'wss:'].includes(url.protocol)) {
    const hint = text.includes('@') ? ' In a password, write / as %2F, ? as %3F, # as %23 and \\ as %5C.' : '';
    const message = `The node's address is no WebSocket URL. Give one such as ws://127.0.0.1:9944.${hint}`;
    throw new CdeditError('invalid-input', message);
  }
  const { username, password } = url;
  [url.username, url.password] = ['', ''];
  return {
    url,
    authorization: username || password ? `Basic ${btoa(percentDecoded(`${username}:${password}`))}` : undefined,
  };
}

/** One character for each byte. A `%` that starts no escape stands for itself. */
function percentDecoded(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)));
}
