import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { Keyring } from '@polkadot/api';
import { AttributeKeys, Client, Reader, verifyExport } from 'cdedit';
import { Chain, filesHolding, pair, text } from './support/chain.js';
import { Extension } from './support/extension.js';

const READERS = 'nurse and ward-7';

const chain = await Chain.start();
after(() => chain.stop());
const { ledger } = chain;
const alice = new Client(ledger, pair('Alice'));
const [bob, charlie, dave, ferdie] = await Promise.all(
  [
    ['Bob', 'clerk', '--read-only'],
    ['Charlie', 'dpo'],
    ['Dave', 'dpo,nurse,ward-7'],
    ['Ferdie', 'dpo,supervisor'],
  ].map(async ([name, ...key]) => new Client(ledger, pair(name), await chain.keys(name.toLowerCase(), ...key))),
);

const submit = async (content) => (await bob.submit(content, { policy: 'dpo' }, { readers: READERS })).record;
const contentOf = async (record) => (await chain.record(record)).content;
const newcomer = async (account, attributes) =>
  new Client(ledger, account, await chain.keys(account.address, attributes, '--read-only'));
const NOT_A_READER = { code: 'withheld', reason: 'not-a-reader' };

describe('a private record', { concurrency: true }, () => {
  test('is read by its owner and by keys that fit, and erased by one who cannot read it', async () => {
    const nurse = await newcomer(pair('Nurse'), 'nurse,ward-7,dpo');
    const readOnlyKeys = await ledger.developmentKeys(charlie.address, { attributes: ['dpo'] }, { readOnly: true });
    const readingModifier = new Client(ledger, pair('Charlie'), readOnlyKeys);
    for (const content of [Buffer.alloc(0), randomBytes(4 * 2 ** 20)]) {
      const record = await submit(content);
      for (const reader of [bob, dave, nurse]) assert(content.equals(await reader.read(record)));
      await assert.rejects(charlie.read(record), NOT_A_READER);
      await assert.rejects(ledger.read(record), { code: 'withheld', reason: 'pass-needed' });
      await assert.rejects(nurse.erase(record), { code: 'refused', reason: 'NotModifier' });
      await assert.rejects(readingModifier.erase(record), { code: 'bad-key', message: /read-only/ });

      const id = await contentOf(record);
      await charlie.erase(record);
      assert.equal((await ledger.store.get(id, bob.passes)).status, 'erased');
    }
    await assert.rejects(submit(Buffer.alloc(64 * 2 ** 20 + 1)), { code: 'invalid-input' });
  });

  test('is submitted in one call with public and immutable ones, or none is', async () => {
    const [access, retainUntil] = [{ policy: 'dpo' }, Date.UTC(2100, 0)];
    const made = await bob.submitMany([
      { content: 'many: private', access, readers: READERS, retainUntil },
      { content: 'many: public', access },
      { content: 'many: immutable', access: null },
    ]);
    const [secret, open, fixed] = made.map(({ record }) => record);
    assert.deepEqual([open, fixed], [secret + 1, secret + 2]);
    const read = await Promise.all([secret, open, fixed].map(async (record) => text(await dave.read(record))));
    assert.deepEqual(read, ['many: private', 'many: public', 'many: immutable']);
    await assert.rejects(charlie.read(secret), NOT_A_READER);
    const kept = await (await ledger.best()).keeping([secret, open]);
    assert.deepEqual([kept[0].retainUntil, kept[1].retainUntil], [retainUntil, null]);
    await charlie.erase(secret);
    await assert.rejects(charlie.erase(fixed), { code: 'not-editable' });

    const wide = { policy: Array.from({ length: 256 }, (_, nth) => `a${nth}`).join(' or ') };
    for (const [submissions, message] of [
      [[], /nothing to do/],
      [[...Array(64).fill({ content: 'x', access }), { content: 'y', access: null }], /limit of 64/],
      [Array(1025).fill({ content: 'x', access }), /limit of 1024/],
      [[{ content: 'x', access }, { content: 'y' }], /lacks `access`/],
      [[{ content: 'x', access, reader: READERS }], /"reader" means nothing/],
      [[{ content: 'x', access }, ...Array(4).fill({ content: 'y', access: wide })], /names .* limit of 1024/],
    ]) {
      await assert.rejects(bob.submitMany(submissions), { code: 'invalid-input', message });
    }
  });

  test('takes the readers and the retention of its call, unless it has its own', async () => {
    const [access, retainUntil] = [{ policy: 'dpo' }, Date.UTC(2100, 0)];
    const rows = [
      { content: 'common', access },
      { content: 'unset', access, readers: undefined, retainUntil: undefined },
      { content: 'own', access, readers: null, retainUntil: null },
    ];
    const records = (await bob.submitMany(rows, { readers: 'nurse', retainUntil })).map(({ record }) => record);
    const view = await ledger.finalized();
    assert.deepEqual(await view.readers(records), ['nurse', 'nurse', null]);
    assert.deepEqual(
      (await view.keeping(records)).map((kept) => kept.retainUntil),
      [retainUntil, retainUntil, null],
    );
  });

  test('gets plain spaces in the names of its policy and its readers', async () => {
    const policy = "'head\u00a0nurse' or nurse";
    const { record } = await new Client(ledger, pair('Bob')).submit('spaced', { policy }, { readers: policy });
    const view = await ledger.finalized();
    const names = [(await view.access({ record })).policy, ...(await view.readers([record]))];
    assert.deepEqual(names, Array(2).fill('"head nurse" or nurse'));
  });

  test('stays private through corrections, proposals and block edits', async () => {
    const words = ['Aldergrove 1', 'Aldergrove 2', 'Aldergrove 3', 'Aldergrove 4'];
    const assertPrivate = async (record, content) => {
      assert.equal(text(await dave.read(record)), content);
      await assert.rejects(charlie.read(record), NOT_A_READER);
      assert.deepEqual(filesHolding(chain.folder, content), []);
    };
    const record = await submit(words[0]);
    await assertPrivate(record, words[0]);
    await charlie.edit(record, words[1]);
    await assertPrivate(record, words[1]);

    const request = await bob.requestEdit(record, words[2]);
    assert.equal(text(await dave.proposal(request)), words[2]);
    await assert.rejects(charlie.proposal(request), NOT_A_READER);
    await charlie.fulfil(request);
    await assertPrivate(record, words[2]);

    const [{ index }, change] = [await chain.blockOf(record), { remove: [record], insert: [words[3]] }];
    await assert.rejects(ferdie.editBlock(index, { ...change, readers: 'dpo' }), { message: /Split the edit/ });
    await assertPrivate((await ferdie.editBlock(index, change)).inserted[0], words[3]);

    await bob.submitImmutable('Birchfield 9');
    assert.equal(filesHolding(chain.folder, 'Birchfield 9').length, 1, 'the search finds public content');
  });

  test('passes between the package and the command line', async () => {
    const { record } = await bob.submitImmutable('from the package', { readers: 'nurse' });
    await chain.cli('--as', 'dave', 'key', 'import', join(chain.folder, 'dave.key'));
    assert.equal((await chain.cli('--as', 'dave', 'cat', record)).text, 'from the package');
    const file = chain.write('note.txt', 'from the command line');
    const other = await chain.cli('--as', 'bob', 'submit', file, '--immutable', '--readers', 'NURSE');
    assert.equal(text(await dave.read(other.record)), 'from the command line');
    assert.deepEqual(await (await ledger.finalized()).readers([record, other.record]), ['nurse', 'nurse']);
  });

  test('is refused to a reader whose attributes were replaced or withdrawn, who kept the key', async () => {
    const [record, locum] = await Promise.all([submit('chart'), newcomer(pair('Locum'), 'nurse,ward-7')]);
    assert.equal(text(await locum.read(record)), 'chart');
    for (const attributes of [['nurse', 'ward-8'], null]) {
      await alice.setReadOnlyKey(locum.address, attributes);
      await assert.rejects(locum.read(record), NOT_A_READER);
      const view = await ledger.finalized();
      assert.equal(await view.mayRead(locum.address, await contentOf(record)), false);
      assert.deepEqual((await view.readings()).get(locum.address).readOnly, attributes);
    }
  });

  test('does not open for two keys that fit only together, even past the gate', async () => {
    const record = await submit('chart');
    const halves = await Promise.all([
      ledger.developmentKeys(dave.address, { attributes: ['nurse'] }),
      ledger.developmentKeys(dave.address, { attributes: ['ward-7'] }, { readOnly: true }),
    ]);
    await assert.rejects(new Reader(ledger, dave.passes, halves).read(record), { code: 'not-satisfied' });
    await assert.rejects(new Reader(ledger, dave.passes, [bob.keys]).read(record), { code: 'bad-key' });
    assert.equal(text(await new Reader(ledger, dave.passes, [...halves, dave.keys]).read(record)), 'chart');
  });

  test('is read with one pass that the extension signs, for each kind of account', async () => {
    const kinds = ['sr25519', 'ed25519', 'ecdsa'];
    const extension = await Extension.start(
      Object.fromEntries(kinds.map((type) => [type, { path: '//Wallet', type }])),
    );
    const { signer } = extension.wallet();
    const accounts = kinds.map((type) => ({
      address: new Keyring({ type }).addFromUri('//Wallet').address,
      signer,
    }));
    const [record, ...readers] = await Promise.all([
      submit('chart'),
      ...accounts.map((account) => newcomer(account, 'nurse,ward-7')),
    ]);

    extension.approves = () => false;
    await assert.rejects(readers[0].read(record), { code: 'withheld', reason: 'not-signed' });
    Object.assign(extension, { approves: () => true, messages: [] });
    for (const reader of readers) {
      assert(!reader.passes.isHeld);
      const contents = await Promise.all([1, 2, 3].map(() => reader.read(record)));
      assert.deepEqual(contents.map(text), ['chart', 'chart', 'chart']);
      assert(reader.passes.isHeld);
    }
    assert.equal(extension.messages.length, kinds.length);
    assert.match(extension.messages[0], /^<Bytes>CDEdit pass, version 1\nPurpose: read\n/);
  });

  test('is refused for readers that are no policy, or given as who may edit', async () => {
    for (const readers of ['', 'nurse and', 7])
      await assert.rejects(bob.submit('x', { policy: 'dpo' }, { readers }), { code: 'invalid-input' });
    await assert.rejects(bob.submit('x', { policy: 'dpo', readers: READERS }), { message: /among the options/ });
  });
});

