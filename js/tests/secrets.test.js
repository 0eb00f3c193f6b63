import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { format, inspect } from 'node:util';
import { HttpProvider, WsProvider } from '@polkadot/api';
import { u8aToHex } from '@polkadot/util';
import { apiOptions, Client, Ledger, nodeProvider, Preparer } from 'cdedit';
import { CONSOLE, launch, serveConsole, Tab } from './support/browser.js';
import { Chain, eventually, filesHolding, pair, run, scratch, text } from './support/chain.js';
import { Proxy } from './support/proxy.js';

const CONTENT = 'Lindenweg 12';
const [PASSWORD, ENCODED] = ['hush@ü:/100%', 'hush%40%C3%BC%3A%2F100%'];

const chain = await Chain.start(undefined, ['--members-only']);
const [open, guarded] = await Promise.all([Proxy.start(chain.url), Proxy.start(chain.url, `desk:${PASSWORD}`)]);
after(() => Promise.all([open.stop(), guarded.stop(), chain.stop()]));
const withPassword = (password = ENCODED) => `ws://desk:${password}@${guarded.host}`;
const bob = new Client(chain.ledger, pair('Bob'));
const { record } = await bob.submitImmutable(CONTENT);

/** Collects what is logged during a test. */
function logOf({ mock }) {
  const lines = [];
  for (const level of ['log', 'warn', 'error'])
    mock.method(console, level, (...parts) => lines.push(format(...parts)));
  return lines;
}

const failureOf = (work) =>
  work.then(
    () => assert.fail('it succeeded'),
    (error) => error,
  );

function assertLacks(things, secrets) {
  const said = inspect(things, { depth: null, showHidden: true, maxStringLength: null });
  for (const secret of secrets) assert(!said.includes(secret), `${secret} is in ${said}`);
}

/** The pass that a client holds, as it goes to the node. */
async function passOf({ ledger, passes }) {
  const { provider } = ledger.api._rpcCore;
  const { send } = provider;
  let pass;
  provider.send = (method, params) => {
    if (method === 'cdedit_getPiece') pass = params[2] ?? pass;
    return send.call(provider, method, params);
  };
  await ledger.store.get((await chain.record(record)).content, passes).catch(() => undefined);
  provider.send = send;
  assert.match(pass, /.{64}/);
  return pass;
}

/** A content that is not on the chain, and what must not be told of it. */
async function unsent() {
  const [content] = (await new Preparer(chain.ledger, bob.address).submitImmutable(CONTENT)).contents;
  return [content, [CONTENT, u8aToHex(content.bytes).slice(2), u8aToHex(content.salt).slice(2)]];
}

describe('content, salts and passes', () => {
  test('stay out of errors and logs when the socket is down', async (context) => {
    const log = logOf(context);
    const ledger = await Ledger.open(await chain.connect(apiOptions, new WsProvider(`ws://${open.host}`)));
    const [client, [content, secrets]] = [new Client(ledger, pair('Bob')), await unsent()];
    const pass = await passOf(client);
    const send = ledger.api._rpcCore.provider.send.bind(ledger.api._rpcCore.provider);
    // The line goes down just before the upload.
    ledger.api._rpcCore.provider.send = async (method, ...rest) => {
      if (method.startsWith('cdedit_putBundles') && ledger.api.isConnected) {
        open.isUp = false;
        open.cut();
        await new Promise((resolve) => ledger.api.once('disconnected', resolve));
      }
      return send(method, ...rest);
    };
    const interrupted = await failureOf(client.submitImmutable(CONTENT, { outageLimitMs: 0 }));
    assert.equal(interrupted.code, 'interrupted');
    const errors = await Promise.all(
      [ledger.store.put(content), ledger.store.get(content.id, client.passes)].map(failureOf),
    );
    for (const { message } of [interrupted, ...errors]) assert.match(message, /Lost the connection/);
    const quoting = await failureOf(
      ledger.api.rpc.cdedit.putContent(content.author, content.salt, u8aToHex(content.bytes)),
    );
    assert(quoting.message.includes(secrets[1]), 'polkadot.js quotes the request');
    secrets.push(u8aToHex(interrupted.contents[0].salt).slice(2), pass);
    assertLacks([interrupted, errors, log], secrets);
    await ledger.api.disconnect();
  });

  test("stay out of the node's refusals over HTTP, whose codes still count", async (context) => {
    const log = logOf(context);
    const ledger = await Ledger.open(await chain.connect({}, new HttpProvider(chain.url.replace('ws', 'http'))));
    const [stranger, [content, secrets]] = [new Client(ledger, pair('Stranger')), await unsent()];
    const errors = await Promise.all(
      [stranger.read(record), ledger.store.put({ ...content, salt: content.salt.subarray(1) })].map(failureOf),
    );
    assert.deepEqual(
      errors.map(({ code, reason }) => reason ?? code),
      ['not-a-member', 'invalid-input'],
    );
    assertLacks([errors, log], [...secrets, secrets[2].slice(2), await passOf(stranger)]);
  });

  test("stay out of polkadot.js's own errors with the package's provider", async (context) => {
    const [log, [content, secrets]] = [logOf(context), await unsent()];
    const api = await chain.connect(apiOptions, nodeProvider(chain.url));
    await Promise.all([new Promise((resolve) => api.once('disconnected', resolve)), api.disconnect()]);
    const error = await failureOf(api.rpc.cdedit.putContent(content.author, content.salt, u8aToHex(content.bytes)));
    assert.equal(error.message, 'WebSocket is not connected');
    assertLacks([error, log], secrets);
  });
});

