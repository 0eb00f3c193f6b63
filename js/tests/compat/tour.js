// A program written against the first release. `scripts/compat` runs it with that package and with today's.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApiPromise, Keyring, WsProvider } from '@polkadot/api';
import { apiOptions, AttributeKeys, Client, Ledger, verifyExport } from 'cdedit';

const [url, ferdiesKey, firstFormatExport] = process.argv.slice(2);
const api = await ApiPromise.create({ provider: new WsProvider(url), noInitWarn: true, ...apiOptions });
const ledger = await Ledger.open(api);
const as = (name, keys) => new Client(ledger, new Keyring({ type: 'sr25519' }).addFromUri(`//${name}`), keys);
const [alice, bob, ferdie] = [
  as('Alice'),
  as('Bob'),
  as('Ferdie', await AttributeKeys.read(readFileSync(ferdiesKey))),
];
const read = async (record) => new TextDecoder().decode(await ledger.read(record));

const [{ record }, { record: fixed }] = await Promise.all([
  bob.submit('first', { policy: 'dpo' }),
  bob.submitImmutable('fixed'),
]);
const { version } = await ferdie.edit(record, 'second');
await alice.resolve(await bob.report(record, version, 'other'), 'cleared');
await ferdie.fulfil(await bob.requestEdit(record, 'third'));
assert.equal(await read(record), 'third');
await bob.withdrawRequest(await bob.requestEdit(record, 'unwanted'));
await ferdie.fulfil(await bob.requestEdit(record, null));
await assert.rejects(read(record), { reason: 'erased' });
await ferdie.revokeToken(await ferdie.requestToken({ records: [record] }));
await assert.rejects(ferdie.submitImmutable('x'), { code: 'refused', reason: 'NotOwner' });

const blockOf = async () => (await (await ledger.finalized()).record(fixed)).block;
while ((await blockOf()) === null) await sleep(200);
const { block, inserted } = await ferdie.editBlock(await blockOf(), { remove: [fixed], insert: ['notice'] });
assert.equal(await read(inserted[0]), 'notice');

const view = await ledger.finalized();
const { records, history } = await view.overview();
await Promise.all([view.members(), view.tokens(), view.requests(), view.reports(), view.blocks()]);
assert.equal((await view.history()).length, history.length);
for (const target of [{ block }, ...Array.from({ length: records }, (_, id) => ({ record: id }))])
  assert((await ledger.audit(target)).ok, JSON.stringify(target));
assert.equal((await ledger.verify()).records, records);
assert((await verifyExport(readFileSync(firstFormatExport))).edits > 0);
await api.disconnect();
