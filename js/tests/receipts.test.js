import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { Client, verifyReceipt } from 'cdedit';
import { openConsole, Tab } from './support/browser.js';
import { Chain, pair } from './support/chain.js';
import { Extension } from './support/extension.js';

const chain = await Chain.start();
const { served, browser } = await openConsole(chain);
const { ledger } = chain;
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const dave = new Client(ledger, pair('Dave'), await chain.keys('dave', 'dpo'));
const { node } = await ledger.store.gate();
const { peerId: leaver, wipe } = await chain.stoppedNode();
const tab = new Tab(await browser.newPage(), served.url);
const { page, dialog, main } = tab;
const submit = async (content) => (await bob.submit(content, { policy: 'dpo' }, { replicas: 1 })).record;

async function saved(button, within) {
  const [download] = await Promise.all([page.waitForEvent('download'), tab.press(button, within)]);
  const path = join(chain.folder, download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

test('there is no complete receipt without an erasure, a list of nodes and a member who asks', async () => {
  const record = await submit('early');
  await assert.rejects(bob.receipt([record]), { code: 'invalid-input', message: /Nothing of record 0/ });
  await assert.rejects(bob.receipt([record, 99]), { code: 'not-found' });
  await assert.rejects(bob.receipt([]), { code: 'invalid-input' });
  await dave.erase(record);
  const unlisted = await bob.receipt([record]);
  assert.deepEqual([unlisted.complete, unlisted.confirmed], [false, []]);
  await assert.rejects(verifyReceipt(unlisted.file), { code: 'unverified', message: /No node has signed/ });

  await alice.addNode(node, 'north');
  const stranger = new Client(ledger, pair('Stranger'));
  await assert.rejects(stranger.receipt([record]), { code: 'withheld', reason: 'not-a-member' });
  const late = await bob.receipt([record]);
  assert.deepEqual([late.complete, late.olderThanList], [true, [record]]);
});

test('a receipt passes between the package and the command line, and no change of it does', async () => {
  await alice.addNode(leaver, '<b>south</b>');
  const [erased, corrected] = [await submit('Lindenweg 12'), await submit('Lindenweg 13')];
  await Promise.all([
    dave.fulfil(await bob.requestEdit(erased, null)),
    dave.edit(corrected, 'Lindenweg 14', { replicas: 1 }),
  ]);
  const extension = await Extension.start({ Bob: { path: '//Bob' } });
  const wallet = new Client(ledger, { address: bob.address, signer: extension.wallet().signer });
  const { file, silent, ...standing } = await wallet.receipt([corrected, erased, erased], { waitMs: 1200 });
  assert.deepEqual(standing, {
    complete: false,
    records: [1, 2],
    confirmed: [node],
    wiped: [],
    lost: [],
    unconfirmed: [leaver],
    live: [2],
    refillable: [1, 2],
    olderThanList: [],
  });
  assert.deepEqual([silent[0].peerId, silent[0].reason], [leaver, null]);
  assert.deepEqual(
    extension.messages.map((text) => text.split('\n')[1]),
    ['Purpose: receipt'],
  );
  chain.write('partial.json', file);

  const { wording } = await verifyReceipt(`\ufeff${file.replaceAll('\n', '\r\n')}`, { trust: [node] });
  const parties = wording.erasures.map(({ requester, editor }) => [requester, editor]);
  assert.deepEqual(parties, [
    [bob.address, dave.address],
    [null, dave.address],
  ]);
  const shorter = JSON.parse(file);
  shorter.body.nodes.pop();
  for (const bad of [
    JSON.stringify(shorter),
    file.replace('"live"', '"erased"'),
    '['.repeat(1e6),
    new Uint8Array(2 ** 27),
  ])
    await assert.rejects(verifyReceipt(bad), { code: 'unverified' });
  await assert.rejects(verifyReceipt(file, { trust: [leaver] }), { code: 'unverified', message: /has not signed/ });
  await assert.rejects(verifyReceipt(file, { trust: ['north'] }), { code: 'invalid-input' });

  const out = join(chain.folder, 'early.json');
  const { fingerprint } = await chain
    .cli('--as', 'bob', 'receipt', '0', '--out', out, '--wait', '0s')
    .catch(({ stdout }) => JSON.parse(stdout));
  assert.equal((await verifyReceipt(readFileSync(out))).fingerprint, fingerprint);
});

test('the console gathers a receipt, which a recorded wipe completes', async () => {
  await alice.removeNode(leaver);
  await tab.go('records/1');
  await tab.press('Receipt');
  await tab.see('“<b>south</b>”: It left without a wipe', dialog);
  await tab.inspect('receipt-incomplete');

  await page.keyboard.press('Escape');
  const statement = await wipe();
  await assert.rejects(alice.removeWipedNode(statement.replace(/"time": \d/, '"time": 2')), {
    code: 'invalid-input',
  });
  await tab.go('nodes');
  await tab.actAs('Alice');
  await tab.press('Record a wipe');
  await dialog.getByLabel('Choose the statement').setInputFiles(chain.write('wiped.json', statement));
  await tab.finish('Record the wipe', 'The wipe is on record');
  await tab.see('wiped', main.locator(`[data-node="${leaver}"]`));
  await assert.rejects(alice.addNode(leaver, 'south'), { code: 'refused', reason: 'NodeWiped' });
  await tab.go('authority');
  await tab.see(leaver, main.locator('[data-fact="node-wiped"]'));

  await tab.go('records/1');
  await tab.press('Receipt');
  await tab.see('Erased, and confirmed by every node', dialog);
  await tab.see(`--trust ${node}`, dialog);
  await saved('Save as a page', dialog);
  const verdict = await chain.cli('receipt', 'verify', await saved('Save the receipt', dialog), '--trust', node);
  assert.deepEqual([verdict.ok, verdict.wiped], [true, [leaver]]);
  await page.keyboard.press('Escape');
});

test('a receipt is green only if a node that its reader trusts has signed', async (context) => {
  // Anybody can run a chain with the same first block, and erase there what is live here.
  const forger = await Chain.start();
  context.after(() => forger.stop());
  const { node: stranger } = await forger.ledger.store.gate();
  const [ca, owner] = [new Client(forger.ledger, pair('Alice')), new Client(forger.ledger, pair('Bob'))];
  const [keys] = await Promise.all([forger.keys('dave', 'dpo'), ca.addNode(stranger, 'north')]);
  const { record } = await owner.submit('made up', { policy: 'dpo' });
  await new Client(forger.ledger, pair('Dave'), keys).erase(record);
  const { file, complete } = await owner.receipt([record]);
  assert(complete && forger.ledger.chain === ledger.chain);

  await tab.go('verify');
  await page.getByLabel('Choose a receipt').setInputFiles(chain.write('made-up.json', file));
  await tab.see('Not checked against anything that you trust');
  assert.equal(await main.locator('.good').count(), 0);
  await tab.inspect('receipt-made-up');
  await page.getByLabel('Choose a receipt').setInputFiles(join(chain.folder, 'receipt-1.json'));
  await tab.see('Erased, and confirmed by every node', main.locator('.notice.good'));
  await tab.see('It is signed by the node that this console is connected to');
});

test('the console checks a receipt and an export with no node running', async () => {
  await chain.cli('export', join(chain.folder, 'export'));
  await chain.stop();
  await tab.go();
  await page.reload();
  await page.getByRole('link', { name: 'Check a receipt' }).click();
  const choose = (name) => page.getByLabel('Choose a receipt').setInputFiles(join(chain.folder, name));
  await choose('partial.json');
  await tab.see('Not checked against anything that you trust');
  await tab.see('<b>south</b>', main.locator(`[data-node="${leaver}"]`));
  await tab.see('anybody could have made up');
  await tab.inspect('receipt');
  await tab.print('receipt');
  await page.getByLabel('Peer id').fill(leaver);
  await tab.see('has not signed the receipt');
  assert.equal(await main.getByRole('table').count(), 0);
  await page.getByLabel('Peer id').fill(node);
  await choose('receipt-1.json');
  await tab.see('Erased, and confirmed by every node');
  await tab.see('That vouches for all of it');
  await choose('wiped.json');
  await tab.see('The file is no receipt');
  await page.getByLabel('Choose a file').setInputFiles(join(chain.folder, 'export'));
  await tab.see('was compared with nothing', main.locator('.notice.warn'));
  assert.deepEqual(
    tab.mishaps.filter((mishap) => !mishap.startsWith('blob:')),
    [],
  );
});

test("a receipt's page loads nothing, fits a phone and a sheet, and keeps a name as text", async () => {
  const url = pathToFileURL(join(chain.folder, 'receipt-1.html')).href;
  const sheet = new Tab(await browser.newPage(), url);
  await sheet.page.goto(url);
  await sheet.see('<b>south</b>');
  await sheet.inspect('receipt-page');
  assert.equal((await sheet.print('receipt-page')).toString('latin1').match(/\/Type \/Page\b/g).length, 1);
  assert.deepEqual(sheet.mishaps, []);
});
