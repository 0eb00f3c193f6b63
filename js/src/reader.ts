import type { Connection } from './connection.js';
import { accountId, withoutLabels } from './content.js';
import { attempt, CdeditError } from './errors.js';
import type { AttributeKeys } from './keys.js';
import type { Passes } from './passes.js';
import { poll } from './poll.js';
import { constants } from './rules.js';
import { type Findings, type FindOptions, search } from './search.js';
import type { ContentStatus } from './store.js';
import type { Address, Content, Hex } from './types.js';
import type { View } from './view.js';
import { wasm } from './wasm.js';

/** A content as its readers see it, or why the node has none. */
export type Opened = { status: 'present'; bytes: Uint8Array } | { status: Exclude<ContentStatus, 'present'> };

/** Reads records and proposals. Private ones take an account's passes, and any one of its keys that fits. */
export class Reader {
  constructor(
    private readonly ledger: Connection,
    private readonly passes?: Passes,
    private readonly keys: readonly AttributeKeys[] = [],
  ) {}

  /** A record's final content, checked against the id that the chain has for it. */
  read(record: number): Promise<Uint8Array> {
    return this.#awaiting(`record ${record}`, async () => {
      const view = await this.ledger.latestFinal();
      const { content, status, owner } = await view.record(record);
      if (content) return this.#get(view, { record, owner }, content);
      throw new CdeditError('unavailable', `Record ${record} was ${status}, and has no content.`, {
        reason: status,
      });
    });
  }

  /** The content that an open request proposes. Null if it asks for erasure. */
  async proposal(request: number): Promise<Uint8Array | null> {
    const view = await this.ledger.latest();
    const { record, owner, proposal } = await view.request(request);
    return (
      proposal && this.#awaiting(`request ${request}`, () => this.#get(view, { record, owner }, proposal.content))
    );
  }

  /** One content that a record has, had or is asked to have, without waiting for it. */
  async get(record: number, id: Hex): Promise<Opened> {
    const view = await this.ledger.latest();
    return this.#get(view, { record, owner: (await view.record(record)).owner }, id);
  }

  /**
   * Searches all live and proposed content that is final, and that it may read, for one person's names, addresses and
   * numbers. They reach no node.
   */
  find(texts: string | readonly string[], options: FindOptions = {}): Promise<Findings> {
    const { ledger, passes } = this;
    return search({ ledger, passes, decrypt: (...args) => this.#decrypt(...args) }, texts, options);
  }

  async #awaiting(what: string, ask: () => Promise<Opened>): Promise<Uint8Array> {
    let reason = 'missing';
    const bytes = await poll(constants().replicationMs, async () => {
      const answer = await ask();
      if (answer.status === 'present') return answer.bytes;
      reason = answer.status;
      return undefined;
    });
    if (bytes) return bytes;
    const cause = reason === 'syncing' ? 'The node is syncing' : `The content of ${what} has not reached the node`;
    throw new CdeditError('unavailable', `${cause}. Wait, or ask another node.`, { reason });
  }

  async #get(view: View, { record, owner }: { record: number; owner: Address }, id: Hex): Promise<Opened> {
    const { store } = this.ledger;
    const [[readers = null], answer] = await Promise.all([view.readers([record]), store.get(id, this.passes)]);
    if (answer.status !== 'present') return answer;
    const bytes = readers === null ? answer.bytes : await this.#decrypt(view, { record, owner, readers }, answer);
    return { status: 'present', bytes: withoutLabels(bytes) };
  }

  async #decrypt(
    view: View,
    { record, owner, readers }: { record: number; owner: Address; readers: string },
    answer: Content,
  ): Promise<Uint8Array> {
    const { api, chain } = this.ledger;
    const params = await view.params(attempt('unverified', () => wasm.envelopeEpoch(answer.bytes)));
    const audience = new wasm.Audience(chain, accountId(api, owner), readers);
    try {
      const open = (secrets: wasm.Keys): Uint8Array | undefined =>
        attempt('unverified', () => secrets.open(params, audience, accountId(api, answer.author), answer.bytes));
      for (const keys of this.keys) {
        if (this.passes) keys.requireFor(this.ledger, this.passes.address);
        const bytes = open(keys.secrets);
        if (bytes) return bytes;
      }
    } finally {
      audience.free();
    }
    throw new CdeditError(
      'not-satisfied',
      `Reading record ${record} needs its owner's key or one for ${readers}, of the epoch in which it was stored. Load such a key file, or ask the CA for one.`,
    );
  }
}
