import { u8aToHex } from '@polkadot/util';
import type { Account } from './account.js';
import { prepared, type Prepared } from './call.js';
import { accountId, type Bytes, toBytes } from './content.js';
import { toVariant } from './decode.js';
import { type BlockEdited, type Edited, type EditOptions, Editor } from './editor.js';
import { type Erased, Sweep } from './erasure.js';
import { attempt, needsUpgrade, requireId } from './errors.js';
import { forget, type ForgetOptions, type Forgotten } from './forgetting.js';
import type { AttributeKeys } from './keys.js';
import type { Ledger } from './ledger.js';
import { reportingTokens } from './open-tokens.js';
import { Passes } from './passes.js';
import { type BlockChange, type Change, Preparer } from './prepare.js';
import { Reader } from './reader.js';
import {
  type GatheredReceipt,
  gatherReceipt,
  readWipe,
  type ReceiptFile,
  type ReceiptOptions,
} from './receipts.js';
import { type Batched, holding, releasing, releasingHold, retention } from './retention.js';
import { constants } from './rules.js';
import type { Findings, FindOptions } from './search.js';
import { eventOf, eventsOf, type Options, type Receipt, Sender } from './sender.js';
import type { Submission, Terms } from './submissions.js';
import { Tokens } from './tokens.js';
import type * as T from './types.js';
import { LEVELS, REPORT_REASONS, VERDICTS } from './types.js';
import { wasm } from './wasm.js';

export type SubmitOptions = Options & Terms;

export interface Submitted {
  record: number;
  digest: T.Hex;
}

/**
 * Whole workflows for one account. Each returns once its calls are final, the node has the new content and it
 * has erased the old.
 */
export class Client {
  readonly address: T.Address;
  /** The keys with which it edits and reads. */
  keys: AttributeKeys | undefined;
  /** For an account that has a read-only key beside those. */
  readOnlyKeys: AttributeKeys | undefined;
  readonly passes: Passes;
  readonly #receiptPasses: Passes;
  readonly #sender: Sender;
  readonly #tokens: Tokens;
  readonly #editor: Editor;

  constructor(
    readonly ledger: Ledger,
    account: Account,
    keys?: AttributeKeys,
  ) {
    this.address = account.address;
    this.keys = keys;
    this.passes = new Passes(ledger, account);
    this.#receiptPasses = new Passes(ledger, account, 'receipt');
    this.#sender = new Sender(ledger, account);
    this.#tokens = new Tokens(ledger, this.#sender, this.address);
    this.#editor = new Editor(ledger, this.#sender, this.#tokens, () => this.#preparer());
  }

  /** Sends any call of the ledger, and uploads its contents. */
  send(call: Prepared, options?: Options): Promise<Receipt> {
    return this.#sender.send(call, options);
  }

