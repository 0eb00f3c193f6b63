import type { Content } from './types.js';

/** What kind of thing went wrong. Later releases may add codes. */
export type ErrorCode =
  | 'invalid-input'
  | 'not-cdedit'
  | 'needs-upgrade'
  | 'not-found'
  | 'not-editable'
  | 'bad-key'
  | 'passphrase'
  | 'not-satisfied'
  | 'no-token'
  | 'changed'
  | 'refused'
  | 'not-accepted'
  | 'interrupted'
  | 'unavailable'
  | 'withheld'
  | 'unverified';

export const NO_SUCH_METHOD = -32601;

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

  /** What an interrupted call may still have to upload. A getter, so that logging the error leaves it out. */
  get contents(): readonly Content[] {
    return this.#contents;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs Wasm, and gives its complaint a code and the form of a sentence. */
export function attempt<T>(code: ErrorCode, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    const message = messageOf(cause);
    throw new CdeditError(code, `${message.charAt(0).toUpperCase()}${message.slice(1)}.`, { cause });
  }
}

export function isRefusal(error: unknown, reason: string): boolean {
  return error instanceof CdeditError && error.code === 'refused' && error.reason === reason;
}

/** Whether the node has a content, and its gate keeps it from this caller. */
export function isWithheld(error: unknown): boolean {
  return (
    error instanceof CdeditError &&
    error.code === 'withheld' &&
    !['bad-pass', 'not-signed'].includes(error.reason ?? '')
  );
}

export function needsUpgrade(what: string): CdeditError {
  const message = `${what} needs a newer runtime than the chain has. The CA must run \`cdedit ca upgrade\`.`;
  return new CdeditError('needs-upgrade', message);
}

/** The code of a JSON-RPC error. */
export function rpcCode(error: unknown): unknown {
  return (error as { code?: unknown } | null)?.code;
}

/** For a method that an older node lacks. */
export function nullIfNoSuchMethod(error: unknown): null {
  if (rpcCode(error) === NO_SUCH_METHOD) return null;
  throw error;
}

export function requireWithin(what: string, found: number, limit: number): void {
  if (found > limit) {
    throw new CdeditError('invalid-input', `There are ${found} ${what}, and the limit is ${limit}. Use fewer.`);
  }
}

/** polkadot.js encodes a missing number as 0, which would name the wrong record. */
export function requireId(what: string, id: number): number {
  if (Number.isSafeInteger(id) && id >= 0) return id;
  throw new CdeditError('invalid-input', `${String(id)} is no ${what}. Give a whole number from 0.`);
}

/** As Unix milliseconds. */
export function requireTime(time: Date | number): number {
  const moment = time instanceof Date ? time.getTime() : time;
  if (Number.isSafeInteger(moment) && moment >= 0) return moment;
  throw new CdeditError('invalid-input', `${String(time)} is no time. Give a Date, or milliseconds since 1970.`);
}

export function onHold(record: number): CdeditError {
  const message = `Record ${record} is on legal hold. It stays as it is until the CA releases it.`;
  return new CdeditError('refused', message, { reason: 'RecordOnHold' });
}
