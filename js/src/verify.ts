import type { Connection } from './connection.js';
import * as decode from './decode.js';
import type { Scale } from './decode.js';
import { attempt, CdeditError, isWithheld } from './errors.js';
import type { Passes } from './passes.js';
import { persist } from './persist.js';
import { poll } from './poll.js';
import { constants, decide } from './rules.js';
import type { Entry, Hex, HistoryHead, Target } from './types.js';
import type { View } from './view.js';
import { loadWasm, wasm } from './wasm.js';

/** Entries or contents between two reports of progress. */
const STRIDE = 16;
const NO_CAPSULE = Uint8Array.of(0);

/** What a sound ledger holds. It stands if `compare` on a node that you trust finds no difference. */
export interface Summary {
  chain: Hex;
  history: HistoryHead;
  /** The authority log. It is empty in format 1, and before the chain's upgrade. */
  authority: HistoryHead;
  /** The first entry of the history that was checked against that log, or null without one. */
  governedSince: number | null;
  records: number;
  blocks: number;
  edits: number;
  /** How many live contents were checked. */
  contents: number;
  /** The records with a live content that could not be checked. */
  missingRecords: number[];
  /** Those of them whose content the node had, and kept behind its gate. */
  withheldRecords: number[];
}

export interface VerifyExportOptions {
  /** Lists the records whose live content is missing or withheld, where by default that is an error. */
  allowMissing?: boolean;
}

export interface VerifyOptions extends VerifyExportOptions {
  onProgress?: (progress: { stage: 'history' | 'contents'; done: number; total: number }) => void;
  signal?: AbortSignal;
  /** An account's passes, for the content that it may read. An envelope is checked without a key. */
  passes?: Passes;
}

export async function verifyLedger(ledger: Connection, options: VerifyOptions): Promise<Summary> {
  const { onProgress, signal } = options;
  const [{ history }, authority] = await persist(ledger.api, async () => {
    const view = await ledger.finalized();
    return Promise.all([view.overview(), view.authority()]);
  });
  const replay = new wasm.Replay(ledger.chain);
  const replayFacts = authorityReader(ledger, replay, authority.length);
  try {
    for (let done = 0; done < history.length; done += STRIDE) {
      signal?.throwIfAborted();
      onProgress?.({ stage: 'history', done, total: history.length });
      const entries = await readEntries(ledger, done, Math.min(STRIDE, history.length - done));
      for (const [nth, [entry, capsule]] of entries.entries()) {
        await replayFacts(done + nth);
        attempt('unverified', () => replay.apply(entry, capsule));
      }
    }
    await replayFacts(history.length);
    const summary = JSON.parse(attempt('unverified', () => replay.summary())) as Summary;
    if (summary.history.hash !== history.hash || summary.authority.hash !== authority.hash) {
      const log = summary.history.hash === history.hash ? 'authority' : 'history';
      throw new CdeditError('unverified', `The entries do not add up to the node's ${log} hash. Use another node.`);
    }
    const live = JSON.parse(replay.liveContents()) as [Hex, number][];
    const [missingRecords, withheldRecords] = [[] as number[], [] as number[]];
    const check = async ([id, record]: [Hex, number]): Promise<void> => {
      const outcome = await checkContent(ledger, replay, id, options.passes);
      if (outcome !== 'sound') missingRecords.push(record);
      if (outcome === 'withheld') withheldRecords.push(record);
    };
    for (let done = 0; done < live.length; done += STRIDE) {
      signal?.throwIfAborted();
      onProgress?.({ stage: 'contents', done, total: live.length });
      await Promise.all(live.slice(done, done + STRIDE).map(check));
    }
    return judge(
      { ...summary, contents: live.length - missingRecords.length, missingRecords, withheldRecords },
      options,
    );
  } finally {
    replay.free();
  }
}

/** Entries and capsules never change, so each stretch is read from state that is too new to be pruned. */
async function readEntries(ledger: Connection, from: number, count: number): Promise<[Uint8Array, Uint8Array][]> {
  const view = await ledger.latestFinal();
  const withCapsule = async (entry: Scale, nth: number): Promise<[Uint8Array, Uint8Array]> => {
    const target = mutableTarget(decode.entry(from + nth, entry));
    return [entry.toU8a(), target ? (await view.call('capsule', target)).toU8a() : NO_CAPSULE];
  };
  return Promise.all((await view.range('history', from, count)).map(withCapsule));
}

