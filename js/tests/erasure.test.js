import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, Preparer, verifyExport } from 'cdedit';
import { Chain, eventually, pair, text } from './support/chain.js';

const chain = await Chain.start();
after(() => chain.stop());
const { ledger } = chain;
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const [charlie, dave, eve, ferdie] = await Promise.all(
  ['Charlie', 'Dave', 'Eve', 'Ferdie'].map(
    async (name) => new Client(ledger, pair(name), await chain.keys(name.toLowerCase(), 'dpo,supervisor')),
  ),
);

const submit = async (content) => (await bob.submit(content, { policy: 'dpo' })).record;
const statusOf = async (request) => (await (await ledger.finalized()).requestState(request)).status;
const proposalOf = async (request) => (await (await ledger.finalized()).request(request)).proposal.content;
const openTokensFor = async (record) =>
  (await (await ledger.finalized()).tokens()).filter(
    ({ targets, status }) => targets.records?.includes(record) && ['waiting', 'live'].includes(status),
  );

/** Starts the work, and returns its outcome once it waits for its token. */
function waiting(work) {
  return new Promise((resolve) => {
    const outcome = work({ onProgress: (step) => step === 'awaiting-token' && resolve({ outcome }) });
    outcome.catch(() => resolve({ outcome }));
  });
}

describe('an erasure', { concurrency: true }, () => {
  test('that is requested bars new content, waits for no lock, and is not undone', async () => {
    const record = await submit('personal');
    const idle = await ferdie.requestToken({ records: [record] });
    const correction = await bob.requestEdit(record, 'proposed');
    const proposal = await proposalOf(correction);
    const request = await bob.requestEdit(record, null);
    assert.deepEqual(await ledger.store.statuses([proposal]), ['erased']);
    await assert.rejects(ferdie.edit(record, 'x', { token: idle }), {
      code: 'refused',
      reason: 'ErasureRequested',
    });
    assert.deepEqual(await (await ledger.finalized()).erasures([record]), [{ status: 'requested', request }]);

    const { token, version } = await charlie.fulfil(request);
    const view = await ledger.finalized();
    assert.deepEqual([version, await view.erasureOnly([idle, token])], [1, [false, true]]);
    assert.deepEqual([(await view.token(idle)).status, (await view.token(token)).held], ['live', 0n]);
    assert.deepEqual([await statusOf(correction), await statusOf(request)], ['superseded', 'fulfilled']);
    await assert.rejects(charlie.fulfil(request), { code: 'not-found', reason: 'fulfilled' });
    await assert.rejects(ferdie.edit(record, 'x'), { code: 'refused', reason: 'ErasedOnRequest' });

    await ferdie.revokeToken(idle);
    await charlie.fulfil(await bob.requestEdit(record, 'back by request', { refill: true }), { refill: true });
    assert.equal(text(await ledger.read(record)), 'back by request');
  });

  test('is not overwritten by an edit that waited for its lock', async () => {
    const record = await submit('first');
    const token = await ferdie.requestToken({ records: [record] }, { edits: 2 });
    const { outcome } = await waiting((options) => dave.edit(record, 'late', options));
    await ferdie.erase(record, { token });
    await assert.rejects(outcome, { code: 'changed', reason: 'erased', message: new RegExp(ferdie.address) });
    assert.deepEqual(
      (await openTokensFor(record)).map(({ id }) => id),
      [token],
    );

    await assert.rejects(ferdie.editMany([{ record, content: 'x', version: 0 }]), { code: 'changed' });
    await assert.rejects(ferdie.editMany([{ record, content: 'x', version: 2 }]), { code: 'invalid-input' });
    assert.equal((await chain.record(record)).status, 'erased');
  });

  test('of many records does what it can first, and leaves nothing', async () => {
    const records = await Promise.all(['gone', 'proposed', 'free', 'requested', 'locked', 'corrected'].map(submit));
    const [gone, proposed, free, requested, locked, corrected] = records;
    await dave.editMany([gone, proposed].map((record) => ({ record, content: null })));
    const proposal = await proposalOf(await bob.requestEdit(proposed, 'still on disk', { refill: true }));
    const token = await eve.requestToken({ records: [requested, locked, corrected] });
    await bob.requestEdit(requested, null);

    const outcome = dave.eraseMany(records).catch((error) => error);
    const isErased = async (record) => (await chain.record(record)).status === 'erased';
    await eventually('what is not locked is erased', async () => (await isErased(free)) && isErased(requested));
    await eve.edit(corrected, 'unseen', { token });
    await eve.revokeToken(token);
    const { code, message } = await outcome;
    assert.deepEqual([code, await isErased(locked), await isErased(corrected)], ['changed', true, false]);
    assert.match(message, new RegExp(`^All is erased but records? ${corrected}: `));
    assert.deepEqual(await ledger.store.statuses([proposal]), ['erased']);

    const again = await dave.eraseMany(records);
    assert.deepEqual(
      again.filter((erased) => erased.token !== null).map(({ record }) => record),
      [corrected],
    );
    assert.equal(again.length, records.length);
  });

  test('of many records goes on past those that are queued for, immutable or under another policy', async () => {
    const [locked, queued, free] = await Promise.all(['locked', 'queued', 'free'].map(submit));
    const [fixed, guarded] = await Promise.all([bob.submitImmutable('x'), bob.submit('x', { policy: 'other' })]);
    const token = await ferdie.requestToken({ records: [locked] });
    const queue = await ferdie.send(
      new Preparer(ledger, ferdie.address).requestToken({ records: [locked, queued] }),
    );

    const outcome = eve.eraseMany([queued, fixed.record, guarded.record, free]).catch((error) => error);
    await eventually('the free record is erased', async () => (await chain.record(free)).status === 'erased');
    for (const open of [queue.events[0].fields.token, token]) await ferdie.revokeToken(open);
    assert.match(
      (await outcome).message,
      new RegExp(
        `but records ${[fixed.record, guarded.record].sort((one, other) => one - other)}: .*(immutable|does not satisfy)`,
      ),
    );
    assert.equal((await chain.record(queued)).status, 'erased');
  });
});

