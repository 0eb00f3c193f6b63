/** Erasing any number of records, of which some may be gone, locked, held or requested. */

import { addressOf } from './content.js';
import type { Editor } from './editor.js';
import { CdeditError, isRefusal, onHold } from './errors.js';
import type { Ledger } from './ledger.js';
import { pause } from './poll.js';
import { changeSince, type Premise } from './premise.js';
import { requireSealed } from './prepare.js';
import type { Options } from './sender.js';
import type { Address, LedgerRecord, Targets, Token } from './types.js';
import { PAGE, type View } from './view.js';

/** What it takes to leave nothing of a record, in the order in which that is done. */
const WAYS = ['gone', 'held', 'requested', 'free', 'locked'] as const;
type Surveyed = LedgerRecord & { way: (typeof WAYS)[number]; lock?: Token };

/** How many rounds in a row may come to nothing because another edit came first. */
const RACES = 16;

export interface Erased {
  record: number;
  version: number;
  /** Null if nothing of the record was left to erase. */
  token: number | null;
}

interface Manner {
  /** The versions that were looked at earlier. */
  seen?: Map<number, number>;
  /** How long to wait for a lock or a token. With it a sweep goes on past whatever fails, and removes immutable records. */
  patienceMs?: number;
}

/** The records stand otherwise than when their round was planned. */
class Overtaken extends Error {}

