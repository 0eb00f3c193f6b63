/** Erasing any number of records, of which some may be gone, locked or requested. */

import type { Editor } from './editor.js';
import { CdeditError, isRefusal } from './errors.js';
import type { Ledger } from './ledger.js';
import { pause } from './poll.js';
import { changeSince, type Premise } from './premise.js';
import type { Options } from './sender.js';
import type { Address, LedgerRecord, Targets } from './types.js';
import { PAGE, type View } from './view.js';

/** What it takes to leave nothing of a record, in the order in which that is done. */
const WAYS = ['gone', 'requested', 'free', 'locked'] as const;
type Surveyed = LedgerRecord & { way: (typeof WAYS)[number] };

/** How many rounds in a row may come to nothing because another edit came first. */
const RACES = 16;

export interface Erased {
  record: number;
  version: number;
  /** Null if nothing of the record was left to erase. */
  token: number | null;
}

/** The records stand otherwise than when their round was planned. */
class Overtaken extends Error {}

export async function eraseAll(
  ledger: Ledger,
  editor: Editor,
  eraser: Address,
  records: readonly number[],
  options: Options,
): Promise<Erased[]> {
  const [pending, seen, done] = [new Set(records), new Map<number, number>(), [] as Erased[]];
  const left = new Map<number, CdeditError>();
  const first = await ledger.best();
  const level = (await first.member(eraser))?.modifier?.level;
  let size = level === '1T' ? 1 : (await first.overview()).limits.batchEdits;
  for (let races = 0; pending.size > 0;) {
    const view = await ledger.best();
    const open: Surveyed[] = [];
    for (const now of await survey(view, [...pending])) {
      const { id, version, way, content } = now;
      if (!seen.has(id)) seen.set(id, version);
      if (way === 'gone') done.push({ record: id, version, token: null });
      // An owner's request is for whichever version the record has.
      else if (way === 'requested' || content === null || version === seen.get(id)) open.push(now);
      else left.set(id, await changeOf(view, id, seen.get(id) as number));
      if (open.at(-1) !== now) pending.delete(id);
    }
    const way = WAYS.find((next) => open.some((record) => record.way === next));
    if (!way) break;
    const group = open.filter((record) => record.way === way).slice(0, size);
    const changes = group.map(({ id, version }) => ({ record: id, content: null, version }));
    try {
      for (const erased of await editor.editMany(
        changes,
        options,
        way === 'requested' ? undefined : standAs(open),
      )) {
        pending.delete(erased.record);
        done.push(erased);
      }
      races = 0;
    } catch (error) {
      if (error instanceof CdeditError && error.reason === 'too-many-edits' && group.length > 1) {
        size = Math.floor(group.length / 2);
      } else if (isUnfit(error)) {
        const unfit = await unfitAmong(editor, group);
        if (unfit.size === 0) throw error;
        for (const [id, cause] of unfit) {
          // The next survey finds a removed record gone.
          if (cause.reason !== 'removed' && pending.delete(id)) left.set(id, cause);
        }
      } else if (!(error instanceof Overtaken || (isLostRace(error) && (races += 1) <= RACES))) throw error;
    }
  }
  await awaitErasure(ledger, done);
  const [cause] = left.values();
  if (!cause) return done.sort((one, other) => one.record - other.record);
  if (done.length === 0) throw cause;
  const message = `All is erased but record(s) ${[...left.keys()].join(', ')}. ${cause.message}`;
  throw new CdeditError(cause.code, message, { cause, reason: cause.reason });
}

function isUnfit(error: unknown): error is CdeditError {
  return error instanceof CdeditError && ['not-editable', 'not-satisfied', 'bad-key'].includes(error.code);
}

async function unfitAmong(editor: Editor, group: readonly Surveyed[]): Promise<Map<number, CdeditError>> {
  const unfit = new Map<number, CdeditError>();
  for (const { id } of group) {
    await editor.unlock(id).catch((error: unknown) => {
      if (!isUnfit(error)) throw error;
      unfit.set(id, error);
    });
  }
  return unfit;
}

function isLostRace(error: unknown): boolean {
  const isOvertaken =
    error instanceof CdeditError && (error.code === 'changed' || error.reason === 'target-removed');
  return isOvertaken || isRefusal(error, 'ErasureNotRequested');
}

async function changeOf(view: View, record: number, seen: number): Promise<CdeditError> {
  const change = await changeSince(view, { record }, seen);
  return (
    change ?? new CdeditError('unverified', `The node has no edit that changed record ${record}. Use another node.`)
  );
}

/** A round that waits for a lock gives way once another round would do more. */
function standAs(planned: readonly Surveyed[]): Premise {
  const ids = planned.map(({ id }) => id);
  return async (view, asked) => {
    if ((await survey(view, ids, asked)).some(({ way }, nth) => way !== planned[nth]?.way)) throw new Overtaken();
  };
}

/** How each record stands, for the holder of the request `asked`. */
async function survey(view: View, ids: readonly number[], asked?: number): Promise<Surveyed[]> {
  const [requests, isUpgraded] = [await view.requests(), await view.isUpgraded()];
  const proposals = new Map(requests.map(({ record, proposal }) => [record, proposal]));
  const wayOf = ({ id, content }: LedgerRecord): Surveyed['way'] =>
    !content && !proposals.has(id) ? 'gone' : isUpgraded && proposals.get(id) === null ? 'requested' : 'free';
  const surveyed = (await view.recordsAmong(ids)).map((record) => ({ ...record, way: wayOf(record) }));
  for (let from = 0; from < surveyed.length; from += PAGE) {
    // Each lock that is found takes at least one record out of the page.
    for (let free = surveyed.slice(from, from + PAGE), turns = free.length; turns > 0; turns -= 1) {
      free = free.filter(({ way }) => way === 'free');
      const lock = await view.blocker({ records: free.map(({ id }) => id) });
      if (lock === null) break;
      const { targets } = await view.token(lock);
      for (const record of free) if (isAmong(record, targets)) record.way = 'locked';
    }
  }
  // The service keeps the targets of a request that waits from those behind it.
  const waiting = (await view.waitingTokens()).filter(({ id }) => id !== asked);
  const erasureOnly = await view.erasureOnly(waiting.map(({ id }) => id));
  for (const { targets } of waiting.filter((_, nth) => !erasureOnly[nth])) {
    for (const record of surveyed) if (record.way === 'free' && isAmong(record, targets)) record.way = 'locked';
  }
  return surveyed;
}

function isAmong({ id, block }: LedgerRecord, targets: Targets): boolean {
  if ('records' in targets) return targets.records.includes(id);
  return block !== null && block >= targets.blocks.first && block < targets.blocks.first + targets.blocks.count;
}

/** What others erased counts only once that is final, and the node has acted on it. */
async function awaitErasure(ledger: Ledger, done: readonly Erased[]): Promise<void> {
  const found = done.filter(({ token }) => token === null).map(({ record }) => record);
  if (found.length === 0) return;
  const { height } = await (await ledger.best()).overview();
  while ((await (await ledger.finalized()).overview()).height < height) await pause();
  const left = (await survey(await ledger.finalized(), found)).find(({ way }) => way !== 'gone');
  if (left)
    throw new CdeditError('changed', `Record ${left.id} has content or a request again. Look at its history.`);
  await ledger.store.awaitErasure(height);
}
