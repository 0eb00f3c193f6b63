import assert from 'node:assert/strict';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { after, describe, test } from 'node:test';
import { WsProvider } from '@polkadot/api';
import { Client, Ledger, Preparer } from 'cdedit';
import { launch, serveConsole, Tab } from './support/browser.js';
import { background, Chain, eventually, pair, PATIENCE_MS, scratch, text } from './support/chain.js';
import { Proxy } from './support/proxy.js';

const chain = await Chain.start(undefined, ['--state-pruning', '16']);
after(() => chain.stop());
const { ledger } = chain;
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const [daveKeys, ferdieKeys] = await Promise.all([
  chain.keys('dave', 'dpo'),
  chain.keys('ferdie', 'dpo,supervisor'),
]);
const submit = async (content) => (await bob.submit(content, { policy: 'dpo' })).record;
const PRUNED = { reason: 'pruned', message: /pruned the state/ };

/** Waits until the pool has passed this account's calls on, and the node has pruned their blocks' state. */
async function outlastCalls(address) {
  await eventually('the calls are in a block', async () =>
    (await ledger.api.rpc.author.pendingExtrinsics()).every(({ signer }) => !signer.eq(address)),
  );
  await chain.outlastState();
}

/** The ledger for a program that sleeps until the state is pruned: after each call, and before each of `reads`. */
async function sleepy(...reads) {
  const provider = new WsProvider(chain.url, 500, {}, PATIENCE_MS);
  const sleeper = await Ledger.open(await chain.connect({}, provider));
  const send = provider.send.bind(provider);
  let sleep;
  provider.send = async (method, params, ...rest) => {
    if (params[0] === `CdeditApi_${reads[0]}` && reads.shift()) sleep = chain.outlastState();
    await sleep;
    const answer = await send(method, params, ...rest);
    if (method === 'author_submitExtrinsic') sleep = outlastCalls(ledger.api.tx(params[0]).signer);
    return answer;
  };
  return sleeper;
}

/** A new account, since a sleeper would lose its nonce to the other tests. */
async function member(name) {
  await chain.fund(pair(name).address);
  await alice.register(pair(name).address, { owner: true, sealer: false, modifier: null });
  return pair(name);
}

