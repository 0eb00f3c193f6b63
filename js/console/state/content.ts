import type { ContentAnswer, Hex } from 'cdedit';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../format.js';
import { chain, connection, trouble } from './chain.js';

const RETRY_MS = 1000;

export type Fetched = ContentAnswer | { status: 'loading' | 'offline' } | { status: 'failed'; message: string };

/**
 * A content, checked against its id. It is held by the component that shows it and nowhere else, so it leaves the
 * page with its id. It also leaves while the page cannot follow the chain, and so would not hear of an erasure.
 */
export function useContent(id: Hex | null): Fetched {
  const [fetched, setFetched] = useState<{ id: Hex; answer: Fetched } | null>(null);
  const { store } = chain().ledger;
  const isFollowing = connection.value === 'online' && trouble.value === null;
  useEffect(() => {
    setFetched(null);
    if (!id || !isFollowing) return;
    let isWanted = true;
    const ask = async (): Promise<void> => {
      const answer = await store
        .get(id)
        .catch((error: unknown): Fetched => ({ status: 'failed', message: messageOf(error) }));
      if (!isWanted) return;
      setFetched({ id, answer });
      if (answer.status !== 'present' && answer.status !== 'erased')
        setTimeout(() => isWanted && void ask(), RETRY_MS);
    };
    void ask();
    return () => void (isWanted = false);
  }, [id, isFollowing]);
  if (!id) return { status: 'erased' };
  if (!isFollowing) return { status: 'offline' };
  return fetched?.id === id ? fetched.answer : { status: 'loading' };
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
