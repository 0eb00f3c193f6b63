import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterEach, test } from 'node:test';
import { Client } from 'cdedit';
import { openConsole, Tab } from './support/browser.js';
import { Chain, filesHolding, pair, scratch, text } from './support/chain.js';
import { Extension } from './support/extension.js';

const CHART = 'Bed 4: penicillin allergy';
const CORRECTED = 'Bed 4: latex allergy';

const chain = await Chain.start(undefined, ['--members-only']);
const profile = scratch();
const { served, browser } = await openConsole(chain, profile);
const { ledger } = chain;
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const nurse = pair('Nurse');
const extension = await Extension.start({ 'Ward nurse': { path: '//Nurse' }, Visitor: { path: '//Visitor' } });
const tab = new Tab(await browser.newPage(), served.url);
const { page, dialog, main } = tab;
await extension.installIn(page);
afterEach(() => assert.deepEqual(tab.mishaps.splice(0), []));
const card = (name) => main.getByRole('region', { name, exact: true });
const isNowhere = async (words) => !(await tab.everything()).includes(words);

test('an owner submits a private record and reads it, and a modifier sees why they cannot', async () => {
  await alice.setCredentials(pair('Charlie').address, { attributes: ['dpo'] });
  await tab.go();
  await tab.press('Submit a record');
  await dialog.getByLabel('Content').fill(CHART);
  await dialog.getByLabel('Who may edit').fill('dpo');
  await dialog.getByLabel('Who may read').fill('nurse and');
  await tab.see('nothing follows and');
  assert(await dialog.getByRole('button', { name: 'Submit' }).isDisabled());
  await dialog.getByLabel('Who may read').fill('nurse and ward-7');
  await tab.inspect('submit-private');
  await tab.finish('Submit', 'Record 0 is final');
  await tab.see(CHART, main);

  await tab.actAs('Charlie');
  await tab.see('Private: not for this account');
  assert(await isNowhere(CHART));
  await tab.inspect('ledger-private');
  await tab.go('records/0');
  await tab.see('This account is not among its readers', card('Content'));
  await tab.see('You may not read it', card('Who may read'));
  assert.deepEqual(await card('Who may read').locator('.leaf').allTextContents(), ['nurse', 'ward-7']);
  await tab.inspect('not-a-reader');

  await tab.go('verify');
  await tab.press('Verify the ledger');
  await tab.see('The node withholds content');
  await tab.see('Content is withheld of 1 record');
});

test('a modifier corrects what they cannot read, and it stays private', async () => {
  await tab.go('records/0');
  await tab.press('Edit');
  await tab.see('Private: not for this account', dialog);
  await dialog.getByLabel('New content').fill(CORRECTED);
  await tab.inspect('correct-private');
  await tab.finish('Make the edit', 'Record 0 is corrected');
  await tab.see('corrected · v1');
  assert(await isNowhere(CORRECTED));
  bob.keys = await ledger.developmentKeys(bob.address, { attributes: [] }, { readOnly: true });
  assert.equal(text(await bob.read(0)), CORRECTED);
});

test('a reader loads a key, has the extension sign a pass, and reads until the CA says otherwise', async () => {
  const keyFile = await chain.keyFile(nurse.address, 'nurse,ward-7', '--read-only');
  await tab.press('Connect a wallet');
  await tab.see('Load its key file', card('Content'));
  await tab.press('Load a key');
  await dialog.getByLabel('Load a key file').setInputFiles(keyFile);
  await tab.see('Loaded read-only key');
  await tab.inspect('read-only-key');
  await page.keyboard.press('Escape');

  await tab.see('which your wallet signs', card('Content'));
  await tab.inspect('pass');
  assert.deepEqual(extension.messages, []);
  extension.approves = () => false;
  await tab.press('Sign a pass');
  await tab.see('The pass was not signed');
  await page.getByRole('button', { name: 'Dismiss' }).last().click();
  extension.approves = () => true;
  await tab.press('Sign a pass');
  await tab.see(CORRECTED, card('Content'));
  await tab.see('You may read it');
  await tab.inspect('reader');
  await tab.go();
  await tab.see(CORRECTED, main);
  assert.equal(extension.messages.length, 2);

  await alice.setReadOnlyKey(nurse.address, ['nurse', 'ward-8']);
  await tab.see('Private: not for this account');
  assert(await isNowhere(CORRECTED));
});

