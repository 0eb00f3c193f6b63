// Times the package and the console against a development node. `scripts/js bench` runs it.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { Client } from 'cdedit';
import { launch, serveConsole } from './tests/support/browser.js';
import { Chain, pair, scratch } from './tests/support/chain.js';

const [BATCHES, BATCH, RUNS] = [20, 1024, 5];
const ROWS = BATCHES * BATCH;
const access = { policy: 'dpo' };
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, nth) => make(nth)));

/** Prints the median of `runs` runs. */
async function time(name, runs, work) {
  const samples = [];
  for (let run = 0; run < runs; run += 1) {
    const start = performance.now();
    await work(run);
    samples.push((performance.now() - start) / 1000);
  }
  console.log(name.padEnd(36), samples.sort((one, other) => one - other)[runs >> 1].toFixed(2), 's');
}

const chain = await Chain.start();
const { ledger } = chain;
const bob = new Client(ledger, pair('Bob'));
const dave = new Client(ledger, pair('Dave'), await chain.keys('dave', 'dpo'));

const row = (nth) => ({ content: JSON.stringify({ name: `Renée Müller-${nth}` }), access });
await time(`submitMany, ${ROWS} rows`, 1, () =>
  times(BATCHES, async (batch) => bob.submitMany(await times(BATCH, (nth) => row(batch * BATCH + nth)))),
);
await time('submit', RUNS, () => bob.submit('one record', access));
await time('edit', RUNS, (run) => dave.edit(ROWS + run, 'corrected'));
await time('read, 500 records at once', RUNS, () => times(500, (record) => ledger.read(record)));
await time('find', RUNS, async () => assert.equal((await bob.find('renee muller-1234')).matches.length, 1));
await time('verify', 3, () => ledger.verify());
await time(`eraseMany, ${ROWS / 2} records`, 1, async () =>
  dave.eraseMany(await times(ROWS / 2, (record) => record)),
);
let large;
await time('submit, 4 MiB', 3, async () => ({ record: large } = await bob.submit(randomBytes(4 << 20), access)));
await time('read, 4 MiB', RUNS, () => ledger.read(large));

const [served, browser] = await Promise.all([serveConsole(chain.url), launch(scratch())]);
const files = [];
await time('the console, until it shows a record', RUNS, async (run) => {
  const page = await browser.newPage();
  if (run === 0) page.on('response', (response) => files.push(response.url()));
  await page.goto(`${served.url}#/records/${ROWS}`);
  await page.getByText('corrected', { exact: true }).first().waitFor();
  await page.close();
});
const bodies = await Promise.all(files.map(async (url) => Buffer.from(await (await fetch(url)).arrayBuffer())));
const megabytes = (parts) => (parts.reduce((sum, { length }) => sum + length, 0) / 1e6).toFixed(1);
console.log(
  `Its first load has ${megabytes(bodies)} MB, or ${megabytes(bodies.map((body) => gzipSync(body)))} gzipped.`,
);
await Promise.all([served.stop(), browser.close(), chain.stop()]);
