/** The search for a person. It outlasts the desk's page, in this tab's memory alone, and reaches no address or node. */

import { computed, effect, signal } from '@preact/signals';
import { type AttributeKeys, type Findings, Reader } from 'cdedit';
import { messageOf } from '../errors.js';
import { identifiersIn } from '../format.js';
import { account } from './accounts.js';
import { chain } from './chain.js';
import { allMyKeys } from './keys.js';
import { myRights } from './reading.js';

export interface Search {
  /** It is set while the search runs. */
  progress?: [done: number, total: number];
  findings?: Findings;
  error?: string;
}

const BLANK = { text: '', field: '', part: false };

export const terms = signal(BLANK);
export const search = signal<Search>({});
/** The records that are unticked. They stay so in later searches, which would find the same namesake. */
export const spared = signal<number[]>([]);
/** The records that are only possible, and are ticked. Each search starts with none. */
export const added = signal<number[]>([]);

/** The search that runs or is shown, with what it was allowed to read. */
let current: { stop: AbortController; rights: string; keys: AttributeKeys[] } | undefined;

export async function startSearch(): Promise<void> {
  endSearch();
  const { text, field, part } = terms.value;
  const texts = identifiersIn(text);
  const reader = account.value?.client ?? new Reader(chain().ledger);
  current = { stop: new AbortController(), rights: myRights.value, keys: allMyKeys.value };
  const { signal } = current.stop;
  const show = (now: Search): void => {
    if (!signal.aborted) search.value = now;
  };
  const onSearched = (done: number, total: number): void => show({ progress: [done, total] });
  onSearched(0, chain().overview.records);
  try {
    show({ findings: await reader.find(texts, { field: field.trim() || undefined, part, onSearched, signal }) });
  } catch (error) {
    show({ error: messageOf(error) });
  }
}

/** Stops the search, and drops what it has found. */
export function endSearch(): void {
  current?.stop.abort();
  current = undefined;
  search.value = {};
  added.value = [];
}

/** The same, and drops the text too. */
export function clearSearch(): void {
  endSearch();
  terms.value = BLANK;
}

/** What was decrypted goes with the account, its right to read, or the key. */
export function followSearch(): void {
  computed(() => account.value?.address).subscribe(clearSearch);
  effect(() => {
    const [rights, keys] = [myRights.value, allMyKeys.value];
    if (!current || (current.rights === rights && current.keys.every((key) => keys.includes(key)))) return;
    endSearch();
    search.value = { error: 'What this account may read has changed. Search again.' };
  });
}
