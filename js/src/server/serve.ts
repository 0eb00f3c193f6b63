import { readdir, readFile } from 'node:fs/promises';
import { createServer, type Server, type ServerResponse } from 'node:http';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { NodeUrl } from '../node-url.js';
import { refuse, relayTo } from './relay.js';

const MEDIA_TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.wasm': 'application/wasm',
  '.woff2': 'font/woff2',
};
/** Under any other name, the request comes from a site that has pointed its own at this machine. */
const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const RELAY_PATH = '/node';

/** Serves the console's files on loopback. The page may reach only the node: by relay, if that takes a password. */
export async function serve(
  { url, authorization }: NodeUrl,
  port: number,
  complain: (reason: string) => void,
): Promise<Server> {
  const relay = authorization === undefined ? null : relayTo(url, authorization, complain);
  const files = await consoleFiles();
  files.set('/config.json', Buffer.from(JSON.stringify({ url: url.href, relay: relay ? RELAY_PATH : undefined })));
  const headers = {
    'Cache-Control': 'no-store',
    'Content-Security-Policy': contentSecurityPolicy(relay ? [] : [source(url)]),
    'Referrer-Policy': 'no-referrer',
    'X-Content-Type-Options': 'nosniff',
  };
  const server = createServer((request, response) => {
    const answer = (status: number, extension: string, body: Buffer | string): ServerResponse =>
      response.writeHead(status, { ...headers, 'Content-Type': MEDIA_TYPES[extension] }).end(body);
    const path = (request.url ?? '').replace(/\?.*/, '').replace(/^\/$/, '/index.html');
    const file = files.get(path);
    if (!LOOPBACK.test(request.headers.host ?? ''))
      answer(403, '.txt', 'Open the console at 127.0.0.1 or localhost.\n');
    else if (request.method !== 'GET' && request.method !== 'HEAD')
      answer(405, '.txt', 'The console only serves files.\n');
    else if (file) answer(200, extname(path), file);
    else answer(404, '.txt', 'There is no such file. The console is at /.\n');
  });
  if (relay) {
    server.on('upgrade', (request, page) => {
      const { host = '', origin } = request.headers;
      page.on('error', () => page.destroy());
      // Any site may open a WebSocket to this machine, and must not get the use of the password.
      if (request.url === RELAY_PATH && LOOPBACK.test(host) && origin === `http://${host}`) relay(request, page);
      else refuse(page, '403 Forbidden');
    });
  }
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', resolve));
  return server;
}

function source(node: URL): string {
  // The grammar of a policy has no IPv6 addresses.
  const host = node.hostname.startsWith('[') ? `*${node.port && ':'}${node.port}` : node.host;
  return `${node.protocol}//${host}`;
}

function contentSecurityPolicy(others: string[]): string {
  return [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "style-src 'self'",
    "font-src 'self'",
    "img-src 'self'",
    ["connect-src 'self'", ...others].join(' '),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** All read at the start, so that no request's path ever reaches the file system. */
async function consoleFiles(): Promise<Map<string, Buffer>> {
  const root = fileURLToPath(new URL('../console/', import.meta.url));
  const files = new Map<string, Buffer>();
  for (const name of await readdir(root, { recursive: true })) {
    if (extname(name) in MEDIA_TYPES) files.set(`/${name.replaceAll(sep, '/')}`, await readFile(join(root, name)));
  }
  return files;
}
