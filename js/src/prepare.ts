import { hexToU8a, u8aToHex } from '@polkadot/util';
import { prepared, type Prepared } from './call.js';
import { accountId, addressOf, type Bytes } from './content.js';
import * as decode from './decode.js';
import type { Maybe, Numbered, Scale } from './decode.js';
import { attempt, CdeditError, needsUpgrade, requireId } from './errors.js';
import type { AttributeKeys } from './keys.js';
import type { Ledger } from './ledger.js';
import { Packer } from './packer.js';
import { encodeCredentials, explainAccess, plainNames } from './policy.js';
import { requireUnchanged } from './premise.js';
import { decide } from './rules.js';
import { checkAccess, type Privacy, type Submission, Submitter, type Terms } from './submissions.js';
import type { Access, Address, Content, Credentials, Hex, Target, Targets } from './types.js';
import { describeTarget, type View } from './view.js';
import { wasm } from './wasm.js';

/** New content for a record, which is as private as the record, or null to erase it. */
export interface Change {
  record: number;
  content: Bytes | null;
  /** The version that it replaces, and no later one. By default, that which the record has at the call. */
  version?: number;
}

/** What is inserted beside a removal gets the owner, the retention time and the readers of what is removed. */
export interface BlockChange extends Privacy {
  /** The records to take out of the block. Their content is erased. */
  remove?: number[];
  /** The contents to append, as immutable records. They are the editor's if nothing is removed. */
  insert?: Bytes[];
  /** The block's version that it replaces, and no later one. By default, that which the block has at the call. */
  version?: number;
}

/** Builds the calls that carry cryptography. They are valid for one account on one chain. */
export class Preparer {
  readonly #ledger: Ledger;
  readonly #keys: AttributeKeys | undefined;
  readonly #author: wasm.Author;
  readonly #submitter: Submitter;
  readonly #trapdoors = new Map<string, wasm.Trapdoor>();

  /** For calls that `address` will sign. Edits need that account's `keys`. */
  constructor(
    ledger: Ledger,
    readonly address: Address,
    keys?: AttributeKeys,
  ) {
    this.#ledger = ledger;
    this.#keys = keys;
    this.#author = new wasm.Author(ledger.chain, accountId(ledger.api, address));
    this.#submitter = new Submitter(ledger, address, this.#author);
  }

  /** `submit`, `submitPrivate` or `submitRetained`: a record that those who satisfy `access` may edit. */
  async submit(bytes: Bytes, access: Access, terms: Terms = {}): Promise<Prepared> {
    return this.#submitter.one(bytes, checkAccess(access), terms);
  }

  /** `submitImmutable`, or one of those two: a record that only a block edit can remove. */
  submitImmutable(bytes: Bytes, terms: Terms = {}): Promise<Prepared> {
    return this.#submitter.one(bytes, null, terms);
  }

  /** `submitMany`: as many records as an edit may change, whose proofs the chain verifies together. */
  submitMany(submissions: readonly Submission[], terms: Terms = {}): Promise<Prepared> {
    return this.#submitter.many(submissions, terms);
  }

  /** `requestToken`, for one edit of each target unless `edits` says otherwise. */
  requestToken(targets: Targets, edits?: number): Prepared {
    const checked = checkTargets(targets);
    const count = 'records' in checked ? checked.records.length : checked.blocks.count;
    return prepared('requestToken', [checked, requireId('number of edits', edits ?? count)]);
  }

  /** `requestErasureToken`: for one erasure or removal in each target, of records that are requested or due. */
  requestErasureToken(targets: Targets): Prepared {
    return prepared('requestErasureToken', [checkTargets(targets)]);
  }

