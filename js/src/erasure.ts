/** Erasing any number of records, of which some may be gone, locked, held or requested. */

import { addressOf } from './content.js';
import type { Editor } from './editor.js';
import { CdeditError, onHold } from './errors.js';
import type { Ledger } from './ledger.js';
import { pause } from './poll.js';
import { changeSince, type Premise } from './premise.js';
import { requireSealed } from './prepare.js';
import { constants, decide, type Round, type Surveyed } from './rules.js';
import type { Options } from './sender.js';
import { survey } from './survey.js';
import type { Address, Token } from './types.js';
import type { View } from './view.js';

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
  /** Each size of token that was asked for, and whether the service granted it. */
  readonly #answers: [number, boolean][] = [];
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
    const [level = null, { limits }] = [(await first.member(this.eraser))?.modifier?.level, await first.overview()];
    const perBlock = this.#patienceMs === undefined ? null : limits.blockChanges;
    this.#pending = new Set(records);
    while (this.#pending.size > 0) {
      this.options.signal?.throwIfAborted();
      const open = await this.#withinReach(await this.#takeStock());
      const perToken = decide('tokenSize', level, limits.batchEdits, this.#answers);
      const round = decide('plan', { perToken, perBlock, atOnce: 1 }, open);
      const [group] = round.groups;
      if (group) await this.#erase(group, round).catch((error: unknown) => this.#recover(error, group));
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
      const { record, version } = now;
      const seen = this.#seen.get(record) ?? version;
      this.#seen.set(record, seen);
      const triage = decide('triage', now, seen);
      if (triage === 'open') open.push(now);
      else if (triage === 'gone') this.#finish({ record, version, token: null });
      else this.#leave(record, triage === 'held' ? onHold(record) : await changeOf(view, record, seen));
    }
    return open;
  }

  /** With patience, no token is asked for behind another account's lock. That is outwaited. */
  async #withinReach(open: Surveyed[]): Promise<Surveyed[]> {
    const locks = open.flatMap(({ way }) => (way.kind === 'contested' ? [way.token] : []));
    if (this.#patienceMs === undefined || locks.length < open.length || open.length === 0) return open;
    const view = await this.ledger.latest();
    const tokens = await Promise.all(locks.map((id) => view.token(id)));
    // The account's own token, as an interrupted run leaves it, may serve.
    const own = open.filter((_, nth) => tokens[nth]?.holder === addressOf(this.ledger.api, this.eraser));
    if (own.length > 0) return own;
    const isOver = Date.now() >= (this.#lockedSince ??= Date.now()) + this.#patienceMs;
    if (isOver) open.forEach(({ record }, nth) => this.#leave(record, locked(record, tokens[nth] as Token)));
    await pause();
    return [];
  }

  async #erase(group: Surveyed[], round: Round): Promise<void> {
    const [first] = group as [Surveyed];
    const stands = first.way.kind === 'requested' ? undefined : standAs(group, round);
    const timely = this.#deadline(first);
    const patience: Premise = async (view, asked) => {
      await stands?.(view, asked);
      await timely(view, asked);
    };
    if (this.#isRemoval(group)) {
      const [block, remove] = [requireSealed(first.record, first.block), group.map(({ record }) => record)];
      const { token } = await this.editor.editBlock(block, { remove }, this.options, patience);
      for (const { record, version } of group) this.#finish({ record, version: version + 1, token });
    } else {
      const changes = group.map(({ record, version }) => ({ record, content: null, version }));
      for (const erased of await this.editor.editMany(changes, this.options, patience)) this.#finish(erased);
      this.#answers.push([group.length, true]);
    }
    this.#races = 0;
  }

  #isRemoval([first]: readonly Surveyed[]): boolean {
    return first?.isMutable === false && this.#patienceMs !== undefined;
  }

  /** Ends a wait for a token that outlasts the patience, and says what it waited for. */
  #deadline({ record }: Surveyed): Premise {
    let since: number | undefined;
    return async (_, asked) => {
      if (asked === undefined || Date.now() < (since ??= Date.now()) + (this.#patienceMs ?? Infinity)) return;
      // The time may have passed in a sleep, and the answer have come meanwhile.
      const view = await this.ledger.latest();
      const { status, targets } = await view.token(asked);
      if (status !== 'waiting') return;
      const lock = await view.blocker(targets);
      if (lock !== null) throw locked(record, await view.token(lock));
      const message = 'The token service has not answered in time. Check that it runs, and try again.';
      throw new CdeditError('no-token', message, { reason: 'unanswered' });
    };
  }

  async #recover(error: unknown, group: readonly Surveyed[]): Promise<void> {
    if (error instanceof Overtaken) return;
    if (!(error instanceof CdeditError)) throw error;
    const setback = decide('setback', error.code === 'changed' ? error.code : (error.reason ?? error.code));
    if (setback === 'lost-race' && (this.#races += 1) <= constants().races) return;
    const isRemoval = this.#isRemoval(group);
    if (setback === 'too-large' && !isRemoval && group.length > 1) {
      this.#answers.push([group.length, false]);
      return;
    }
    const unfit =
      isUnfit(error) && !isRemoval ? await unfitAmong(this.editor, group) : new Map<number, CdeditError>();
    // The next survey finds a removed record gone.
    for (const [id, cause] of unfit) if (cause.reason !== 'removed') this.#leave(id, cause);
    if (unfit.size > 0) return;
    if (this.#patienceMs === undefined || error.code === 'interrupted') throw error;
    const records = setback === 'of-all' ? [...this.#pending] : group.map(({ record }) => record);
    for (const record of records) this.#leave(record, error);
  }

  #finish(erased: Erased): void {
    this.#pending.delete(erased.record);
    this.done.push(erased);
  }

  #leave(record: number, cause: CdeditError): void {
    if (this.#pending.delete(record)) this.left.set(record, cause);
  }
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
  for (const { record: id } of group) {
    await editor.unlock(id).catch((error: unknown) => {
      if (!isUnfit(error)) throw error;
      unfit.set(id, error);
    });
  }
  return unfit;
}

async function changeOf(view: View, record: number, seen: number): Promise<CdeditError> {
  const change = await changeSince(view, { record }, seen);
  return (
    change ?? new CdeditError('unverified', `The node has no edit that changed record ${record}. Use another node.`)
  );
}

/** A group that waits for its token gives way once another round would do more. */
function standAs(group: Surveyed[], { groups, postponed }: Round): Premise {
  const ids = [...group.map(({ record }) => record), ...postponed];
  return async (view, asked) => {
    const now = await survey(view, ids, asked);
    const others = now.splice(group.length).map(({ way }) => way);
    if (!decide('stillStands', group, now, groups.length === 1, others)) throw new Overtaken();
  };
}

/** What others erased counts only once that is final, and the node has acted on it. */
async function awaitErasure(ledger: Ledger, done: readonly Erased[]): Promise<void> {
  const found = done.filter(({ token }) => token === null).map(({ record }) => record);
  if (found.length === 0) return;
  const { height } = await (await ledger.latest()).overview();
  while ((await (await ledger.latestFinal()).overview()).height < height) await pause();
  const left = (await survey(await ledger.latestFinal(), found)).find(({ way }) => way.kind !== 'gone');
  if (left)
    throw new CdeditError('changed', `Record ${left.record} has content or a request again. Look at its history.`);
  await ledger.store.awaitErasure(height);
}
