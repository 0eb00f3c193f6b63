import type { ApiPromise } from '@polkadot/api';
import type { SubmittableExtrinsic, SubmittableResultValue } from '@polkadot/api/types';
import { poll } from './poll.js';
import { type DispatchError, refusal } from './refusals.js';
import type { Hex } from './types.js';

export type Extrinsic = SubmittableExtrinsic<'promise'>;

/** A call that is final. */
export interface Receipt {
  /** The Substrate block that has it. */
  block: Hex;
  /** The ledger's events of that call, with their fields as JSON. */
  events: { name: string; fields: Record<string, unknown> }[];
}

type Update = SubmittableResultValue & { isError: boolean };
type EventRecord = NonNullable<Update['events']>[number];

/** How long a call that the pool has let go may take to show up in a final block, or to lose its nonce. */
const SEARCH_MS = 60_000;

/** Follows one extrinsic to finality: by the pool's reports, and through the blocks if the pool lets it go. */
export class Watch {
  /** Its last report from the pool, if the pool made any. */
  readonly #ended: Promise<Update | undefined>;
  #resolve!: (update?: Update) => void;
  #reject!: (error: unknown) => void;
  #extrinsic?: Extrinsic;
  #unsubscribe?: () => void;
  /** No block up to this height has it. */
  #searched = 0;
  #isIncluded = false;
  /** polkadot.js does not renew the subscription to an extrinsic, so nothing more would be heard of it. */
  readonly #onDisconnect = (): void => {
    this.#reject(new Error('The connection to the node was lost.'));
  };

  constructor(
    private readonly api: ApiPromise,
    private readonly onIncluded: () => void,
  ) {
    this.#ended = new Promise((resolve, reject) => ([this.#resolve, this.#reject] = [resolve, reject]));
    // Nobody awaits it if the node never takes the extrinsic.
    this.#ended.catch(() => undefined);
    api.on('disconnected', this.#onDisconnect);
  }

  /** Hands the extrinsic to the pool. */
  async start(extrinsic: Extrinsic): Promise<void> {
    this.#searched = (await this.#finalizedHead()).height;
    this.#extrinsic = extrinsic;
    this.#unsubscribe = await extrinsic.send((update: Update) => {
      if (update.isError || update.internalError || update.status.isFinalized) this.#resolve(update);
      else if (update.status.isInBlock && !update.dispatchError) this.#included();
    });
  }

  /** Says that the pool will report nothing, so that the blocks must tell. */
  letGo(): void {
    this.#resolve();
  }

  /** Its receipt, or nothing if it can no longer take effect. Throws if the chain refused it. */
  async final(): Promise<Receipt | undefined> {
    const last = await this.#ended;
    if (last?.status.isFinalized && !last.internalError) {
      return this.#receipt(last.status.asFinalized.toHex(), last.events ?? []);
    }
    // Another node's pool may still have it, so only a final block can tell.
    const fate = await poll(SEARCH_MS, () => this.#search());
    if (!fate)
      throw new Error(
        `The node stopped following the call (${last?.status.type ?? 'it has another under its nonce'}).`,
      );
    return fate === 'displaced' ? undefined : fate;
  }

  stop(): void {
    this.#unsubscribe?.();
    this.api.off('disconnected', this.#onDisconnect);
  }

  #included(): void {
    this.#isIncluded = true;
    this.onIncluded();
  }

  async #finalizedHead(): Promise<{ hash: Hex; height: number }> {
    const { chain } = this.api.rpc;
    const hash = (await chain.getFinalizedHead()).toHex();
    return { hash, height: (await chain.getHeader(hash)).number.toNumber() };
  }

  async #search(): Promise<Receipt | 'displaced' | undefined> {
    const { api } = this;
    const extrinsic = this.#extrinsic as Extrinsic;
    const head = await this.#finalizedHead();
    for (; this.#searched < head.height; this.#searched += 1) {
      const hash = await api.rpc.chain.getBlockHash(this.#searched + 1);
      const { block } = await api.rpc.chain.getBlock(hash);
      const position = block.extrinsics.findIndex((other) => other.hash.eq(extrinsic.hash));
      if (position < 0) continue;
      const all = (await (await api.at(hash)).query.system?.events?.()) as unknown as EventRecord[];
      const own = all.filter(({ phase }) => phase.isApplyExtrinsic && phase.asApplyExtrinsic.eq(position));
      return this.#receipt(hash.toHex(), own);
    }
    const account = await (await api.at(head.hash)).query.system?.account?.(extrinsic.signer.toString());
    return (account?.toJSON() as { nonce: number }).nonce > extrinsic.nonce.toNumber() ? 'displaced' : undefined;
  }

  #receipt(block: Hex, records: EventRecord[]): Receipt {
    const events = records.map(({ event }) => event);
    const failure = events.find(({ section, method }) => section === 'system' && method === 'ExtrinsicFailed');
    if (failure) throw refusal(this.api, failure.data[0] as DispatchError);
    // The pool does not always report the block.
    if (!this.#isIncluded) this.#included();
    const fields = ({ data }: EventRecord['event']): Record<string, unknown> =>
      Object.fromEntries(data.names?.map((name, nth) => [name, data[nth]?.toJSON()]) ?? []);
    const ours = events.filter(({ section }) => section === 'cdedit');
    return { block, events: ours.map((event) => ({ name: event.method, fields: fields(event) })) };
  }
}
