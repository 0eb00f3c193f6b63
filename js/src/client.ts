import { accountId, type Bytes, commit } from './content.js';
import { toVariant } from './decode.js';
import { CdeditError, isRefusal, requireId, requireWithin } from './errors.js';
import type { AttributeKeys } from './keys.js';
import type { Ledger } from './ledger.js';
import { poll } from './poll.js';
import { type BlockChange, type Change, checkTargets, prepared, type Prepared, Preparer } from './prepare.js';
import { type Account, eventOf, eventsOf, type Options, type Receipt, Sender } from './sender.js';
import { type Need, Tokens } from './tokens.js';
import type * as T from './types.js';
import { LEVELS, REPORT_REASONS, VERDICTS } from './types.js';

/** How often a block edit is made anew because a submission took the id of a record that it inserts. */
const ID_RACES = 30;
/** How long a proposal that may be replicating is waited for. */
const PROPOSAL_MS = 5_000;

export interface EditOptions extends Options {
  /** The token to spend. By default an open one of the account that fits, or else a new one for just this edit. */
  token?: number;
}

export interface Submitted {
  record: number;
  digest: T.Hex;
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

/**
 * Whole workflows for one account. Each returns once its calls are final, the node has the new content and it
 * has erased the old.
 */
export class Client {
  readonly address: T.Address;
  /** The attribute keys with which it edits. */
  keys: AttributeKeys | undefined;
  readonly #sender: Sender;
  readonly #tokens: Tokens;

  constructor(
    readonly ledger: Ledger,
    account: Account,
    keys?: AttributeKeys,
  ) {
    this.address = account.address;
    this.keys = keys;
    this.#sender = new Sender(ledger, account);
    this.#tokens = new Tokens(ledger, this.#sender, this.address);
  }

  /** Sends any call of the ledger, and uploads its contents. */
  send(call: Prepared, options?: Options): Promise<Receipt> {
    return this.#sender.send(call, options);
  }

