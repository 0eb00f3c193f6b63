import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { apiOptions, Client, Ledger, nodeProvider } from 'cdedit';
import { Chain, pair } from './support/chain.js';

const SPEED = Number(process.env.CDEDIT_LINK_SPEED ?? 2_000_000);

async function* slowly(chunks) {
  for await (const chunk of chunks) yield sleep((1000 * chunk.length) / SPEED, chunk);
}

test('the largest content passes a slow link in messages that each take a few seconds', async (t) => {
  const chain = await Chain.start();
  const link = createServer((near) => {
    const far = connect(new URL(chain.url).port, '127.0.0.1');
    pipeline(near, slowly, far, slowly, near, () => undefined);
  });
  await once(link.listen(0, '127.0.0.1'), 'listening');
  after(() => chain.stop().then(() => link.close()));

  const provider = nodeProvider(`ws://127.0.0.1:${link.address().port}`);
  const bob = new Client(await Ledger.open(await chain.connect(apiOptions, provider)), pair('Bob'));
  const [send, sizes] = [provider.send.bind(provider), []];
  provider.send = async (method, params, ...rest) => {
    const answer = await send(method, params, ...rest);
    if (method.startsWith('cdedit_')) sizes.push(JSON.stringify([params, answer]).length);
    return answer;
  };

  const content = Buffer.concat([randomBytes((4 << 20) - 14), Buffer.from('\0 Ada Lovelace')]);
  const began = Date.now();
  const { record } = await bob.submit(content, { policy: 'dpo' });
  const stored = Date.now();
  assert(content.equals(await bob.read(record)));
  t.diagnostic(`At ${SPEED} B/s: submitted in ${stored - began} ms, read in ${Date.now() - stored} ms`);
  assert(sizes.length >= 32 && Math.max(...sizes) < 400_000);

  const near = new Client(chain.ledger, pair('Bob'));
  assert.deepEqual(
    (await near.find('ada lovelace')).matches.map((match) => match.record),
    [record],
  );
  assert.equal((await near.read((await near.submit('', { policy: 'dpo' })).record)).length, 0);
});
