import type { Content, ErrorCode } from '../wasm/cdedit.js';

interface Details {
  cause?: unknown;
  reason?: string;
  contents?: readonly Content[];
  openTokens?: readonly number[];
}

/** Every failure that this package diagnoses. Its message names the cause and the next step. */
export class CdeditError extends Error {
  override readonly name = 'CdeditError';
  /** The pallet's error, the token's fate, the content's status or why it is withheld, where the code has one. */
  readonly reason: string | undefined;
  /** The tokens that the failed work got and could not give back. Each keeps its deposit, and any lock. */
  readonly openTokens: readonly number[];
  readonly #contents: readonly Content[];

  constructor(
    readonly code: ErrorCode,
    message: string,
    { cause, reason, contents = [], openTokens = [] }: Details = {},
  ) {
    super(message, cause === undefined ? {} : { cause });
    this.reason = reason;
    this.openTokens = openTokens;
    this.#contents = contents;
  }

  /** What an interrupted call has left in the outbox. A getter, so that logging the error leaves it out. */
  get contents(): readonly Content[] {
    return this.#contents;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a JSON-RPC error, or of one of Node's. */
export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null)?.code;
}
