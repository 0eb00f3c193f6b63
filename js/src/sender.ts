import type { Account } from './account.js';
import type { Prepared } from './call.js';
import { addressOf } from './content.js';
import { CdeditError, messageOf } from './errors.js';
import type { Ledger } from './ledger.js';
import { type Extrinsic, Offer } from './offer.js';
import { paced } from './pacing.js';
import { diagnosed, outlastOutage, persist } from './persist.js';
import { nextNonce } from './rpc.js';
import { requireFinality, type StallOptions, unlessStalled } from './stall.js';
import { trace } from './traces.js';
import type { Content, Hex } from './types.js';
import { type Landing, type Receipt, Watch } from './watch.js';

export type { Receipt };

/** What a workflow is doing. Later releases may add steps. */
export type Step =
  | 'hashing'
  | 'unlocking'
  | 'requesting-token'
  | 'awaiting-token'
  | 'signing'
  | 'awaiting-room'
  | 'including'
  | 'finalizing'
  | 'erasing';

export interface Options extends StallOptions {
  onProgress?: (step: Step) => void;
  /** Hears of a token that the work got and could not give back. It keeps its deposit, and any lock. */
  onTokenLeft?: (token: number) => void;
  /**
   * Gives up the wait for room in the pool, or for a token, whose request it takes back. A call that was sent is
   * always seen through.
   */
  signal?: AbortSignal;
  /** How long a call that was sent waits for a lost connection, beyond the ten seconds of any work. The default is three minutes. */
  outageLimitMs?: number;
}

const OUTAGE_MS = 180_000;

/** How often a call is signed anew because another program of this account took its nonce. */
const NONCE_RACES = 16;

/** Takes an account's calls to finality, and their contents to the node. */
export class Sender {
  /** Settles once the pool has the last call, so that the next one gets the next nonce. */
  #queue: Promise<unknown> = Promise.resolve();
  /** The last of its calls to take each nonce that is not yet final. */
  readonly #newest = new Map<number, Watch>();

  constructor(
    private readonly ledger: Ledger,
    private readonly account: Account,
  ) {}

  async send(
    { pallet = 'cdedit', method, args, contents, erases }: Prepared,
    options: Options = {},
  ): Promise<Receipt> {
    const { onProgress, signal } = options;
    const { api, store } = this.ledger;
    const call = api.tx[pallet]?.[method];
    if (!call) throw new CdeditError('invalid-input', `The ledger has no call "${method}". Check its name.`);
    signal?.throwIfAborted();
    await requireFinality(api, options);
    onProgress?.('signing');
    const stored = new Set<Hex>();
    const uploadEarly = async (): Promise<void> => {
      for (const content of contents) if (await store.offer(content)) stored.add(content.id);
    };
    let uploading: Promise<unknown> = Promise.resolve();
    const onIncluded = (): void => {
      onProgress?.('finalizing');
      // Whatever fails now is tried again, and reported, once the block is final.
      uploading = uploading.then(uploadEarly).catch(() => undefined);
    };

    const build = (): Extrinsic => call(...args);
    let landing: Landing, receipt: Receipt;
    try {
      landing = await this.#finalize(build, options, onIncluded);
      await uploading;
      const events =
        landing.events ?? (await this.#seeThrough(options, () => this.#trace(build(), contents, landing)));
      receipt = { block: landing.block, events };
      for (const content of contents)
        if (!stored.has(content.id)) await this.#seeThrough(options, () => store.put(content));
    } catch (failure) {
      if (signal?.aborted && failure === signal.reason) throw failure;
      const cause = diagnosed(failure);
      const [code, reason] = cause instanceof CdeditError ? [cause.code, cause.reason] : [];
      if (code === 'refused' || code === 'not-accepted') throw cause;
      const upload = contents.length > 0 ? ' If it did, its content may still need to be uploaded.' : '';
      const message = `${cause.message.replace(/\.?$/, '.')} The call may have taken effect: look at the ledger before repeating it.${upload}`;
      throw new CdeditError('interrupted', message, {
        cause,
        contents,
        reason: reason === 'pruned' || reason === 'stalled' ? reason : undefined,
      });
    }
    // A request that ends takes the content that it proposed with it.
    if (erases.length > 0 || !landing.events || eventsOf(receipt, 'RequestClosed').length > 0) {
      onProgress?.('erasing');
      await this.#seeThrough(options, () => store.awaitErasure(landing.height));
    }
    return receipt;
  }

  /** Once a call is sent, giving up could leave its record without content. */
  #seeThrough<T>({ outageLimitMs = OUTAGE_MS }: Options, work: () => Promise<T>): Promise<T> {
    return outlastOutage(this.ledger.api, outageLimitMs, work);
  }

