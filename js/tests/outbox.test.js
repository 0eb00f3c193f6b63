import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { Client, folderStorage, Ledger, memoryStorage } from 'cdedit';
import { background, Chain, eventually, filesHolding, pair, scratch, text } from './support/chain.js';

const chain = await Chain.start();
after(() => chain.stop());
const { ledger } = chain;
const bob = new Client(ledger, pair('Bob'));
const dave = new Client(ledger, pair('Dave'), await chain.keys('dave', 'dpo'));
const recordCount = async () => (await (await ledger.finalized()).overview()).records;
const reopen = async (storage) => Ledger.open(await chain.connect(), { storage });

/** Runs a submission that dies at the request `fatal`, and returns its storage's folder. */
async function killedAt(fatal, ...terms) {
  const folder = scratch();
  const args = [join(import.meta.dirname, 'support/dying.js'), chain.url, folder, fatal, ...terms];
  const [, signal] = await once(background(process.execPath, args, { stdio: 'inherit' }), 'exit');
  assert.equal(signal, 'SIGKILL');
  return folder;
}

for (const fatal of ['author_submitExtrinsic', 'cdedit_putBundles']) {
  test(`a program that is killed at ${fatal} loses nothing, and stores its record once`, async () => {
    const [record, content] = [await recordCount(), `the only copy, at ${fatal}`];
    const folder = await killedAt(fatal, content);
    assert.equal(filesHolding(folder, content).length, 1);

    const next = await reopen(folderStorage(folder));
    new Client(next, pair('Bob'));
    await eventually('the outbox is empty', async () => (await next.outbox.list()).length === 0);
    assert.deepEqual([text(await ledger.read(record)), await recordCount()], [content, record + 1]);
    assert.deepEqual(filesHolding(folder, content), []);
  });
}

test('private content waits in the outbox only as its envelope, and can be given up', async () => {
  const [before, content] = [await recordCount(), 'a diagnosis that is private'];
  const folder = await killedAt('author_submitExtrinsic', content, 'dpo');
  assert.deepEqual(filesHolding(folder, content), []);

  const { outbox } = await reopen(folderStorage(folder));
  const [{ error }] = await outbox.finish();
  assert.match(error.message, new RegExp(bob.address));
  const [{ name, about, author }] = await outbox.list();
  assert.deepEqual([about, author, await outbox.countInterrupted()], ['submit', bob.address, 1]);
  await outbox.discard(name);
  await eventually('nothing of it is left', () => readdirSync(join(folder, 'outbox')).length === 0);
  assert.deepEqual([await recordCount(), await outbox.countInterrupted()], [before, 0]);
  await assert.rejects(outbox.discard(name), { code: 'not-found' });
});

test('nothing is sent whose content cannot be kept', async () => {
  const before = await recordCount();
  const full = { ...memoryStorage(), append: () => Promise.reject(new Error('the disk is full')) };
  const owner = new Client(await reopen(full), pair('Bob'));
  await assert.rejects(owner.submitImmutable('unkept'), { code: 'storage', message: /the disk is full/ });
  assert.equal((await bob.submitImmutable('next')).record, before);
});

test('each safeguard refuses until its option is given', async () => {
  const { record } = await bob.submit('to be erased', { policy: 'dpo' });
  await dave.erase(record);
  await assert.rejects(dave.edit(record, 'back'), { code: 'safeguard', message: /refill/ });
  await dave.edit(record, 'back', { refill: true });
  assert.equal(text(await ledger.read(record)), 'back');
  await assert.rejects(bob.retain([record], 1000), { code: 'safeguard', message: /dueNow/ });
  assert.deepEqual(await bob.retain([record], 1000, { dueNow: true }), [record]);
});
