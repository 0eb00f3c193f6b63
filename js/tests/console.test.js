import assert from 'node:assert/strict';
import { join } from 'node:path';
import { afterEach, test } from 'node:test';
import { Client } from 'cdedit';
import { openConsole, serveConsole, Tab } from './support/browser.js';
import { Chain, eventually, filesHolding, pair, scratch, text } from './support/chain.js';

const SECRET = 'Meter 4417, Lindenweg 12';
const MARKUP = `${SECRET} <script>alert(1)</script><img src=x onerror=alert(2)>`;
const ATTRIBUTE = '<img src=x onerror=alert(3)>';
const POLICY = `dpo and ("${ATTRIBUTE}" or "<script>alert(4)</script>")`;

const chain = await Chain.start();
const profile = scratch();
const { served, browser } = await openConsole(chain, profile);
const bob = new Client(chain.ledger, pair('Bob'));
const tab = new Tab(await browser.newPage(), served.url);
const { page, dialog, main } = tab;
afterEach(() => assert.deepEqual(tab.mishaps.splice(0), []));

/** The line between the page and the node, which a test can cut, stall or falsify. */
const line = { isUp: false, sockets: [], stalls: () => false, alter: (message) => message };
await page.routeWebSocket(`${chain.url}/`, (socket) => {
  if (!line.isUp) return socket.close();
  line.sockets.push(socket);
  const node = socket.connectToServer();
  socket.onMessage((message) => line.stalls(message) || node.send(message));
  node.onMessage((message) => socket.send(line.alter(message)));
});
const hashes = () => main.locator('.chain [data-hash]').evaluateAll((all) => all.map((chip) => chip.dataset.hash));

test('it waits for a node that is down, and then shows empty views', async () => {
  await tab.go();
  await tab.see('The node does not answer');
  await tab.inspect('no-node');
  line.isUp = true;
  const views = {
    '': 'The ledger is empty',
    requests: 'No request is waiting',
    reports: 'No edit has been reported',
    tokens: 'No token has been requested',
    'records/7': 'There is no record 7',
  };
  for (const [path, message] of Object.entries(views)) {
    await tab.go(path);
    await tab.see(message);
    if (path === '' || process.env.CDEDIT_SCREENSHOTS) await tab.inspect(`empty-${path.split('/')[0] || 'ledger'}`);
  }
});

test('an owner submits, and markup in content and attributes stays text', async () => {
  await tab.go();
  await tab.press('Submit a record');
  await page.keyboard.type(MARKUP);
  await dialog.getByLabel('Who may edit').fill('dpo and');
  await tab.see('nothing follows and');
  assert(await dialog.getByRole('button', { name: 'Submit' }).isDisabled());
  await dialog.getByLabel('Who may edit').fill(POLICY);
  await tab.see('Any of');
  await tab.inspect('submit');
  await tab.finish('Submit', 'Record 0 is final');
  assert.equal(text(await chain.ledger.read(0)), MARKUP);
  await tab.see(MARKUP, main.locator('[data-block="0"]'));

  await page.keyboard.press('/');
  await page.keyboard.type('0\n');
  await tab.see('Verified', main.locator('.page-title'));
  await tab.see(MARKUP, main.getByRole('region', { name: 'Content' }));
  assert.deepEqual(await main.locator('.leaf').allTextContents(), ['dpo', ATTRIBUTE, '<script>alert(4)</script>']);
  assert.equal(await main.locator('img, script').count(), 0);
});

test('a modifier fulfils a request for erasure, and the content leaves every open page', async () => {
  const keyFile = chain.keyFile(
    'dave',
    `dpo,"${ATTRIBUTE}"`,
    '--protect',
    '--passphrase-file',
    chain.write('passphrase', 'sesame'),
  );
  await tab.press('Request erasure');
  await tab.see('It costs no deposit');
  await tab.finish('Send request', 'Request 0 now waits');

  const watcher = new Tab(await browser.newPage(), served.url);
  await watcher.go('records/0');
  await watcher.actAs('Bob');
  await watcher.see(SECRET);
  await page.bringToFront();
  await tab.go();
  await tab.see(SECRET);
  const before = await hashes();

  await tab.go('requests');
  await tab.actAs('Dave');
  await tab.see('Your key fits');
  await tab.inspect('requests');
  await tab.press('Key loaded');
  await dialog.getByLabel('Load a key file').setInputFiles(chain.write('not.key', 'hello'));
  await tab.see('This is not a CDEdit key file');
  await tab.inspect('key-error');
  await dialog.getByLabel('Load a key file').setInputFiles(await keyFile);
  await dialog.getByLabel('Passphrase').fill('sesame');
  await page.keyboard.press('Enter');
  await tab.see('Loaded key');
  await page.keyboard.press('Escape');

  await tab.press('Fulfil');
  await tab.finish('Erase for good', 'Record 0 is erased');
  await tab.go();
  for (const open of [tab, watcher]) {
    await open.see('Content erased');
    assert(!(await open.everything()).includes(SECRET));
  }
  assert.deepEqual([await hashes(), before.length], [before, 2]);
  await watcher.page.close();
});

