import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { afterEach, test } from 'node:test';
import { Client, verifyReceipt } from 'cdedit';
import { openConsole, Tab } from './support/browser.js';
import { Chain, eventually, pair } from './support/chain.js';

const chain = await Chain.start();
const { served, browser } = await openConsole(chain);
const { ledger } = chain;
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const [daveKeys] = await Promise.all([
  chain.keys('dave', 'dpo'),
  alice.setCredentials(pair('Charlie').address, { attributes: ['dpo'] }),
  alice.addNode((await ledger.store.gate()).node, 'only'),
]);
const dave = new Client(ledger, pair('Dave'), daveKeys);
const tab = new Tab(await browser.newPage(), served.url);
const { page, dialog, main } = tab;
afterEach(() => assert.deepEqual(tab.mishaps.splice(0), []));

const submit = async (contents, terms) => {
  const submissions = contents.map((content) => ({ content, access: { policy: 'dpo' } }));
  return (await bob.submitMany(submissions, terms)).map(({ record }) => record);
};
const result = (number) => main.getByRole('region', { name: `Result ${number}:` });
const tick = (record) => main.getByLabel(`Forget record ${record}:`);
const numbers = async (within) =>
  (await within.getByRole('link').allTextContents()).map((link) => Number(/\d+/.exec(link)));
const planned = async (plan) => {
  await dialog.locator('[data-plan]').first().waitFor();
  return numbers(dialog.locator(`[data-plan="${plan}"]`));
};

async function find(name, tally) {
  await main.getByLabel('Name, address or number').fill(name);
  await tab.press('Search');
  await tab.see(tally, main);
}

test('a stopped Forget tells what it has erased, and the next try gives one receipt for all', async () => {
  const records = await submit(['Ida Pohl, 1', 'Ida Pohl, 2', 'Ida Pohl, 3']);
  await tab.go('desk');
  await tab.actAs('Charlie');
  await tab.see('Key loaded');
  const token = await dave.requestToken({ records: records.slice(1) });
  await find('Ida Pohl', '3 matches');
  await tab.press('Forget 3 records');
  await tab.press('Erase for good', dialog);
  await eventually('the free record is erased', async () => (await chain.record(records[0])).status === 'erased');
  await tab.press('Stop waiting', dialog);
  await tab.see('You stopped waiting. 1 record erased, 0 requested, 2 left', page.locator('.toasts .warn'));
  await tab.see(`Erased: record ${records[0]}.`, result(1));
  await tab.inspect('forget-stopped');

  await dave.revokeToken(token);
  await tab.press('Forget 2 records');
  await tab.press('Erase for good', dialog);
  await tab.press('Run in the background', dialog);
  await page.getByRole('link', { name: 'Tokens' }).click();
  await tab.see('3 records erased, 0 requested, 0 left', page.locator('.toasts .good'));
  await page.goBack();
  await find('Ida Pohl', '0 matches');
  assert.deepEqual(await numbers(result(1).locator('.notice.good')), records);
  assert(await tab.isGuarded());
  await tab.press('Get the receipt', result(1));
  const [saved] = await Promise.all([page.waitForEvent('download'), tab.press('Save the receipt', dialog)]);
  assert.deepEqual((await verifyReceipt(readFileSync(await saved.path()))).records, records);
  await page.keyboard.press('Escape');
  assert(!(await tab.isGuarded()));
});

test('what is only possible is shown unticked, and is erased only once it is ticked', async () => {
  const [row, number, married, other] = await submit(['Vane, Orla', 'Q-7710', 'Orla Vane-Ek', 'Q-7710-2']);
  await find('Orla Vane; Q-7710', "2 more may be the person's");
  const ticks = await Promise.all([row, number, married, other].map((record) => tick(record).isChecked()));
  assert.deepEqual(ticks, [true, true, false, false]);
  await tick(married).check();
  await tab.inspect('forget-possible');
  await tab.press('Forget 3 records');
  await tab.finish('Erase for good', '3 records erased, 0 requested, 0 left');
  await tab.see(`Only possible, and kept since not ticked: record ${other}`, result(2));
  assert.equal(await result(2).locator('.good').count(), 0);
});

