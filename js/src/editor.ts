import { prepared, type Prepared } from './call.js';
import { CdeditError, isRefusal, requireId, requireWithin } from './errors.js';
import type { Ledger } from './ledger.js';
import { poll } from './poll.js';
import { type Premise, requireNoneHeld, requireTakeContent, requireUnchanged, standing } from './premise.js';
import { type BlockChange, type Change, checkTargets, type Preparer, requireSealed } from './prepare.js';
import { constants, decide } from './rules.js';
import { eventOf, eventsOf, type Options, type Receipt, type Sender } from './sender.js';
import type { Need, Tokens } from './tokens.js';
import type * as T from './types.js';
import type { View } from './view.js';

export interface EditOptions extends Options {
  /** The token to spend. By default an open one of the account that fits, or else a new one for just this edit. */
  token?: number;
}

export interface Edited {
  record: number;
  version: number;
  token: number;
}

export interface BlockEdited {
  block: number;
  version: number;
  token: number;
  /** The ids of the records that it inserted. */
  inserted: number[];
}

/** A modifier's workflows: each gets a token, and spends it on the versions that were there when it began. */
export class Editor {
  constructor(
    private readonly ledger: Ledger,
    private readonly sender: Sender,
    private readonly tokens: Tokens,
    private readonly preparer: () => Preparer,
  ) {}

  /** `patience` can end the wait for a token, where the changes themselves would go on waiting. */
  async editMany(given: readonly Change[], options: EditOptions, patience?: Premise): Promise<Edited[]> {
    const view = await this.ledger.latest();
    requireChanges('edits in one extrinsic', given.length, (await view.overview()).limits.batchEdits);
    const records = given.map(({ record }) => record);
    const current = await view.recordsAmong(records);
    const changes = given.map((change, nth) => ({
      ...change,
      version: change.version ?? current[nth]?.version ?? 0,
    }));
    const firsts = changes.filter(({ record }, nth) => records.indexOf(record) === nth);
    const filled = changes.filter(({ content }) => content !== null).map(({ record }) => record);
    await requireNoneHeld(view, records);
    await requireTakeContent(view, filled);

    const need = await this.#need(view, { records }, changes.length, filled.length === 0 ? records : []);
    const unchanged: Premise = async (now) => {
      await Promise.all(firsts.map(({ record, version }) => requireUnchanged(now, { record }, version)));
      await requireNoneHeld(now, records);
      await requireTakeContent(now, filled);
    };
    need.premise = (now, asked) => unchanged(now).then(() => patience?.(now, asked));
    const receipt = await this.#edit(need, options, null, (preparer, token) => preparer.edit(token, changes));
    return eventsOf<Edited>(receipt, 'RecordEdited').map(edited);
  }

