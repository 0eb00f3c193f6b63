import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { u8aToHex } from '@polkadot/util';
import { Client, explainAccess, parseAttributes, Preparer } from 'cdedit';
import { CONSOLE, serveConsole } from './support/browser.js';
import { Chain, pair, run } from './support/chain.js';

const root = join(import.meta.dirname, '..');
const chain = await Chain.start();
after(() => chain.stop());

describe('the package', { concurrency: true }, () => {
  test("runs the manual's example and serves the console, installed outside the checkout", async () => {
    const inProject = { cwd: chain.folder, env: { ...process.env, CDEDIT_URL: chain.url } };
    chain.write('package.json', '{}');
    const packages = [process.env.CDEDIT_TARBALL, '@polkadot/api@16.5.6'];
    await Promise.all([
      run('npm', ['install', '--prefer-offline', '--no-audit', '--ignore-scripts', ...packages], inProject),
      chain.keyFile('charlie', 'dpo,eu'),
    ]);
    const [, example] = readFileSync(join(root, '../docs/javascript.md'), 'utf8').match(/```js\n(.*?)```/s);
    const { stdout, stderr } = await run(process.execPath, [chain.write('example.mjs', example)], inProject);
    assert.equal(stderr, '');
    const [, record] = stdout.match(/^record (\d+): serial 1243\n$/);
    assert.equal((await chain.cli('show', record)).version, 1);

    const served = await serveConsole(chain.url, join(chain.folder, 'node_modules/.bin/cdedit-console'));
    after(served.stop);
    for (const path of ['', 'assets/main.js', 'wasm/cdedit_bg.wasm'])
      assert.equal((await fetch(served.url + path)).status, 200);

    const typed =
      "import type { Client } from 'cdedit';\nexport const id = async (c: Client): Promise<string> => (await c.erase(0)).version;";
    writeFileSync(join(chain.folder, 'typed.mts'), typed);
    const check = run(
      join(root, 'node_modules/.bin/tsc'),
      ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'typed.mts'],
      inProject,
    );
    await assert.rejects(check, {
      stdout: /^typed.mts\(2,\d+\): error TS2322: Type 'number' is not assignable to type 'string'.\n$/,
    });
  });

  test('is not needed by stock polkadot.js, which finds every call, event and error documented', async () => {
    const api = await chain.connect();
    for (const section of [api.tx.cdedit, api.events.cdedit, api.errors.cdedit, api.query.cdedit]) {
      for (const [name, { meta }] of Object.entries(section)) {
        if (name !== 'palletVersion') assert.match(meta.docs.join(' ').trim(), /^[A-Z].{10,}\.$/, name);
      }
    }
    assert.equal((await api.query.cdedit.ca()).toString(), pair('Alice').address);
    assert((await api.call.cdeditApi.overview()).development.isTrue);
    const send = (call, signer) =>
      new Promise((resolve, reject) => {
        call
          .signAndSend(pair(signer), { nonce: -1 }, (result) => result.isFinalized && resolve(result))
          .catch(reject);
      });
    const refused = await send(api.tx.cdedit.withdrawRequest(999), 'Eve');
    assert.equal(api.registry.findMetaError(refused.dispatchError.asModule).name, 'UnknownRequest');
    const { events } = await send(api.tx.cdedit.revokeToken(999), 'Eve');
    assert(events.some(({ event }) => api.events.system.ExtrinsicFailed.is(event)));
  });

  test('defines the content RPC', async () => {
    const [alice, owner] = [new Client(chain.ledger, pair('Alice')), new Client(chain.ledger, pair('Ferdie'))];
    await alice.register(owner.address, { owner: true, sealer: false, modifier: { level: 'nT', ceiling: '1B' } });
    const {
      contents: [content, other],
      ...call
    } = await new Preparer(chain.ledger, owner.address).submitMany(
      ['typed', 'too'].map((content) => ({ content, access: null })),
    );
    await owner.send({ ...call, contents: [] });

    const rpc = chain.ledger.api.rpc.cdedit;
    assert.deepEqual((await rpc.contentStatus([content.id])).toJSON(), ['missing']);
    assert((await rpc.getContent(content.id)).content.isNone);
    assert.equal((await rpc.putContent(content.author, content.salt, u8aToHex(content.bytes))).toHex(), content.id);
    assert.equal((await rpc.getContent(content.id)).content.unwrap().toUtf8(), 'typed');
    assert.deepEqual((await rpc.countReplicas([content.id])).toJSON(), [1]);
    assert((await rpc.storeStatus()).heldBytes.gten(5));
    const pairs = [u8aToHex(other.bytes), '0x00'].map((bytes) => [other.salt, bytes]);
    assert.deepEqual((await rpc.putContents(other.author, pairs)).toJSON(), ['present', 'unknown']);
    const both = await rpc.getContents([content.id, other.id]);
    assert.deepEqual(
      [...both].map((answer) => answer.content.unwrap().toUtf8()),
      ['typed', 'too'],
    );
    assert.equal((await rpc.gateStatus()).membersOnly.isFalse, true);
  });

  test('explains policies with no node', async () => {
    const credentials = { attributes: await parseAttributes('"Head Nurse"; EU'), identity: 'acme/uk' };
    const leaf = (attribute, satisfied) => ({ attribute, satisfied });
    assert.deepEqual(
      await explainAccess({ policy: '2 of (dpo, eu, “head nurse”)', identity: 'acme/eu' }, credentials),
      {
        satisfied: false,
        tree: {
          threshold: 2,
          satisfied: true,
          children: [leaf('dpo', false), leaf('eu', true), leaf('head nurse', true)],
        },
        identity: { path: 'acme/eu', satisfied: false },
      },
    );
    await assert.rejects(explainAccess({ policy: 'a b' }), {
      code: 'invalid-input',
      message: /operator is missing/,
    });
  });

  test('records no registry in its lock file', () => {
    assert.doesNotMatch(readFileSync(join(root, 'package-lock.json'), 'utf8'), /"resolved"/);
  });

  test('serves only the console, only under a loopback name, and says what is wrong with its flags', async () => {
    const served = await serveConsole(chain.url);
    after(served.stop);
    const { port } = new URL(served.url);
    const status = (options) =>
      new Promise((resolve) =>
        get({ host: '127.0.0.1', port, ...options }, (response) => resolve(response.resume().statusCode)),
      );
    const requests = [
      { path: '/?a' },
      { path: '/../index.js' },
      { method: 'POST' },
      { headers: { host: 'example.test' } },
    ];
    assert.deepEqual(await Promise.all(requests.map(status)), [200, 404, 405, 403]);
    assert.match(
      (await fetch(served.url)).headers.get('content-security-policy'),
      new RegExp(`connect-src 'self' ${chain.url};`),
    );

    await assert.rejects(run(CONSOLE, ['--port', port]), { stderr: /is in use. Choose another/ });
    await assert.rejects(run(CONSOLE, ['--port', '1e3']), { stderr: /is no port/ });
    await assert.rejects(run(CONSOLE, ['--url', 'localhost:9944']), { stderr: /is no WebSocket URL/ });
  });
});
