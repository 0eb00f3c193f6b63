import { signal } from '@preact/signals';
import { CdeditError, type Hex, type Opened, Reader } from 'cdedit';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../errors.js';
import { account, developmentAccounts } from './accounts.js';
import { chain, isFollowing } from './chain.js';
import { allMyKeys } from './keys.js';
import { myRights } from './reading.js';

const RETRY_MS = 1000;

/** What the chosen account lacks to read a content. */
export type Lack = 'account' | 'membership' | 'right' | 'key' | 'fitting-key' | 'pass';

export type Fetched =
  | Opened
  | { status: 'loading' | 'offline' }
  | { status: 'withheld'; lack: Lack; isPrivate: boolean }
  | { status: 'failed'; message: string; isFinal: boolean };

const passesSigned = signal(0);

/**
 * A content of a record, checked against its id and decrypted. It is held by the component that shows it and
 * nowhere else, so it leaves the page with its id, its account or that account's right to it. It also leaves while
 * the page cannot follow the chain, and so would not hear of an erasure.
 */
export function useContent(record: number, id: Hex | null): Fetched {
  const [fetched, setFetched] = useState<{ subject: string; answer: Fetched } | null>(null);
  const [subject, isShown] = [`${id} ${myRights.value}`, isFollowing.value];
  useEffect(() => setFetched(null), [subject, isShown]);
  useEffect(() => {
    if (!id || !isShown) return;
    let isWanted = true;
    const ask = async (): Promise<void> => {
      const answer = await open(record, id).catch((error: unknown): Fetched => {
        // Another try would have the wallet ask its user again.
        const isFinal = error instanceof CdeditError && error.code === 'withheld';
        return { status: 'failed', message: messageOf(error), isFinal };
      });
      if (!isWanted) return;
      setFetched({ subject, answer });
      if (!isSettled(answer)) setTimeout(() => isWanted && void ask(), RETRY_MS);
    };
    void ask();
    return () => void (isWanted = false);
  }, [subject, isShown, allMyKeys.value, passesSigned.value]);
  if (!id) return { status: 'erased' };
  if (!isShown) return { status: 'offline' };
  return fetched?.subject === subject ? fetched.answer : { status: 'loading' };
}

/** Has the chosen account's wallet sign a pass, and shows whatever waited for one. */
export async function signPass(): Promise<void> {
  await account.value?.client.passes.renew();
  passesSigned.value += 1;
}

function isSettled(answer: Fetched): boolean {
  return answer.status === 'failed' ? answer.isFinal : ['present', 'erased', 'withheld'].includes(answer.status);
}

/** A wallet is never made to prompt here: that waits for `signPass`, and for a pass that would be of use. */
async function open(record: number, id: Hex): Promise<Fetched> {
  const [{ ledger, view }, holder, keys] = [chain(), account.value, allMyKeys.value];
  const isPrivate = Boolean((await view.readers([record]))[0]);
  const withheld = (lack: Lack): Fetched => ({ status: 'withheld', lack, isPrivate });
  if (isPrivate) {
    if (!holder) return withheld('account');
    if (!(await view.mayRead(holder.address, id))) return withheld('right');
    if (keys.length === 0) return withheld('key');
  }
  const signsUnasked = holder && (holder.client.passes.isHeld || developmentAccounts.value.includes(holder));
  try {
    return await new Reader(ledger, signsUnasked ? holder.client.passes : undefined, keys).get(record, id);
  } catch (error) {
    if (!(error instanceof CdeditError)) throw error;
    if (error.code === 'not-satisfied') return withheld('fitting-key');
    if (error.reason === 'not-a-member') return withheld('membership');
    if (error.reason === 'pass-needed') return withheld(holder ? 'pass' : 'account');
    throw error;
  }
}

/** The text of bytes that are UTF-8 without control characters other than white space. */
export function asText(bytes: Uint8Array): string | null {
  try {
    const text = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
    return /[^\P{Cc}\t\n\r]/u.test(text) ? null : text;
  } catch {
    return null;
  }
}
