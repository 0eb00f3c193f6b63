/** Erasing any number of records, of which some may be gone, locked or requested. */

import { CdeditError, isRefusal } from './errors.js';
import type { Ledger } from './ledger.js';
import { pause } from './poll.js';
import { type Premise, requireUnchanged } from './premise.js';
import type { Change } from './prepare.js';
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

type EraseGroup = (changes: Change[], premise: Premise | undefined) => Promise<Erased[]>;

/** The records stand otherwise than when their round was planned. */
class Overtaken extends Error {}

export async function eraseAll(
  ledger: Ledger,
  eraser: Address,
  records: readonly number[],
  eraseGroup: EraseGroup,
): Promise<Erased[]> {
  const [pending, seen, done] = [new Set(records), new Map<number, number>(), [] as Erased[]];
  const changed: [number, CdeditError][] = [];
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
      else changed.push([id, await changeOf(view, id, seen.get(id) as number)]);
      if (open.at(-1) !== now) pending.delete(id);
    }
    const way = WAYS.find((next) => open.some((record) => record.way === next));
    if (!way) break;
    const group = open.filter((record) => record.way === way).slice(0, size);
    const changes = group.map(({ id, version }) => ({ record: id, content: null, version }));
    try {
      for (const erased of await eraseGroup(changes, way === 'requested' ? undefined : standAs(open))) {
        pending.delete(erased.record);
        done.push(erased);
      }
      races = 0;
    } catch (error) {
      if (error instanceof CdeditError && error.reason === 'too-many-edits' && group.length > 1) {
        size = Math.floor(group.length / 2);
      } else if (!(error instanceof Overtaken || (isLostRace(error) && (races += 1) <= RACES))) throw error;
    }
  }
  await awaitErasure(ledger, done);
  const [firstChanged] = changed;
  if (!firstChanged) return done.sort((one, other) => one.record - other.record);
  const [{ message, reason }, left] = [firstChanged[1], changed.map(([id]) => id)];
  throw new CdeditError('changed', `All is erased but record(s) ${left.join(', ')}. ${message}`, { reason });
}

function isLostRace(error: unknown): boolean {
  const isOvertaken =
    error instanceof CdeditError && (error.code === 'changed' || error.reason === 'target-removed');
  return isOvertaken || isRefusal(error, 'ErasureNotRequested');
}

function changeOf(view: View, record: number, seen: number): Promise<CdeditError> {
  return requireUnchanged(view, { record }, seen).then(
    () => new CdeditError('unverified', `The node has no edit that changed record ${record}. Use another node.`),
    (change: unknown) => {
      if (change instanceof CdeditError) return change;
      throw change;
    },
  );
}

/** A round that waits for a lock gives way once another round would do more. */
function standAs(planned: readonly Surveyed[]): Premise {
  const ids = planned.map(({ id }) => id);
  return async (view) => {
    if ((await survey(view, ids)).some(({ way }, nth) => way !== planned[nth]?.way)) throw new Overtaken();
  };
}

async function survey(view: View, ids: readonly number[]): Promise<Surveyed[]> {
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