test('ticks and matches outlast a look at a record, and what is changed, held or unsearched stays named', async () => {
  const [plain, namesake, corrected, held] = await submit(['a', 'b', 'c', 'd'].map((city) => `Mika Holm, ${city}`));
  const [[unsearched]] = await Promise.all([
    submit(['Mika Holm, ward 7'], { readers: 'nurse' }),
    alice.hold([held]),
  ]);
  await find('Mika Holm', '4 matches');
  await tick(namesake).uncheck();
  await main.locator(`[data-match="${plain}"]`).getByRole('link').click();
  await tab.see('Who may edit');
  await page.goBack();
  assert.deepEqual([await tick(plain).isChecked(), await tick(namesake).isChecked()], [true, false]);
  assert.equal(await main.getByLabel('Name, address or number').inputValue(), 'Mika Holm');
  await find('mika holm', '4 matches');
  assert(!(await tick(namesake).isChecked()));

  await dave.edit(corrected, 'Mika Holm, e');
  await tab.see('Changed since the search', main.locator(`[data-match="${corrected}"]`));
  await tab.press('Forget 3 records');
  assert.deepEqual(
    [await planned('erase'), await planned('changed'), await planned('held')],
    [[plain], [corrected], [held]],
  );
  await tab.inspect('forget-plan');
  await tab.finish('Erase for good', '1 record erased, 0 requested, 2 left');
  await tab.see(`Left: record ${corrected}. It has arrived or changed`, result(3));
  await tab.see(`Unticked, and so kept: record ${namesake}`, result(3));
  await tab.inspect('forget-results');

  await find('Holm, e', '1 match');
  await tab.press('Forget 1 record');
  await tab.finish('Erase for good', '1 record erased, 0 requested, 0 left. 1 content could not be searched');
  await find('Mika Holm', '2 matches');
  await alice.setReadOnlyKey(pair('Charlie').address, ['porter']);
  await tab.see('What this account may read has changed');
  await tab.see(`Not searched, since restricted: record ${unsearched}`, result(4));
  assert.equal(await result(4).locator('.good').count(), 0);

  await tab.actAs('Bob');
  await tab.see('Key loaded');
  await find('ward 7', '1 match');
  await tab.press('Forget 1 record');
  assert.deepEqual(await planned('request'), [unsearched]);
  await tab.finish('Request erasure', '0 records erased, 1 requested, 0 left');
});

test("a search that runs while its reader's key is withdrawn shows nothing", async () => {
  const eve = pair('Eve').address;
  await alice.setReadOnlyKey(eve, ['nurse']);
  await tab.actAs('Eve');
  await tab.see('Key loaded');
  await find('Mika Holm', 'ward 7');
  // The node's answer with the contents reaches the page only after the withdrawal.
  await page.exposeFunction('withdraw', () => alice.setReadOnlyKey(eve, null));
  await page.evaluate(() => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (message) {
      send.call(this, message);
      if (!message.includes('cdedit_getBundles')) return;
      WebSocket.prototype.send = send;
      const [{ id }, deliver] = [JSON.parse(message), this.onmessage];
      this.onmessage = async (event) => {
        if (JSON.parse(event.data).id !== id) return deliver(event);
        await window.withdraw();
        window.deliverLate = () => deliver(event);
      };
    };
  });
  await tab.press('Search');
  await page.waitForFunction(() => window.deliverLate);
  await tab.see('What this account may read has changed');
  await page.evaluate(() => window.deliverLate());
  const { height } = await (await ledger.best()).overview();
  await eventually(
    'the page has gone on',
    async () => Number(/\d+$/.exec(await page.locator('.node span').textContent())) > height,
  );
  assert(!(await tab.everything()).includes('ward 7'));
});

test('a record that arrives after the search is named as left', async () => {
  await submit(['Odile Vance, first']);
  await tab.go('desk');
  await tab.actAs('Charlie');
  await find('Odile Vance', '1 match');
  const [arrived] = await submit(['Odile Vance, second']);
  await tab.press('Forget 1 record');
  await tab.finish('Erase for good', '1 record erased, 0 requested, 1 left');
  await tab.see(`Left: record ${arrived}. It has arrived`, main);
});
