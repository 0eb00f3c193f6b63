import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { ApiPromise, Keyring, WsProvider } from '@polkadot/api';
import { apiOptions, AttributeKeys, Client, Ledger } from 'cdedit';
import { decompress } from 'fzstd';

/** Long enough for a loaded machine. */
export const PATIENCE_MS = 180_000;
export const run = promisify(execFile);
export const text = (bytes) => new TextDecoder().decode(bytes);
export const pair = (name) => new Keyring({ type: 'sr25519' }).addFromUri(`//${name}`);

function program(name) {
  assert(process.env.CDEDIT_BIN_DIR, 'run the tests with scripts/js test');
  return join(process.env.CDEDIT_BIN_DIR, name);
}

/** A folder outside the checkout that goes when the tests end. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'cdedit-js-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

// Where the package keeps its outbox and journals.
process.env.CDEDIT_HOME = scratch();

/** The files below a folder that have these words, as UTF-8, UTF-16 or hex. */
export function filesHolding(folder, words) {
  const forms = [Buffer.from(words), Buffer.from(words, 'utf16le'), Buffer.from(words).toString('hex')];
  const holds = (path) => {
    try {
      const bytes = readFileSync(path);
      return forms.some((form) => bytes.includes(form));
    } catch (error) {
      // A running node deletes files.
      if (error.code === 'ENOENT') return false;
      throw error;
    }
  };
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map((file) => join(file.parentPath, file.name)).filter(holds);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function eventually(what, holds) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const value = await holds();
    if (value) return value;
    assert(Date.now() < deadline, `gave up waiting until ${what}`);
    await sleep(100);
  }
}

/** Starts a process that ends with the tests at the latest. */
export function background(file, args, options) {
  const child = spawn(file, args, options);
  process.prependOnceListener('exit', () => child.kill('SIGKILL'));
  return child;
}

/** A node on free loopback ports, with a command line that has a home of its own. */
export class Chain {
  folder = scratch();
  #apis = [];
  #process;
  #bank;

  /** With `change`, the chain is the development chain with another first state, and runs no services. */
  static async start(change, flags = []) {
    const chain = new Chain();
    await chain.#start([...(change ? await chain.#specified(change) : ['--dev']), ...flags]);
    chain.ledger = await Ledger.open(await chain.connect(apiOptions));
    return chain;
  }

  /** Alice's or Bob's node of the local chain, on which no block is final without both. */
  static async validator(who, flags = []) {
    const chain = new Chain();
    const args = ['--chain', 'local', who, '--force-authoring', '--unsafe-force-node-key-generation', ...flags];
    await chain.#start(args, () => true);
    chain.ledger = await Ledger.open(await chain.connect(apiOptions));
    return chain;
  }