describe('a password in the URL', () => {
  test('reaches the proxy decoded, also from a WebSocket that Node has built in', async () => {
    const program = `
      import { nodeProvider } from 'cdedit';
      const provider = await nodeProvider(process.env.CDEDIT_URL).isReady;
      console.log(typeof WebSocket, provider.endpoint, await provider.send('system_chain', []));
      await provider.disconnect();`;
    const options = { cwd: join(import.meta.dirname, '..'), env: { CDEDIT_URL: withPassword() }, timeout: 120_000 };
    for (const [flag, kind] of [
      ['--no-experimental-websocket', 'undefined'],
      ['--experimental-websocket', 'function'],
    ]) {
      const { stdout } = await run(process.execPath, [flag, '--input-type=module', '-e', program], options);
      assert.match(stdout, new RegExp(`^${kind} ws://${guarded.host}/ \\w+`));
    }
    assert.deepEqual(guarded.presented.splice(0), [`desk:${PASSWORD}`, `desk:${PASSWORD}`]);
  });

  test("is in no error, event or log line of the package's provider", async (context) => {
    const [log, provider] = [logOf(context), nodeProvider(withPassword('hush-wrong'))];
    context.after(() => provider.disconnect());
    const event = await new Promise((resolve) => provider.on('error', resolve));
    await eventually('the failure is logged', () =>
      log.some((line) => line.includes(`disconnected from ws://${guarded.host}`)),
    );
    assert(event instanceof Error);
    assertLacks([event, log, provider], ['hush']);
    for (const url of [
      'ws://desk:hush/x@host',
      'ws://desk:1#hush@host',
      'desk:hush@host',
      'http://desk:hush@host',
    ]) {
      assert.throws(
        () => nodeProvider(url),
        ({ code, stack }) => code === 'invalid-input' && !stack.includes('hush'),
      );
    }
  });

  test("is in no error of the package with polkadot.js's own provider", async (context) => {
    logOf(context);
    const provider = new WsProvider(withPassword(), false);
    await provider.connect();
    const ledger = await Ledger.open(await chain.connect({}, provider));
    const view = await ledger.finalized();
    const pending = [
      provider.send('system_chain', []),
      view.records(),
      view.unsealed(),
      ledger.store.gate(),
      ledger.best(),
    ];
    guarded.cut();
    const [quoting, ...errors] = await Promise.all(pending.map(failureOf));
    assert.match(quoting.message, /hush/);
    assertLacks(errors, ['hush']);
  });

  test('is not printed by cdedit-console, wherever it is misplaced', async () => {
    const url = withPassword();
    const misuses = [
      [url],
      ['--port', url],
      [`--url ${url}`],
      ['--url', `x${url}`],
      ['--url', 'ws://desk:1/hush@host'],
    ];
    for (const args of misuses) {
      const { stdout, stderr } = await failureOf(run(CONSOLE, args));
      assert.match(stderr, /^error: /);
      assertLacks([stdout, stderr], ['hush']);
    }
    const { stdout } = await run(CONSOLE, ['--help'], { env: { ...process.env, CDEDIT_URL: url } });
    assertLacks(stdout, ['hush']);
  });

  test('never reaches the browser, and serves no other site', async (context) => {
    const profile = scratch();
    const [served, wrong, browser] = await Promise.all([
      serveConsole(withPassword()),
      serveConsole(withPassword('hush-wrong')),
      launch(profile),
    ]);
    context.after(() => Promise.all([served.stop(), wrong.stop(), browser.close()]));
    const tab = new Tab(await browser.newPage(), served.url);
    const heard = [await (await fetch(`${served.url}config.json`)).text()];
    tab.page.on('console', (message) => heard.push(message.text()));
    await tab.go();
    await tab.see(CONTENT);
    await tab.press('Submit a record');
    await tab.dialog.getByLabel('Content').fill('through the proxy');
    await tab.dialog.getByLabel('Immutable').check();
    await tab.finish('Submit', /Record \d+ is final/);
    const { records } = await (await chain.ledger.finalized()).overview();
    assert.equal(text(await bob.read(records - 1)), 'through the proxy');
    guarded.isUp = false;
    guarded.cut();
    await tab.see(`Reconnecting to ws://${guarded.host}/`);
    heard.push(await tab.everything());
    guarded.isUp = true;
    await tab.see(CONTENT);
    assert.deepEqual(tab.mishaps, []);

    await tab.page.goto(wrong.url);
    await tab.see('prints what went wrong');
    await eventually('it says why', () => wrong.printed().includes('refused the user name and password'));
    assertLacks([heard, await tab.everything(), served.printed(), wrong.printed()], ['hush', btoa('desk:hush')]);
    await browser.close();
    assert.deepEqual(filesHolding(profile, 'hush%40'), []);

    const handshake = { connection: 'Upgrade', upgrade: 'websocket' };
    for (const from of [{}, { origin: 'http://localhost:1' }, { origin: 'http://site.test', host: 'site.test' }]) {
      const [response] = await once(get(`${served.url}node`, { headers: { ...handshake, ...from } }), 'response');
      assert.equal(response.resume().statusCode, 403);
    }
  });
});