/** Returns a function that replays the first `length` facts, as far as they stand before a history entry. */
function authorityReader(
  ledger: Connection,
  replay: wasm.Replay,
  length: number,
): (before: number) => Promise<void> {
  let [done, page] = [0, [] as Scale[]];
  return async (before) => {
    for (; done < length; done += 1) {
      if (page.length === 0)
        page = await (await ledger.latestFinal()).facts(done, Math.min(constants().page, length - done));
      const [next] = page;
      if (!next || (decode.field(next, 'history').toJSON() as number) > before) return;
      attempt('unverified', () => replay.applyAuthority(next.toU8a()));
      page.shift();
    }
  };
}

function mutableTarget(entry: Entry): Target | null {
  if (!('mutable' in entry && entry.mutable)) return null;
  return 'record' in entry ? { record: entry.record } : { block: entry.block };
}

/** Undefined for a content that the node lacks. */
function checkContent(
  ledger: Connection,
  replay: wasm.Replay,
  id: Hex,
  passes: Passes | undefined,
): Promise<'sound' | 'withheld' | undefined> {
  return poll(constants().replicationMs, async () => {
    const answer = await ledger.store.get(id, passes).catch((error: unknown) => {
      if (isWithheld(error)) return null;
      throw error;
    });
    if (!answer) return 'withheld';
    if (answer.status === 'present') {
      if (replay.couldHold(id, answer.bytes)) return 'sound';
      throw new CdeditError('unverified', `Content ${id} is of a private record, and is no envelope. Tell the CA.`);
    }
    // An edit may have erased it since the history was read.
    const [info] = (await (await ledger.latestFinal()).call('contents', [id])).toJSON() as ({
      live: boolean;
    } | null)[];
    return info?.live === false ? 'sound' : undefined;
  });
}

function judge(summary: Summary, { allowMissing }: VerifyExportOptions): Summary {
  const sorted = (records: number[]): number[] => [...new Set(records)].sort((one, other) => one - other);
  const [missingRecords, withheldRecords] = [sorted(summary.missingRecords), sorted(summary.withheldRecords)];
  if (allowMissing || missingRecords.length === 0) return { ...summary, missingRecords, withheldRecords };
  if (withheldRecords.length === missingRecords.length) {
    throw new CdeditError(
      'unverified',
      `All else holds, but live content is withheld, of record(s) ${withheldRecords.join(', ')}. Get it as one of its readers, or pass allowMissing.`,
      { reason: 'withheld' },
    );
  }
  throw new CdeditError(
    'unverified',
    `All else holds, but live content is missing, of record(s) ${missingRecords.join(', ')}. Get it from another node, or pass allowMissing.`,
    { reason: 'missing' },
  );
}

/** Checks a file from `cdedit export`, whole or in pieces, and needs no node. */
export async function verifyExport(
  file: Uint8Array | AsyncIterable<Uint8Array>,
  options: VerifyExportOptions = {},
): Promise<Summary> {
  await loadWasm();
  const verifier = new wasm.ExportVerifier();
  try {
    for await (const piece of file instanceof Uint8Array ? [file] : file) {
      attempt('unverified', () => verifier.feed(piece));
    }
    return judge(JSON.parse(attempt('unverified', () => verifier.finish())) as Summary, options);
  } finally {
    verifier.free();
  }
}

/** Where a node's ledger is not the one that was verified. */
export type Difference = 'chain' | 'history' | 'authority';

export async function compare(chain: Hex, view: View, summary: Summary): Promise<Difference | null> {
  const { history, authority } = summary;
  const isUpgraded = await view.isUpgraded();
  const node = {
    chain,
    history: await view.historyHash(history.length),
    isUpgraded,
    authority: isUpgraded ? await view.authorityHash(authority.length) : null,
    nextFact: isUpgraded ? ((await view.authorityLog(authority.length, 1))[0]?.history ?? null) : null,
  };
  const difference = decide('difference', node, summary.chain, history, authority.length > 0 ? authority : null);
  return difference === 'shorter-history' ? 'history' : difference === 'no-authority' ? 'authority' : difference;
}
