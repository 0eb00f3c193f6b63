/** Telling a workflow's caller of the tokens that it could not give back. */

import { CdeditError, messageOf } from './errors.js';
import type { Ledger } from './ledger.js';
import type { Options } from './sender.js';

/** Runs work that gets tokens. Whichever error ends it names those that stay open, and so does `stillOpen`. */
export async function reportingTokens<Given extends Options, T>(
  ledger: Ledger,
  options: Given,
  work: (options: Given, stillOpen: () => Promise<number[]>) => Promise<T>,
): Promise<T> {
  const left = new Set<number>();
  const onTokenLeft = (token: number): void => {
    left.add(token);
    options.onTokenLeft?.(token);
  };
  // A later round may have spent one. What cannot be looked up counts as open.
  const stillOpen = async (): Promise<number[]> => {
    const open = await Promise.all([...left].map((token) => isOpen(ledger, token).catch(() => true)));
    return [...left].filter((_, nth) => open[nth]);
  };
  try {
    return await work({ ...options, onTokenLeft }, stillOpen);
  } catch (cause) {
    const openTokens = await stillOpen();
    if (openTokens.length === 0) throw cause;
    const {
      code = 'no-token',
      reason,
      contents,
    } = cause instanceof CdeditError ? cause : ({} as Partial<CdeditError>);
    const reports = openTokens.map(
      (token) =>
        `Token ${token} was not revoked, and keeps its deposit and any lock. Revoke it, or repeat the edit.`,
    );
    const message = [messageOf(cause).replace(/\.?$/, '.'), ...reports].join(' ');
    throw new CdeditError(code, message, { cause, reason, contents, openTokens });
  }
}

export async function isOpen(ledger: Ledger, token: number): Promise<boolean> {
  const { status } = await (await ledger.latest()).token(token);
  return status === 'waiting' || status === 'live';
}