test('an auditor who may not read checks all else, and a reader checks the envelopes too', async () => {
  const record = await submit('audited');
  await assert.rejects(ledger.verify(), { code: 'unverified', reason: 'withheld' });
  const blind = await ledger.verify({ allowMissing: true, passes: charlie.passes });
  assert(blind.withheldRecords.includes(record));
  assert.deepEqual(blind.missingRecords, blind.withheldRecords);
  assert.deepEqual((await ledger.verify({ passes: dave.passes })).withheldRecords, []);

  const file = join(chain.folder, 'export');
  await chain.cli('--as', 'charlie', 'export', file, '--allow-missing');
  const exported = await verifyExport(readFileSync(file), { allowMissing: true });
  assert.deepEqual(exported.withheldRecords, blind.withheldRecords);
});

test('the CA keeps the list of nodes, and a node that is not on it takes no content', async () => {
  const { node, ...gate } = await ledger.store.gate();
  assert.deepEqual(gate, { standing: 'no-list', membersOnly: false });
  await assert.rejects(alice.addNode('north', 'north'), { code: 'invalid-input' });
  await assert.rejects(bob.addNode(node, 'north'), { code: 'refused', reason: 'BadOrigin' });
  await alice.addNode(node, 'north');
  await assert.rejects(alice.addNode(node, 'south'), { code: 'refused', reason: 'AlreadyListed' });
  await submit('listed');

  await alice.removeNode(node);
  const [stay] = await (await ledger.finalized()).nodes();
  assert.deepEqual([stay.peerId, stay.name, stay.left.height > stay.joined.height], [node, 'north', true]);
  await assert.rejects(bob.submitImmutable('unlisted'), { code: 'unavailable', reason: 'unlisted' });
});

test('a node for members gives public content to members alone', async (context) => {
  const closed = await Chain.start(undefined, ['--members-only']);
  context.after(() => closed.stop());
  const [owner, stranger] = ['Bob', 'Stranger'].map((name) => new Client(closed.ledger, pair(name)));
  const { record } = await owner.submitImmutable('minutes');
  assert.equal(text(await owner.read(record)), 'minutes');
  await assert.rejects(closed.ledger.read(record), { code: 'withheld', reason: 'pass-needed' });
  await assert.rejects(stranger.read(record), { code: 'withheld', reason: 'not-a-member' });
  const keys = await AttributeKeys.read(readFileSync(await closed.keyFile(stranger.address, 'a', '--read-only')));
  assert.deepEqual([keys.readOnly, text(await stranger.read(record))], [true, 'minutes']);
});