  /** `edit` or `editPrivate`: the changes, on top of the versions in the newest block. */
  async edit(token: number, changes: readonly Change[]): Promise<Prepared> {
    const view = await this.#ledger.latest();
    const [edits, call] = [[] as object[], prepared('edit', [requireId('token id', token)])];
    const packer = new Packer(this.#ledger, view, this.address);
    const latest = new Map<number, { version: number; content: Hex | null }>();
    for (const { record, content: bytes, version } of changes) {
      const before = latest.get(record) ?? (await view.record(record));
      if (!latest.has(record)) await requireVersion(view, { record }, version, before.version);
      const content = bytes === null ? null : await packer.add(bytes, await packer.audienceOf(record));
      edits.push(await this.#recordEdit(view, record, before.version, content));
      if (content) call.contents.push(content);
      if (before.content) call.erases.push(before.content);
      latest.set(record, { version: before.version + 1, content: content?.id ?? null });
    }
    call.args.push(edits);
    return packer.hasEnvelopes ? { ...call, method: 'editPrivate' } : call;
  }

  /** `edit`, or `editBlock` for an immutable record: what an owner requested, under `claimRequest`'s token. */
  async fulfil(token: number, request: number): Promise<Prepared> {
    const view = await this.#ledger.latest();
    const { record, version, proposal } = await view.request(request);
    const { epoch, block } = await view.record(record);
    if (epoch === null) return this.editBlock(token, requireSealed(record, block), { remove: [record] });
    const edit = await this.#recordEdit(view, record, version, proposal && { ...proposal, id: proposal.content });
    return prepared('edit', [requireId('token id', token), [edit]], [], await liveContents(view, [record]));
  }

  /** `editBlock` or `editBlockPrivate`. It binds the next free record id, so prepare it anew after `RecordIdTaken`. */
  async editBlock(
    token: number,
    index: number,
    { remove = [], insert = [], version, readers: given }: BlockChange,
  ): Promise<Prepared> {
    const view = await this.#ledger.latest();
    const [block, leaves] = [await view.one('block', index), await view.remember('leaves', index)];
    await requireVersion(view, { block: index }, version, decode.block(block).version);
    const erases = await liveContents(view, remove);
    const packer = new Packer(this.#ledger, view, this.address);
    const { readers, encoded } =
      (insert.length > 0 && (await readersOfInsertions(view, packer, remove, given))) || {};
    const owner = await this.#inheritedOwner(view, insert.length > 0 ? remove : []);
    const audience = readers === undefined ? null : { owner, readers };
    const contents = await Promise.all(insert.map((bytes) => packer.add(bytes, audience)));
    const commitments = contents.map((content) => content.commitment);
    const trapdoor = await this.#trapdoor(view, { block: index });
    const firstId = (await (await this.#ledger.latest()).overview()).records;
    const removed = BigUint64Array.from(remove, BigInt);
    const opening = this.#author.openBlock(
      trapdoor,
      block.toU8a(),
      leaves.toU8a(),
      removed,
      commitments,
      BigInt(firstId),
      accountId(this.#ledger.api, owner),
    );
    const edit = {
      block: index,
      replaces: decode.block(block).version,
      remove,
      insert: commitments,
      firstId,
      opening,
    };
    const args = [requireId('token id', token), edit];
    return encoded
      ? prepared('editBlockPrivate', [...args, encoded], contents, erases)
      : prepared('editBlock', args, contents, erases);
  }

  /** `requestEdit`, `requestEditPrivate` or `requestErasure`: the owner asks for this content, or for none. */
  async requestEdit(record: number, bytes: Bytes | null): Promise<Prepared> {
    const view = await this.#ledger.latest();
    const { version, epoch } = await view.record(record);
    if (epoch === null && bytes === null) {
      if (!(await view.isUpgraded())) throw needsUpgrade('A request for the erasure of an immutable record');
      return prepared('requestErasure', [record]);
    }
    const packer = new Packer(this.#ledger, view, this.address);
    const content = bytes === null ? null : await packer.add(bytes, await packer.audienceOf(record));
    if (content?.isEnvelope)
      return prepared('requestEditPrivate', [record, version, content.commitment], [content]);
    return prepared('requestEdit', [record, version, outcome(content)], content ? [content] : []);
  }

  /** `setCredentials`, for the CA. */
  setCredentials(who: Address, credentials: Credentials): Prepared {
    return prepared('setCredentials', [accountId(this.#ledger.api, who), u8aToHex(encodeCredentials(credentials))]);
  }

  /** Recovers a target's trapdoor for later calls. Do it before requesting a token, to learn that the key fits. */
  async unlock(target: Target): Promise<void> {
    await this.#trapdoor(await this.#ledger.latest(), target);
  }

  /** Overwrites the trapdoors that it has recovered. */
  wipe(): void {
    for (const trapdoor of this.#trapdoors.values()) trapdoor.free();
    this.#trapdoors.clear();
  }

  async #inheritedOwner(view: View, replaced: readonly number[]): Promise<Address> {
    if (replaced.length === 0 || !view.hasNumberedHolds) return this.address;
    const records = await Promise.all(replaced.map(async (id) => (await view.one('record', id)).toU8a()));
    const keeping = (await view.call('keeping', replaced)).toU8a();
    type Ruling = { owner: Hex } | { reason: string; message: string };
    const ruling = JSON.parse(this.#author.inheritedOwner(records, keeping)) as Ruling;
    if ('owner' in ruling) return addressOf(this.#ledger.api, ruling.owner);
    const message = `${ruling.message.charAt(0).toUpperCase()}${ruling.message.slice(1)}.`;
    throw new CdeditError('refused', message, { reason: ruling.reason });
  }

  async #recordEdit(
    view: View,
    record: number,
    replaces: number,
    content: Pick<Content, 'id' | 'commitment'> | null,
  ): Promise<object> {
    const opening = this.#author.openRecord(await this.#trapdoor(view, { record }), replaces + 1, content?.id);
    return { record, replaces, outcome: outcome(content), opening };
  }

  async #trapdoor(view: View, target: Target): Promise<wasm.Trapdoor> {
    const name = describeTarget(target);
    const known = this.#trapdoors.get(name);
    if (known) return known;
    const keys = this.#ownKeys();
    const [chameleon, capsule, access] = await editable(view, target);
    if (!(await explainAccess(access, keys.credentials)).satisfied) {
      const has = describe(keys.credentials.attributes.join(', ') || 'no attribute', keys.credentials.identity);
      const message = `Editing ${name} needs ${describe(access.policy, access.identity)}, and the key has ${has}. Ask the CA for a key that fits.`;
      throw new CdeditError('not-satisfied', message);
    }
    const params = await view.params((chameleon.toJSON() as { epoch: number }).epoch);
    const { secrets } = keys;
    const trapdoor = attempt('bad-key', () => secrets.unlock(params, chameleon.toU8a(), capsule.toU8a()));
    this.#trapdoors.set(name, trapdoor);
    return trapdoor;
  }

  #ownKeys(): AttributeKeys {
    if (!this.#keys)
      throw new CdeditError('bad-key', 'An edit needs attribute keys. Load the key file that the CA issued.');
    this.#keys.requireFor(this.#ledger, this.address);
    if (this.#keys.readOnly)
      throw new CdeditError('bad-key', 'The key is read-only, and edits nothing. Ask the CA for a full one.');
    return this.#keys;
  }
}

/** Records are listed once each, in order. */
export function checkTargets(targets: Targets): Targets {
  if ('blocks' in targets) {
    const { first, count } = targets.blocks;
    return { blocks: { first: requireId('block index', first), count: requireId('number of blocks', count) } };
  }
  const ids = new Set(targets.records.map((id) => requireId('record id', id)));
  return { records: [...ids].sort((one, other) => one - other) };
}

/** The block from which an immutable record is to be removed. */
export function requireSealed(record: number, block: number | null): number {
  if (block !== null) return block;
  const message = `Record ${record} is immutable, and can be removed only once it is sealed. Check that a sealer runs.`;
  throw new CdeditError('refused', message, { reason: 'RecordUnsealed' });
}

/** The readers that were `given`, or else those of the private records among the `removed`. */
async function readersOfInsertions(
  view: View,
  packer: Packer,
  removed: readonly number[],
  given: string | null | undefined,
): Promise<{ readers: string; encoded: Hex } | null> {
  const theirs = await view.readers(removed);
  const known = theirs.flatMap((some, nth): [number, string][] => (some ? [[removed[nth] as number, some]] : []));
  const names = plainNames(given) ?? null;
  const canonical = names === null ? null : wasm.decodePolicy(hexToU8a(await packer.encodeReaders(names)));
  const ruling = decide('readersOfInsertions', canonical, known);
  if ('Ok' in ruling)
    return ruling.Ok === null ? null : { readers: ruling.Ok, encoded: await packer.encodeReaders(ruling.Ok) };
  const message = `What a block edit inserts must have the readers of each private record that it removes, and those of record ${ruling.Err} are others. Split the edit.`;
  throw new CdeditError('refused', message, { reason: 'ReadersDiffer' });
}

async function requireVersion(view: View, target: Target, seen: number | undefined, now: number): Promise<void> {
  if (seen === undefined || seen === now) return;
  await requireUnchanged(view, target, requireId('version', seen));
  throw new CdeditError(
    'invalid-input',
    `There is no version ${seen} of ${describeTarget(target)}. Check the number.`,
  );
}

function outcome(content: { commitment: Hex } | null): object {
  return content ? { Replace: content.commitment } : { Erase: null };
}

function describe(attributes: string, identity: string | null | undefined): string {
  return identity ? `${attributes} within ${identity}` : attributes;
}

async function liveContents(view: View, ids: readonly number[]): Promise<Hex[]> {
  return (await Promise.all(ids.map((id) => view.record(id)))).flatMap(({ content }) => (content ? [content] : []));
}

/** A target's chameleon hash and capsule, and who may edit it. */
async function editable(view: View, target: Target): Promise<[Scale, Scale, Access]> {
  let hash: Scale;
  if ('record' in target) {
    const record = await view.one<Numbered>('record', target.record);
    if (decode.record(record).status === 'removed') {
      throw new CdeditError(
        'not-editable',
        `A block edit removed record ${target.record} for good. Submit a new one.`,
        { reason: 'removed' },
      );
    }
    // polkadot.js renames the field, since every value has a `hash` of its own.
    hash = decode.field(record[1], 'hash_');
  } else {
    hash = decode.field(await view.one('block', target.block), 'chameleon');
  }
  const stored = await view.call<Maybe>('capsule', target);
  const [chameleon, capsule, access] = [
    (hash as Maybe).unwrapOr(null),
    stored.unwrapOr(null),
    decode.access(stored),
  ];
  if (chameleon && capsule && access) return [chameleon, capsule, access];
  const remedy =
    'record' in target
      ? "Only a block edit can remove it, or fulfilling its owner's request."
      : 'Edit its mutable records instead.';
  throw new CdeditError('not-editable', `No key can edit ${describeTarget(target)}, which is immutable. ${remedy}`);
}