test('a requested erasure is not undone or reported, and stays on record', async () => {
  await tab.go('requests');
  await tab.see('fulfilled', main.locator('[data-ended="0"]'));
  await tab.inspect('ended');
  await tab.go('records/0');
  await tab.see("It was erased at its owner's request 0");
  assert.equal(await main.getByRole('button', { name: 'Edit' }).count(), 0);
  await tab.see('Your key fits');
  assert.deepEqual(await main.locator('.met > .leaf bdi').allTextContents(), ['dpo', ATTRIBUTE]);
  await tab.see('11 checks passed');
  await tab.inspect('record');
  await tab.actAs('Bob');
  await tab.see('As you requested');

  await tab.go('authority');
  await tab.see(ATTRIBUTE, main.locator('[data-fact="credentials"]'));
  await tab.see('Token 0 can only erase what was requested');
  assert.equal(await main.locator('img, script').count(), 0);
  await tab.inspect('authority');
});

test('the owner reports another edit, and a verdict moves the editor down', async () => {
  const { record } = await bob.submit('disputed', { policy: 'dpo' });
  await tab.go(`records/${record}`);
  await tab.actAs('Dave');
  await tab.press('Erase');
  await tab.finish('Erase for good', `Record ${record} is erased`);
  await tab.actAs('Bob');
  await tab.press('Report');
  await tab.finish('Send report', 'Report 0 now waits');

  await tab.go('reports');
  await tab.press('Switch to Alice to resolve');
  await tab.inspect('reports');
  await tab.press('Resolve');
  await dialog.getByLabel(/^Guilty/).check();
  await tab.see('The editor goes down to level 1T', dialog);
  await tab.inspect('resolve');
  await tab.finish('Give the verdict', 'The verdict on report 0 is final');
  await tab.go('members');
  await tab.see('Dave', main.getByRole('region', { name: 'Level 1T' }));
  await tab.inspect('members');
  await tab.go('tokens');
  await tab.see('slashed');
  await tab.inspect('tokens');
});

test('a development key corrects a record, and edits its block', async () => {
  const { record } = await bob.submit('line one\r\nline too\r\n', { policy: 'auditor' });
  const block = await chain.blockOf(record);
  await tab.go(`records/${record}`);
  await tab.actAs('Ferdie');
  await tab.press('Edit');
  await tab.press('Get a development key');
  await dialog.getByLabel('Attributes').fill('Auditor, supervisor');
  await tab.finish('Issue the key', 'Ferdie has a development key');
  await eventually(
    'the form has the content',
    async () => (await dialog.getByLabel('New content').inputValue()) !== '',
  );
  await dialog.getByLabel('New content').fill('line one\nline two\n');
  await tab.finish('Make the edit', `Record ${record} is corrected`);
  assert.equal(text(await chain.ledger.read(record)), 'line one\r\nline two\r\n');

  await tab.go(`blocks/${block.index}`);
  await tab.press('Edit block');
  await dialog.getByRole('checkbox').check();
  await dialog.getByLabel('Use a file').setInputFiles(chain.write('notice.bin', Uint8Array.of(0, 255, 1)));
  await tab.see('notice.bin');
  await tab.finish('Edit the block', `Block ${block.index} is edited`);
  await tab.see('Binary content, 3 bytes');
  await tab.inspect('block');
  await tab.see('Verified', main.locator('.page-title'));
  assert.equal(await main.locator(`[data-hash="${block.hash}"]`).count(), 1);

  await tab.go('verify');
  await tab.press('Verify the ledger');
  await tab.see('The ledger is sound');
  const file = join(chain.folder, 'export');
  await tab.see((await chain.cli('export', file)).history_hash);
  await page.getByLabel('Choose a file').setInputFiles(file);
  await tab.see("its history is this node's");
  await tab.inspect('verify');
});

test('an immutable record is removed at its request, which shows as overdue until then', async () => {
  await chain.cli('--as', 'alice', 'ca', 'set-periods', '--request', '1s');
  const { record } = await bob.submitImmutable('fixed for now');
  await chain.blockOf(record);
  await tab.go(`records/${record}`);
  await tab.actAs('Bob');
  await tab.press('Request erasure');
  await tab.finish('Send request', 'Request 1 now waits');
  await tab.actAs('Ferdie');
  await tab.see('Overdue by');
  await tab.inspect('overdue');
  await tab.press('Fulfil');
  await tab.finish('Erase for good', `Record ${record} is erased`);
  await tab.see('removed · v1');
  await tab.see('Verified', main.locator('.page-title'));
  assert(!(await tab.everything()).includes('fixed for now'));
});

