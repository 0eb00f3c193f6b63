import assert from 'node:assert/strict';
import { join } from 'node:path';
import { afterEach, beforeEach, test } from 'node:test';
import { Keyring } from '@polkadot/api';
import { Client, walletSigner } from 'cdedit';
import { openConsole, Tab } from './support/browser.js';
import { Chain, eventually, pair } from './support/chain.js';
import { Extension } from './support/extension.js';

const POLKADOT = '0x91b171bb158e2d3848fa23a9f1c25182fb8e20313b2c1eb49219da7a70ce90c3';

const chain = await Chain.start();
const { served, browser } = await openConsole(chain);
const { ledger } = chain;
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const onLedger = (path) => new Keyring({ type: 'ed25519' }).addFromUri(path).address;
const [officer, tied, untied] = [pair('Officer').address, onLedger('//Tied'), onLedger('//Untied')];
const extension = await Extension.start({
  'Tied Ledger': { address: tied, genesisHash: POLKADOT },
  'Untied Ledger': { address: untied, genesisHash: null },
  Officer: { path: '//Officer' },
});
await chain.fund(officer);
const roles = { owner: true, sealer: false, modifier: { level: 'nT', ceiling: 'nT' } };
await Promise.all([officer, tied, untied].map((address) => alice.register(address, roles)));
const keys = await chain.keys(officer, 'dpo');
const wallet = extension.wallet();
const client = new Client(ledger, { address: officer, signer: walletSigner(ledger.api, wallet) }, keys);

const tab = new Tab(await browser.newPage(), served.url);
const { page, dialog, main } = tab;
await extension.installIn(page);
beforeEach(() => Object.assign(extension, { approves: () => true, takesMetadata: true, calls: [], messages: [] }));
afterEach(() => assert.deepEqual(tab.mishaps.splice(0), []));

const submit = async (terms) => (await bob.submit('a record', { policy: 'dpo' }, terms)).record;
const statusesFor = async (record) =>
  (await (await ledger.finalized()).tokens())
    .filter(({ targets }) => targets.records?.includes(record))
    .map(({ status }) => status);
const only = (call) => (shown) => shown.startsWith(`cdedit.${call}(`);

test('a wallet shows hex without metadata, and is asked for no signature if its user declines that', async () => {
  await new Client(ledger, { address: officer, signer: wallet.signer }).submitImmutable('as hex');
  assert.match(extension.calls.splice(0).join(), /^0x[\da-f]+$/);
  extension.takesMetadata = false;
  await assert.rejects(client.submitImmutable('unseen'), {
    code: 'not-accepted',
    message: /without the chain's metadata/,
  });
  assert.deepEqual(extension.calls, []);
  extension.takesMetadata = true;
  await client.submitImmutable('by name');
  assert.deepEqual(extension.calls, ['cdedit.submit(records)']);
});

test('calls and passes that come at once are all signed', async () => {
  const record = await submit({ readers: 'dpo' });
  await Promise.all([
    client.submitImmutable('one'),
    client.read(record),
    client.submitImmutable('two'),
    client.receipt([record]).catch(({ code }) => assert.notEqual(code, 'withheld')),
  ]);
  assert.equal(extension.calls.length, 2);
  assert.notEqual(extension.messages.length, 0);

  const unpaced = () => wallet.signer.signRaw({ address: officer, data: '0x00', type: 'bytes' });
  const [, second] = await Promise.allSettled([unpaced(), unpaced()]);
  assert.match(second.reason.message, /^Rate limit exceeded/);
});

test('a token whose edit is declined is revoked', async () => {
  const record = await submit();
  extension.approves = (shown) => !only('edit')(shown);
  await assert.rejects(client.erase(record), { code: 'not-accepted', message: /Cancelled\.$/, openTokens: [] });
  assert.deepEqual(await statusesFor(record), ['revoked']);
});

