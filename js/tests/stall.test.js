import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { Client } from 'cdedit';
import { openConsole, Tab } from './support/browser.js';
import { Chain, eventually, pair } from './support/chain.js';

test('the package and the console say that finality has stalled, since when, and who is silent', async () => {
  const chain = await Chain.validator('--alice');
  const { served, browser } = await openConsole(chain);
  const [{ ledger }, silent] = [chain, pair('Bob').address];
  const bob = new Client(ledger, pair('Bob'));
  const stall = await eventually('the node says so', () => ledger.stall());
  assert.deepEqual([stall.finalized, stall.validators.length, stall.silent, stall.peers], [0, 2, [silent], 0]);
  assert(stall.seconds >= 20 && stall.best > 0 && stall.since < Date.now());

  const message = new RegExp(`^Finality has stalled since 20.*${silent}`);
  const nonce = async () => (await ledger.api.rpc.system.accountNextIndex(silent)).toNumber();
  const submit = (options) => bob.submit('waits', { policy: 'dpo' }, options);
  await assert.rejects(submit({ stallLimitMs: 0 }), { code: 'unavailable', reason: 'stalled', message });
  assert.equal(await nonce(), 0);

  const options = {
    stallLimitMs: Infinity,
    onStall: async () => (await nonce()) > 0 && (options.stallLimitMs = 0),
  };
  await assert.rejects(submit(options), { code: 'interrupted', reason: 'stalled', message });

  const tab = new Tab(await browser.newPage(), served.url);
  await tab.go();
  const notice = tab.main.getByRole('alert').filter({ hasText: 'Finality has stalled' });
  assert.match(await notice.innerText(), /since .*\d.*, at block 0.*1 of 2:\s+Bob/s);

  assert.equal(await tab.page.locator('.pulse.good').count(), 0);

  const own = (await ledger.api.rpc.system.localListenAddresses()).find((address) => address.includes('127.0.0.1'));
  const other = await Chain.validator('--bob', ['--reserved-nodes', String(own)]);
  after(() => other.stop());
  await notice.waitFor({ state: 'detached' });
  assert.equal(await ledger.stall(), null);
  assert.deepEqual(tab.mishaps, []);
});