test('content is hidden while the node is away, and lies are shown as such', async () => {
  const { record, digest } = await bob.submit('on the line', { policy: 'auditor' });
  await tab.go();
  await tab.see('on the line');
  await tab.inspect('ledger');
  // The line is cut in the middle of the audits.
  line.stalls = (request) => request.includes('CdeditApi_versions');
  await page.reload();
  await tab.see('on the line');
  line.isUp = false;
  await Promise.all(line.sockets.splice(0).map((socket) => socket.close()));
  await tab.see('Disconnected from the node');
  assert(!(await tab.everything()).includes('on the line'));
  await tab.see('Not checked yet');
  await tab.inspect('disconnected');
  Object.assign(line, { isUp: true, stalls: () => false });
  await tab.see('on the line');
  await tab.see('Verified', main.locator('.seal.good').first());

  line.alter = (message) =>
    message.replace(btoa('on the line'), btoa('a falsehood')).replace(digest.slice(2), '0'.repeat(64));
  await tab.go(`records/${record}`);
  await page.reload();
  await tab.see('The node sent bytes that are not');
  await tab.see('Failed: Its digest is that of version 0');
  await tab.see('Not verified');
  assert(!(await tab.everything()).includes('a falsehood'));
  await tab.inspect('unverified');
});

test('any other chain offers no development account or key, and a wallet signs', async (context) => {
  const consortium = await Chain.start({ development: false, params: null, service: null, blockPolicy: null });
  const other = await serveConsole(consortium.url);
  context.after(() => Promise.all([other.stop(), consortium.stop()]));
  const { api } = consortium.ledger;
  await assert.rejects(consortium.ledger.developmentKeys(bob.address, { attributes: ['dpo'] }), {
    code: 'bad-key',
  });

  const visitor = new Tab(await browser.newPage(), other.url);
  await visitor.go();
  await visitor.press('Connect a wallet');
  await visitor.see('This browser has no wallet extension');
  assert.equal(await visitor.page.getByLabel('Account', { exact: true }).count(), 0);

  await visitor.page.exposeFunction('sign', (payload) =>
    api.createType('ExtrinsicPayload', payload, { version: payload.version }).sign(pair('Bob')),
  );
  const installWallet = (address) => {
    const accounts = { get: async () => [{ address, name: '<b>Registry</b>' }] };
    window.injectedWeb3 = { wallet: { enable: async () => ({ accounts, signer: { signPayload: window.sign } }) } };
  };
  await visitor.page.evaluate(installWallet, bob.address);
  await visitor.page.addInitScript(installWallet, bob.address);
  await visitor.press('Connect a wallet');
  await visitor.press('Submit a record');
  await visitor.dialog.getByLabel('Content').fill('signed by a wallet');
  await visitor.dialog.getByLabel('Who may edit').fill('dpo');
  await visitor.see("No modifier's key satisfies this policy");
  assert(!(await visitor.canPress('Submit')));
  await visitor.dialog.getByLabel('Use this policy all the same').check();
  await visitor.dialog.getByLabel('Who may read').fill('staf');
  await visitor.see("No member's key satisfies these readers");
  assert(!(await visitor.canPress('Submit')));
  await visitor.dialog.getByLabel('Who may read').fill('');
  await visitor.press('Submit', visitor.dialog);
  await visitor.see('The chain has no public parameters yet');
  await visitor.inspect('task-error');
  await visitor.dialog.getByLabel('Immutable').check();
  await visitor.see('nothing can ever erase an immutable record');
  assert(!(await visitor.canPress('Submit')));
  await visitor.dialog.getByLabel('Store it for ever').check();
  await visitor.finish('Submit', 'Record 0 is final');
  await visitor.see('<b>Registry</b>', visitor.main.locator('.unsealed'));
  await visitor.inspect('unsealed');
  assert.deepEqual(await visitor.page.locator('option').allTextContents(), ['<b>Registry</b> · owner']);

  // The browser has seen a block that the chain lacks, as after a restore.
  await visitor.page.evaluate(async () => {
    const root = await (await navigator.storage.getDirectory()).getDirectoryHandle('cdedit');
    const [file] = await Array.fromAsync((await root.getDirectoryHandle('chains')).values());
    const stream = await file.createWritable();
    await stream.write(`cdedit-checkpoint 1\n1 0x${'ab'.repeat(32)}\n`);
    await stream.close();
  });
  await visitor.page.reload();
  const fillIn = async () => {
    await visitor.press('Connect a wallet');
    await visitor.press('Submit a record');
    await visitor.dialog.getByLabel('Content').fill('after a restore');
    await visitor.dialog.getByLabel('Immutable').check();
    await visitor.dialog.getByLabel('Store it for ever').check();
  };
  await fillIn();
  await visitor.press('Submit', visitor.dialog);
  await visitor.see('lacks block 1', visitor.dialog);
  await Promise.all([visitor.page.waitForEvent('load'), visitor.press('Accept the rollback, and reload')]);
  await fillIn();
  await visitor.finish('Submit', 'Record 1 is final');
  assert.deepEqual(visitor.mishaps, []);
});

test('the browser has stored neither content nor key', async () => {
  assert.deepEqual(await tab.stored(), ['cdedit.account', '']);
  await browser.close();
  const holding = (words) => filesHolding(profile, words);
  assert.notDeepEqual(holding('cdedit.account'), [], 'the search finds what was stored');
  assert.deepEqual([SECRET, 'CDEDIT ATTRIBUTE KEYS', 'sesame'].flatMap(holding), []);
});
