/** What has come of each search whose matches were to be forgotten. It holds numbers, and no text. */

import { effect, signal } from '@preact/signals';
import type { Findings, Forgotten, Match, Unsearched, View } from 'cdedit';
import { guardPage } from './shell.js';

export interface Forgetting {
  /** One for each search, so that another try adds to the first. */
  id: number;
  /** The ticked matches of all tries, without their excerpts. */
  matches: Match[];
  /** The records that matched, and were unticked. */
  spared: number[];
  /** Those that may be the person's, and were not ticked. */
  possible: number[];
  unsearched: Unsearched[];
  /** What each try has reported. One that was stopped or has failed reports nothing, but may have erased records. */
  reports: Forgotten[];
  isRunning: boolean;
  hasReceipt: boolean;
}

/** The records of a forgetting, by what has become of them. */
export interface Outcome {
  erased: number[];
  /** Those of which only a proposed correction matched, and is erased. */
  dropped: number[];
  requested: number[];
  /** With the reason, if a try has given one. One on hold is here also if it is requested. */
  left: { record: number; reason: string | undefined }[];
}

/** Newest first. Each stays until it is dismissed, since no search finds an erased record again. */
export const forgettings = signal<Forgetting[]>([]);

const ids = new WeakMap<Findings, number>();
let nextId = 0;

/** A reload would lose the list of records that a receipt takes. */
export function guardForgettings(): void {
  effect(() => (forgettings.value.some(({ hasReceipt }) => !hasReceipt) ? guardPage() : undefined));
}

export function recordsOf(matches: readonly { record: number }[]): number[] {
  return [...new Set(matches.map(({ record }) => record))].sort((one, other) => one - other);
}

/** Notes a try before it starts, so that nothing that it erases goes untold. */
export function beginForgetting(findings: Findings, chosen: Match[], unticked: number[]): Forgetting {
  const id = ids.get(findings) ?? nextId++;
  ids.set(findings, id);
  const earlier = forgettings.value.find((other) => other.id === id);
  const [tried, records] = [earlier?.matches ?? [], new Set(recordsOf(chosen))];
  const matches = [
    ...tried.filter(({ record }) => !records.has(record)),
    ...chosen.map((match) => ({ ...match, excerpt: '' })),
  ];
  const begun = {
    id,
    matches,
    spared: unticked.filter((record) => !matches.some((match) => match.record === record)),
    possible: recordsOf(findings.possible).filter((record) => !matches.some((match) => match.record === record)),
    unsearched: findings.unsearched,
    reports: earlier?.reports ?? [],
    isRunning: true,
    hasReceipt: false,
  };
  forgettings.value = [begun, ...forgettings.value.filter((other) => other !== earlier)];
  return begun;
}

export function updateForgetting(id: number, change: Partial<Forgetting>): void {
  forgettings.value = forgettings.value.map((other) => (other.id === id ? { ...other, ...change } : other));
}

export function dismissForgetting(id: number): void {
  forgettings.value = forgettings.value.filter((other) => other.id !== id);
}

/** Whether the content that each match has found is still there, is gone, or may live on in another version. */
export async function statesOf(view: View, matches: readonly Match[]): Promise<('same' | 'gone' | 'changed')[]> {
  const open = new Set((await view.requests()).map(({ id }) => id));
  return Promise.all(
    matches.map(async ({ record, version, request }) => {
      if (request !== null && open.has(request)) return 'same';
      const now = await view.record(record);
      if (now.content === null) return 'gone';
      if (now.version !== version) return 'changed';
      return request === null ? 'same' : 'gone';
    }),
  );
}

/** Goes by the ledger as well as by the reports, so it also knows what a stopped try, or another account, has erased. */
export async function outcomeOf(view: View, { matches, reports }: Forgetting): Promise<Outcome> {
  const [states, requests, holds] = await Promise.all([statesOf(view, matches), view.requests(), view.holds()]);
  const remaining = new Set(recordsOf(matches.filter((_, nth) => states[nth] !== 'gone')));
  const own = new Set(recordsOf(matches.filter(({ request }) => request === null)));
  const erased = new Set(reports.flatMap((report) => [...report.erased, ...(report.earlier ?? [])]));
  const dropped = new Set(recordsOf(reports.flatMap((report) => report.dropped)));
  const requested = new Set(recordsOf(requests.filter(({ proposal }) => !proposal)));
  const held = new Set(recordsOf(holds));
  const reasons = new Map(
    reports.flatMap(({ left }) => left.map(({ record, reason }) => [record, reason.message])),
  );
  const outcome: Outcome = { erased: [], dropped: [], requested: [], left: [] };
  for (const record of recordsOf(matches)) {
    if (erased.has(record)) outcome.erased.push(record);
    else if (dropped.has(record)) outcome.dropped.push(record);
    else if (!remaining.has(record)) (own.has(record) ? outcome.erased : outcome.dropped).push(record);
    else {
      if (requested.has(record)) outcome.requested.push(record);
      if (!requested.has(record) || held.has(record)) outcome.left.push({ record, reason: reasons.get(record) });
    }
  }
  // An earlier, unfinished run may have erased others, and others may have arrived since the search.
  const isNew = (record: number): boolean => !matches.some((match) => match.record === record);
  outcome.erased.push(...[...erased].filter(isNew));
  for (const [record, reason] of reasons) {
    const remains =
      isNew(record) &&
      ((await view.record(record)).content !== null || requests.some((open) => open.record === record));
    if (remains) outcome.left.push({ record, reason });
  }
  return outcome;
}

/** Whether nothing is known, or feared, to remain of the person. */
export function isComplete({ requested, left }: Outcome, { possible, unsearched }: Forgetting): boolean {
  return requested.length + left.length + possible.length + unsearched.length === 0;
}