  /** Submits a record that those who satisfy `access` may edit. */
  async submit(content: Bytes, access: T.Access, options: Options = {}): Promise<Submitted> {
    options.onProgress?.('hashing');
    return submitted(await this.send(await this.#preparer().submit(content, access), options));
  }

  /** Submits a record that only a block edit can remove. */
  async submitImmutable(content: Bytes, options?: Options): Promise<Submitted> {
    return submitted(await this.send(await this.#preparer().submitImmutable(content), options));
  }

  /** Requests a token, by default for one edit of each target, and waits for its issue. */
  async requestToken(
    targets: T.Targets,
    { edits, ...options }: Options & { edits?: number } = {},
  ): Promise<number> {
    return this.#tokens.obtain(this.#preparer().requestToken(targets, edits), options, true);
  }

  /** Ends a live token, or a request for one. For its holder, the CA and the token service. */
  async revokeToken(token: number, options?: Options): Promise<void> {
    await this.send(prepared('revokeToken', [requireId('token id', token)]), options);
  }

  /** Gives a record new content. */
  async edit(record: number, content: Bytes, options?: EditOptions): Promise<Edited> {
    // In a `Change` null means erasure, which nobody should get by mistake.
    const { bytes } = commit(this.ledger.api, this.address, content);
    return (await this.editMany([{ record, content: bytes }], options))[0] as Edited;
  }

  /** Leaves a record with no content. */
  async erase(record: number, options?: EditOptions): Promise<Edited> {
    return (await this.editMany([{ record, content: null }], options))[0] as Edited;
  }

  /** Makes all the changes in one extrinsic, or none. */
  async editMany(changes: readonly Change[], options: EditOptions = {}): Promise<Edited[]> {
    const { limits } = await (await this.ledger.best()).overview();
    requireChanges('edits in one extrinsic', changes.length, limits.batchEdits);
    const records = changes.map((change) => change.record);
    const need = this.#need({ records }, changes.length);
    const receipt = await this.#edit(need, options, (preparer, token) => preparer.edit(token, changes));
    return eventsOf<Edited>(receipt, 'RecordEdited').map(edited);
  }

  /** Removes records from a ledger block, and appends contents to it as immutable records. */
  async editBlock(block: number, change: BlockChange, options: EditOptions = {}): Promise<BlockEdited> {
    const [view, { remove = [], insert = [] }] = [await this.ledger.best(), change];
    requireChanges(
      'changes in one block edit',
      remove.length + insert.length,
      (await view.overview()).limits.blockChanges,
    );
    await view.block(block);
    const present = new Set(await view.blockRecords(block));
    const stray = remove.find((record) => !present.delete(record));
    if (stray !== undefined) {
      throw new CdeditError(
        'invalid-input',
        `Record ${stray} is not in block ${block}, or is listed twice. Check the block's records.`,
      );
    }
    const need = this.#need({ blocks: { first: block, count: 1 } }, 1);
    const receipt = await this.#edit(need, options, (preparer, token) => preparer.editBlock(token, block, change));
    const { version, token } = eventOf<BlockEdited>(receipt, 'BlockEdited');
    return {
      block,
      version,
      token,
      inserted: eventsOf<Submitted>(receipt, 'RecordSubmitted').map(({ record }) => record),
    };
  }

  /** Asks that one of this account's records get `content`, or be erased if that is null. Returns the request's id. */
  async requestEdit(record: number, content: Bytes | null, options?: Options): Promise<number> {
    const receipt = await this.send(await this.#preparer().requestEdit(record, content), options);
    return eventOf<{ request: number }>(receipt, 'RequestMade').request;
  }

  /** Takes back one of this account's requests. The content that it proposed is erased. */
  withdrawRequest(request: number, options?: Options): Promise<void> {
    return this.#closeRequest('withdrawRequest', request, options);
  }

  /** Refuses an owner's request. For the CA. */
  rejectRequest(request: number, options?: Options): Promise<void> {
    return this.#closeRequest('rejectRequest', request, options);
  }

  /** Claims an owner's request, and makes exactly the edit that it asks for. */
  async fulfil(request: number, options: Options = {}): Promise<Edited> {
    const { record, proposal } = await (await this.ledger.best()).request(request);
    // The editor answers for the edit, so it is not made for content that nobody has supplied.
    const isSupplied = async (id: T.Hex): Promise<true | undefined> =>
      (await this.ledger.store.get(id)).status === 'present' || undefined;
    if (proposal && !(await poll(PROPOSAL_MS, () => isSupplied(proposal.content)))) {
      throw new CdeditError(
        'unavailable',
        `The node lacks the content that request ${request} proposes. Ask its owner to upload it.`,
        { reason: 'missing' },
      );
    }
    const need = { targets: { records: [record] }, edits: 1, request, call: prepared('claimRequest', [request]) };
    const receipt = await this.#edit(need, options, (preparer, token) => preparer.fulfil(token, request));
    return edited(eventOf(receipt, 'RecordEdited'));
  }

  /** Reports the edit that made `version` of one of this account's records, under a bond. Returns the report's id. */
  async report(record: number, version: number, reason: T.ReportReason, options?: Options): Promise<number> {
    const args = [requireId('record id', record), requireId('version', version), toVariant(reason, REPORT_REASONS)];
    return eventOf<{ report: number }>(await this.send(prepared('report', args), options), 'Reported').report;
  }

  /** Answers a report. For the CA. */
  async resolve(report: number, verdict: T.Verdict, options?: Options): Promise<void> {
    await this.send(prepared('resolve', [requireId('report id', report), toVariant(verdict, VERDICTS)]), options);
  }

  /** Registers a member, or replaces their roles. For the CA. */
  async register(who: T.Address, { owner, sealer, modifier }: T.Roles, options?: Options): Promise<void> {
    const rank = modifier && {
      level: toVariant(modifier.level, LEVELS),
      ceiling: toVariant(modifier.ceiling, LEVELS),
    };
    await this.send(
      prepared('register', [accountId(this.ledger.api, who), { owner, sealer, modifier: rank }]),
      options,
    );
  }

  /** Records the attributes and identity of a member's key, by which the token service goes. For the CA. */
  async setCredentials(who: T.Address, credentials: T.Credentials, options?: Options): Promise<void> {
    await this.send(this.#preparer().setCredentials(who, credentials), options);
  }

  #preparer(): Preparer {
    return new Preparer(this.ledger, this.address, this.keys);
  }

  #need(targets: T.Targets, edits: number): Need {
    return {
      targets: checkTargets(targets),
      edits,
      request: null,
      call: this.#preparer().requestToken(targets, edits),
    };
  }

  async #edit(
    need: Need,
    options: EditOptions,
    prepare: (preparer: Preparer, token: number) => Promise<Prepared>,
  ): Promise<Receipt> {
    const preparer = this.#preparer();
    const work = async (token: number): Promise<Receipt> => {
      for (let races = 0; ; races += 1) {
        try {
          return await this.send(await prepare(preparer, token), options);
        } catch (error) {
          if (races === ID_RACES || !isRefusal(error, 'RecordIdTaken')) throw error;
        }
      }
    };
    try {
      options.onProgress?.('unlocking');
      // A dry run, so that a key that does not fit or content that is too large costs no deposit.
      await prepare(preparer, 0);
      return await (options.token === undefined ? this.#tokens.with(need, options, work) : work(options.token));
    } finally {
      preparer.wipe();
    }
  }

  async #closeRequest(method: string, request: number, options: Options | undefined): Promise<void> {
    const { proposal } = await (await this.ledger.best()).request(request);
    await this.send(prepared(method, [request], [], proposal ? [proposal.content] : []), options);
  }
}

function requireChanges(what: string, found: number, limit: number): void {
  if (found === 0) throw new CdeditError('invalid-input', 'There is nothing to change. Give at least one change.');
  requireWithin(what, found, limit);
}

function submitted(receipt: Receipt): Submitted {
  const { record, digest } = eventOf<Submitted>(receipt, 'RecordSubmitted');
  return { record, digest };
}

function edited({ record, version, token }: Edited): Edited {
  return { record, version, token };
}