/** An erasure of many records. */
export class Sweep {
  readonly done: Erased[] = [];
  readonly left = new Map<number, CdeditError>();
  readonly #seen: Map<number, number>;
  readonly #patienceMs: number | undefined;
  #pending = new Set<number>();
  #size = 1;
  #races = 0;
  /** Since when only locked records are pending. */
  #lockedSince: number | undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly editor: Editor,
    private readonly eraser: Address,
    private readonly options: Options,
    { seen, patienceMs }: Manner = {},
  ) {
    [this.#seen, this.#patienceMs] = [new Map(seen), patienceMs];
  }

  async run(records: readonly number[]): Promise<this> {
    const first = await this.ledger.latest();
    const level = (await first.member(this.eraser))?.modifier?.level;
    [this.#pending, this.#size] = [
      new Set(records),
      level === '1T' ? 1 : (await first.overview()).limits.batchEdits,
    ];
    while (this.#pending.size > 0) {
      this.options.signal?.throwIfAborted();
      const open = await this.#takeStock();
      const group = await this.#nextGroup(open);
      if (group.length > 0) await this.#erase(group, open).catch((error: unknown) => this.#recover(error, group));
    }
    await awaitErasure(this.ledger, this.done);
    this.done.sort((one, other) => one.record - other.record);
    return this;
  }

  /** What it has erased. It fails if anything is left. */
  all(): Erased[] {
    const [cause] = this.left.values();
    if (!cause) return this.done;
    if (this.done.length === 0) throw cause;
    const message = `All is erased but record(s) ${[...this.left.keys()].join(', ')}. ${cause.message}`;
    throw new CdeditError(cause.code, message, { cause, reason: cause.reason });
  }

  /** Sets aside what is gone, is on hold or has changed, and returns what needs an edit. */
  async #takeStock(): Promise<Surveyed[]> {
    const [view, open] = [await this.ledger.latest(), [] as Surveyed[]];
    for (const now of await survey(view, [...this.#pending])) {
      const { id, version, way, content } = now;
      const seen = this.#seen.get(id) ?? version;
      this.#seen.set(id, seen);
      if (way === 'gone') this.#finish({ record: id, version, token: null });
      else if (way === 'held') this.#leave(id, onHold(id));
      // An owner's request is for whichever version the record has.
      else if (way === 'requested' || content === null || version === seen) open.push(now);
      else this.#leave(id, await changeOf(view, id, seen));
    }
    return open;
  }

  /** The records for one token. None while locks are outwaited. */
  async #nextGroup(open: readonly Surveyed[]): Promise<Surveyed[]> {
    const way = WAYS.find((next) => open.some((record) => record.way === next));
    const alike = open.filter((record) => record.way === way);
    if (this.#patienceMs === undefined) return alike.slice(0, this.#size);
    // The account's own token, as an interrupted run leaves it, may serve.
    const first = alike.find(({ lock }) => !lock || lock.holder === addressOf(this.ledger.api, this.eraser));
    if (first) {
      const goesWith = (other: Surveyed): boolean =>
        other.lock?.id === first.lock?.id && removalOf(other) === removalOf(first);
      return alike
        .filter(goesWith)
        .slice(
          0,
          first.epoch === null ? (await (await this.ledger.latest()).overview()).limits.blockChanges : this.#size,
        );
    }
    const isOver = Date.now() >= (this.#lockedSince ??= Date.now()) + this.#patienceMs;
    for (const { id, lock } of isOver ? alike : []) this.#leave(id, locked(id, lock as Token));
    await pause();
    return [];
  }

  async #erase(group: readonly Surveyed[], open: readonly Surveyed[]): Promise<void> {
    const [first] = group as [Surveyed];
    const [stands, timely] = [first.way === 'requested' ? undefined : standAs(open), this.#deadline(first)];
    const patience: Premise = async (view, asked) => {
      await stands?.(view, asked);
      await timely(view, asked);
    };
    if (first.epoch === null && this.#patienceMs !== undefined) {
      const [block, remove] = [requireSealed(first.id, first.block), group.map(({ id }) => id)];
      const { token } = await this.editor.editBlock(block, { remove }, this.options, patience);
      for (const { id, version } of group) this.#finish({ record: id, version: version + 1, token });
    } else {
      const changes = group.map(({ id, version }) => ({ record: id, content: null, version }));
      for (const erased of await this.editor.editMany(changes, this.options, patience)) this.#finish(erased);
    }
    this.#races = 0;
  }

  /** Ends a wait for a token that outlasts the patience, and says what it waited for. */
  #deadline({ id }: Surveyed): Premise {
    let since: number | undefined;
    return async (_, asked) => {
      if (asked === undefined || Date.now() < (since ??= Date.now()) + (this.#patienceMs ?? Infinity)) return;
      // The time may have passed in a sleep, and the answer have come meanwhile.
      const view = await this.ledger.latest();
      const { status, targets } = await view.token(asked);
      if (status !== 'waiting') return;
      const lock = await view.blocker(targets);
      if (lock !== null) throw locked(id, await view.token(lock));
      const message = 'The token service has not answered in time. Check that it runs, and try again.';
      throw new CdeditError('no-token', message, { reason: 'unanswered' });
    };
  }

  async #recover(error: unknown, group: readonly Surveyed[]): Promise<void> {
    if (error instanceof Overtaken || (isLostRace(error) && (this.#races += 1) <= RACES)) return;
    if (!(error instanceof CdeditError)) throw error;
    if (error.reason === 'too-many-edits' && group.length > 1) {
      this.#size = Math.floor(group.length / 2);
      return;
    }
    const isRemoval = group[0]?.epoch === null && this.#patienceMs !== undefined;
    const unfit =
      isUnfit(error) && !isRemoval ? await unfitAmong(this.editor, group) : new Map<number, CdeditError>();
    // The next survey finds a removed record gone.
    for (const [id, cause] of unfit) if (cause.reason !== 'removed') this.#leave(id, cause);
    if (unfit.size > 0) return;
    if (this.#patienceMs === undefined || error.code === 'interrupted') throw error;
    const stopsAll = error.code === 'not-accepted' || ['unanswered', 'NotModifier'].includes(error.reason ?? '');
    for (const id of stopsAll ? [...this.#pending] : group.map(({ id }) => id)) this.#leave(id, error);
  }

  #finish(erased: Erased): void {
    this.#pending.delete(erased.record);
    this.done.push(erased);
  }

  #leave(record: number, cause: CdeditError): void {
    if (this.#pending.delete(record)) this.left.set(record, cause);
  }
}

/** The block from which an immutable record is removed. */
function removalOf({ epoch, block }: LedgerRecord): number | null | undefined {
  return epoch === null ? block : undefined;
}

function locked(record: number, { id, holder }: Token): CdeditError {
  const message = `Record ${record} is locked by token ${id} of ${holder}. Try again once that has ended. Its holder or the CA can revoke it.`;
  return new CdeditError('no-token', message, { reason: 'locked' });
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
  return isOvertaken || isRefusal(error, 'ErasureNotRequested') || isRefusal(error, 'RecordOnHold');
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
  const keeping = await view.keeping(ids);
  const wayOf = ({ id, content }: LedgerRecord, nth: number): Surveyed['way'] => {
    if (!content && !proposals.has(id)) return 'gone';
    if (keeping[nth]?.heldSince) return 'held';
    return keeping[nth]?.due || (isUpgraded && proposals.get(id) === null) ? 'requested' : 'free';
  };
  const surveyed = (await view.recordsAmong(ids)).map((record, nth): Surveyed => ({
    ...record,
    way: wayOf(record, nth),
  }));
  const contest = (records: readonly Surveyed[], lock: Token): void => {
    const affected = records.filter((record) => record.way === 'free' && isAmong(record, lock.targets));
    for (const record of affected) Object.assign(record, { way: 'locked', lock });
  };
  for (let from = 0; from < surveyed.length; from += PAGE) {
    // Each lock that is found takes at least one record out of the page.
    for (let free = surveyed.slice(from, from + PAGE), turns = free.length; turns > 0; turns -= 1) {
      free = free.filter(({ way }) => way === 'free');
      const lock = await view.blocker({ records: free.map(({ id }) => id) });
      if (lock === null) break;
      contest(free, await view.token(lock));
    }
  }
  // The service keeps the targets of a request that waits from those behind it.
  const waiting = (await view.waitingTokens()).filter(({ id }) => id !== asked);
  const erasureOnly = await view.erasureOnly(waiting.map(({ id }) => id));
  for (const token of waiting.filter((_, nth) => !erasureOnly[nth])) contest(surveyed, token);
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
  const { height } = await (await ledger.latest()).overview();
  while ((await (await ledger.latestFinal()).overview()).height < height) await pause();
  const left = (await survey(await ledger.latestFinal(), found)).find(({ way }) => way !== 'gone');
  if (left)
    throw new CdeditError('changed', `Record ${left.id} has content or a request again. Look at its history.`);
  await ledger.store.awaitErasure(height);
}