test('an erasure of many turns to what is free when a lock comes after its plan', async () => {
  const [taken, free] = [await submit('taken'), await submit('free')];
  let lock;
  const signPayload = async (payload) => {
    await (lock ??= eve.requestToken({ records: [taken] }));
    const signable = ledger.api.createType('ExtrinsicPayload', payload, { version: payload.version });
    return { id: 0, ...signable.sign(pair('Charlie')) };
  };
  const slow = new Client(ledger, { address: charlie.address, signer: { signPayload } }, charlie.keys);
  const outcome = slow.eraseMany([taken, free]);
  await eventually('the free record is erased', async () => (await chain.record(free)).status === 'erased');
  assert.equal((await chain.record(taken)).status, 'live');
  await eve.revokeToken(await lock);
  assert.deepEqual(
    (await outcome).map(({ version }) => version),
    [1, 1],
  );
});

test('one client removes several requested records of a locked block at once', async () => {
  const { index } = await chain.blockOf((await bob.submitImmutable('first')).record);
  await alice.register(ferdie.address, { owner: true, sealer: false, modifier: { level: 'nB', ceiling: 'nB' } });
  const { inserted } = await ferdie.editBlock(index, { insert: ['a', 'b', 'c', 'd'] });
  const idle = await ferdie.requestToken({ blocks: { first: index, count: 1 } });
  const [, ...requests] = await Promise.all(inserted.map((record) => ferdie.requestEdit(record, null)));
  await eve.editBlock(index, { remove: [inserted[0]] });
  await Promise.all(requests.map((request, nth) => sleep(700 * nth).then(() => eve.fulfil(request))));
  for (const record of inserted) assert.equal((await chain.record(record)).status, 'removed');
  await ferdie.revokeToken(idle);
});

test('an immutable record is removed at its request, also once that is overdue', async () => {
  await chain.cli('--as', 'alice', 'ca', 'set-periods', '--request', '2s');
  const { record } = await bob.submitImmutable('fixed');
  const { index, hash } = await chain.blockOf(record);
  await assert.rejects(bob.requestEdit(record, 'x'), { code: 'refused', reason: 'RecordImmutable' });
  const request = await bob.requestEdit(record, null);
  await assert.rejects(ferdie.editBlock(index, { insert: ['x'] }), { reason: 'RemovalRequested' });
  await eventually('it is overdue', async () => (await statusOf(request)) === 'overdue');
  assert.deepEqual(
    (await (await ledger.finalized()).openRequestStates()).map(({ id }) => id),
    [request],
  );

  assert.equal((await eve.fulfil(request)).version, 1);
  assert.deepEqual([(await chain.record(record)).status, (await chain.blockOf(record)).hash], ['removed', hash]);
  assert.deepEqual(await dave.eraseMany([record]), [{ record, version: 1, token: null }]);
  const { ok, versions } = await ledger.audit({ record });
  assert.deepEqual([ok, versions[1].authority.map(({ check }) => check)], [true, ['service', 'credentials']]);
});

test('the authority log is what the command line lists, and a comparison covers it', async () => {
  await alice.register(charlie.address, { owner: true, sealer: false, modifier: null });
  const view = await ledger.finalized();
  const [log, listed] = [await view.authorityLog(), await chain.cli('authority')];
  assert.deepEqual(
    log.map(({ kind }) => kind),
    listed.entries.map(({ kind }) => kind),
  );
  const { account, roles } = log.at(-1);
  assert.deepEqual([account, roles], [charlie.address, { owner: true, sealer: false, modifier: null }]);

  const summary = await ledger.verify();
  assert.deepEqual(summary.authority, { length: log.length, hash: listed.authority_hash });
  const cutShort = { length: 3, hash: await view.authorityHash(3) };
  const forgeries = [{}, { authority: { ...summary.authority, hash: ledger.chain } }, { authority: cutShort }];
  const differences = await Promise.all(forgeries.map((forged) => ledger.compare({ ...summary, ...forged })));
  assert.deepEqual(differences, [null, 'authority', 'authority']);
});

test('lost contents are all named, and the rest is checked', async () => {
  const lost = [await submit('lost'), await submit('lost too')];
  const files = readdirSync(join(chain.folder, 'base'), { recursive: true });
  for (const record of lost) {
    const { content } = await chain.record(record);
    rmSync(
      join(
        chain.folder,
        'base',
        files.find((file) => file.endsWith(content.slice(2))),
      ),
    );
  }
  await chain.cli('export', join(chain.folder, 'export'), '--allow-missing');
  const file = readFileSync(join(chain.folder, 'export'));
  for (const verify of [(options) => ledger.verify(options), (options) => verifyExport(file, options)]) {
    await assert.rejects(verify(), { code: 'unverified', reason: 'missing', message: new RegExp(lost.join(', ')) });
    assert.deepEqual((await verify({ allowMissing: true })).missingRecords, lost);
  }
});