test('a token whose revocation is declined too is reported, until it has ended', async () => {
  const [record, heard] = [await submit(), []];
  extension.approves = only('requestToken');
  const { tokens: token } = await (await ledger.best()).overview();
  const reported = {
    code: 'not-accepted',
    message: new RegExp(`Cancelled. Token ${token} was not revoked`),
    openTokens: [token],
  };
  await assert.rejects(client.erase(record, { onTokenLeft: (id) => heard.push(id) }), reported);
  assert.deepEqual([heard, await statusesFor(record)], [[token], ['live']]);
  await assert.rejects(client.eraseMany([record]), reported);
  const matches = [{ record, version: 0, owner: bob.address, request: null, excerpt: '' }];
  assert.deepEqual((await client.forget({ matches })).openTokens, [token]);

  extension.approves = () => true;
  assert.deepEqual(await client.forget({ matches }), { erased: [record], dropped: [], requested: [], left: [] });
  assert.deepEqual(await statusesFor(record), ['revoked', 'spent']);
});

test('the console says beforehand which accounts cannot sign', async () => {
  await tab.go();
  await tab.press('Connect a wallet');
  await tab.see('The wallet shared 3 accounts');
  const picker = page.getByLabel('Account', { exact: true });
  assert.equal(await picker.inputValue(), officer);
  assert.equal(await main.getByText('sign here').count(), 0);
  assert.match(await picker.locator('option', { hasText: 'cannot sign' }).textContent(), /^Tied Ledger/);

  for (const [name, notice, isBarred] of [
    ['Untied Ledger', 'may be unable to sign here', false],
    [/^Tied Ledger/, 'cannot sign here', true],
  ]) {
    await tab.actAs(name);
    await tab.see(notice, main);
    await tab.press('Submit a record');
    await dialog.getByLabel('Content').fill('never signed');
    await dialog.getByLabel('Immutable').check();
    await tab.see(notice, dialog);
    assert.equal(await dialog.getByRole('button', { name: 'Submit' }).isDisabled(), isBarred);
    await tab.press('Cancel', dialog);
  }
  await tab.inspect('cannot-sign');
  assert.deepEqual(extension.calls, []);
});

test('the console shows a token that stays open, until it is revoked', async () => {
  const record = await submit();
  await tab.actAs('Officer');
  await tab.press('Load key');
  await dialog.getByLabel('Load a key file').setInputFiles(join(chain.folder, `${officer}.key`));
  await tab.see('Key loaded');
  await page.keyboard.press('Escape');
  await tab.press('Connect a wallet');
  await tab.go(`records/${record}`);
  extension.approves = only('requestToken');
  await tab.press('Erase', main);
  await tab.press('Erase for good', dialog);
  await tab.see(/Token \d+ was not revoked/, dialog);
  await tab.press('Cancel', dialog);
  await tab.see(/Token \d+ is still open/, main);
  await tab.inspect('token-left');

  extension.approves = () => true;
  await tab.press('Revoke it');
  await tab.finish('Revoke the token', /Token \d+ has ended/);
  await main.getByText('is still open').waitFor({ state: 'detached' });
  assert.deepEqual(await statusesFor(record), ['revoked']);
});

test("the wallet shows the console's calls after a runtime upgrade too", async () => {
  const specVersion = await chain.upgrade();
  await eventually('the upgrade is known', () => ledger.api.runtimeVersion.specVersion.eq(specVersion));
  extension.approves = () => false;
  await tab.go();
  await tab.press('Submit a record');
  await dialog.getByLabel('Content').fill('after the upgrade');
  await dialog.getByLabel('Immutable').check();
  await tab.press('Submit', dialog);
  await tab.see('Cancelled', dialog);
  assert.deepEqual(extension.calls, ['cdedit.submit(records)']);
  assert.deepEqual(await wallet.metadata.get(), [{ genesisHash: ledger.chain, specVersion }]);
});
