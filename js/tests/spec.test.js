// The spec's test vectors, through the package and its Wasm. No node is needed.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { hexToU8a as bytes, u8aToHex } from '@polkadot/util';
import { AttributeKeys, loadWasm, verifyExport, verifyReceipt } from 'cdedit';
import * as wasm from '../wasm/cdedit.js';
import { wordsOf } from './support/reasons.js';

const { version, groups } = JSON.parse(readFileSync(new URL('../../docs/spec-vectors.json', import.meta.url)));
const { Scheme } = wasm;
await loadWasm();

/** The standard `Limits`, in SCALE. */
const LIMITS = new Uint8Array(Uint32Array.of(4 << 20, 256, 32, 128, 256, 256, 1024, 64, 128, 16).buffer);

const keys = (given) => wasm.Keys.read(Buffer.from(given.key_file));
const author = (given) => new wasm.Author(given.chain, bytes(given.account));
const audience = (given) =>
  new wasm.Audience(given.chain, bytes(given.owner), wasm.decodePolicy(bytes(given.readers)));

const RUN = {
  addresses: ({ address }) => ({ account: u8aToHex(Scheme.account(address)) }),
  peer_ids: ({ peer_id }) => ({ node: u8aToHex(wasm.encodePeerId(peer_id)) }),
  contents({ author, salt, content }) {
    const commitment = wasm.commitment(bytes(salt), bytes(content));
    return { commitment, id: wasm.contentId(bytes(author), commitment) };
  },
  blocks: ({ records, index, parent, time, height }) =>
    JSON.parse(Scheme.block(bytes(records), BigInt(index), parent, BigInt(time), height)),
  policies: ({ access, credentials, max_repeats }) => ({
    satisfied: Scheme.allows(bytes(access), bytes(credentials), max_repeats),
  }),
  setup: ({ secret }) => ({ params: Scheme.params(bytes(secret)) }),
  key_gen: ({ secret, chain, account, credentials, read_only }) => ({
    key_file: Scheme.keyFile(bytes(secret), chain, bytes(account), bytes(credentials), read_only),
  }),
  async key_files({ key_file }) {
    const { chain, holder, epochs, readOnly } = await AttributeKeys.read(key_file);
    return { chain, account: holder, epochs, read_only: readOnly };
  },
  hash(given) {
    const { policy, identity } = JSON.parse(wasm.decodeAccess(bytes(given.access)));
    return {
      hashed: u8aToHex(author(given).hash(bytes(given.params), LIMITS, policy, identity, given.content_id)),
    };
  },
  verify_new: ({ params, hashed, content_id, chain, account }) => ({
    digest: Scheme.verifyNew(bytes(params), bytes(hashed), content_id, chain, bytes(account)),
  }),
  adapt(given) {
    const trapdoor = keys(given).unlock(bytes(given.params), bytes(given.hash), bytes(given.capsule));
    return { opening: author(given).openRecord(trapdoor, given.version, given.content_id) };
  },
  verify({ pk, hash, version, statement, opening, chain, account }) {
    Scheme.verify(pk, bytes(hash), version, bytes(statement), opening, chain, bytes(account));
    return {};
  },
  sign_token: ({ secret, token }) => JSON.parse(Scheme.signToken(bytes(secret), bytes(token))),
  verify_token({ key, token, signature }) {
    Scheme.verifyToken(key, bytes(token), signature);
    return {};
  },
  seal(given) {
    const key = new wasm.EnvelopeKey(bytes(given.params), audience(given));
    return { envelope: u8aToHex(key.seal(bytes(given.author), bytes(given.content))) };
  },
  open(given) {
    const [file, envelope] = [keys(given), bytes(given.envelope)];
    const content = file.open(bytes(given.params), audience(given), bytes(given.author), envelope);
    if (content) return { content: u8aToHex(content) };
    // To the package neither of these is an error.
    const hasEpoch = JSON.parse(file.describe()).epochs.includes(wasm.envelopeEpoch(envelope));
    throw new Error(hasEpoch ? 'no key is a reader' : 'no key has the epoch');
  },
  passes: ({ pass, purpose, chain, peer_id, now }) => ({
    account: u8aToHex(Scheme.checkPass(pass, purpose, chain, peer_id, BigInt(now))),
  }),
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
  wipes: ({ file }) => ({ peer_id: JSON.parse(wasm.readWipe(Buffer.from(file))).peerId }),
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

/** Until the test ends, the Wasm draws these bytes and no more. */
function replay(context, randomness = '0x') {
  let rest = bytes(randomness);
  context.mock.method(crypto, 'getRandomValues', (buffer) => {
    assert(buffer.length <= rest.length, 'more randomness was drawn than the case has');
    buffer.set(rest.subarray(0, buffer.length));
    rest = rest.subarray(buffer.length);
    return buffer;
  });
}

test('the file has exactly the groups that are run', () => {
  assert.equal(version, 2);
  const withAValidCase = Object.keys(groups).filter((group) => groups[group].some(({ expect }) => expect));
  assert.deepEqual(withAValidCase.sort(), Object.keys(RUN).sort());
});

for (const [group, cases] of Object.entries(groups)) {
  describe(group, () => {
    for (const one of cases) {
      test(one.name, async (context) => {
        const given = inputsOf(one, cases);
        replay(context, given.randomness);
        const run = async () => RUN[group](given);
        if (one.refused) await assert.rejects(run, { message: wordsOf(group, one.refused) });
        else assert.deepEqual(await run(), one.expect);
      });
    }
  });
}
