import type { Audit, Target, View } from 'cdedit';
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../errors.js';
import { chain, connection, loadFrom } from './chain.js';

/** Neither field is set until the first answer. */
export interface Query<T> {
  data?: T;
  error?: string;
}

/**
 * Loads from the final state, and again whenever `key` changes. The last answer stays until the next one is in,
 * one load runs at a time, and one that failed is tried again with each block.
 */
export function useQuery<T>(load: (view: View) => Promise<T>, key: string | number): Query<T> {
  const [query, setQuery] = useState<Query<T>>({});
  const { ledger, view, overview } = chain();
  const isOnline = connection.value === 'online';
  const turn = useRef({ done: Promise.resolve(), latest: 0 }).current;
  const retry = query.error !== undefined && overview.height;
  useEffect(() => {
    if (!isOnline) return;
    const mine = (turn.latest += 1);
    turn.done = turn.done.then(async () => {
      if (mine !== turn.latest) return;
      try {
        setQuery({ data: await loadFrom(ledger, view, load) });
      } catch (error) {
        if (connection.value === 'online') setQuery({ error: messageOf(error) });
      }
    });
    return () => void (turn.latest += 1);
  }, [key, isOnline, retry]);
  return query;
}

/** For whatever changes only with the history or the authority log. */
export function useLedger<T>(load: (view: View) => Promise<T>, key: string | number = ''): Query<T> {
  return useQuery(load, `${chain().overview.history.hash} ${chain().authority.hash} ${key}`);
}

export function stamp(value: unknown): string {
  return JSON.stringify(value ?? null, (_, part: unknown) => (typeof part === 'bigint' ? part.toString() : part));
}

export interface Checked extends Query<Audit> {
  verdict: 'checking' | 'offline' | 'verified' | 'failed';
}

/** Audits a target. It counts as verified only if the audit was of exactly what is shown. */
export function useAudit(target: Target, shown: object | undefined): Checked {
  const { ledger } = chain();
  const key = stamp(shown);
  const { data, error } = useQuery(async (view) => shown && { audit: await ledger.audit(target, view) }, key);
  const audit = data?.audit;
  if (error !== undefined) return { error, verdict: 'failed' };
  if (!audit || stamp('record' in target ? audit.record : audit.block) !== key)
    return { data: audit, verdict: connection.value === 'online' ? 'checking' : 'offline' };
  return { data: audit, verdict: audit.ok ? 'verified' : 'failed' };
}

/** True for a few seconds after `value` changes from one that was known. */
export function useJustChanged(value: unknown): boolean {
  const [isFresh, setFresh] = useState(false);
  const before = useRef(value);
  useEffect(() => {
    const wasKnown = before.current !== undefined && before.current !== value;
    before.current = value;
    if (!wasKnown) return;
    setFresh(true);
    const timer = setTimeout(() => setFresh(false), 8000);
    return () => clearTimeout(timer);
  }, [value]);
  return isFresh;
}
