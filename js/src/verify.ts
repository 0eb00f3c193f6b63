import * as decode from './decode.js';
import { attempt, CdeditError } from './errors.js';
import type { Ledger } from './ledger.js';
import { poll } from './poll.js';
import type { Entry, Hex, HistoryHead, Target } from './types.js';
import { loadWasm, wasm } from './wasm.js';

/** Entries or contents between two reports of progress. */
const STRIDE = 16;
/** How long content that is on its way to the node is waited for. */
const REPLICATION_MS = 3_000;
const NO_CAPSULE = Uint8Array.of(0);

/** What a sound ledger holds. Compare `history` with that of a node that you trust. */
export interface Summary {
  chain: Hex;
  history: HistoryHead;
  records: number;
  blocks: number;
  edits: number;
  contents: number;
}

export interface VerifyOptions {
  onProgress?: (progress: { stage: 'history' | 'contents'; done: number; total: number }) => void;
  signal?: AbortSignal;
}

export async function verifyLedger(ledger: Ledger, { onProgress, signal }: VerifyOptions): Promise<Summary> {
  const { history } = await (await ledger.finalized()).overview();
  const replay = new wasm.Replay(ledger.chain);
  try {
    for (let done = 0; done < history.length; done += STRIDE) {
      signal?.throwIfAborted();
      onProgress?.({ stage: 'history', done, total: history.length });
      await replayEntries(ledger, replay, done, Math.min(STRIDE, history.length - done));
    }
    const summary = JSON.parse(replay.summary()) as Summary;
    if (summary.history.hash !== history.hash) {
      throw new CdeditError(
        'unverified',
        "The entries do not add up to the node's history hash. Use another node.",
      );
    }
    const ids = replay.liveContents() as Hex[];
    for (let done = 0; done < ids.length; done += STRIDE) {
      signal?.throwIfAborted();
      onProgress?.({ stage: 'contents', done, total: ids.length });
      await Promise.all(ids.slice(done, done + STRIDE).map((id) => checkContent(ledger, id)));
    }
    return summary;
  } finally {
    replay.free();
  }
}

/** Entries and capsules never change, so each stretch is read from state that is too new to be pruned. */
async function replayEntries(ledger: Ledger, replay: wasm.Replay, from: number, count: number): Promise<void> {
  const view = await ledger.finalized();
  const withCapsules = (await view.range('history', from, count)).map(async (entry, nth) => {
    const target = mutableTarget(decode.entry(from + nth, entry));
    return [entry.toU8a(), target ? (await view.call('capsule', target)).toU8a() : NO_CAPSULE] as const;
  });
  for (const [entry, capsule] of await Promise.all(withCapsules)) {
    attempt('unverified', () => replay.apply(entry, capsule));
  }
}

function mutableTarget(entry: Entry): Target | null {
  if (!('mutable' in entry && entry.mutable)) return null;
  return 'record' in entry ? { record: entry.record } : { block: entry.block };
}

async function checkContent(ledger: Ledger, id: Hex): Promise<void> {
  const isAccountedFor = await poll(REPLICATION_MS, async () => {
    if ((await ledger.store.get(id)).status === 'present') return true;
    // An edit may have erased it since the history was read.
    const [info] = (await (await ledger.finalized()).call('contents', [id])).toJSON() as ({
      live: boolean;
    } | null)[];
    return info?.live === false || undefined;
  });
  if (isAccountedFor) return;
  throw new CdeditError(
    'unverified',
    `The history holds, but the node lacks content ${id}. Upload it, or use another node.`,
  );
}

/** Checks a file from `cdedit export`, whole or in pieces, and needs no node. */
export async function verifyExport(file: Uint8Array | AsyncIterable<Uint8Array>): Promise<Summary> {
  await loadWasm();
  const verifier = new wasm.ExportVerifier();
  try {
    for await (const piece of file instanceof Uint8Array ? [file] : file) {
      attempt('unverified', () => verifier.feed(piece));
    }
    return JSON.parse(attempt('unverified', () => verifier.finish())) as Summary;
  } finally {
    verifier.free();
  }
}
