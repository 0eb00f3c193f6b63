import assert from 'node:assert/strict';
import { after, afterEach, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, Ledger, nodeProvider } from 'cdedit';
import { openConsole, Tab } from './support/browser.js';
import { Chain, eventually, filesHolding, pair, scratch, text } from './support/chain.js';
import { Proxy } from './support/proxy.js';

/** Longer than the ten seconds for which any work waits. */
const OUTAGE_MS = 15_000;

const chain = await Chain.start();
const proxy = await Proxy.start(chain.url);
after(() => proxy.stop());
const profile = scratch();
const { served, browser } = await openConsole({ url: `ws://${proxy.host}`, stop: () => chain.stop() }, profile);
const { ledger } = chain;
const bob = new Client(ledger, pair('Bob'));
const dave = new Client(ledger, pair('Dave'), await chain.keys('dave', 'dpo'));
const tab = new Tab(await browser.newPage(), served.url);
const { page, dialog } = tab;
afterEach(() => assert.deepEqual(tab.mishaps.splice(0), []));
const submit = async (content) => (await bob.submit(content, { policy: 'dpo' })).record;

test('a page that was loaded while the node was down connects once it is up', async () => {
  proxy.isUp = false;
  await tab.go();
  await tab.see('The node does not answer');
  proxy.isUp = true;
  await tab.see('The ledger is empty');
});

test('content arrives although the link is cut between its call and its upload', async () => {
  const record = await submit('old address');
  await tab.go(`records/${record}`);
  await tab.actAs('Dave');
  await tab.see('Key loaded');
  await tab.press('Edit');
  await eventually('the form has the content', () => dialog.getByLabel('New content').inputValue());
  await dialog.getByLabel('New content').fill('new address');
  // No upload leaves the page until the link is cut.
  await page.evaluate(() => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (message) {
      if (!message.includes('cdedit_putBundles')) return send.call(this, message);
      WebSocket.prototype.send = send;
      window.hasTriedUpload = true;
    };
  });
  const far = await Ledger.open(await chain.connect({}, nodeProvider(`ws://${proxy.host}`)));
  await tab.press('Make the edit', dialog);
  await page.waitForFunction(() => window.hasTriedUpload);
  // A program's call is cut off sooner, before it has heard of a block.
  const onProgress = (step) => {
    if (step !== 'including') return;
    proxy.isUp = false;
    proxy.cut();
  };
  const submitting = new Client(far, pair('Bob')).submitImmutable('from a program', { onProgress });
  await tab.see('goes on by itself', dialog);
  assert(await tab.isGuarded());
  await sleep(OUTAGE_MS);
  await assert.rejects(ledger.read(record), { code: 'unavailable', reason: 'missing' });

  proxy.isUp = true;
  await tab.see(`Record ${record} is corrected`);
  assert.equal(text(await ledger.read(record)), 'new address');
  assert.equal(text(await ledger.read((await submitting).record)), 'from a program');
  await eventually('the page may be left', async () => !(await tab.isGuarded()));
});

test('a file whose tab is closed before its upload is saved by the next tab, with its labels', async () => {
  const closing = new Tab(await browser.newPage(), served.url);
  await closing.go();
  await closing.actAs('Bob');
  await closing.page.evaluate(() => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (message) {
      if (message.includes('cdedit_putBundles')) window.hasTriedUpload = true;
      else send.call(this, message);
    };
  });
  const { records: record } = await (await ledger.finalized()).overview();
  const scan = Buffer.concat([Buffer.from('89504e470d0a1a0a', 'hex'), Buffer.from('\0 the only copy of a scan')]);
  await closing.press('Submit a record');
  await closing.dialog
    .locator('[type=file]')
    .setInputFiles({ name: 'passport.png', mimeType: 'image/png', buffer: scan });
  await closing.dialog.getByLabel('Whom it is about').fill('Ingrid Solheim');
  await closing.dialog.getByLabel('Who may edit').fill('dpo');
  await closing.press('Submit', closing.dialog);
  await closing.page.waitForFunction(() => window.hasTriedUpload);
  await eventually('the call is final', async () => (await (await ledger.finalized()).overview()).records > record);
  await closing.page.close();
  assert.equal((await tab.outbox()).length, 1);

  await tab.see('This browser keeps 1 interrupted save');
  await page.reload();
  await eventually('the outbox is empty', async () => (await tab.outbox()).length === 0);
  assert.deepEqual(Buffer.from(await ledger.read(record)), scan);
  assert.equal((await bob.readLabelled(record)).fileName, 'passport.png');
  assert.equal((await bob.find('Ingrid Solheim')).matches[0].record, record);
  assert.deepEqual(filesHolding(profile, 'the only copy of a scan'), []);
  await tab.actAs('Dave');
});

test('content and a draft of it are hidden while the node is silent, and stay away if it was erased', async () => {
  const record = await submit('Lindenweg 12');
  await tab.go(`records/${record}`);
  await tab.see('Lindenweg 12');
  await tab.press('Edit');
  await eventually('the form has the content', () => dialog.getByLabel('New content').inputValue());
  await dialog.getByLabel('New content').fill('Lindenweg 12a');
  const thaw = proxy.freeze();
  await Promise.all([dave.erase(record), tab.see('Disconnected from the node')]);
  assert(!(await tab.everything()).includes('Lindenweg'));
  assert.equal(await page.locator('.pulse.good').count(), 0);

  thaw();
  await tab.see('content that is now erased', dialog);
  assert(!(await tab.everything()).includes('Lindenweg'));
  await dialog.getByLabel('New content').fill('back again');
  await dialog.getByLabel('I have looked at the new version').check();
  assert(!(await tab.canPress('Make the edit')));
  await dialog.getByLabel('Give it content again').check();
  assert(await tab.canPress('Make the edit'));
});