  async editBlock(
    block: number,
    change: BlockChange,
    options: EditOptions,
    patience?: Premise,
  ): Promise<BlockEdited> {
    const [view, { remove = [], insert = [] }] = [await this.ledger.latest(), change];
    requireChanges(
      'changes in one block edit',
      remove.length + insert.length,
      (await view.overview()).limits.blockChanges,
    );
    const version = change.version ?? (await view.block(block)).version;
    await requireUnchanged(view, { block }, requireId('version', version));
    const present = new Set(await view.blockRecords(block));
    const stray = remove.find((record) => !present.delete(record));
    if (stray !== undefined) {
      throw new CdeditError(
        'invalid-input',
        `Record ${stray} is not in block ${block}, or is listed twice. Check the block's records.`,
      );
    }
    const removed = await view.recordsAmong(remove);
    await requireNoneHeld(view, remove);
    const premise: Premise = async (now) => {
      await requireUnchanged(now, { block }, version);
      for (const seen of removed) await requireUnchanged(now, { record: seen.id }, seen.version);
      await requireNoneHeld(now, remove);
    };
    const need: Need = {
      ...(await this.#need(view, { blocks: { first: block, count: 1 } }, 1, insert.length === 0 ? remove : [])),
      premise: (now, asked) => premise(now).then(() => patience?.(now, asked)),
    };
    const receipt = await this.#edit(need, options, 'RecordIdTaken', async (preparer, token) => {
      // The call names the block's version, but not those of the records that it removes.
      await premise(await this.ledger.latest());
      return preparer.editBlock(token, block, { ...change, version });
    });
    const made = eventOf<BlockEdited>(receipt, 'BlockEdited');
    return {
      block,
      version: made.version,
      token: made.token,
      inserted: eventsOf<Edited>(receipt, 'RecordSubmitted').map(({ record }) => record),
    };
  }

  async fulfil(request: number, options: Options): Promise<Edited> {
    const view = await this.ledger.latest();
    const { record, version, proposal } = await view.request(request);
    await requireNoneHeld(view, [record]);
    // The editor answers for the edit, so it is not made for content that nobody has supplied.
    const isSupplied = async (id: T.Hex): Promise<true | undefined> =>
      (await this.ledger.store.statuses([id]))[0] === 'present' || undefined;
    if (proposal && !(await poll(constants().proposalMs, () => isSupplied(proposal.content)))) {
      throw new CdeditError(
        'unavailable',
        `The node lacks the content that request ${request} proposes. Ask its owner to upload it.`,
        { reason: 'missing' },
      );
    }
    const erasureOnly = decide('claimsErasureOnly', !proposal, await view.isUpgraded());
    const claim = { edits: 1, erasureOnly, call: prepared('claimRequest', [request]) };
    // A token for a block cannot name a request.
    const need: Need =
      (await view.record(record)).epoch === null
        ? { ...claim, targets: { blocks: { first: await this.#blockOf(record), count: 1 } }, request: null }
        : { ...claim, targets: { records: [record] }, request };
    // That the request has ended says more than the refusal which that causes.
    need.premise = (now) => now.request(request).then(() => undefined);
    const receipt = await this.#edit(need, options, 'StaleVersion', (preparer, token) =>
      preparer.fulfil(token, request),
    );
    const { token } = eventOf<Edited>(receipt, 'blocks' in need.targets ? 'BlockEdited' : 'RecordEdited');
    return { record, version: version + 1, token };
  }

  /** Fails unless the account's key opens the record. */
  async unlock(record: number): Promise<void> {
    const preparer = this.preparer();
    await preparer.unlock({ record }).finally(() => preparer.wipe());
  }

  /** `onlyErasing` has the records of work that gives no content. */
  async #need(view: View, targets: T.Targets, edits: number, onlyErasing: readonly number[]): Promise<Need> {
    const erasureOnly = decide('areAllRequested', onlyErasing.length, await standing(view, onlyErasing));
    const call = erasureOnly
      ? this.preparer().requestErasureToken(targets)
      : this.preparer().requestToken(targets, edits);
    return { targets: checkTargets(targets), edits, request: null, erasureOnly, call };
  }

  async #blockOf(record: number): Promise<number> {
    const sealed = async (): Promise<number | undefined> =>
      (await (await this.ledger.latest()).record(record)).block ?? undefined;
    return requireSealed(record, (await poll(constants().sealMs, sealed)) ?? null);
  }

  /** After the refusal `lostRace` the call is prepared anew. */
  async #edit(
    need: Need,
    options: EditOptions,
    lostRace: string | null,
    prepare: (preparer: Preparer, token: number) => Promise<Prepared>,
  ): Promise<Receipt> {
    const preparer = this.preparer();
    const work = async (token: number): Promise<Receipt> => {
      for (let races = 0; ; races += 1) {
        try {
          return await this.sender.send(await prepare(preparer, token), options);
        } catch (error) {
          if (races === constants().idRaces || lostRace === null || !isRefusal(error, lostRace)) throw error;
        }
      }
    };
    try {
      options.onProgress?.('unlocking');
      // A dry run, so that a key that does not fit or content that is too large costs no deposit.
      await prepare(preparer, 0);
      return await (options.token === undefined ? this.tokens.with(need, options, work) : work(options.token));
    } catch (error) {
      // What has changed says more than the refusal that it caused.
      if (error instanceof CdeditError && (error.code === 'refused' || error.code === 'no-token')) {
        await need.premise?.(await this.ledger.latest());
      }
      throw error;
    } finally {
      preparer.wipe();
    }
  }
}

function requireChanges(what: string, found: number, limit: number): void {
  if (found === 0) throw new CdeditError('invalid-input', 'There is nothing to change. Give at least one change.');
  requireWithin(what, found, limit);
}

function edited({ record, version, token }: Edited): Edited {
  return { record, version, token };
}
