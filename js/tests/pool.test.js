import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { WsProvider } from '@polkadot/api';
import { Client, Ledger } from 'cdedit';
import { Chain, pair, PATIENCE_MS, text } from './support/chain.js';

// Outside development a pool also bans what it has dropped.
const chain = await Chain.start(undefined, ['--pool-limit', '3', '--tx-ban-seconds', '1800']);
after(() => chain.stop());
const {
  ledger,
  ledger: { api },
} = chain;
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const dave = new Client(ledger, pair('Dave'), await chain.keys('dave', 'dpo'));
const final = () => ledger.finalized();
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, nth) => make(nth)));
let records;

test('submissions wait for room, and each takes effect once', async () => {
  const steps = new Set();
  const submit = (nth) => bob.submit(`row ${nth}`, { policy: 'dpo' }, { onProgress: (step) => steps.add(step) });
  records = (await times(12, submit)).map(({ record }) => record);
  assert(steps.has('awaiting-room'));
  assert.equal((await (await final()).overview()).records, records.length);
  for (const [nth, record] of records.entries()) assert.equal(text(await ledger.read(record)), `row ${nth}`);
});

test('retention and holds of several accounts share the pool', async () => {
  const until = Date.now() + 86_400_000;
  const chosen = records.slice(0, 5);
  await Promise.all(chosen.flatMap((record) => [bob.retain([record], until), alice.hold([record])]));
  const keeping = await (await final()).keeping(chosen);
  assert(keeping.every(({ retainUntil, heldSince }) => retainUntil === until && heldSince));
  await Promise.all(chosen.map((record) => alice.release([record])));
  assert.deepEqual(await (await final()).holds(), []);
});

test('retention in more calls than the pool holds is set for all', async () => {
  // An owner who has lost their role needs a call for each record.
  await alice.register(bob.address, { owner: false, sealer: false, modifier: null });
  const until = Date.now() + 2 * 86_400_000;
  await bob.retain(records, until);
  assert((await (await final()).keeping(records)).every(({ retainUntil }) => retainUntil === until));
  await alice.register(bob.address, { owner: true, sealer: false, modifier: null });
});

test('erasing and forgetting go on beside other work', async () => {
  const { matches } = await bob.find('row');
  const [erased, forgotten] = await Promise.all([
    dave.eraseMany(records.slice(0, 6)),
    bob.forget({ matches: matches.filter(({ record }) => records.slice(6).includes(record)) }),
  ]);
  assert.deepEqual([erased.length, forgotten.requested.length, forgotten.left], [6, 6, []]);
  assert.equal((await dave.forget(await dave.find('row'))).erased.length, 6);
  assert((await (await final()).records()).every(({ status }) => status === 'erased'));
});

test('a call that the pool drops for others that pay more is offered again', async () => {
  const provider = new WsProvider(chain.url, 500, {}, PATIENCE_MS);
  const send = provider.send.bind(provider);
  let taken = 0;
  provider.send = async (method, ...rest) => {
    const answer = await send(method, ...rest);
    if (method === 'author_submitExtrinsic') taken += 1;
    return answer;
  };
  const owner = new Client(await Ledger.open(await chain.connect({}, provider)), pair('Bob'));
  const outbid = (name) =>
    api.tx.balances
      .transferKeepAlive(alice.address, 1)
      .signAndSend(pair(name), { tip: 10n ** 12n })
      .catch(() => undefined);
  let { records: count } = await (await final()).overview();
  // The pool takes a call a second time only after it has dropped it.
  while (taken < 2) {
    taken = 0;
    const onProgress = (step) => step === 'including' && ['Charlie', 'Eve', 'Ferdie'].forEach(outbid);
    const { record } = await owner.submitImmutable('outbid', { onProgress });
    assert.deepEqual([record, text(await ledger.read(record))], [count++, 'outbid']);
  }
  assert.equal((await (await final()).overview()).records, count);
});

test('a call that the pool has banned is signed anew, and takes effect once', async () => {
  const provider = new WsProvider(chain.url, 500, {}, PATIENCE_MS);
  const send = provider.send.bind(provider);
  const offered = [];
  provider.send = async (method, params, ...rest) => {
    if (method.startsWith('author_submit') && offered.push(params[0]) && params[0] === offered[0])
      throw Object.assign(new Error('1012: Transaction is temporarily banned'), { code: 1012 });
    return send(method, params, ...rest);
  };
  const { records: before } = await (await final()).overview();
  const owner = new Client(await Ledger.open(await chain.connect({}, provider)), pair('Bob'));
  assert.equal((await owner.submitImmutable('banned')).record, before);
  assert.notEqual(offered[1], offered[0]);
  assert.equal((await (await final()).overview()).records, before + 1);
});

test('a wallet is not asked again while its call waits, and a wait that is given up sends nothing', async () => {
  const { records: before } = await (await final()).overview();
  const [stop, asked] = [new AbortController(), []];
  const signPayload = async (payload) => {
    asked.push(payload.method);
    return {
      id: 0,
      ...api.createType('ExtrinsicPayload', payload, { version: payload.version }).sign(pair('Bob')),
    };
  };
  const wallet = new Client(ledger, { address: bob.address, signer: { signPayload } });
  let waits = 0;
  const onProgress = (step) => step === 'awaiting-room' && (waits += 1) === 2 && stop.abort();
  const outcomes = await times(20, (nth) =>
    wallet.submitImmutable(`signed ${nth}`, { signal: stop.signal, onProgress }).then(
      () => 'final',
      ({ name }) => name,
    ),
  );
  assert.deepEqual([...new Set(outcomes)].sort(), ['AbortError', 'final']);
  const landed = outcomes.filter((outcome) => outcome === 'final').length;
  assert.equal(asked.length, landed + 1);
  assert.equal((await bob.submitImmutable('next')).record, before + landed);
});
