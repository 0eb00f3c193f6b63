import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { Client, Reader, verifyReceipt } from 'cdedit';
import { Chain, eventually, filesHolding, pair, text } from './support/chain.js';

const chain = await Chain.start();
after(() => chain.stop());
const { ledger } = chain;
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const [dave, eve, ferdie] = await Promise.all(
  ['Dave', 'Eve', 'Ferdie'].map(
    async (name) => new Client(ledger, pair(name), await chain.keys(name.toLowerCase(), 'dpo,supervisor')),
  ),
);
await alice.addNode((await ledger.store.gate()).node, 'only');

const submit = async (content, options, policy = 'dpo') => (await bob.submit(content, { policy }, options)).record;
const ascending = (ids) => ids.toSorted((one, other) => one - other);
const recordsOf = (list) => list.map(({ record }) => record);
const keepingOf = async (record) => (await (await ledger.finalized()).keeping([record]))[0];
const statusOf = async (request) => (await (await ledger.finalized()).requestState(request)).status;

describe("an officer's", { concurrency: true }, () => {
  test('search finds every spelling, and forgetting names what is left', async () => {
    const spellings = ['RENEE WEISS', 'Rene\u0301e Weiß', '{"to":"Ren\\u00e9e Wei\\u00df"}'];
    const contents = [...spellings, Buffer.from('Renée Weiß', 'utf16le'), Buffer.from('Renée Weiß', 'latin1')];
    const [free, [held, unfit, locked, other]] = await Promise.all([
      Promise.all(contents.map((content) => submit(content))),
      Promise.all([
        submit('Renée Weiß'),
        submit('Renée Weiß', {}, 'legal'),
        submit('Renée Weiß'),
        submit('Renée Weißmann'),
      ]),
    ]);
    const { record: immutable } = await bob.submitImmutable('Dr Renée Weiß');
    await chain.blockOf(immutable);
    const [, lock] = await Promise.all([alice.hold([held]), dave.requestToken({ records: [locked] })]);

    const [copies, counts] = [new Map(), []];
    const findings = await eve.find('Renée Weiß', {
      onFound: ({ record }, content) => copies.set(record, content),
      onSearched: (done, total) => counts.push(done / total),
    });
    assert.deepEqual(recordsOf(findings.matches), ascending([...free, held, unfit, locked, immutable]));
    assert.deepEqual([text(copies.get(free[0])), counts[0], counts.at(-1)], ['RENEE WEISS', 0, 1]);
    assert(recordsOf((await eve.find('renee weiss', { part: true })).matches).includes(other));
    assert.deepEqual(recordsOf((await eve.find('renee', { field: 'to' })).matches), [free[2]]);
    await assert.rejects(eve.find('renee', { field: 'nowhere' }), {
      code: 'invalid-input',
      message: /has this field/,
    });
    assert.equal((await eve.find('nobody at all', { field: 'nowhere' })).hasField, false);
    await assert.rejects(eve.find(' '), { code: 'invalid-input', message: /blank/ });

    const plans = async (client) => {
      const all = new Map(await client.previewForget(findings));
      return [free[0], held, unfit, immutable].map((record) => all.get(record));
    };
    assert.deepEqual(await plans(eve), ['erase', 'held', 'unfit', 'erase']);
    assert.deepEqual(await plans(bob), ['request', 'request-held', 'request', 'request']);

    const outcome = await eve.forget(findings, { waitMs: 8000 });
    const reasons = new Map(outcome.left.map(({ record, reason }) => [record, reason]));
    assert.deepEqual(
      [...reasons.keys()].filter((record) => record !== immutable),
      ascending([held, unfit, locked]),
    );
    assert.deepEqual([reasons.get(held).reason, reasons.get(unfit).code], ['RecordOnHold', 'not-satisfied']);
    assert.match(reasons.get(locked).message, new RegExp(`token ${lock} of ${dave.address}`));

    await Promise.all([alice.release([held]), dave.revokeToken(lock)]);
    // Another test's token may lock the immutable record's block for a while.
    const finished = await eventually('only the unfit record is left', async () => {
      const again = await eve.forget(findings);
      return again.left.length === 1 && again;
    });
    assert.deepEqual(finished.erased, ascending([...free, held, locked, immutable]));
    assert((await verifyReceipt((await eve.receipt(finished.erased)).file)).complete);
    assert.deepEqual(await bob.forget(await bob.find('Renée Weiß')), {
      erased: [],
      dropped: [],
      requested: [unfit],
      left: [],
    });
    assert.equal(text(await ledger.read(other)), 'Renée Weißmann');
  });

  test('search reads what the account may, says what it cannot, and sends its text nowhere', async () => {
    const [chart, packed, plain] = await Promise.all([
      submit('Ingeborg Quastenflosser', { readers: 'nurse' }),
      submit(brotliCompressSync('Ingeborg Quastenflosser '.repeat(9))),
      submit('somebody else'),
    ]);
    const reasons = [
      [chart, 'restricted'],
      [packed, 'compressed'],
    ].sort(([one], [other]) => one - other);
    for (const stranger of [dave, new Reader(ledger)]) {
      const { matches, unsearched } = await stranger.find('Quastenflosser');
      const own = unsearched.filter(({ record }) => [chart, packed, plain].includes(record));
      assert.deepEqual([matches, own.map(({ record, reason }) => [record, reason])], [[], reasons]);
    }
    const owner = new Client(
      ledger,
      pair('Bob'),
      await ledger.developmentKeys(bob.address, { attributes: [] }, { readOnly: true }),
    );
    assert.deepEqual(recordsOf((await owner.find('quastenflosser')).matches), [chart]);
    assert.deepEqual(filesHolding(chain.folder, 'uastenflosser'), []);

    const request = await bob.requestEdit(plain, 'Zebedee');
    const findings = await dave.find('Zebedee');
    assert.deepEqual(await dave.previewForget(findings), [[plain, 'proposed']]);
    assert.deepEqual(await bob.previewForget(findings), [[plain, 'drop']]);
    assert.equal((await dave.forget(findings)).left[0].reason.reason, 'only-proposed');
    assert.deepEqual((await bob.forget(findings)).dropped, [{ request, record: plain }]);
    assert.equal(text(await ledger.read(plain)), 'somebody else');
  });

  test('search reads documents and labels, takes several texts, and keeps what is only possible apart', async () => {
    const labelled = Buffer.from('CDEDITLB\x01\x00\x04\x18Q-7710\x89PNG\x00', 'latin1');
    const [packed, joined, lookalike] = await Promise.all([
      submit(gzipSync('first,last\nOrla,Vane\n')),
      submit('Q-7710-2'),
      submit(labelled),
    ]);
    const file = join(chain.folder, 'scan.png');
    writeFileSync(file, labelled.subarray(-5));
    const { record: scan } = await chain.cli('--as', 'bob', 'submit', file, '--policy', 'dpo', '--about', 'Q-7710');

    const { matches, possible } = await dave.find(['Orla Vane', 'Q-7710']);
    assert.deepEqual(recordsOf(matches), ascending([packed, scan]));
    assert.deepEqual(
      possible.map(({ record, doubt }) => [record, doubt]),
      [[joined, 'joined']],
    );
    assert.deepEqual(Buffer.from(await ledger.read(scan)), labelled.subarray(-5));
    assert.deepEqual(Buffer.from(await ledger.read(lookalike)), labelled);
  });

  test('retention makes a record due, which only its owner changes', async () => {
    const retainUntil = Date.now() + 3000;
    const [record, kept] = await Promise.all([
      submit('brief', { retainUntil, dueNow: true }),
      submit('kept', { retainUntil: new Date(retainUntil), dueNow: true }),
    ]);
    await assert.rejects(alice.retain([kept], null), { reason: 'NotRecordOwner' });
    await assert.rejects(bob.retain([kept], '03/04/2027'), { code: 'invalid-input' });
    await assert.rejects(bob.retain([kept]), { code: 'invalid-input' });
    assert.deepEqual(await bob.retain([kept], null), [kept]);
    await eventually('it is due', async () => (await keepingOf(record)).due);
    const view = await ledger.finalized();
    assert.deepEqual(await view.due(), [{ record, since: retainUntil }]);
    const listed = async (filter) => (await view.recordsWhere(filter)).map(({ id }) => id);
    assert.deepEqual(await listed({ due: true, owner: bob.address, status: 'live', since: new Date(0) }), [record]);
    for (const filter of [{ owner: alice.address }, { status: 'erased' }, { before: 1 }, { onHold: true }]) {
      assert.deepEqual(await listed({ due: true, ...filter }), []);
    }
    await assert.rejects(listed({ onhold: true }), { code: 'invalid-input', message: /"onhold" means nothing/ });
    await assert.rejects(ferdie.edit(record, 'new'), { reason: 'RecordDue' });
    const { token } = await ferdie.erase(record);
    assert.equal((await (await ledger.finalized()).token(token)).held, 0n);
    const { complete, wording } = await verifyReceipt((await bob.receipt([record])).file);
    assert(complete && wording.erasures[0].request.includes('kept until'));
  });

  test('edits and erasures are not put off by a retention that never ends', async () => {
    const record = await submit('for ever');
    await bob.send({ method: 'retain', args: [[record], 2n ** 64n - 1n], contents: [], erases: [] });
    assert.equal((await ferdie.edit(record, 'and a day')).version, 1);
    assert.equal((await ferdie.eraseMany([record]))[0].version, 2);
  });

  test('hold keeps a record and its correction, and the request behind that waits', async () => {
    const record = await submit('evidence');
    const correction = await bob.requestEdit(record, 'better evidence');
    await assert.rejects(bob.hold([record]), { reason: 'BadOrigin' });
    await alice.hold([record]);
    const erasure = await bob.requestEdit(record, null);
    assert.deepEqual(await Promise.all([correction, erasure].map(statusOf)), ['on-hold', 'on-hold']);
    for (const work of [
      () => ferdie.edit(record, 'x'),
      () => ferdie.eraseMany([record]),
      () => ferdie.fulfil(erasure),
      () => bob.withdrawRequest(correction),
    ]) {
      await assert.rejects(work, { reason: 'RecordOnHold' });
    }
    assert.deepEqual(await alice.release([record]), [record]);
    await ferdie.fulfil(erasure);
    assert.deepEqual(await Promise.all([correction, erasure].map(statusOf)), ['superseded', 'fulfilled']);
    const facts = (await (await ledger.finalized()).authorityLog()).filter((fact) => fact.record === record);
    assert.deepEqual(
      facts.map(({ kind }) => kind),
      ['hold', 'request-made', 'release'],
    );
    await ledger.verify({ allowMissing: true });
  });
});
