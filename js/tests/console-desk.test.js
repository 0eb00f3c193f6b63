import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { afterEach, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { Client, verifyReceipt } from 'cdedit';
import { openConsole, Tab } from './support/browser.js';
import { Chain, eventually, filesHolding, pair, scratch, text } from './support/chain.js';

const NAME = 'Zoë Quastenflosser';

const chain = await Chain.start();
const profile = scratch();
const { served, browser } = await openConsole(chain, profile);
const { ledger } = chain;
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const dave = new Client(ledger, pair('Dave'), await chain.keys('dave', 'dpo'));
const tab = new Tab(await browser.newPage(), served.url);
const { page, dialog, main } = tab;
afterEach(() => assert.deepEqual(tab.mishaps.splice(0), []));
const card = (name) => main.getByRole('region', { name, exact: true });
const submit = async (content, options) => (await bob.submit(content, { policy: 'dpo' }, options)).record;
const counts = () => main.locator('.stats dd').allTextContents();

/** Presses Tab until that has the focus, and then a key. */
async function reach(target, key) {
  await target.waitFor();
  for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses += 1) {
    assert(presses < 60, 'the keyboard does not reach it');
    await page.keyboard.press('Tab');
  }
  if (key) await page.keyboard.press(key);
}

test('an owner sets a retention time, the CA holds a record, and the desk shows what waits', async () => {
  await tab.go();
  await tab.press('Submit a record');
  await dialog.getByLabel('Content').fill(`{"name": "${NAME}", "case": "disputed"}`);
  await dialog.getByLabel('Who may edit').fill('dpo');
  // A year of two digits, and a date without one.
  for (const keys of ['033130', '0331']) {
    await dialog.getByLabel('Keep until').fill('');
    await dialog.getByLabel('Who may edit').focus();
    await dialog.getByLabel('Keep until').pressSequentially(keys);
    await tab.see('That is no date', dialog);
    assert(!(await tab.canPress('Submit')));
  }
  await dialog.getByLabel('Keep until').fill('2020-01-01');
  await tab.see('That has passed', dialog);
  assert(!(await tab.canPress('Submit')));
  await dialog.getByLabel('Keep until').fill('2100-03-31');
  await tab.finish('Submit', 'Record 0 is final');
  await tab.go('records/0');
  await tab.see('31 March 2100');
  await tab.press('Retention');
  await dialog.getByLabel('Keep until').fill('2020-01-01');
  await tab.see('That has passed', dialog);
  assert(!(await tab.canPress('Set retention')));
  await dialog.getByLabel('Make it due at once').check();
  await tab.inspect('retain');
  await tab.finish('Set retention', 'kept until 2020-01-01');
  await tab.see('Its retention time has come');
  await tab.actAs('Alice');
  await tab.press('Hold');
  await tab.finish('Put on hold', 'Record 0 is on hold');
  await tab.see('The CA put it on legal hold');
  await tab.inspect('record-held');

  const [later, sooner] = [await submit('asks first'), await submit('asks second')];
  await submit('lapsed', { retainUntil: 1, dueNow: true });
  await bob.requestEdit(0, null);
  await bob.requestEdit(later, null);
  await chain.cli('--as', 'alice', 'ca', 'set-periods', '--request', '1s');
  await bob.requestEdit(sooner, null);
  await tab.go('desk');
  await tab.see('Overdue by');
  const order = await card('Requests by deadline')
    .locator('li')
    .evaluateAll((rows) => rows.map((row) => row.dataset.request));
  assert.deepEqual(
    [order, await counts()],
    [
      ['2', '1', '0'],
      ['1', '1', '1', '1'],
    ],
  );
  await tab.see('Waits for the release', card('Due'));
  await tab.inspect('desk');
  await tab.go('authority');
  await tab.see('The CA holds record');
});

test('an officer finds a person, spares a namesake, forgets them and saves the receipt, by keyboard at 390 px', async () => {
  await alice.addNode((await ledger.store.gate()).node, 'only');
  const own = await submit('<img src=x onerror=alert(1)> ZOE QUASTENFLOSSER, Basel');
  const [namesake, erasedMeanwhile] = [await submit(`${NAME}, Graz`), await submit(`${NAME}, Porto`)];
  await submit(gzipSync('\0 a picture in an archive'));
  await tab.go('desk');
  await tab.actAs('Dave');
  await page.setViewportSize({ width: 390, height: 844 });
  await reach(main.getByLabel('Name, address or number'), 'Enter');
  await tab.see('The text is blank');
  await page.keyboard.type(NAME);
  await page.keyboard.press('Enter');
  await tab.see('4 matches');
  await tab.see('Not searched, since compressed');
  await tab.see('Porto');
  await dave.erase(erasedMeanwhile);
  await eventually('the erased excerpt leaves the page', async () => !(await tab.everything()).includes('Porto'));
  await tab.inspect('desk-found');

  await page.setViewportSize({ width: 390, height: 844 });
  await reach(main.getByLabel(`Forget record ${namesake}`), 'Space');
  await reach(main.getByRole('button', { name: 'Forget 2 records' }), 'Enter');
  await reach(dialog.getByRole('button', { name: 'Erase for good' }), 'Enter');
  await tab.see('1 record erased, 1 requested, 1 left');
  await tab.see('Record 0 is on legal hold', main);
  assert.doesNotMatch(await tab.everything(), /quastenflosser/i);
  await reach(main.getByRole('button', { name: 'Get the receipt' }), 'Enter');
  const saved = page.waitForEvent('download');
  await reach(dialog.getByRole('button', { name: 'Save the receipt' }), 'Enter');
  const { complete, records } = await verifyReceipt(readFileSync(await (await saved).path()));
  assert.deepEqual([complete, records], [true, [own]]);
  await page.keyboard.press('Escape');
  await tab.inspect('desk-forgotten');
  assert.equal(text(await ledger.read(namesake)), `${NAME}, Graz`);

  await tab.actAs('Alice');
  await tab.press('Release', card('On hold'));
  await tab.finish('Release', 'Record 0 is released');
  await tab.see('No record is on legal hold');
  await browser.close();
  assert.deepEqual(filesHolding(profile, 'Quastenflosser'), []);
});