test('a node for members shows public content for a pass, and none to a stranger', async () => {
  const { record } = await bob.submitImmutable('Visiting hours');
  await tab.go(`records/${record}`);
  await tab.see('Visiting hours', card('Content'));
  await tab.see('it is public', card('Who may read'));
  await tab.actAs('Visitor');
  await tab.press('Sign a pass');
  await tab.see('This account is no member');
  assert(await isNowhere('Visiting hours'));
});

test('a development key reads, and the CA withdraws it', async () => {
  await tab.go('records/0');
  await tab.actAs('Eve');
  await tab.press('Load key');
  await tab.press('Get a development key');
  await dialog.getByLabel('Only reads').check();
  await dialog.getByLabel('Attributes').fill('nurse, ward-7');
  await tab.finish('Issue the key', 'Eve has a development key');
  await tab.see(CORRECTED, card('Content'));

  await tab.go('members');
  await tab.actAs('Alice');
  await tab.see('ward-8', main.locator(`[data-reader="${nurse.address}"]`));
  await tab.inspect('readers');
  await tab.press('Withdraw', main.locator(`[data-reader="${pair('Eve').address}"]`));
  await tab.finish('Withdraw the key', 'The read-only key is withdrawn');
  await tab.go('records/0');
  await tab.actAs('Eve');
  await tab.see('This account is not among its readers');
});

test('the CA lists a node and removes it, and the authority log has it all', async () => {
  await tab.go('nodes');
  await tab.see('No node is listed');
  await tab.press('Switch to Alice to change the list');
  await tab.press('Add a node');
  await dialog.getByLabel('Name').fill('<b>north</b>');
  await tab.finish('Add the node', 'The node is on the list');
  const row = main.locator(`[data-node="${(await ledger.store.gate()).node}"]`);
  await tab.see('<b>north</b>', row);
  await tab.see('members only', row);
  await tab.inspect('nodes');
  await tab.press('Remove');
  await tab.finish('Remove the node', 'The node is off the list');
  await tab.see('The node that this console uses is not listed');

  await tab.go('authority');
  const facts = {
    readers: 'nurse and ward-7',
    reading: 'ward-8',
    'node-joined': '<b>north</b>',
    'node-left': 'off',
  };
  for (const [kind, words] of Object.entries(facts)) await tab.see(words, main.locator(`[data-fact="${kind}"]`));
  await tab.inspect('authority-private');
});

test('a page of another origin gets no connection, and one of a named origin does', async (context) => {
  const site = createServer((_, response) => response.end('a page')).listen(0, '127.0.0.1');
  context.after(() => site.close().closeAllConnections());
  await once(site, 'listening');
  const other = await browser.newPage();
  const attempts = async (host) => {
    await other.goto(`http://${host}:${site.address().port}/`);
    return other.evaluate(async (url) => {
      const socket = new WebSocket(url);
      const opened = new Promise((resolve) => {
        socket.onopen = socket.onerror = ({ type }) => resolve(type === 'open');
      });
      const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'system_name', params: [] });
      const request = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body };
      const answered = fetch(url.replace('ws', 'http'), request).then(
        ({ ok }) => ok,
        () => false,
      );
      return [await opened, await answered];
    }, chain.url);
  };
  assert.deepEqual(await attempts('other.localhost'), [false, false]);
  assert.deepEqual(await attempts('localhost'), [true, true]);
});

test('neither the browser nor the node has stored plaintext, a key or a pass', async () => {
  assert.deepEqual(await tab.stored(), ['cdedit.account', '']);
  await browser.close();
  assert.notDeepEqual(filesHolding(profile, 'cdedit.account'), [], 'the search finds what was stored');
  for (const words of [CHART, CORRECTED, 'CDEDIT READING KEYS', 'CDEdit pass'])
    assert.deepEqual(filesHolding(profile, words), [], words);
  for (const words of [CHART, CORRECTED]) assert.deepEqual(filesHolding(chain.folder, words), [], words);
});
