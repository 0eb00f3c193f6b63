import type { Account } from './account.js';
import { CdeditError, messageOf, rpcCode } from './errors.js';
import type { Ledger } from './ledger.js';
import type { Prepared } from './prepare.js';
import { exclusion } from './refusals.js';
import type { Hex } from './types.js';
import { type Extrinsic, type Receipt, Watch } from './watch.js';

export type { Receipt };

/** What a workflow is doing. Later releases may add steps. */
export type Step =
  | 'hashing'
  | 'unlocking'
  | 'requesting-token'
  | 'awaiting-token'
  | 'signing'
  | 'including'
  | 'finalizing'
  | 'erasing';

export interface Options {
  onProgress?: (step: Step) => void;
  /** Gives up the wait for a token, and takes back the request. A call that was sent is always seen through. */
  signal?: AbortSignal;
}

const INVALID_TRANSACTION = 1010;
const PRIORITY_TOO_LOW = 1014;
/** How often a call is signed anew because another program of this account took its nonce. */
const NONCE_RACES = 16;

/** Takes an account's calls to finality, and their contents to the node. */
export class Sender {
  /** Settles once the pool has the last call, so that the next one gets the next nonce. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly ledger: Ledger,
    private readonly account: Account,
  ) {}

  async send(
    { pallet = 'cdedit', method, args, contents, erases }: Prepared,
    { onProgress, signal }: Options = {},
  ): Promise<Receipt> {
    const { api, store } = this.ledger;
    const call = api.tx[pallet]?.[method];
    if (!call) throw new CdeditError('invalid-input', `The ledger has no call "${method}". Check its name.`);
    signal?.throwIfAborted();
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

    let receipt: Receipt;
    try {
      receipt = await this.#finalize(
        () => call(...args),
        () => onProgress?.('including'),
        onIncluded,
      );
      await uploading;
      for (const content of contents) if (!stored.has(content.id)) await store.put(content);
    } catch (cause) {
      if (cause instanceof CdeditError && (cause.code === 'refused' || cause.code === 'not-accepted')) throw cause;
      const upload = contents.length > 0 ? ' If it did, its content may still need to be uploaded.' : '';
      const message = `${messageOf(cause).replace(/\.?$/, '.')} The call may have taken effect: look at the ledger before repeating it.${upload}`;
      throw new CdeditError('interrupted', message, { cause, contents });
    }
    // A request that ends takes the content that it proposed with it.
    if (erases.length > 0 || eventsOf(receipt, 'RequestClosed').length > 0) {
      onProgress?.('erasing');
      await store.awaitErasure((await api.rpc.chain.getHeader(receipt.block)).number.toNumber());
    }
    return receipt;
  }

  /** Signs the call anew whenever a final block has given its nonce to something else. */
  async #finalize(build: () => Extrinsic, onAccepted: () => void, onIncluded: () => void): Promise<Receipt> {
    for (let races = 0; races <= NONCE_RACES; races += 1) {
      const watch = new Watch(this.ledger.api, onIncluded);
      try {
        const accepted = this.#queue.then(() => this.#submit(build, watch));
        this.#queue = accepted.catch(() => undefined);
        await accepted;
        onAccepted();
        const receipt = await watch.final();
        if (receipt) return receipt;
      } finally {
        watch.stop();
      }
    }
    throw new CdeditError(
      'not-accepted',
      'Other programs of this account keep displacing the call. Try again when they are done.',
    );
  }

  async #submit(build: () => Extrinsic, watch: Watch): Promise<void> {
    const signed = await this.#sign(build);
    try {
      await watch.start(signed);
    } catch (cause) {
      const [code, message] = [rpcCode(cause), messageOf(cause)];
      if (typeof code !== 'number') throw cause;
      const hasRival = code === PRIORITY_TOO_LOW || (code === INVALID_TRANSACTION && message.includes('outdated'));
      if (!hasRival) throw exclusion(this.ledger.api, message) ?? notAccepted(cause);
      // The pool keeps a view for each block, and one that it was still building may have preferred this call.
      watch.letGo();
    }
  }

  async #sign(build: () => Extrinsic): Promise<Extrinsic> {
    const { account, ledger } = this;
    try {
      // Unlike `nonce: -1`, this counts the account's calls that are in the pool.
      const nonce = await ledger.api.rpc.system.accountNextIndex(account.address);
      return await ('signer' in account
        ? build().signAsync(account.address, { nonce, signer: account.signer })
        : build().signAsync(account, { nonce }));
    } catch (cause) {
      throw new CdeditError('not-accepted', `The call was not signed, and nothing was sent: ${messageOf(cause)}`, {
        cause,
      });
    }
  }
}

function notAccepted(cause: unknown): CdeditError {
  const message = messageOf(cause).includes('Inability to pay')
    ? 'The account cannot pay the fee. Add funds to it.'
    : `The node did not accept the call: ${messageOf(cause)}`;
  return new CdeditError('not-accepted', message, { cause });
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
