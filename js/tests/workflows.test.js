import assert from 'node:assert/strict';
import { createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { inspect } from 'node:util';
import { WsProvider } from '@polkadot/api';
import { AttributeKeys, Client, Ledger, Preparer, verifyExport } from 'cdedit';
import { Chain, eventually, pair, PATIENCE_MS, text } from './support/chain.js';

const chain = await Chain.start();
after(() => chain.stop());
const { ledger } = chain;
const passphrase = ['--protect', '--passphrase-file', chain.write('passphrase', 'correct horse')];
const [charlieKeys, daveKeys, ferdieKeys, eveFile] = await Promise.all([
  chain.keys('charlie', 'dpo,eu', '--identity', 'acme/eu/ops'),
  chain.keys('dave', 'dpo,uk'),
  chain.keys('ferdie', 'supervisor,dpo'),
  chain.keyFile('eve', 'dpo', ...passphrase),
]);
const [alice, bob] = [new Client(ledger, pair('Alice')), new Client(ledger, pair('Bob'))];
const charlie = new Client(ledger, pair('Charlie'), charlieKeys);
const dave = new Client(ledger, pair('Dave'), daveKeys);
const ferdie = new Client(ledger, pair('Ferdie'), ferdieKeys);

const submit = async (content, policy = 'dpo') => (await bob.submit(content, { policy })).record;
const tokensFor = async (record) =>
  (await (await ledger.finalized()).tokens()).filter(({ targets }) => targets.records?.includes(record));

/** The ledger through a provider that hands each request to `meddle`. */
async function through(meddle) {
  const provider = new WsProvider(chain.url, 500, {}, PATIENCE_MS);
  const send = provider.send.bind(provider);
  provider.send = (method, params, ...rest) => meddle(method, params, () => send(method, params, ...rest));
  return Ledger.open(await chain.connect({}, provider));
}

describe('workflows', { concurrency: true }, () => {
  test('many records with the same terms make a lot, whose rows are edited alone and erased together', async () => {
    const rows = Array.from({ length: 200 }, (_, nth) => ({ content: `row ${nth}`, access: { policy: 'dpo' } }));
    await assert.rejects(bob.submitMany(rows, { separate: true }), {
      code: 'invalid-input',
      message: /limit of 64/,
    });
    const made = await bob.submitMany(rows);
    const records = made.map(({ record }) => record);
    assert.equal(new Set(made.map(({ digest }) => digest)).size, 200);
    await dave.edit(records[1], 'corrected');
    await dave.eraseMany(records.slice(2, 150));
    const read = await Promise.all([0, 1, 150].map(async (nth) => text(await ledger.read(records[nth]))));
    assert.deepEqual(read, ['row 0', 'corrected', 'row 150']);
    await assert.rejects(ledger.read(records[149]), { reason: 'erased' });

    const { versions, ok } = await ledger.audit({ record: records[7] });
    const [{ entry: lot }, { entry: erasure }] = versions;
    assert.deepEqual([ok, lot.kind, lot.first, lot.contents.length], [true, 'lot-submitted', records[0], 200]);
    assert.deepEqual([erasure.kind, erasure.records], ['rows-erased', records.slice(2, 150)]);
  });

  test('the command line edits a record made here', async () => {
    const original = Uint8Array.from({ length: 70_000 }, (_, nth) => nth % 251);
    const { record, digest } = await bob.submit(original, { policy: 'DPO && (eu || uk)', identity: 'Acme/EU' });
    assert.deepEqual(await ledger.read(record), original);
    const shown = await chain.cli('show', String(record));
    assert.deepEqual([shown.digest, shown.policy, shown.identity], [digest, 'dpo and (eu or uk)', 'acme/eu']);

    await chain.cli('--as', 'charlie', 'key', 'import', join(chain.folder, 'charlie.key'));
    await chain.cli('--as', 'charlie', 'edit', String(record), chain.write('by-cli', 'from the command line'));
    assert.equal(text(await ledger.read(record)), 'from the command line');
    const audit = await ledger.audit({ record });
    assert.deepEqual(
      [audit.ok, audit.record.digest, audit.versions[1].entry.editor],
      [true, digest, charlie.address],
    );
  });

  test('a record made by the command line is edited and erased here, and no hash moves', async () => {
    const { record, digest } = await chain.cli(
      '--as',
      'bob',
      'submit',
      chain.write('original', 'first'),
      '--policy',
      'dpo',
    );
    const [block, { content }, steps] = [await chain.blockOf(record), await chain.record(record), []];
    assert.equal(
      (await charlie.edit(record, '0x00 zweite Fassung ✓', { onProgress: (step) => steps.push(step) })).version,
      1,
    );
    assert.deepEqual(
      [...new Set(steps)],
      ['unlocking', 'requesting-token', 'awaiting-token', 'signing', 'including', 'finalizing', 'erasing'],
    );
    assert.deepEqual(await ledger.store.get(content), { status: 'erased' });
    assert.equal((await chain.cli('cat', String(record))).text, '0x00 zweite Fassung ✓');

    await charlie.erase(record);
    await assert.rejects(ledger.read(record), { code: 'unavailable', reason: 'erased' });
    assert.deepEqual(
      [(await chain.record(record)).digest, (await chain.blockOf(record)).hash],
      [digest, block.hash],
    );
    assert.equal((await chain.cli('audit', String(record))).ok, true);
  });

  test('one token pays for a batch, and then for an edit that does not name it', async () => {
    const [one, other] = await Promise.all([submit('one'), submit('')]);
    assert.equal((await ledger.read(other)).length, 0);
    const token = await dave.requestToken({ records: [other, one, one] }, { edits: 4 });
    const changes = [
      { record: one, content: 'a' },
      { record: other, content: null },
      { record: one, content: 'b' },
    ];
    const versions = (await dave.editMany(changes, { token })).map(({ record, version }) => [record, version]);
    assert.deepEqual(versions, [
      [one, 1],
      [other, 1],
      [one, 2],
    ]);
    await assert.rejects(dave.editMany(changes), { code: 'no-token', reason: 'own-lock' });
    assert.equal((await dave.edit(other, 'back', { refill: true })).token, token);
    await assert.rejects(dave.edit(one, 'c', { token }), {
      code: 'refused',
      reason: 'TokenSpent',
      message: /Request another/,
    });
    assert.equal(text(await ledger.read(one)), 'b');
  });

  test('a request is fulfilled with a protected key, reported and judged', async () => {
    const file = readFileSync(eveFile);
    await assert.rejects(AttributeKeys.read(file), { code: 'passphrase', message: /protected/ });
    await assert.rejects(AttributeKeys.read(file, { passphrase: 'wrong' }), {
      code: 'passphrase',
      message: /does not open/,
    });
    await assert.rejects(AttributeKeys.read(file.subarray(0, -1), { passphrase: 'correct horse' }), {
      code: 'bad-key',
    });
    const eve = new Client(ledger, pair('Eve'), await AttributeKeys.read(file, { passphrase: 'correct horse' }));

    const record = await submit('old address');
    const { version, token } = await eve.fulfil(await bob.requestEdit(record, 'new address'));
    assert.equal(text(await ledger.read(record)), 'new address');
    const report = await bob.report(record, version, 'false-content');
    await assert.rejects(bob.resolve(report, 'guilty'), { code: 'refused', reason: 'BadOrigin' });
    await alice.resolve(report, 'guilty');

    const view = await ledger.finalized();
    const [{ reason, status, editor }] = await view.reports(report, 1);
    assert.deepEqual([reason, status, editor], ['false-content', 'guilty', eve.address]);
    assert.deepEqual((await view.member(eve.address)).modifier, { level: 'nT', ceiling: 'nB' });
    assert.equal((await view.token(token)).held, 0n);
  });

  test('a request that is withdrawn or rejected takes its proposal with it', async () => {
    const close = async (how) => {
      const request = await bob.requestEdit(await submit('stays'), 'proposed');
      const { proposal } = await (await ledger.finalized()).request(request);
      assert.equal(text((await ledger.store.get(proposal.content)).bytes), 'proposed');
      await how(request);
      assert.deepEqual(await ledger.store.statuses([proposal.content]), ['erased']);
      await assert.rejects(dave.fulfil(request), { code: 'not-found' });
    };
    await Promise.all([close((id) => bob.withdrawRequest(id)), close((id) => alice.rejectRequest(id))]);
  });

  test('a key that does not fit costs no token, and a forged one gets none', async () => {
    const { record } = await bob.submit('guarded', { policy: 'dpo and uk' });
    await assert.rejects(charlie.erase(record), {
      code: 'not-satisfied',
      message: /key \(dpo, eu.* does not satisfy .*\(dpo and uk\)/,
    });
    await assert.rejects(new Client(ledger, pair('Charlie'), daveKeys).erase(record), {
      code: 'bad-key',
      message: /issued to/,
    });
    await assert.rejects(new Client(ledger, pair('Dave')).erase(record), { code: 'bad-key' });
    await assert.rejects(dave.edit(record, new Uint8Array(64 * 2 ** 20 + 1)), {
      code: 'invalid-input',
      message: /limit of 67108864/,
    });
    assert.deepEqual(await tokensFor(record), []);

    const forged = await ledger.developmentKeys(charlie.address, { attributes: ['dpo', 'uk'] });
    await assert.rejects(new Client(ledger, pair('Charlie'), forged).erase(record), {
      code: 'no-token',
      reason: 'policy-not-satisfied',
    });
    await assert.rejects(charlie.requestToken({ records: [record] }, { edits: 2 }), {
      code: 'refused',
      reason: 'LevelTooLow',
    });
  });

  test('a wallet signs, and a token whose edit it declines is revoked', async () => {
    const [record, key] = [await submit('by wallet'), pair('Dave')];
    let declines = true;
    const signPayload = async (payload) => {
      if (declines && ledger.api.createType('Call', payload.method).method === 'edit') throw new Error('Cancelled');
      return {
        id: 0,
        ...ledger.api.createType('ExtrinsicPayload', payload, { version: payload.version }).sign(key),
      };
    };
    const wallet = new Client(ledger, { address: key.address, signer: { signPayload } }, daveKeys);
    await assert.rejects(wallet.erase(record), { code: 'not-accepted', message: /Cancelled/ });
    declines = false;
    await wallet.erase(record);
    assert.deepEqual(
      (await tokensFor(record)).map(({ status }) => status),
      ['revoked', 'spent'],
    );
  });

  test('giving up the wait for a locked record takes back the request', async () => {
    const record = await submit('locked');
    const lock = await ferdie.requestToken({ records: [record] });
    const stop = new AbortController();
    const onProgress = (step) => step === 'awaiting-token' && stop.abort();
    await assert.rejects(dave.erase(record, { signal: stop.signal, onProgress }), { name: 'AbortError' });
    await alice.revokeToken(lock);
    assert.deepEqual(
      (await tokensFor(record)).map(({ status }) => status),
      ['revoked', 'cancelled'],
    );
  });

  test('a node that lies about a record or its content is found out', async () => {
    const record = await submit('true');
    const { digest } = await chain.record(record);
    const liar = await through(async (method, params, send) => {
      const answer = await send();
      if (method === 'cdedit_getPiece') return { ...answer, size: 5, piece: btoa('false') };
      return params[0] === 'CdeditApi_records' ? answer.replace(digest.slice(2), '0'.repeat(64)) : answer;
    });
    await assert.rejects(liar.read(record), { code: 'unverified' });
    const { ok, findings } = await liar.audit({ record });
    assert.deepEqual([ok, findings.find(({ passed }) => !passed).check], [false, 'digest']);
  });

  test('bad input is refused by name', async () => {
    const invalid = [
      [() => bob.submit('x', { policy: 'dpo and' }), /nothing follows `and`/],
      [() => bob.submit('x', { policy: 'a or a or a or a or a' }), /5 times/],
      [() => bob.submit('x'), /submitImmutable/],
      [() => bob.submitImmutable({ not: 'bytes' }), /string or a Uint8Array/],
      [() => dave.edit(0, null), /string or a Uint8Array/],
      [() => dave.erase(undefined), /`record` is malformed/],
      [() => dave.editMany([]), /nothing to do/],
      [() => bob.report(0, 1, 'rude'), /one of: unjustified/],
      [() => alice.resolve(0), /`verdict` is malformed/],
      [() => bob.submitImmutable('x', { reader: 'nurse' }), /"reader" means nothing/],
      [() => ferdie.editBlock(0, { insert: ['x'], reader: 'nurse' }), /"reader" means nothing/],
      [() => alice.register('nobody', { owner: true, sealer: false, modifier: null }), /no account/],
    ];
    for (const [work, message] of invalid)
      await assert.rejects(work, { name: 'CdeditError', code: 'invalid-input', message });
    await assert.rejects(ledger.read(1e9), { code: 'not-found' });
    await assert.rejects(new Client(ledger, pair('Pauper')).submitImmutable('x'), {
      code: 'not-accepted',
      message: /cannot pay/,
    });
    await assert.rejects(dave.submitImmutable('x'), { code: 'refused', reason: 'NotOwner' });
  });

  test("a stranger's call is refused by name, and enters no block", async () => {
    const stranger = new Client(ledger, pair('Stranger'));
    await chain.cli('--as', 'alice', 'account', 'transfer', stranger.address, '10');
    await assert.rejects(stranger.submitImmutable('x'), { code: 'refused', reason: 'NotOwner' });
    await assert.rejects(stranger.setCredentials(bob.address, { attributes: ['x'] }), { reason: 'BadOrigin' });
    assert((await ledger.api.query.system.account(stranger.address)).nonce.isZero());
  });

  test('a key file survives an editor, and nothing else', async () => {
    const file = readFileSync(join(chain.folder, 'charlie.key'), 'utf8');
    const credentials = { attributes: ['dpo', 'eu'], identity: 'acme/eu/ops' };
    for (const variant of [file, file.replaceAll('\n', '\r\n'), Buffer.from(`\ufeff${file}`, 'utf16le')]) {
      assert.deepEqual((await AttributeKeys.read(variant)).credentials, credentials);
    }
    for (const broken of ['', 'hello', file.slice(0, 500), file.replace(/\n.{64}\n/, '\n')]) {
      await assert.rejects(AttributeKeys.read(broken), { code: 'bad-key' });
    }
    const keys = await AttributeKeys.read(file);
    keys.wipe();
    await assert.rejects(new Preparer(ledger, charlie.address, keys).unlock({ record: await submit('x') }), {
      message: /wiped/,
    });
  });
});

// Alone, since a block's token and the other tests' tokens for its records would exclude each other.
test('a block edit removes and inserts, even if a submission takes its id', async () => {
  const { record } = await bob.submitImmutable('unlawful');
  const before = await chain.blockOf(record);
  await assert.rejects(ferdie.erase(record), { code: 'not-editable' });
  await assert.rejects(ferdie.editBlock(before.index, { remove: [] }), { code: 'invalid-input' });
  let sent = 0;
  const racing = await through(async (method, [extrinsic], send) => {
    const isEdit = method === 'author_submitExtrinsic' && ledger.api.tx(extrinsic).method.method === 'editBlock';
    if (isEdit && (sent += 1) === 1) await bob.submitImmutable('takes the id');
    return send();
  });
  const { inserted } = await new Client(racing, pair('Ferdie'), ferdieKeys).editBlock(before.index, {
    remove: [record],
    insert: ['notice'],
  });
  assert(sent > 1);

  const now = await chain.blockOf(record);
  assert.equal(now.hash, before.hash);
  assert.notEqual(now.txRoot, before.txRoot);
  assert.equal(text(await ledger.read(inserted[0])), 'notice');
  assert.equal((await chain.record(inserted[0])).owner, bob.address);
  await assert.rejects(ledger.read(record), { reason: 'removed' });
  for (const target of [{ block: now.index }, { record }, { record: inserted[0] }])
    assert((await ledger.audit(target)).ok);
});

// Alone, since nothing would send the call again if another test's displaced it.
test('a lost connection hands back the content, which can then be uploaded', async () => {
  const other = await through((method, params, send) => send());
  const onProgress = (step) => step === 'including' && other.api.disconnect();
  const error = await new Client(other, pair('Bob'))
    .submitImmutable('nearly lost', { onProgress, outageLimitMs: 0 })
    .catch((thrown) => thrown);
  assert.equal(error.code, 'interrupted');
  assert.doesNotMatch(inspect(error, { depth: null }), /salt|Uint8Array/);
  await ledger.store.put(error.contents[0]);
  assert.equal(text((await ledger.store.get(error.contents[0].id)).bytes), 'nearly lost');
});

const recordCount = async () => (await (await ledger.finalized()).overview()).records;

test('calls made at once take a nonce each, without a race', async () => {
  const nonces = [];
  const watched = await through((method, [extrinsic], send) => {
    if (method === 'author_submitExtrinsic') nonces.push(ledger.api.tx(extrinsic).nonce.toNumber());
    return send();
  });
  const owner = new Client(watched, pair('Bob'));
  await Promise.all(Array.from({ length: 12 }, () => owner.submitImmutable('one of many')));
  // The node can give a stale nonce while it imports a block. With the pool ignored, each call would race.
  assert(nonces.length < 20, `nonces: ${nonces}`);
});

test('a call that another program of its account displaces takes effect once', async () => {
  let [submitted, displaced] = [await recordCount(), false];
  const contested = await through(async (method, [extrinsic], send) => {
    const answer = await send();
    if (method !== 'author_submitExtrinsic' || displaced) return answer;
    const rival = ledger.api.tx.balances.transferKeepAlive(alice.address, 1);
    const terms = { nonce: ledger.api.tx(extrinsic).nonce, tip: 10n ** 12n };
    // It is refused if a block came first.
    displaced = await rival.signAndSend(pair('Bob'), terms).then(Boolean, () => false);
    return answer;
  });
  for (; !displaced; submitted += 1) {
    const { record } = await new Client(contested, pair('Bob')).submitImmutable('contested');
    assert.deepEqual([record, text(await ledger.read(record))], [submitted, 'contested']);
  }
  assert.equal(await recordCount(), submitted);
});

test('a call that the pool refuses for a rival, and that lands anyway, is not sent again', async () => {
  const refusing = await through(async (method, [extrinsic], send) => {
    if (method !== 'author_submitExtrinsic') return send();
    await ledger.api.rpc.author.submitExtrinsic(extrinsic);
    throw Object.assign(new Error('1014: Priority is too low'), { code: 1014 });
  });
  const before = await recordCount();
  assert.equal((await new Client(refusing, pair('Bob')).submitImmutable('refused')).record, before);
  assert.deepEqual([text(await ledger.read(before)), await recordCount()], ['refused', before + 1]);
});

test('a call whose answer is lost, and that lands anyway, takes effect once', async () => {
  let isLost = true;
  const forgetful = await through(async (method, params, send) => {
    const answer = await send();
    if (method !== 'author_submitExtrinsic' || !isLost) return answer;
    isLost = false;
    throw new Error('No response received from RPC endpoint');
  });
  const before = await recordCount();
  const steps = [];
  const onProgress = (step) => steps.push(step);
  assert.equal((await new Client(forgetful, pair('Bob')).submitImmutable('landed', { onProgress })).record, before);
  assert.deepEqual(steps.slice(-2), ['including', 'finalizing']);
  assert.deepEqual([text(await ledger.read(before)), await recordCount()], ['landed', before + 1]);
  await assert.rejects(new Client(forgetful, pair('Dave')).submitImmutable('x'), { reason: 'NotOwner' });
});

test('workflows go on with the metadata that polkadot.js keeps after a runtime upgrade', async () => {
  const { genesisHash, runtimeVersion, rpc } = ledger.api;
  const metadata = { [`${genesisHash}-${runtimeVersion.specVersion}`]: await rpc('state_getMetadata') };
  const upgraded = await Ledger.open(await chain.connect({ metadata }));
  assert.equal(upgraded.api.call.cdeditApi, undefined);

  const { record } = await new Client(upgraded, pair('Bob')).submit('before', { policy: 'dpo' });
  await new Client(upgraded, pair('Dave'), daveKeys).edit(record, 'after');
  assert.deepEqual([text(await upgraded.read(record)), (await upgraded.audit({ record })).ok], ['after', true]);
  const hash = (await rpc.chain.getFinalizedHead()).toHex();
  const listings = (view) => Promise.all([view.overview(), view.members(), view.tokens(), view.historyHash(3)]);
  assert.deepEqual(await listings(await upgraded.at(hash)), await listings(await ledger.at(hash)));
});

test('the ledger and its export verify, with the hash that the command line finds', async () => {
  await eventually('all is sealed', async () => (await (await ledger.finalized()).overview()).unsealed === 0);
  const file = join(chain.folder, 'export');
  const [summary, exported] = await Promise.all([ledger.verify(), chain.cli('export', file)]);
  assert.deepEqual(summary.history, { length: exported.history_length, hash: exported.history_hash });
  assert(summary.edits >= 10);
  assert.deepEqual(await verifyExport(createReadStream(file)), summary);
  await assert.rejects(verifyExport(readFileSync(file).subarray(0, 3000)), {
    code: 'unverified',
    message: /cut short/,
  });

  const { digest } = (await (await ledger.finalized()).records()).find(({ epoch }) => epoch === null);
  const liar = await through(async (method, params, send) =>
    params[0] === 'CdeditApi_history' ? (await send()).replace(digest.slice(2), '0'.repeat(64)) : send(),
  );
  await assert.rejects(liar.verify(), { code: 'unverified', message: /of the history is wrong/ });
});
