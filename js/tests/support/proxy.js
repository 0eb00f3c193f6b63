import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';

/** A proxy for a node's WebSocket. With `credentials`, as `name:password`, it asks for those. */
export class Proxy {
  /** The credentials of each handshake that had any. */
  presented = [];
  isUp = true;
  #sockets = new Set();
  #server = createServer();

  static async start(node, credentials) {
    const proxy = new Proxy();
    proxy.#server.on('upgrade', (request, client) => proxy.#pass(request, client, new URL(node), credentials));
    await once(proxy.#server.listen(0, '127.0.0.1'), 'listening');
    proxy.host = `127.0.0.1:${proxy.#server.address().port}`;
    return proxy;
  }

  /** Drops every connection. */
  cut() {
    for (const socket of this.#sockets) socket.destroy();
    this.#sockets.clear();
  }

  /** Holds back all traffic without closing anything, until the returned function is called. */
  freeze() {
    const sockets = [...this.#sockets];
    for (const socket of sockets) socket.cork();
    return () => sockets.forEach((socket) => socket.uncork());
  }

  stop() {
    this.cut();
    this.#server.close();
  }

  #pass({ headers: { authorization, ...headers } }, client, node, credentials) {
    this.#sockets.add(client.on('error', () => undefined));
    const given = authorization && Buffer.from(authorization.replace('Basic ', ''), 'base64').toString();
    if (given) this.presented.push(given);
    if (!this.isUp) return client.destroy();
    if (given !== credentials) {
      return client.end(
        'HTTP/1.1 401 Unauthorized\r\nWWW-Authenticate: Basic realm="node"\r\nContent-Length: 0\r\n\r\n',
      );
    }
    const upstream = connect(node.port, node.hostname);
    this.#sockets.add(upstream);
    const lines = Object.entries({ ...headers, host: node.host }).map(([name, value]) => `${name}: ${value}\r\n`);
    upstream.write(`GET / HTTP/1.1\r\n${lines.join('')}\r\n`);
    pipeline(client, upstream, client, () => undefined);
  }
}
