import type { ApiPromise } from '@polkadot/api';
import { hexToU8a, u8aToHex } from '@polkadot/util';
import { commit } from './content.js';
import { CdeditError, messageOf, NO_SUCH_METHOD, nullIfNoSuchMethod, rpcCode } from './errors.js';
import type { Passes } from './passes.js';
import { joinPieces, Lanes, type Piece, sendPieces, type Unchecked } from './pieces.js';
import { poll } from './poll.js';
import { request } from './rpc.js';
import { constants, decide } from './rules.js';
import type { Address, Content, Hex } from './types.js';

export type ContentStatus = 'present' | 'missing' | 'erased' | 'unknown' | 'syncing';
type Absent = { status: Exclude<ContentStatus, 'present'> };
export type ContentAnswer = ({ status: 'present' } & Content) | Absent;
type Said = { status: 'present'; author: Address; salt: Hex; content: Hex } | Absent;

/** Which node this is, and whom it serves. */
export interface GateStatus {
  /** Its peer id. */
  node: string;
  /** `no-list` while the CA has never listed a node. */
  standing: 'listed' | 'unlisted' | 'no-list';
  /** Whether public content needs a member's pass too. */
  membersOnly: boolean;
}

/** The message for each reason for which the gate refuses. */
const WITHHELD = new Map([
  ['pass-needed', 'The node gives this content only to those who may read it. Read it with a `Client`.'],
  [
    'bad-pass',
    "The node refused the pass. Check this machine's clock, and that the wallet signs for this account.",
  ],
  [
    'not-a-reader',
    'The content is private, and this account is no member who owns its record or satisfies its readers. Ask the CA for a key.',
  ],
  ['not-a-member', 'The node does this for members only, and this account is none. Ask the CA to register it.'],
]);

/** A node's content store. */
export class Store {
  readonly #api: ApiPromise;
  readonly #lanes = new Lanes();

  /** @internal */
  constructor(api: ApiPromise) {
    this.#api = api;
  }

  /**
   * A content, checked against its id, or why the node has none. Of a private record it is the envelope, which
   * takes a reader's `passes`. One is signed only if the node asks for it.
   */
  async get(id: Hex, passes?: Passes): Promise<ContentAnswer> {
    const pieceAt = (offset: number): Promise<Piece | Absent> =>
      this.#lanes.take(() => this.#throughGate('getPiece', [id, offset], passes));
    const joined = await joinPieces<Absent>(pieceAt).catch(nullIfNoSuchMethod);
    return this.#checked(id, joined ?? decoded(await this.#throughGate('getContent', [id], passes)));
  }

  /** @internal The same for the first of up to a page of ids, as many as fit one reply. Null for what is withheld. */
  async getMany(ids: readonly [Hex, ...Hex[]], passes?: Passes): Promise<(ContentAnswer | null)[]> {
    const ask = (): Promise<(Said | { status: 'withheld' } | { status: 'large' })[]> =>
      this.#throughGate('getContents', [ids], passes);
    const hadPass = passes?.isHeld;
    let answers = await ask().catch(nullIfNoSuchMethod);
    // An older node gives one at a time.
    if (!answers) return [await this.get(ids[0], passes).catch(nullIfPrivate)];
    if (passes && !hadPass && answers.some(({ status }) => status === 'withheld')) {
      await passes.renew();
      answers = await ask();
    }
    if (answers.length === 0 || answers.length > ids.length) {
      throw new CdeditError(
        'unverified',
        "The node's answer is not for the contents that were asked for. Use another node.",
      );
    }
    const found: (ContentAnswer | null)[] = [];
    for (const [nth, answer] of answers.entries()) {
      const id = ids[nth] as Hex;
      if (answer.status === 'large') found.push(await this.get(id, passes).catch(nullIfPrivate));
      else found.push(answer.status === 'withheld' ? null : this.#checked(id, decoded(answer)));
    }
    return found;
  }

  #checked(id: Hex, answer: Unchecked | Absent): ContentAnswer {
    if (answer.status !== 'present') return { status: answer.status };
    const content = commit(this.#api, answer.author, answer.bytes, answer.salt);
    if (content.id === id.toLowerCase()) return { status: 'present', ...content };
    throw new CdeditError(
      'unverified',
      `The node answered with bytes that are not content ${id}. Use another node.`,
    );
  }

  /**
   * Uploads content whose call is in a block, and waits while the node is syncing or has yet to see that block.
   * Content that an edit has erased meanwhile needs no storing, and is no error.
   */
  async put(content: Content): Promise<void> {
    if (await poll(constants().storeMs, async () => (await this.offer(content)) || undefined)) return;
    const message = `The node does not take content ${content.id}. Check that its call succeeded and that the node has caught up.`;
    throw new CdeditError('unavailable', message);
  }

  async statuses(ids: readonly Hex[]): Promise<ContentStatus[]> {
    const statuses: ContentStatus[] = [];
    for (let from = 0; from < ids.length; from += constants().page) {
      statuses.push(
        ...(await this.#call<ContentStatus[]>('contentStatus', ids.slice(from, from + constants().page))),
      );
    }
    return statuses;
  }

  /** The node's gate. Null for a node of the first release, which serves anyone. */
  gate(): Promise<GateStatus | null> {
    return this.#call<GateStatus>('gateStatus').catch(nullIfNoSuchMethod);
  }

  /** @internal One round of asking the listed nodes for their statements on a receipt. */
  async gatherStatements<Answer>(question: object, passes: Passes): Promise<Answer> {
    const pass = passes.current() ?? (await passes.next());
    return this.#call<Answer>('gatherStatements', question, pass).catch((cause: unknown) => {
      const isUnlisted = reasonOf(cause) === 'unlisted';
      if (!isUnlisted && rpcCode(cause) !== NO_SUCH_METHOD) throw explained(cause);
      const lack = isUnlisted ? 'is not on the list of nodes' : 'is of a release that has no receipts';
      throw new CdeditError('unavailable', `This node ${lack}. Ask through another.`, {
        reason: isUnlisted ? 'unlisted' : 'no-gate',
      });
    });
  }