describe('while the node prunes state', { concurrency: true }, () => {
  test('an import goes on whose process was stopped, and lost its connection meanwhile', async (context) => {
    const [proxy, { address }, rows] = [await Proxy.start(chain.url), await member('Importer'), ['a', 'b', 'c']];
    context.after(() => proxy.stop());
    const args = [join(import.meta.dirname, 'support/sleeper.js'), `ws://${proxy.host}`, ...rows];
    const child = background(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    assert.equal((await lines.next()).value, 'asleep');
    await outlastCalls(address);
    proxy.cut();
    child.kill('SIGCONT');
    const records = JSON.parse((await lines.next()).value);
    assert.deepEqual((await Promise.all(records.map((record) => ledger.read(record)))).map(text), rows);
    assert.equal((await (await ledger.finalized()).recordsWhere({ owner: address })).length, rows.length);
  });

  test('a submission of many goes on, and is refused when it is sent again', async () => {
    const owner = new Client(await sleepy(), await member('Bulk'));
    const rows = ['first', 'second'].map((content, nth) => ({ content, access: nth ? null : { policy: 'dpo' } }));
    const call = await new Preparer(ledger, owner.address).submitMany(rows);
    const records = (await owner.send(call)).events.map(({ fields }) => fields.record);
    assert.deepEqual((await Promise.all(records.map((record) => ledger.read(record)))).map(text), [
      'first',
      'second',
    ]);
    await assert.rejects(owner.send(call), { code: 'refused', ...PRUNED });
  });

  test('an edit and an erasure go on', async () => {
    const [record, dave] = [await submit('before'), new Client(await sleepy('blocker'), pair('Dave'), daveKeys)];
    const { token, ...edited } = await dave.edit(record, 'after');
    assert.deepEqual([edited, text(await ledger.read(record))], [{ record, version: 1 }, 'after']);
    assert.deepEqual(await dave.eraseMany([record]).then(([erased]) => [erased.version, erased.token > token]), [
      2,
      true,
    ]);
  });

  test('a request, its fulfilment and a block edit go on', async () => {
    const [owner, sleeper] = [await member('Requester'), await sleepy()];
    const { record } = await new Client(ledger, owner).submitImmutable('fixed');
    const request = await new Client(sleeper, owner).requestEdit(record, null);
    await chain.blockOf(record);
    assert.equal((await new Client(sleeper, pair('Ferdie'), ferdieKeys).fulfil(request)).record, record);
    assert.equal((await chain.record(record)).status, 'removed');
  });

  test('retention and a withdrawal go on, and a result that is lost is named so', async () => {
    const [account, sleeper] = [await member('Keeper'), await sleepy()];
    const [awake, owner] = [new Client(ledger, account), new Client(sleeper, account)];
    const { record } = await awake.submit('kept', { policy: 'dpo' });
    assert.deepEqual(await owner.retain([record], Date.now() + 86_400_000), [record]);
    await owner.withdrawRequest(await awake.requestEdit(record, 'unwanted'));
    const stale = await new Preparer(ledger, account.address).requestEdit(record, 'too late');
    await assert.rejects(owner.send({ ...stale, args: stale.args.with(1, 7) }), { code: 'refused', ...PRUNED });
    await assert.rejects(owner.report(record, 1, 'other'), { code: 'interrupted', ...PRUNED });
  });

  test('a search, an audit and a verification go on', async () => {
    const record = await submit('Renée Dubois');
    const sleeper = await sleepy('open_request_states', 'versions', 'history');
    assert.equal((await new Client(sleeper, pair('Bob')).find('dubois')).matches[0].record, record);
    assert((await sleeper.audit({ record })).ok);
    assert((await sleeper.verify({ allowMissing: true })).records > record);
  });

  test('a view that was kept says that its state is pruned', async () => {
    const [other, hash] = [await Ledger.open(await chain.connect()), await ledger.api.rpc('chain_getBlockHash')];
    const view = await ledger.at(hash);
    await chain.outlastState();
    for (const read of [() => view.records(), () => view.unsealed(), () => other.at(hash)])
      await assert.rejects(read, { code: 'unavailable', ...PRUNED });
  });

  test('a tab that slept in the middle of a task finishes it, and raises no alarm', async (context) => {
    const [served, browser] = await Promise.all([serveConsole(chain.url), launch(scratch())]);
    context.after(() => Promise.all([served.stop(), browser.close()]));
    await alice.register(pair('Eve').address, { owner: true, sealer: false, modifier: null });
    const tab = new Tab(await browser.newPage(), served.url);
    const devtools = await browser.newCDPSession(tab.page);
    await devtools.send('Debugger.enable');
    await tab.go();
    await tab.actAs('Eve');
    await tab.page.evaluate(() => {
      const alarms = (window.alarms = new Set());
      const look = () =>
        document.querySelectorAll('[role=alert], .seal.bad').forEach((alarm) => alarms.add(alarm.textContent));
      new MutationObserver(look).observe(document.body, { subtree: true, childList: true, attributes: true });
      const send = WebSocket.prototype.send;
      WebSocket.prototype.send = function (message) {
        send.call(this, message);
        // eslint-disable-next-line no-debugger -- stops all of the page's scripts
        if (message.includes('author_submit')) debugger;
      };
    });
    devtools.once('Debugger.paused', async () => {
      await eventually(
        'the call is final',
        async () => (await (await ledger.finalized()).recordsWhere({ owner: pair('Eve').address })).length,
      );
      await chain.outlastState();
      await devtools.send('Debugger.resume');
    });
    await tab.press('Submit a record');
    await tab.dialog.getByLabel('Content').fill('written before a nap');
    await tab.dialog.getByLabel('Immutable').check();
    await tab.finish('Submit', /Record \d+ is final/);
    await tab.see('written before a nap', tab.main);
    assert.deepEqual([await tab.page.evaluate(() => [...window.alarms]), tab.mishaps], [[], []]);
  });
});
