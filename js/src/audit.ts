import type { ApiPromise } from '@polkadot/api';
import { bnToU8a, u8aConcat } from '@polkadot/util';
import * as decode from './decode.js';
import type { Maybe, Numbered } from './decode.js';
import type { Access, Entry, LedgerBlock, LedgerRecord, Target } from './types.js';
import { checkTarget, type View } from './view.js';
import { wasm } from './wasm.js';

/** A check of one version. */
export type VersionCheck =
  | 'sequence'
  | 'trapdoor'
  | 'opening'
  | 'signature'
  | 'level'
  | 'holder'
  | 'target'
  | 'expiry'
  | 'count'
  | 'outcome';
/** A check of one edit against the authority log. */
export type AuthorityCheck = 'service' | 'credentials';
/** A check of what the node says of a record or block now. */
export type StandingCheck = 'state' | 'digest' | 'policy' | 'leaf' | 'root' | 'hash' | 'link';

export interface Finding<Check> {
  check: Check;
  passed: boolean;
}

/** Who made each version of a target, when and under what token, and whether all that holds up. */
export interface Audit {
  ok: boolean;
  /** The record that was checked, if the target is one. */
  record: LedgerRecord | null;
  /** The block that was checked, or the record's block, with the ids of its records. */
  block: (LedgerBlock & { records: number[] }) | null;
  /** Who may edit the target. Null if it is immutable. */
  access: Access | null;
  findings: Finding<StandingCheck>[];
  versions: {
    version: number;
    entry: Entry;
    findings: Finding<VersionCheck>[];
    /** Empty for the first version, and for an edit from before the authority log. */
    authority: Finding<AuthorityCheck>[];
  }[];
}

type Found = Pick<Audit, 'ok' | 'findings'> & {
  versions: Finding<VersionCheck>[][];
  authority: Finding<AuthorityCheck>[][];
};

export async function audit(api: ApiPromise, view: View, unchecked: Target): Promise<Audit> {
  const target = checkTarget(unchecked);
  const [isRecord, id] = 'record' in target ? [true, target.record] : [false, target.block];
  const [record, versions, capsule] = await Promise.all([
    isRecord ? view.one<Numbered>('record', id) : null,
    view.range<Numbered>('versions', 0, Infinity, target),
    view.call<Maybe>('capsule', target),
  ]);
  const encodedTarget = u8aConcat([isRecord ? 0 : 1], bnToU8a(id, { bitLength: 64 }));
  const dossier = new wasm.Dossier(api.genesisHash.toHex(), encodedTarget, capsule.toU8a());
  try {
    const entries = versions.map(([index, entry]) => decode.entry(index.toJSON() as number, entry));
    for (const numbered of versions) dossier.addVersion(numbered.toU8a());
    const standing = record && decode.record(record);
    const [block] = await Promise.all([
      addBlock(dossier, view, standing ? standing.block : id),
      addTokens(dossier, view, entries),
      addAuthority(dossier, view, entries, standing?.block ?? null),
    ]);
    for (const epoch of new Set([standing?.epoch, block?.epoch])) {
      if (typeof epoch === 'number') dossier.addParams(await view.params(epoch));
    }
    const report = record
      ? dossier.auditRecord(BigInt(id), record[1].toU8a())
      : dossier.auditBlock(id === 0 ? null : (await view.block(id - 1)).hash);
    const found = JSON.parse(report) as Found;
    return {
      ok: found.ok,
      findings: found.findings,
      record: standing,
      block,
      access: decode.access(capsule),
      versions: entries.map((entry, version) => ({
        version,
        entry,
        findings: found.versions[version] ?? [],
        authority: found.authority[version] ?? [],
      })),
    };
  } finally {
    dossier.free();
  }
}

async function addBlock(dossier: wasm.Dossier, view: View, index: number | null): Promise<Audit['block']> {
  if (index === null) return null;
  const leaves = await view.remember('leaves', index);
  const block = await view.one('block', index);
  dossier.setBlock(block.toU8a(), leaves.toU8a());
  return { ...decode.block(block), records: await view.blockRecords(index) };
}

async function addTokens(dossier: wasm.Dossier, view: View, entries: Entry[]): Promise<void> {
  for (const id of new Set(entries.flatMap((entry) => ('editor' in entry ? [entry.token] : [])))) {
    const { issue, used } = await view.token(id);
    if (issue === null) continue;
    const [entry] = await view.range('history', issue, 1);
    if (entry) dossier.addToken(BigInt(issue), entry.toU8a(), used);
  }
}

/** `block` is a record's block, whose policy counts for the record's removal. */
async function addAuthority(
  dossier: wasm.Dossier,
  view: View,
  entries: Entry[],
  block: number | null,
): Promise<void> {
  const editors = new Set(entries.flatMap((entry) => ('editor' in entry ? [entry.editor] : [])));
  const [first] = editors.size > 0 && (await view.isUpgraded()) ? await view.facts(0, 1) : [];
  if (!first) return;
  const capsule = block === null ? Uint8Array.of(0) : (await view.call('capsule', { block })).toU8a();
  dossier.setAuthority(first.toU8a(), capsule);
  for (const subject of [{ Service: null }, ...[...editors].map((editor) => ({ Member: editor }))]) {
    for (const numbered of await view.factsAbout(subject)) dossier.addFact(numbered.toU8a());
  }
}
