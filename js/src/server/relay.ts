/** Carries the page's WebSocket to a proxy that wants a password, so that the browser never gets that. */

import { request as http, type IncomingMessage } from 'node:http';
import { request as https } from 'node:https';
import { type Duplex, pipeline } from 'node:stream';

export type Relay = (request: IncomingMessage, page: Duplex) => void;

/** `complain` hears why the node cannot be reached, whenever that reason is new. */
export function relayTo(node: URL, authorization: string, complain: (reason: string) => void): Relay {
  let lastReason: string | undefined;
  return ({ headers }, page) => {
    const handshake = Object.entries(headers).filter(([name]) => /^(origin|sec-websocket-.*)$/.test(name));
    const outgoing = (node.protocol === 'wss:' ? https : http)(node.href.replace(/^ws/, 'http'), {
      agent: false,
      headers: { ...Object.fromEntries(handshake), connection: 'Upgrade', upgrade: 'websocket', authorization },
    });
    const fail = (reason: string): void => {
      if (page.destroyed) return;
      if (reason !== lastReason) complain((lastReason = reason));
      refuse(page, '502 Bad Gateway');
    };
    page.once('close', () => outgoing.destroy());
    outgoing.on('error', ({ message }) => fail(`${node.origin} cannot be reached (${message}). Check the URL.`));
    outgoing.on('response', (response) => fail(explain(node, response.resume().statusCode, headers.origin)));
    outgoing.on('upgrade', (response, socket, head) => {
      lastReason = undefined;
      const accepted = Object.entries(response.headers).filter(([name]) => name.startsWith('sec-websocket-'));
      const lines = accepted.map(([name, value]) => `${name}: ${String(value)}\r\n`).join('');
      page.write(`HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n${lines}\r\n`);
      page.write(head);
      socket.setNoDelay();
      // The page notices the end of either side, and connects again.
      pipeline(page, socket, page, () => undefined);
    });
    outgoing.end();
  };
}

export function refuse(page: Duplex, status: string): void {
  page.end(`HTTP/1.1 ${status}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`, () => page.destroy());
}

function explain({ origin }: URL, status: number | undefined, page: string | undefined): string {
  if (status === 401) return `${origin} refused the user name and password. Check those in the URL.`;
  const remedy =
    status === 403
      ? `Check that the node's --rpc-cors names ${String(page)}, and that the node admits the Host that the proxy sends`
      : 'Check that the proxy passes WebSockets on to a running node';
  return `${origin} answered ${String(status)}. ${remedy}.`;
}
