import { stringToU8a } from '@polkadot/util';
import { attempt, CdeditError, requireId } from './errors.js';
import type { Ledger } from './ledger.js';
import type { Passes } from './passes.js';
import { persist } from './persist.js';
import { pause } from './poll.js';
import { constants } from './rules.js';
import type { Address, Hex } from './types.js';
import { loadWasm, wasm } from './wasm.js';

/** How far a receipt goes. Nodes are named by their peer ids. */
export interface ReceiptStanding {
  /** Whether a node has signed, and none is unconfirmed. That is the receipt's own word, and no proof. */
  complete: boolean;
  records: number[];
  confirmed: string[];
  /** The nodes that could have had the content, and have since signed a wipe. */
  wiped: string[];
  /** Those that could have had it, and will never sign, since the CA has declared their key lost. */
  lost: string[];
  /** All others that are on the list, or could have had an erased content. */
  unconfirmed: string[];
  /** The records of which some content is still live. */
  live: number[];
  /** Those that can be given content again. */
  refillable: number[];
  /** Those with an erased content from before the list's first entry, when any node could get it. */
  olderThanList: number[];
}

export interface GatheredReceipt extends ReceiptStanding {
  /** The receipt, as the text of its file. */
  file: string;
  /** Each listed node that has not signed, with its own reason if it was reached, and what to do. */
  silent: { peerId: string; reason: 'behind' | 'differs' | 'holds' | 'failed' | null; advice: string }[];
}

export interface VerifiedReceipt extends ReceiptStanding {
  /** Whether it is `trusted` and `complete`. Nothing less proves an erasure. */
  ok: boolean;
  /** Whether a node in `trust` has signed. If not, anybody could have written the file. */
  trusted: boolean;
  chain: Hex;
  /** The hash of its body. */
  fingerprint: Hex;
  /** What it says, in sentences. */
  wording: {
    headline: string;
    /** Whether it is `ok`, and nothing is lost, live, or older than the list of nodes. */
    settled: boolean;
    summary: string;
    erasures: {
      record: number;
      what: string;
      when: string;
      request: string;
      requester: Address | null;
      editor: Address | null;
    }[];
    remains: string[];
    nodes: { name: string; peerId: string; confirms: boolean; says: string }[];
    trust: string;
    limits: string[];
  };
  /** The same as one self-contained, printable page. */
  html: string;
}

export interface ReceiptOptions {
  /** How long to keep asking the nodes that have not signed. The default is ten seconds. */
  waitMs?: number;
  signal?: AbortSignal;
}

type Question = { nodes: string[] };
type Answer = { refusals: { peer_id: string; reason: GatheredReceipt['silent'][number]['reason'] }[] };

export async function gatherReceipt(
  ledger: Ledger,
  passes: Passes,
  records: readonly number[],
  { waitMs = constants().receiptMs, signal }: ReceiptOptions,
): Promise<GatheredReceipt> {
  const ids = [...new Set(records.map((id) => requireId('record id', id)))].sort((one, other) => one - other);
  attempt('invalid-input', () => wasm.checkRecordCount(ids.length));
  const draft = (): Promise<wasm.Receipt> => persist(ledger.api, () => unsigned(ledger, ids));
  const [deadline, receipt] = [Date.now() + waitMs, await draft()];
  const question = (): Question | null => JSON.parse(receipt.question() ?? 'null') as Question | null;
  try {
    let refusals: Answer['refusals'] = [];
    for (let asked = question(); asked; asked = question()) {
      signal?.throwIfAborted();
      const answer = await ledger.store.gatherStatements<Answer>(asked, passes);
      const next = attempt('not-cdedit', () => receipt.endRound(JSON.stringify(answer), Date.now() >= deadline));
      ({ refusals } = answer);
      if (next === 'end') break;
      await pause(constants().receiptRetryMs);
      if (next === 'renew') receipt.renew(await draft());
    }
    const silent = (question()?.nodes ?? []).map((peerId) => {
      const reason = refusals.find((refusal) => refusal.peer_id === peerId)?.reason ?? null;
      return { peerId, reason, advice: `It ${wasm.explainSilence(reason)}.` };
    });
    const file = attempt('invalid-input', () => receipt.file());
    return { ...(JSON.parse(receipt.standing()) as ReceiptStanding), file, silent };
  } finally {
    receipt.free();
  }
}

async function unsigned(ledger: Ledger, ids: readonly number[]): Promise<wasm.Receipt> {
  const view = await ledger.finalized();
  await view.record(ids.at(-1) ?? 0);
  const [pages, lapses] = [await view.fates(ids), await view.lapses(ids)];
  const [overview, authority, stays, losses, tallies] = await Promise.all([
    view.remember('overview'),
    view.remember('authorityHead'),
    view.stays(),
    view.losses(),
    view.proposalTallies(ids),
  ]);
  const nodes = stays.map((stay) => stay.toU8a());
  return attempt(
    'invalid-input',
    () =>
      new wasm.Receipt(ledger.chain, overview.toU8a(), authority.toU8a(), nodes, pages, lapses, losses, tallies),
  );
}

/**
 * Checks every value of a receipt, with no node, and fails unless it is sound and each node in `trust` has signed.
 * A sound receipt proves an erasure only if it is `ok`, which it never is with no node in `trust`.
 */
export async function verifyReceipt(
  file: ReceiptFile,
  { trust = [] }: { trust?: readonly string[] } = {},
): Promise<VerifiedReceipt> {
  await loadWasm();
  trust.forEach((peerId) => attempt('invalid-input', () => wasm.encodePeerId(peerId)));
  const bytes = await bytesOf(file);
  const receipt = attempt('unverified', () => wasm.Receipt.read(bytes));
  try {
    return JSON.parse(attempt('unverified', () => receipt.verify([...trust]))) as VerifiedReceipt;
  } finally {
    receipt.free();
  }
}

export type ReceiptFile = Uint8Array | string | Blob;

/** What the call that records a wipe takes, from the file of `cdedit-node wipe`. */
export async function readWipe(chain: Hex, file: ReceiptFile): Promise<{ peerId: string; wipe: object }> {
  const bytes = await bytesOf(file);
  const read = JSON.parse(attempt('invalid-input', () => wasm.readWipe(bytes))) as {
    chain: Hex;
    peerId: string;
    wipe: object;
  };
  if (read.chain === chain) return read;
  throw new CdeditError('invalid-input', "The statement is for another chain. Check the file, and the node's URL.");
}

/** Stops one byte past the limit. */
async function bytesOf(file: ReceiptFile): Promise<Uint8Array> {
  const end = wasm.maxReceiptBytes() + 1;
  if (file instanceof Blob) return new Uint8Array(await file.slice(0, end).arrayBuffer());
  return typeof file === 'string' ? stringToU8a(file.slice(0, end)) : file.subarray(0, end);
}