  async #specified(change) {
    const { stdout } = await run(program('cdedit-node'), ['export-chain-spec', '--chain', 'dev'], {
      maxBuffer: 2 ** 26,
    });
    const spec = JSON.parse(stdout);
    spec.name = 'Consortium';
    Object.assign(spec.genesis.runtimeGenesis.patch.cdedit, change);
    // JavaScript writes a large balance with an exponent, which the node does not read.
    const json = JSON.stringify(spec).replace(/\b1e\+(\d+)\b/g, (_, zeros) => '1'.padEnd(Number(zeros) + 1, '0'));
    return [
      '--chain',
      this.write('spec.json', json),
      '--alice',
      '--no-dev-services',
      '--force-authoring',
      '--unsafe-force-node-key-generation',
    ];
  }

  async #start(args, isReady = ({ reconciled, syncing }) => reconciled > 0 && !syncing) {
    const [port, log] = [await freePort(), join(this.folder, 'node.log')];
    const output = openSync(log, 'w');
    const quiet = ['--no-mdns', '--no-telemetry', '--no-prometheus', '--listen-addr', '/ip4/127.0.0.1/tcp/0'];
    const places = ['--base-path', join(this.folder, 'base'), '--rpc-port', String(port)];
    this.#process = background(program('cdedit-node'), [...args, ...quiet, ...places], {
      stdio: ['ignore', output, output],
    });
    this.url = `ws://127.0.0.1:${port}`;
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'cdedit_storeStatus', params: [] });
    const request = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body };
    await eventually('the node is ready', async () => {
      if (this.#process.exitCode !== null) assert.fail(readFileSync(log, 'utf8'));
      const answer = await fetch(`http://127.0.0.1:${port}`, request).then(
        (response) => response.json(),
        () => null,
      );
      return answer?.result && isReady(answer.result);
    });
  }

  async connect(options = {}, provider = new WsProvider(this.url, 500, {}, PATIENCE_MS)) {
    const api = await ApiPromise.create({ provider, noInitWarn: true, ...options });
    this.#apis.push(api);
    return api;
  }

  write(name, content) {
    writeFileSync(join(this.folder, name), content);
    return join(this.folder, name);
  }

  async cli(...args) {
    const env = { ...process.env, CDEDIT_URL: this.url, CDEDIT_HOME: join(this.folder, 'home') };
    return JSON.parse((await run(program('cdedit'), ['--json', ...args], { env })).stdout);
  }

  /** Has the CA issue a key file. */
  async keyFile(name, attributes, ...flags) {
    const file = join(this.folder, `${name}.key`);
    await this.cli('--as', 'alice', 'ca', 'issue-key', name, '--attributes', attributes, '--out', file, ...flags);
    return file;
  }

  async keys(...args) {
    return AttributeKeys.read(readFileSync(await this.keyFile(...args)));
  }

  /** Another node of the development chain, which has run. `wipe` gives its statement. */
  async stoppedNode() {
    const other = new Chain();
    await other.#start(['--dev']);
    const api = await other.connect();
    const peerId = String(await api.rpc.system.localPeerId());
    await api.disconnect();
    other.#process.kill('SIGKILL');
    await once(other.#process, 'exit');
    const flags = ['--dev', '--base-path', join(other.folder, 'base'), '--yes'];
    return { peerId, wipe: async () => (await run(program('cdedit-node'), ['wipe', ...flags])).stdout };
  }

  /** Sends funds to a new account. */
  fund(address) {
    const transfer = { pallet: 'balances', method: 'transferKeepAlive', args: [address, 10n ** 16n] };
    this.#bank ??= new Client(this.ledger, pair('Charlie'));
    return this.#bank.send({ ...transfer, contents: [], erases: [] });
  }

  /**
   * Upgrades the chain to its own runtime under the next `spec_version`, and returns that. Only the label changes, so
   * the code refuses signatures that are made for the new version.
   */
  async upgrade() {
    const file = join(this.folder, 'runtime');
    await run(program('cdedit-node'), ['export-runtime', file]);
    // Eight bytes mark the code as compressed.
    const code = Buffer.from(decompress(readFileSync(file).subarray(8)));
    const section = '\x0fruntime_version';
    let at = code.lastIndexOf(section) + section.length;
    // Two short names and the authoring version come first.
    for (let names = 0; names < 2; names += 1) at += 1 + (code[at] >> 2);
    code.writeUInt32LE(code.readUInt32LE(at + 4) + 1, at + 4);
    return (await this.cli('--as', 'alice', 'ca', 'upgrade', this.write('runtime', code))).spec_version;
  }

  /** Waits until the node has pruned the state of the block that is now the newest. */
  async outlastState() {
    const { rpc } = this.ledger.api;
    const hash = await rpc('chain_getBlockHash');
    await eventually('the state is pruned', () =>
      rpc('state_getRuntimeVersion', hash).then(
        () => false,
        ({ message }) => /discarded/.test(message),
      ),
    );
  }

  async record(id) {
    return (await this.ledger.finalized()).record(id);
  }

  /** Waits for the sealer, and returns the record's block. */
  async blockOf(id) {
    await eventually(`record ${id} is sealed`, async () => (await this.record(id)).block !== null);
    return (await this.ledger.finalized()).block((await this.record(id)).block);
  }

  async stop() {
    await Promise.all(this.#apis.map((api) => api.disconnect()));
    this.#process.kill('SIGKILL');
  }
}