  /** Submits a record that those who satisfy `access` may edit. With `readers` it is private. */
  async submit(content: Bytes, access: T.Access, options: SubmitOptions = {}): Promise<Submitted> {
    options.onProgress?.('hashing');
    return submitted(await this.send(await this.#preparer().submit(content, access, options), options));
  }

  /** Submits a record that only a block edit can remove. With `readers` it is private. */
  async submitImmutable(content: Bytes, options?: SubmitOptions): Promise<Submitted> {
    return submitted(await this.send(await this.#preparer().submitImmutable(content, options), options));
  }

  /**
   * Submits up to `limits.batchEdits` records in one call: all of them, or none. A block has room for more that way.
   * `readers` and `retainUntil` among the options hold for each record that does not give its own.
   */
  async submitMany(submissions: readonly Submission[], options: SubmitOptions = {}): Promise<Submitted[]> {
    options.onProgress?.('hashing');
    const receipt = await this.send(await this.#preparer().submitMany(submissions, options), options);
    return eventsOf<Submitted>(receipt, 'RecordSubmitted').map(({ record, digest }) => ({ record, digest }));
  }

  /** A record's final content. For a private one it signs a pass, and decrypts with this account's keys. */
  read(record: number): Promise<Uint8Array> {
    return this.#reader().read(record);
  }

  /** The content that an open request proposes, read in the same way. Null if it asks for erasure. */
  proposal(request: number): Promise<Uint8Array | null> {
    return this.#reader().proposal(request);
  }

  /** Requests a token, by default for one edit of each target, and waits for its issue. */
  async requestToken(
    targets: T.Targets,
    { edits, ...options }: Options & { edits?: number } = {},
  ): Promise<number> {
    const call = this.#preparer().requestToken(targets, edits);
    return reportingTokens(this.ledger, options, (given) => this.#tokens.obtain({ call }, given, true));
  }

  /** Ends a live token, or a request for one. For its holder, the CA and the token service. */
  async revokeToken(token: number, options?: Options): Promise<void> {
    await this.send(prepared('revokeToken', [requireId('token id', token)]), options);
  }

  /** Gives a record new content. */
  async edit(record: number, content: Bytes, options?: EditOptions): Promise<Edited> {
    // In a `Change` null means erasure, which nobody should get by mistake.
    return (await this.editMany([{ record, content: toBytes(content) }], options))[0] as Edited;
  }

  /** Leaves a record with no content. */
  async erase(record: number, options?: EditOptions): Promise<Edited> {
    return (await this.editMany([{ record, content: null }], options))[0] as Edited;
  }

  /**
   * Leaves nothing of any number of records: no content and no waiting request. What is gone counts as done, and
   * what is free goes before what is locked. A record that is on hold, that the key does not open, or that is
   * corrected meanwhile, is left, and named in an error.
   */
  eraseMany(records: readonly number[], options: Options = {}): Promise<Erased[]> {
    return reportingTokens(this.ledger, options, async (given) =>
      (await new Sweep(this.ledger, this.#editor, this.address, given).run(records)).all(),
    );
  }

  /** Searches all live and proposed content that this account may read, for one person. No text reaches a node. */
  find(texts: string | readonly string[], options?: FindOptions): Promise<Findings> {
    return this.#reader().find(texts, options);
  }

  /**
   * Erases the matches that this account's key fits, asks for the erasure of its own others, and goes on past what it
   * cannot do. Called again with the same matches, it finishes the job. Look at `left`.
   */
  forget(
    { matches }: Pick<Findings, 'matches'>,
    { waitMs = constants().forgettingMs, ...options }: ForgetOptions = {},
  ): Promise<Forgotten> {
    const { ledger, address } = this;
    return reportingTokens(ledger, options, async (given, stillOpen) => {
      const outcome = await forget(
        {
          ledger,
          address,
          sweep: (records, seen) =>
            new Sweep(ledger, this.#editor, address, given, { seen, patienceMs: waitMs }).run(records),
          requestErasure: (record) => this.requestEdit(record, null, options),
          closeRequest: (method, request) => this.#closeRequest(method, request, options),
        },
        matches,
      );
      const openTokens = await stillOpen();
      return openTokens.length > 0 ? { ...outcome, openTokens } : outcome;
    });
  }

  /** Sets, moves or with null clears the time at which this account's records are due. Returns them. */
  async retain(records: readonly number[], until: T.Time | null, options?: Options): Promise<number[]> {
    return this.#sendAll(await retention(this.ledger, this.address, records, until), options);
  }

  /** Puts records on a new legal hold, which stops every edit and removal of them. Returns them. For the CA. */
  async hold(records: readonly number[], options?: Options): Promise<number[]> {
    return this.#sendAll(await holding(this.ledger, records), options);
  }

  /** Ends the legal hold of records, and returns those that had one. It refuses a record with several. For the CA. */
  async release(records: readonly number[], options?: Options): Promise<number[]> {
    return this.#sendAll(await releasing(this.ledger, records), options);
  }

  /** Ends a legal hold, and returns its records. Each is free once its last hold has ended. For the CA. */
  async releaseHold(hold: number, options?: Options): Promise<number[]> {
    return this.#sendAll(await releasingHold(this.ledger, hold), options);
  }

  /** Takes one record out of a legal hold, which goes on for its others. For the CA. */
  async releaseFromHold(hold: number, record: number, options?: Options): Promise<void> {
    if (!(await this.ledger.latest()).hasNumberedHolds) throw needsUpgrade('A numbered hold');
    await this.send(prepared('releaseHold', [requireId('hold', hold), [requireId('record id', record)]]), options);
  }

  /** Has every listed node sign that it has erased what was erased of these records. For members. Look at `complete`. */
  receipt(records: readonly number[], options: ReceiptOptions = {}): Promise<GatheredReceipt> {
    return gatherReceipt(this.ledger, this.#receiptPasses, records, options);
  }

  /** Makes all the changes in one extrinsic, or none. It fails with `changed` if another edit comes first. */
  editMany(changes: readonly Change[], options: EditOptions = {}): Promise<Edited[]> {
    return reportingTokens(this.ledger, options, (given) => this.#editor.editMany(changes, given));
  }

  /** Removes records from a ledger block, and appends contents to it as immutable records. */
  editBlock(block: number, change: BlockChange, options: EditOptions = {}): Promise<BlockEdited> {
    return reportingTokens(this.ledger, options, (given) => this.#editor.editBlock(block, change, given));
  }

  /**
   * Asks that one of this account's records get `content`, or be erased if that is null. An erasure replaces a
   * correction that waits, and removes an immutable record from its block. Returns the request's id.
   */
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

  /** Claims an owner's request, and makes exactly the edit that it asks for. An erasure waits for no lock. */
  fulfil(request: number, options: Options = {}): Promise<Edited> {
    return reportingTokens(this.ledger, options, (given) => this.#editor.fulfil(request, given));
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

  /** Registers a member, or replaces their roles. With none left they read no private record. For the CA. */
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

  /** Records the attributes of a member's read-only key, or with null that they have none. For the CA. */
  async setReadOnlyKey(who: T.Address, attributes: string[] | null, options?: Options): Promise<void> {
    await this.#requirePrivateRecords('A read-only key');
    const encoded = attributes && u8aToHex(attempt('invalid-input', () => wasm.encodeAttributes(attributes)));
    await this.send(prepared('setReadOnlyKey', [accountId(this.ledger.api, who), encoded]), options);
  }

  /** Puts a node on the list. From the first entry on, only listed nodes get content. For the CA. */
  async addNode(peerId: string, name: string, options?: Options): Promise<void> {
    const encoded = [nodeId(peerId), u8aToHex(attempt('invalid-input', () => wasm.encodeNodeName(name)))];
    await this.#changeNodes('add', encoded, options);
  }

  /** Takes a node off the list. It gets no more content, and keeps what it has. For the CA. */
  async removeNode(peerId: string, options?: Options): Promise<void> {
    await this.#changeNodes('remove', [nodeId(peerId)], options);
  }

  /** Records what `cdedit-node wipe` has printed, and takes that node off the list for good. For the CA. */
  async removeWipedNode(statement: ReceiptFile, options?: Options): Promise<void> {
    const { peerId, wipe } = await readWipe(this.ledger.chain, statement);
    await this.#changeNodes('removeWiped', [nodeId(peerId), wipe], options);
  }

  /** Records that a node's key is lost, and takes it off the list for good. Receipts then name it as such. For the CA. */
  async removeLostNode(peerId: string, options?: Options): Promise<void> {
    if (!this.ledger.api.tx.nodes?.removeLost) throw needsUpgrade('Recording a lost node');
    await this.#changeNodes('removeLost', [nodeId(peerId)], options);
  }

  async #sendAll({ records, calls }: Batched, options: Options | undefined): Promise<number[]> {
    await Promise.all(calls.map((call) => this.send(call, options)));
    return records;
  }

  async #changeNodes(method: string, args: unknown[], options: Options | undefined): Promise<void> {
    await this.#requirePrivateRecords('The list of nodes');
    await this.send({ ...prepared(method, args), pallet: 'nodes' }, options);
  }

  async #requirePrivateRecords(what: string): Promise<void> {
    if (!(await this.ledger.latest()).hasPrivateRecords) throw needsUpgrade(what);
  }

  #reader(): Reader {
    return new Reader(
      this.ledger,
      this.passes,
      [this.keys, this.readOnlyKeys].filter((keys) => keys !== undefined),
    );
  }

  #preparer(): Preparer {
    return new Preparer(this.ledger, this.address, this.keys);
  }

  async #closeRequest(method: string, request: number, options: Options | undefined): Promise<void> {
    // A request that is not open is refused here, and costs no fee.
    await (await this.ledger.latest()).request(request);
    await this.send(prepared(method, [request]), options);
  }
}

function submitted(receipt: Receipt): Submitted {
  const { record, digest } = eventOf<Submitted>(receipt, 'RecordSubmitted');
  return { record, digest };
}

/** A peer id, as the calls take it. */
function nodeId(peerId: string): T.Hex {
  return u8aToHex(attempt('invalid-input', () => wasm.encodePeerId(peerId)));
}