  /** Signs the call anew whenever a final block has given its nonce to something else. */
  async #finalize(build: () => Extrinsic, options: Options, onIncluded: () => void): Promise<Landing> {
    for (let races = 0; races <= NONCE_RACES;) {
      const accepted = this.#queue.then(() => this.#submit(build, options, onIncluded));
      this.#queue = accepted.catch(() => undefined);
      const [watch, nonce] = await accepted;
      try {
        options.onProgress?.('including');
        const final = this.#seeThrough(options, () => watch.final());
        const landing = await unlessStalled(this.ledger.api, final, options);
        if (landing) return landing;
        // Once a full pool has dropped a call, the next one of this sender takes its nonce.
        if (this.#newest.get(nonce) === watch) races += 1;
      } finally {
        watch.stop();
        if (this.#newest.get(nonce) === watch) this.#newest.delete(nonce);
      }
    }
    throw new CdeditError(
      'not-accepted',
      'Other programs of this account keep displacing the call. Try again when they are done.',
    );
  }

  async #submit(
    build: () => Extrinsic,
    { onProgress, signal }: Options,
    onIncluded: () => void,
  ): Promise<[Watch, number]> {
    const [{ ledger }, { address }] = [this, this.account];
    signal?.throwIfAborted();
    // Unlike `nonce: -1`, this counts the account's calls that are in the pool.
    const nonce = await nextNonce(ledger.api, address).catch(notSigned);
    const offer = new Offer(ledger.api, address, nonce, () => this.#sign(build, nonce).catch(notSigned));
    const watch = new Watch(ledger, offer, onIncluded);
    let hasWaited = false;
    try {
      await watch.start(() => {
        if (!hasWaited) onProgress?.('awaiting-room');
        hasWaited = true;
        signal?.throwIfAborted();
      });
    } catch (failure) {
      watch.stop();
      if (offer.mayLand || failure instanceof CdeditError || failure === signal?.reason) throw failure;
      throw new CdeditError('not-accepted', `Nothing was sent: ${messageOf(failure)}`, { cause: failure });
    }
    this.#newest.set(nonce, watch);
    return [watch, nonce];
  }

  #sign(build: () => Extrinsic, nonce: number): Promise<Extrinsic> {
    const { account, ledger } = this;
    return persist(ledger.api, () =>
      'signer' in account
        ? build().signAsync(account.address, { nonce, signer: paced(account.signer) })
        : build().signAsync(account, { nonce }),
    );
  }

  /** The events of a call whose block has lost its state, as it does while a program sleeps. */
  async #trace(
    { method }: Extrinsic,
    contents: readonly Content[],
    { height }: Landing,
  ): Promise<Receipt['events']> {
    const { ledger } = this;
    const [args, signer] = [method.args.map((arg) => arg.toJSON()), addressOf(ledger.api, this.account.address)];
    const landed = { method: method.method, args, contents, signer, height };
    const outcome = await persist(ledger.api, async () => trace(ledger.api, await ledger.finalized(), landed));
    if (typeof outcome !== 'string') return outcome;
    const [code, message] =
      outcome === 'refused'
        ? ([
            'refused',
            `The chain refused the call, and the node has pruned the state of block ${height}, which said why. Try again.`,
          ] as const)
        : ([
            'unavailable',
            `The call is in block ${height}, and the node has pruned the state that had its result.`,
          ] as const);
    throw new CdeditError(code, message, { reason: 'pruned' });
  }
}

function notSigned(cause: unknown): never {
  throw new CdeditError('not-accepted', `The call was not signed, and nothing was sent: ${messageOf(cause)}`, {
    cause,
  });
}

/** The fields of each event of this name. */
export function eventsOf<Fields>({ events }: Receipt, name: string): Fields[] {
  return events.filter((event) => event.name === name).map((event) => event.fields as Fields);
}

/** The fields of an event that the call always has. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the caller knows the event's shape
export function eventOf<Fields>(receipt: Receipt, name: string): Fields {
  const [fields] = eventsOf<Fields>(receipt, name);
  if (fields) return fields;
  throw new CdeditError(
    'unverified',
    `The call succeeded without a ${name} event. Use the release of this package that fits the chain.`,
  );
}
