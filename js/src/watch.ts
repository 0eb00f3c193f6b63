import type { SubmittableResultValue } from '@polkadot/api/types';
import { CdeditError } from './errors.js';
import type { Ledger } from './ledger.js';
import type { Offer } from './offer.js';
import { isPruned, persist, rethrow } from './persist.js';
import { pause } from './poll.js';
import { type DispatchError, refusal } from './refusals.js';
import { finalizedHead, heightOf, request } from './rpc.js';
import type { Hex } from './types.js';

/** A call that is final. */
export interface Receipt {
  /** The Substrate block that has it. */
  block: Hex;
  /** The ledger's events of that call, with their fields as JSON. */
  events: { name: string; fields: Record<string, unknown> }[];
}

/** The final block that has a call. Its events are null if the node has pruned them. */
export interface Landing {
  block: Hex;
  height: number;
  events: Receipt['events'] | null;
}

type Update = SubmittableResultValue & { isError: boolean };
type EventRecord = NonNullable<Update['events']>[number];

const RETRY_MS = 400;
/** How often a call is offered or looked for, which takes five minutes. Unlike a deadline, this outlasts a sleep. */
const ROUNDS = 750;

/** Follows one call to finality: by the pool's reports, and through the blocks where the pool makes none. */
export class Watch {
  /** Its last report from the pool, if the pool made any. */
  readonly #ended: Promise<Update | undefined>;
  #resolve!: (update?: Update) => void;
  #unsubscribe?: () => void;
  /** No block up to this height has it. */
  #searched = 0;
  #isIncluded = false;
  #isStopped = false;
  /** polkadot.js does not renew the subscription to an extrinsic, so nothing more would be heard of it. */
  readonly #letGo = (): void => this.#resolve();

  constructor(
    private readonly ledger: Ledger,
    private readonly offer: Offer,
    private readonly onIncluded: () => void,
  ) {
    this.#ended = new Promise((resolve) => (this.#resolve = resolve));
  }

  /** Hands the call to the pool. While that is full it waits, and calls `onWaiting`, which may throw. */
  async start(onWaiting: () => void): Promise<void> {
    const { api } = this.ledger;
    this.#searched = (await finalizedHead(api)).height;
    const onUpdate = (update: Update): void => {
      if (update.isError || update.internalError || update.status.isFinalized) this.#resolve(update);
      else if (update.status.isInBlock && !update.dispatchError) this.#included();
    };
    let standing = await this.offer.make(async (extrinsic) => {
      api.on('disconnected', this.#letGo);
      const subscribing = extrinsic.send(onUpdate).then((end) => (this.#unsubscribe = end), rethrow);
      await Promise.race([subscribing, this.#ended]);
    });
    if (!this.#unsubscribe) this.#letGo();
    for (let round = 0; standing === 'no-room'; round += 1) {
      if (round === ROUNDS) {
        const message =
          "The node's pool has had no room for the call in five minutes. Check that blocks become final, or raise `--pool-limit` and `--pool-kbytes`.";
        throw new CdeditError('not-accepted', message, { reason: 'pool-full' });
      }
      onWaiting();
      await pause(RETRY_MS);
      standing = await this.offer.renew();
    }
  }

  /** Where it landed, or nothing if it can no longer take effect. Throws if the chain refused it. */
  async final(): Promise<Landing | undefined> {
    const last = await this.#ended;
    if (last?.status.isFinalized && !last.internalError) {
      const block = last.status.asFinalized.toHex();
      return this.#landing(block, await heightOf(this.ledger.api, block), last.events ?? []);
    }
    // Another node's pool may still have it, so only a final block can tell.
    let hindrance: CdeditError | undefined;
    for (let round = 0; round < ROUNDS && !this.#isStopped; round += 1) {
      const fate = await persist(this.ledger.api, () => this.#search());
      if (fate) return fate === 'displaced' ? undefined : fate;
      // A full pool drops a call for one that pays more. A wallet that has declined is not asked again.
      hindrance ??= await this.offer.renew().then(
        () => undefined,
        (error: unknown) => (error instanceof CdeditError ? error : undefined),
      );
      await pause(RETRY_MS);
    }
    const why = hindrance?.message ?? last?.status.type ?? 'no final block has its nonce';
    throw new Error(`The node stopped following the call (${why}).`);
  }

  stop(): void {
    this.#isStopped = true;
    this.#unsubscribe?.();
    this.ledger.api.off('disconnected', this.#letGo);
  }

  #included(): void {
    this.#isIncluded = true;
    this.onIncluded();
  }

  async #search(): Promise<Landing | 'displaced' | undefined> {
    const [{ api }, { address, nonce, encodings }] = [this.ledger, this.offer];
    const head = await finalizedHead(api);
    const account = await (await api.at(head.hash)).query.system?.account?.(address);
    if ((account?.toJSON() as { nonce: number }).nonce <= nonce) {
      this.#searched = head.height;
      return undefined;
    }
    for (; this.#searched < head.height; this.#searched += 1) {
      const height = this.#searched + 1;
      const hash = await request<Hex>(api, 'chain_getBlockHash', height);
      const body = await request<{ block: { extrinsics: Hex[] } } | null>(api, 'chain_getBlock', hash);
      if (!body) throw new Error(`The node has pruned block ${height}, which may have the call.`);
      const position = body.block.extrinsics.findIndex((other) => encodings.has(other));
      if (position >= 0) return this.#landing(hash, height, await this.#eventsOf(hash, position));
    }
    return 'displaced';
  }

  async #eventsOf(block: Hex, position: number): Promise<EventRecord[] | null> {
    try {
      const events = this.ledger.api.at(block).then((at) => at.query.system?.events?.());
      const all = (await events.catch(rethrow)) as unknown as EventRecord[];
      return all.filter(({ phase }) => phase.isApplyExtrinsic && phase.asApplyExtrinsic.eq(position));
    } catch (error) {
      if (isPruned(error)) return null;
      throw error;
    }
  }

  #landing(block: Hex, height: number, records: EventRecord[] | null): Landing {
    const events = records?.map(({ event }) => event);
    const failure = events?.find(({ section, method }) => section === 'system' && method === 'ExtrinsicFailed');
    if (failure) throw refusal(this.ledger.api, failure.data[0] as DispatchError);
    // The pool does not always report the block.
    if (!this.#isIncluded) this.#included();
    const fields = ({ data }: EventRecord['event']): Record<string, unknown> =>
      Object.fromEntries(data.names?.map((name, nth) => [name, data[nth]?.toJSON()]) ?? []);
    const ours = events?.filter(({ section }) => section === 'cdedit');
    return { block, height, events: ours?.map((event) => ({ name: event.method, fields: fields(event) })) ?? null };
  }
}
