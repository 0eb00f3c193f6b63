/** Finding a person in all the content that an account may read. The node sees a reader of everything, and no text. */

import type { Connection } from './connection.js';
import { withoutLabels } from './content.js';
import { attempt, CdeditError } from './errors.js';
import type { Passes } from './passes.js';
import { poll } from './poll.js';
import { constants } from './rules.js';
import type { Address, Content, Hex, LedgerRecord } from './types.js';
import type { View } from './view.js';
import { wasm } from './wasm.js';

export interface FindOptions {
  /** Looks only at the values under this key or in this column, as in `name` or `contact.email`. */
  field?: string;
  /** Also matches within longer words, so that Anna finds Joanna. */
  part?: boolean;
  /** Hears how many of all the records are done. */
  onSearched?: (done: number, total: number) => void;
  /** Gets each match with all of its content, as for a person's copy. */
  onFound?: (match: Match, content: Uint8Array) => unknown;
  signal?: AbortSignal;
}

/** A content that has the text. */
export interface Match {
  record: number;
  version: number;
  owner: Address;
  /** The request that proposes it, if it is not the record's own. */
  request: number | null;
  /** The text among its neighbours. */
  excerpt: string;
}

/** A content that may be the person's. To forget it, put it among the matches. */
export interface Possible extends Match {
  /** Why it is no match, as `joined` or `scattered`. */
  doubt: string;
}

/** A content that could not be searched. */
export interface Unsearched {
  record: number;
  request: number | null;
  reason: 'restricted' | 'missing' | 'compressed';
}

/** What a search has found, by record. */
export interface Findings {
  matches: Match[];
  possible: Possible[];
  unsearched: Unsearched[];
  /** How many contents were searched. */
  searched: number;
  /** False if a `field` was named that none of them has. */
  hasField: boolean;
}

/** Where contents come from. */
interface Source {
  ledger: Connection;
  passes: Passes | undefined;
  decrypt(
    view: View,
    whose: { record: number; owner: Address; readers: string },
    content: Content,
  ): Promise<Uint8Array>;
}

/** A content that the ledger has as live. */
type Place = Omit<Match, 'excerpt'> & { content: Hex };

type Verdict = { excerpt: string; doubt?: string } | Pick<Unsearched, 'reason'>;

export async function search(
  source: Source,
  given: string | readonly string[],
  options: FindOptions,
): Promise<Findings> {
  const texts = [given].flat();
  if (texts.some((text) => typeof text !== 'string'))
    throw new CdeditError('invalid-input', 'The text must be a string. Give a name.');
  const query = attempt('invalid-input', () => new wasm.Query(texts, options.field, options.part ?? false));
  try {
    return await new Search(source, query, options).run();
  } finally {
    query.free();
  }
}

class Search {
  readonly #matches: Match[] = [];
  readonly #possible: Possible[] = [];
  readonly #unsearched: Unsearched[] = [];
  /** What the node lacked: it may be on its way, or an edit may have replaced it. */
  readonly #lacking: Place[] = [];

  constructor(
    private readonly source: Source,
    private readonly query: wasm.Query,
    private readonly options: FindOptions,
  ) {}

  async run(): Promise<Findings> {
    const { ledger } = this.source;
    const view = await ledger.latestFinal();
    const { records: total } = await view.overview();
    this.options.onSearched?.(0, total);
    // Proposals first, since one that is fulfilled meanwhile turns into a record's content.
    await this.#lookAt(await proposals(view));
    for (let from = 0; from < total; from += constants().page) {
      // Nodes prune old state, so each page is read in a new block.
      await this.#lookAt((await (await ledger.latestFinal()).records(from, constants().page)).flatMap(placeOf));
      this.options.onSearched?.(Math.min(from + constants().page, total), total);
    }
    await poll(constants().replicationMs, async () => this.#lacking.length === 0 || this.#lookAgain());
    for (const place of this.#lacking) this.#pass(place, 'missing');
    const found = { matches: this.#matches, possible: this.#possible, unsearched: this.#unsearched };
    for (const list of Object.values(found))
      list.sort((one, other) => one.record - other.record || (one.request ?? -1) - (other.request ?? -1));
    return { ...found, ...(JSON.parse(this.query.tally()) as Pick<Findings, 'searched' | 'hasField'>) };
  }

  async #lookAgain(): Promise<undefined> {
    const [view, lacking] = [await this.source.ledger.latestFinal(), this.#lacking.splice(0)];
    const requests = new Set(lacking.map(({ request }) => request));
    const records = await view.recordsAmong(
      lacking.flatMap(({ record, request }) => (request === null ? [record] : [])),
    );
    await this.#lookAt((await proposals(view)).filter(({ request }) => requests.has(request)));
    await this.#lookAt(records.flatMap(placeOf));
  }

  async #lookAt(places: readonly Place[]): Promise<void> {
    const { ledger, passes } = this.source;
    for (let from = 0; from < places.length;) {
      this.options.signal?.throwIfAborted();
      const ids = places.slice(from, from + constants().page).map(({ content }) => content) as [Hex, ...Hex[]];
      const [answers, view] = [await ledger.store.getMany(ids, passes), await ledger.latest()];
      const answered = places.slice(from, (from += answers.length));
      const readers = await view.readers(answered.map(({ record }) => record));
      for (const [nth, place] of answered.entries()) {
        const answer = answers[nth];
        if (!answer) this.#pass(place, 'restricted');
        else if (answer.status === 'present') await this.#examine(view, place, readers[nth] ?? null, answer);
        else if (answer.status !== 'syncing') this.#lacking.push(place);
        else
          throw new CdeditError('unavailable', 'The node is syncing. Wait, or ask another node.', {
            reason: 'syncing',
          });
      }
    }
  }

  async #examine(view: View, place: Place, readers: string | null, content: Content): Promise<void> {
    const bytes =
      readers === null
        ? content.bytes
        : await this.source.decrypt(view, { ...place, readers }, content).catch(nullIfUnopened);
    if (!bytes) {
      this.#pass(place, 'restricted');
      return;
    }
    const json = this.query.search(bytes);
    if (json === undefined) return;
    const [verdict, { record, version, owner, request }] = [JSON.parse(json) as Verdict, place];
    if ('reason' in verdict) {
      this.#pass(place, verdict.reason);
      return;
    }
    const match = { record, version, owner, request, excerpt: verdict.excerpt };
    if (verdict.doubt === undefined) {
      this.#matches.push(match);
      await this.options.onFound?.(match, withoutLabels(bytes));
    } else this.#possible.push({ ...match, doubt: verdict.doubt });
  }

  #pass({ record, request }: Place, reason: Unsearched['reason']): void {
    this.#unsearched.push({ record, request, reason });
  }
}

function placeOf({ id, version, owner, content }: LedgerRecord): Place[] {
  return content ? [{ record: id, version, owner, request: null, content }] : [];
}

async function proposals(view: View): Promise<Place[]> {
  return (await view.requests()).flatMap(({ id, record, version, owner, proposal }) =>
    proposal ? [{ record, version, owner, request: id, content: proposal.content }] : [],
  );
}

function nullIfUnopened(error: unknown): null {
  if (error instanceof CdeditError && ['not-satisfied', 'unverified'].includes(error.code)) return null;
  throw error;
}
