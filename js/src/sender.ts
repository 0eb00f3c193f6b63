import type { ApiPromise } from '@polkadot/api';
import type { AddressOrPair, Signer, SubmittableExtrinsic, SubmittableResultValue } from '@polkadot/api/types';
import { CdeditError, messageOf, rpcCode } from './errors.js';
import type { Ledger } from './ledger.js';
import { pause } from './poll.js';
import type { Prepared } from './prepare.js';
import type { Address, Hex } from './types.js';

/** A keyring pair, or an address with the signer of a wallet. */
export type Account = Extract<AddressOrPair, { sign: unknown }> | { address: Address; signer: Signer };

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

/** A call that is final. */
export interface Receipt {
  /** The Substrate block that has it. */
  block: Hex;
  /** The ledger's events of that call, with their fields as JSON. */
  events: { name: string; fields: Record<string, unknown> }[];
}

type Update = SubmittableResultValue & { isError: boolean };

const INVALID_TRANSACTION = 1010;
const PRIORITY_TOO_LOW = 1014;
/** How often a call is signed anew because another program of this account took its nonce. */
const NONCE_RACES = 8;

/** Takes an account's calls to finality, and their contents to the node. */
export class Sender {
  /** Settles once the pool has the last call, so that the next one gets the next nonce. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly ledger: Ledger,
    private readonly account: Account,
  ) {}

  async send({ method, args, contents, erases }: Prepared, { onProgress, signal }: Options = {}): Promise<Receipt> {
    const { api, store } = this.ledger;
    const call = api.tx.cdedit?.[method];
    if (!call) throw new CdeditError('invalid-input', `The ledger has no call "${method}". Check its name.`);
    signal?.throwIfAborted();
    onProgress?.('signing');
    const stored = new Set<Hex>();
    const uploadEarly = async (): Promise<void> => {
      for (const content of contents) if (await store.offer(content)) stored.add(content.id);
    };
    let uploading: Promise<unknown> = Promise.resolve();
    const watch = new Watch(api, () => {
      onProgress?.('finalizing');
      // Whatever fails now is tried again, and reported, once the block is final.
      uploading = uploading.then(uploadEarly).catch(() => undefined);
    });

    const accepted = this.#queue.then(() => this.#submit(() => call(...args), watch));
    this.#queue = accepted.catch(() => undefined);
    let receipt: Receipt;
    try {
      const unsubscribe = await accepted;
      onProgress?.('including');
      receipt = await watch.final.finally(unsubscribe);
      await uploading;
      for (const content of contents) if (!stored.has(content.id)) await store.put(content);
    } catch (cause) {
      if (cause instanceof CdeditError && (cause.code === 'refused' || cause.code === 'not-accepted')) throw cause;
      const upload = contents.length > 0 ? ' If it did, its content may still need to be uploaded.' : '';
      const message = `${messageOf(cause).replace(/\.?$/, '.')} The call may have taken effect: look at the ledger before repeating it.${upload}`;
      throw new CdeditError('interrupted', message, { cause, contents });
    } finally {
      watch.stop();
    }
    if (erases.length > 0) {
      onProgress?.('erasing');
      await store.awaitErasure(erases);
    }
    return receipt;
  }

  async #submit(build: () => SubmittableExtrinsic<'promise'>, watch: Watch): Promise<() => void> {
    for (let races = 0; ; races += 1) {
      const signed = await this.#sign(build);
      try {
        return await signed.send((result) => watch.update(result));
      } catch (cause) {
        const [code, message] = [rpcCode(cause), messageOf(cause)];
        if (typeof code !== 'number') throw cause;
        const lostRace =
          code === PRIORITY_TOO_LOW || (code === INVALID_TRANSACTION && message.includes('outdated'));
        if (!lostRace || races === NONCE_RACES) throw notAccepted(cause);
        await pause();
      }
    }
  }

  async #sign(build: () => SubmittableExtrinsic<'promise'>): Promise<SubmittableExtrinsic<'promise'>> {
    const { account } = this;
    try {
      return await ('signer' in account
        ? build().signAsync(account.address, { nonce: -1, signer: account.signer })
        : build().signAsync(account, { nonce: -1 }));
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

/** Follows one extrinsic through the pool. */
class Watch {
  readonly final: Promise<Receipt>;
  #resolve!: (receipt: Receipt) => void;
  #reject!: (error: unknown) => void;
  /** polkadot.js does not renew the subscription to an extrinsic, so nothing more would be heard of it. */
  readonly #onDisconnect = (): void => {
    this.#reject(new Error('The connection to the node was lost.'));
  };

  constructor(
    private readonly api: ApiPromise,
    private readonly onIncluded: () => void,
  ) {
    this.final = new Promise((resolve, reject) => ([this.#resolve, this.#reject] = [resolve, reject]));
    // Nobody awaits it if the node never takes the extrinsic.
    this.final.catch(() => undefined);
    api.on('disconnected', this.#onDisconnect);
  }

  update({ status, events = [], dispatchError, internalError, isError }: Update): void {
    if (status.isInBlock) {
      if (!dispatchError) this.onIncluded();
    } else if (isError || internalError) {
      this.#reject(internalError ?? new Error(`The node stopped following the call (${status.type}).`));
    } else if (status.isFinalized && dispatchError) {
      this.#reject(refusal(this.api, dispatchError));
    } else if (status.isFinalized) {
      const ours = events.map(({ event }) => event).filter((event) => event.section === 'cdedit');
      const fields = ({ data }: (typeof ours)[number]): Record<string, unknown> =>
        Object.fromEntries(data.names?.map((name, nth) => [name, data[nth]?.toJSON()]) ?? []);
      this.#resolve({
        block: status.asFinalized.toHex(),
        events: ours.map((event) => ({ name: event.method, fields: fields(event) })),
      });
    }
  }

  stop(): void {
    this.api.off('disconnected', this.#onDisconnect);
  }
}

function refusal(api: ApiPromise, error: NonNullable<Update['dispatchError']>): CdeditError {
  if (error.isModule) {
    const { name, docs } = api.registry.findMetaError(error.asModule);
    return new CdeditError('refused', docs.join(' '), { reason: name });
  }
  const message = error.isBadOrigin
    ? "Only the CA may do this. Sign with the CA's account."
    : `The chain refused the call: ${error.toString()}.`;
  return new CdeditError('refused', message, { reason: error.type });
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
