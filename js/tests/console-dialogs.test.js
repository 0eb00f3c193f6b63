import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import { Client } from 'cdedit';
import { openConsole, Tab } from './support/browser.js';
import { Chain, eventually, pair, text } from './support/chain.js';

const chain = await Chain.start();
const { served, browser } = await openConsole(chain);
const { ledger } = chain;
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const [charlieKeys, daveKeys] = await Promise.all([chain.keys('charlie', 'dpo'), chain.keys('dave', 'dpo')]);
const [charlie, dave] = [
  new Client(ledger, pair('Charlie'), charlieKeys),
  new Client(ledger, pair('Dave'), daveKeys),
];
const tab = new Tab(await browser.newPage(), served.url);
const { page, dialog, main } = tab;
afterEach(() => assert.deepEqual(tab.mishaps.splice(0), []));

const submit = async (content, terms) => (await bob.submit(content, { policy: 'dpo' }, terms)).record;
const field = dialog.getByLabel('New content');
const reader = (address) => main.locator(`[data-reader="${address}"]`);
const rolesOf = async (address) => {
  const { owner, sealer, modifier } = await (await ledger.finalized()).member(address);
  return { owner, sealer, modifier };
};

async function draft(record, content) {
  await tab.go(`records/${record}`);
  await tab.press('Edit');
  await eventually('the form has the content', () => field.inputValue());
  await field.fill(content);
}

test('a draft outlasts Escape and another edit, and a dialog closes with its page', async () => {
  const [record, other] = [await submit('first'), await submit('another')];
  await tab.go(`records/${other}`);
  await tab.actAs('Dave');
  await tab.see('Key loaded');
  await draft(record, 'my draft');
  for (let presses = 0; presses < 3; presses += 1) await page.keyboard.press('Escape');
  await tab.see('Your draft is kept', dialog);
  await charlie.edit(record, 'second');
  await tab.see('Another edit changed this record', dialog);
  await tab.see('second', dialog);
  assert.deepEqual([await field.inputValue(), await tab.canPress('Make the edit')], ['my draft', false]);
  await tab.inspect('edit-overtaken');
  await dialog.getByLabel('I have looked at the new version').check();
  await tab.finish('Make the edit', `Record ${record} is corrected`);
  assert.equal(text(await ledger.read(record)), 'my draft');

  await tab.press('Erase');
  await dialog.waitFor();
  await page.goBack();
  await tab.see('another', main);
  assert.equal(await dialog.count(), 0);
});

test('a draft of a private record goes with the right to read it', async () => {
  const [record] = await Promise.all([
    submit('Bed 4: penicillin', { readers: 'nurse' }),
    alice.setReadOnlyKey(dave.address, ['nurse']),
  ]);
  await draft(record, 'Bed 4: penicillin and latex');
  await alice.setReadOnlyKey(dave.address, null);
  await tab.see('this account can no longer read', dialog);
  assert(!(await tab.everything()).includes('penicillin'));
});

test('a verdict says when it puts the editor out', async () => {
  await bob.report(0, 1, 'other');
  await tab.go('reports');
  await tab.actAs('Alice');
  await tab.press('Resolve');
  await tab.see('There is no level below 1T, so the editor is out', dialog);
});

test('registering adds roles, the same roles change nothing, and outdated ones are refused', async () => {
  const nurse = pair('Nurse').address;
  const [before] = await Promise.all([rolesOf(dave.address), alice.setReadOnlyKey(nurse, ['nurse'])]);
  await tab.go('members');
  await tab.press('Register a member');
  await dialog.getByLabel('Account').fill(dave.address);
  await tab.see('This account is a member already', dialog);
  await dialog.getByLabel(/^Sealer/).check();
  await tab.finish('Register', 'The roles are recorded');
  assert.deepEqual(await rolesOf(dave.address), { ...before, sealer: true });

  await tab.press('Roles', main.getByRole('row', { name: nurse }));
  await tab.finish('Save the roles', 'Nothing was changed');
  assert.deepEqual((await (await ledger.best()).readings()).get(nurse).readOnly, ['nurse']);

  await tab.press('Roles', main.getByRole('row', { name: dave.address }));
  const demoted = { owner: false, sealer: true, modifier: null };
  await alice.register(dave.address, demoted);
  await dialog.getByLabel(/^Owner/).check();
  await tab.press('Save the roles', dialog);
  await tab.see('roles have changed meanwhile', dialog);
  assert.deepEqual(await rolesOf(dave.address), demoted);
  await tab.press('Cancel', dialog);
});

test('Members shows what each can read, and what a withdrawal leaves', async () => {
  await Promise.all([alice.setReadOnlyKey(bob.address, []), alice.setReadOnlyKey(charlie.address, ['nurse'])]);
  await tab.see('By their full key, those for dpo', reader(dave.address));
  await tab.see('By their read-only key, those for nurse', reader(charlie.address));
  await tab.see('Their own', reader(bob.address));
  assert.equal(await reader(bob.address).getByRole('button').count(), 0);
  await tab.inspect('members-reading');
  await tab.press('Withdraw', reader(charlie.address));
  assert.deepEqual(await dialog.getByRole('listitem').allTextContents(), [
    'Their own',
    'By their full key, those for dpo',
  ]);
  await tab.inspect('withdraw');
  await tab.press('Cancel', dialog);

  await alice.register(dave.address, { owner: false, sealer: false, modifier: null });
  await tab.see('None', reader(dave.address));
});

test('a release names one of several holds, and the others go on', async () => {
  const [record, other] = [await submit('evidence'), await submit('more evidence')];
  await alice.hold([record, other]);
  await tab.go(`records/${record}`);
  await tab.press('Hold');
  await tab.finish('Put on hold', `Record ${record} is on hold`);
  await tab.see('hold 1', main);
  await assert.rejects(alice.release([record]), { code: 'refused', reason: 'HoldAmbiguous' });
  await tab.press('Release');
  await tab.see('It stays under 1 other hold', dialog);
  assert(!(await tab.canPress('Release')));
  await dialog.getByLabel(/^Hold 0/).check();
  await tab.inspect('release');
  await tab.finish('Release', `Record ${record} is released from hold 0`);
  const view = await ledger.finalized();
  assert.deepEqual([await view.heldRecords(0), await view.heldRecords(1)], [[other], [record]]);
  assert.deepEqual(await alice.releaseHold(0), [other]);
  await tab.go('authority');
  await tab.see('from hold 0', main.locator('[data-fact="release"]'));
});

test('a receipt names a node whose key is lost, and is not green', async () => {
  const lost = '12D3KooWEyoppNCUx8Yx66oV9fJnriXwCcXwDDUA2kj6vnc6iDEp';
  await Promise.all([alice.addNode((await ledger.store.gate()).node, 'north'), alice.addNode(lost, 'south')]);
  const record = await submit('on a disk that is gone', { replicas: 1 });
  await Promise.all([charlie.erase(record), alice.removeNode(lost)]);
  await tab.go('nodes');
  await tab.press('Key lost');
  await tab.finish('Record the loss', 'The loss is on record');
  await tab.see('key lost', main.locator(`[data-node="${lost}"] .badge`));
  await tab.inspect('node-lost');
  await tab.go('authority');
  await tab.see(lost, main.locator('[data-fact="node-lost"]'));
  await tab.go(`records/${record}`);
  await tab.press('Receipt');
  await tab.see('Erased, but a lost node cannot confirm it', dialog.locator('.notice.warn'));
  await tab.inspect('receipt-lost');
});