  /** @internal Refuses a node that would not take an upload, or could not pass an envelope on to its peers. */
  async requireUploads(ofEnvelopes: boolean): Promise<void> {
    const gate = await this.gate();
    const hasPeers = gate?.standing === 'no-list' && (await this.#call<{ peers: number }>('storeStatus')).peers > 0;
    requireNoBar(gate, ofEnvelopes, hasPeers);
  }

  /** @internal One try at an upload. False if it is too early. */
  async offer(content: Content): Promise<boolean> {
    const { author, salt, bytes, isEnvelope } = content;
    const put = (...params: unknown[]): Promise<number> =>
      this.#lanes.take(() => this.#call('putPiece', ...params));
    // The chain has it already, so one copy is better than none.
    if (isEnvelope) requireNoBar(await this.gate(), true, false);
    try {
      if (bytes.length > constants().pieceBytes && (await sendPieces(content, put).catch(nullIfNoSuchMethod)))
        return true;
      await this.#call('putContent', author, u8aToHex(salt), u8aToHex(bytes));
      return true;
    } catch (cause) {
      const reason = reasonOf(cause);
      if (['unknown', 'syncing', 'erased'].includes(reason)) return reason === 'erased';
      throw new CdeditError('unavailable', `The node did not store the content: ${messageOf(cause)}`, { cause });
    }
  }

  /** @internal Waits until the node has deleted every content that the blocks up to this final one ended. */
  async awaitErasure(height: number): Promise<void> {
    const reached = async (): Promise<number> =>
      (await this.#call<{ reconciled: number | null }>('storeStatus')).reconciled ?? -1;
    if (await poll(constants().storeMs, async () => (await reached()) >= height || undefined)) return;
    const message = 'The edit is final, but the node has not yet erased the old content. Check `cdedit status`.';
    throw new CdeditError('unavailable', message);
  }

  async #throughGate<T>(method: string, wanted: unknown[], passes: Passes | undefined): Promise<T> {
    const ask = (pass: string | undefined): Promise<T> => this.#call(method, ...wanted, ...(pass ? [pass] : []));
    const held = passes?.current();
    try {
      return await ask(held).catch(async (error: unknown) => {
        if (!passes || !['pass-needed', 'bad-pass'].includes(reasonOf(error))) throw error;
        // Another read may have got one meanwhile.
        const fresh = passes.current();
        return ask(fresh !== undefined && fresh !== held ? fresh : await passes.next());
      });
    } catch (cause) {
      throw explained(cause);
    }
  }

  /** Untyped, so that it works without `apiOptions`, and so that polkadot.js logs no content. */
  #call<T>(method: string, ...params: unknown[]): Promise<T> {
    return request(this.#api, `cdedit_${method}`, ...params);
  }
}

function requireNoBar(gate: GateStatus | null, ofEnvelopes: boolean, hasPeers: boolean): void {
  const reason = decide('uploadBar', gate?.standing ?? null, ofEnvelopes, hasPeers);
  if (reason === null) return;
  const messages = {
    unlisted: `Node ${gate?.node ?? ''} is not on the list of nodes, so it takes no content. Use one that is, or have the CA add it.`,
    'no-list':
      "Private content reaches only listed nodes, and the list is empty, so this node's peers would keep no copy. Have the CA add each node.",
    'no-gate': 'This node is of a release that would give private content to anyone. Upgrade it, or use another.',
  };
  throw new CdeditError('unavailable', messages[reason], { reason });
}

function decoded(said: Said): Unchecked | Absent {
  return said.status === 'present' ? { ...said, salt: hexToU8a(said.salt), bytes: hexToU8a(said.content) } : said;
}

function nullIfPrivate(error: unknown): null {
  if (error instanceof CdeditError && ['pass-needed', 'not-a-reader'].includes(error.reason ?? '')) return null;
  throw error;
}

/** The word for an error of the node's own methods. Empty for any other. */
function reasonOf(error: unknown): string {
  const code = rpcCode(error);
  return (typeof code === 'number' && decide('storeError', code | 0)) || '';
}

function explained(cause: unknown): unknown {
  const reason = reasonOf(cause);
  const message = WITHHELD.get(reason);
  return message === undefined ? cause : new CdeditError('withheld', message, { cause, reason });
}
