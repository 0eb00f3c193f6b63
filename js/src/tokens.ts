import { prepared, type Prepared } from './call.js';
import { CdeditError } from './errors.js';
import type { Ledger } from './ledger.js';
import { isOpen } from './open-tokens.js';
import { pause } from './poll.js';
import type { Premise } from './premise.js';
import { constants, decide } from './rules.js';
import { eventOf, type Options, type Sender, type Step } from './sender.js';
import type { Address, Targets } from './types.js';
import type { View } from './view.js';

/** The token that a piece of work needs, and the call that asks for it. */
export interface Need {
  targets: Targets;
  edits: number;
  /** The owner's request that the work fulfils. */
  request: number | null;
  /** Whether the work only erases what was requested, and so waits for no lock. */
  erasureOnly: boolean;
  call: Prepared;
  /** Checked with each block for which the request waits. */
  premise?: Premise;
}

/** Gets tokens for one account, and gives back those that their work did not use. */
export class Tokens {
  /** The tokens that work of this client is using. */
  readonly #busy = new Set<number>();
  /** Those that its work got and did not give back. */
  readonly #left = new Set<number>();

  constructor(
    private readonly ledger: Ledger,
    private readonly sender: Sender,
    private readonly holder: Address,
  ) {}

  /** Sends the request, and waits until the token is live in a final block or, failing `finality`, the newest. */
  async obtain(
    { call, premise }: Pick<Need, 'call' | 'premise'>,
    options: Options,
    finality: boolean,
  ): Promise<number> {
    const { onProgress, signal, outageLimitMs } = options;
    if (!(await (await this.ledger.latest()).overview()).service) {
      throw new CdeditError(
        'no-token',
        'The chain has no token service yet. The CA must run `cdedit ca set-service`.',
      );
    }
    signal?.throwIfAborted();
    onProgress?.('requesting-token');
    const onStep = (step: Step): unknown => step === 'awaiting-room' && onProgress?.(step);
    const { token } = eventOf<{ token: number }>(
      await this.sender.send(call, { signal, outageLimitMs, onProgress: onStep }),
      'TokenRequested',
    );
    this.#busy.add(token);
    try {
      onProgress?.('awaiting-token');
      await this.#answer(token, finality, signal, premise);
      return token;
    } catch (error) {
      await this.#release(token, options);
      throw error;
    } finally {
      this.#busy.delete(token);
    }
  }

  /** Does the work under an open token of the account that allows it, or else under one that is got for it. */
  async with<T>(need: Need, options: Options, work: (token: number) => Promise<T>): Promise<T> {
    for (let races = 0; ; races += 1) {
      try {
        return await this.#attempt(need, options, work);
      } catch (error) {
        const isSpent =
          error instanceof CdeditError && (error.reason === constants().spent || error.reason === 'spent');
        if (!isSpent || races === constants().races) throw error;
      }
    }
  }

  async #attempt<T>(need: Need, options: Options, work: (token: number) => Promise<T>): Promise<T> {
    const own = await this.#own(need);
    const token = own ?? (await this.obtain(need, options, false));
    this.#busy.add(token);
    try {
      if (own !== undefined) await this.#answer(token, false, options.signal, need.premise);
      return await work(token);
    } catch (error) {
      if (own !== undefined && !this.#left.has(own)) throw error;
      // An interrupted edit may yet land, and needs its token for that.
      if (error instanceof CdeditError && error.code === 'interrupted') this.#leave(token, options);
      else await this.#release(token, options);
      throw error;
    } finally {
      this.#busy.delete(token);
    }
  }

  /** A new request would only wait behind the account's own lock. */
  async #own(need: Need): Promise<number | undefined> {
    const view = await this.ledger.latest();
    const open = ((await view.member(this.holder))?.openTokens ?? []).filter((id) => !this.#busy.has(id));
    const [tokens, erasureOnly] = [
      await Promise.all(open.map((id) => view.token(id))),
      await view.erasureOnly(open),
    ];
    const wanted = {
      targets: need.targets,
      edits: need.edits,
      request: need.request,
      erasureOnly: need.erasureOnly,
    };
    const fitting = tokens.find(({ targets, edits, request, used, status }, nth) =>
      decide(
        'allows',
        { targets, edits, request, erasureOnly: erasureOnly[nth] ?? false },
        used,
        status === 'live',
        wanted,
      ),
    );
    if (fitting || need.erasureOnly) return fitting?.id;
    const blocker = await view.blocker(need.targets);
    if (blocker === null || !open.includes(blocker)) return undefined;
    throw new CdeditError(
      'no-token',
      `Your own token ${blocker} locks the target, and does not allow this edit. Use it up or revoke it.`,
      { reason: 'own-lock' },
    );
  }

  async #answer(id: number, finality: boolean, signal?: AbortSignal, premise?: Premise): Promise<void> {
    for (let checked: View | undefined; ;) {
      signal?.throwIfAborted();
      const view = await (finality ? this.ledger.latestFinal() : this.ledger.latest());
      const { status, rejection } = await view.token(id);
      if (status === 'waiting' && view !== checked) await premise?.((checked = view), id);
      if (status === 'live') return;
      if (rejection)
        throw new CdeditError('no-token', `The token service refused: ${decide('advice', rejection)}.`, {
          reason: rejection,
        });
      if (status !== 'waiting') {
        const remedy = status === 'unanswered' ? 'Check that the token service is running' : 'Request another';
        throw new CdeditError('no-token', `Token ${id} ended as ${status}. ${remedy}.`, { reason: status });
      }
      await pause();
    }
  }

  async #release(id: number, options: Options): Promise<void> {
    try {
      if (await isOpen(this.ledger, id)) await this.sender.send(prepared('revokeToken', [id]));
    } catch {
      // The caller must hear of the first failure, and of the token beside it.
      if (await isOpen(this.ledger, id).catch(() => true)) this.#leave(id, options);
    }
  }

  #leave(id: number, { onTokenLeft }: Options): void {
    this.#left.add(id);
    onTokenLeft?.(id);
  }
}
