#!/usr/bin/env node
import type { AddressInfo } from 'node:net';
import { parseArgs } from 'node:util';
import { messageOf } from '../errors.js';
import { parseNodeUrl } from '../node-url.js';
import { serve } from './serve.js';

const DEFAULT_URL = 'ws://127.0.0.1:9944';
const DEFAULT_PORT = '9980';
const USAGE = `Serves the CDEdit console on loopback.

Usage: cdedit-console [--url URL] [--port PORT]

  --url URL    The node's WebSocket RPC [env: CDEDIT_URL] [default: ${DEFAULT_URL}]
               A proxy's password goes in as wss://NAME:PASSWORD@HOST, and stays in this program
  --port PORT  The port to serve on, or 0 for a free one [default: ${DEFAULT_PORT}]
  -h, --help   Print this help`;

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      url: { type: 'string', default: process.env.CDEDIT_URL || DEFAULT_URL },
      port: { type: 'string', default: DEFAULT_PORT },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) {
    console.log(USAGE);
    return;
  }
  const node = parseNodeUrl(values.url);
  if (!/^\d+$/.test(values.port) || Number(values.port) > 65535) {
    throw new Error(`"${values.port}" is no port. Give a number up to 65535.`);
  }
  const server = await serve(node, Number(values.port), complain).catch((cause: unknown) => {
    const isTaken = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw isTaken ? new Error(`port ${values.port} is in use. Choose another with --port.`) : cause;
  });
  console.log(
    `The console is at http://127.0.0.1:${(server.address() as AddressInfo).port}/ (node: ${node.url.origin})`,
  );
}

function complain(reason: string): void {
  console.error(`error: ${reason}`);
}

main().catch((error: unknown) => {
  // An argument that is quoted as out of place may be the URL.
  complain(messageOf(error).replace(/(['"]).*@/s, '$1…@'));
  process.exitCode = 1;
});
