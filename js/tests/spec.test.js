// The spec's vectors for the files that the package reads, which take all of its Wasm's verification. No node is needed.
// The package is the Rust client, and `primitives/tests/spec` runs every group against that.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { hexToU8a as bytes } from '@polkadot/util';
import { AttributeKeys, verifyExport, verifyReceipt } from 'cdedit';
import { wordsOf } from './support/reasons.js';

const { groups } = JSON.parse(readFileSync(new URL('../../docs/spec-vectors.json', import.meta.url)));

const RUN = {
  async key_files({ key_file }) {
    const { chain, holder, epochs, readOnly } = await AttributeKeys.read(key_file);
    return { chain, account: holder, epochs, read_only: readOnly };
  },
  async receipts({ file, trusted }) {
    const found = await verifyReceipt(file, { trust: trusted });
    const { fingerprint, complete, confirmed, wiped, lost, unconfirmed, live, refillable, olderThanList } = found;
    return {
      fingerprint,
      complete,
      confirmed,
      wiped,
      lost,
      unconfirmed,
      live,
      refillable,
      older_than_list: olderThanList,
    };
  },
  async exports({ file }) {
    const found = await verifyExport(bytes(file), { allowMissing: true });
    const { history, authority, governedSince, records, blocks, edits, contents, missingRecords: absent } = found;
    return { history, authority, governed_since: governedSince, records, blocks, edits, contents, absent };
  },
};

/** The inputs of the case that this one is `like`, with its own `given` and `splice` laid over them. */
function inputsOf({ like, given, splice = {} }, cases) {
  const base = cases.find(({ name }) => name === like);
  const inputs = { ...(like && inputsOf(base, cases)), ...given };
  for (const [name, { at, remove, insert }] of Object.entries(splice)) {
    inputs[name] = inputs[name].slice(0, at) + insert + inputs[name].slice(at + remove);
  }
  return inputs;
}

for (const [group, run] of Object.entries(RUN)) {
  describe(group, () => {
    for (const one of groups[group]) {
      test(one.name, async () => {
        const outcome = run(inputsOf(one, groups[group]));
        if (one.refused) await assert.rejects(outcome, { message: wordsOf(group, one.refused) });
        else assert.deepEqual(await outcome, one.expect);
      });
    }
  });
}
