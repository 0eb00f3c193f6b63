/** Erasing all that a search has found, as far as one account can. */

import { addressOf } from './content.js';
import type { Sweep } from './erasure.js';
import { CdeditError, onHold } from './errors.js';
import type { Ledger } from './ledger.js';
import { requireUnchanged } from './premise.js';
import { decide } from './rules.js';
import type { Match } from './search.js';
import type { Options } from './sender.js';
import type { Address, LedgerRecord } from './types.js';

export interface ForgetOptions extends Options {
  /** How long to wait for a record that another's token locks, or for the token service. The default is 20 seconds. */
  waitMs?: number;
}

/** What has become of a person's records. All of it is final. */
export interface Forgotten {
  /** The records that are erased, or removed from their blocks. What was gone already counts. */
  erased: number[];
  /** The proposed corrections that are erased while their records stay. */
  dropped: { request: number; record: number }[];
  /** The account's own records that wait for a modifier. */
  requested: number[];
  /** What nobody will erase unless more is done. One on hold is here also if it is requested. */
  left: { record: number; reason: CdeditError }[];
  /** Only if there are any: the tokens that it got and could not give back. Each keeps its deposit, and any lock. */
  openTokens?: number[];
}

/** What an account can do about a record. */
interface Officer {
  ledger: Ledger;
  address: Address;
  sweep(records: readonly number[], seen?: Map<number, number>): Promise<Sweep>;
  requestErasure(record: number): Promise<unknown>;
  closeRequest(method: 'withdrawRequest' | 'rejectRequest', request: number): Promise<void>;
}

export async function forget(officer: Officer, matches: readonly Match[]): Promise<Forgotten> {
  const outcome: Forgotten = { erased: [], dropped: [], requested: [], left: [] };
  const spots = matches.map(({ record, request }): [number, number | null] => [record, request]);
  const [own, proposals] = decide('splitMatches', spots);
  const records = new Set(own);
  for (const match of proposals.map((nth) => matches[nth] as Match)) {
    if (await dropProposal(officer, match, outcome)) records.add(match.record);
  }
  const seen = new Map(matches.map(({ record, version }) => [record, version]));
  const swept = await officer.sweep([...records], seen);
  // A requested erasure waits for no lock.
  const unlocked = await officer.sweep(await requestOwn(officer, swept.left, seen, outcome));
  outcome.erased = [...swept.done, ...unlocked.done].map(({ record }) => record).sort(ascending);
  outcome.requested = outcome.requested.filter((record) => !outcome.erased.includes(record)).sort(ascending);
  outcome.left.sort((one, other) => one.record - other.record);
  return outcome;
}

/** Ends the request if the account may. Returns whether its record is to be erased instead. */
async function dropProposal(
  officer: Officer,
  { record, owner, ...match }: Match,
  outcome: Forgotten,
): Promise<boolean> {
  const [view, me] = [await officer.ledger.latest(), addressOf(officer.ledger.api, officer.address)];
  const request = match.request as number;
  try {
    const { status, open } = await view.requestState(request);
    const disposal = decide('disposal', {
      closure: open ? null : status,
      isHeld: status === 'on-hold',
      hasContent: (await view.record(record)).content !== null,
      isOwn: owner === me,
      isCa: (await view.overview()).ca === me,
    });
    if (disposal === 'erase-record') return true;
    if (disposal === 'held') throw onHold(record);
    if (disposal === 'leave') {
      const message = `Only the correction that is proposed for record ${record} matches. Its owner can withdraw request ${request}, or the CA reject it. If the record is about this person too, erase it.`;
      throw new CdeditError('refused', message, { reason: 'only-proposed' });
    }
    if (disposal !== 'gone') await officer.closeRequest(`${disposal}Request`, request);
    outcome.dropped.push({ request, record });
  } catch (error) {
    outcome.left.push({ record, reason: refusal(error) });
  }
  return false;
}

/** Asks for the erasure of the account's records among those that are `left`. Returns those that a lock had kept. */
async function requestOwn(
  officer: Officer,
  left: Map<number, CdeditError>,
  seen: Map<number, number>,
  outcome: Forgotten,
): Promise<number[]> {
  const [view, me] = [await officer.ledger.latest(), addressOf(officer.ledger.api, officer.address)];
  const waiting = new Set((await view.requests()).flatMap(({ record, proposal }) => (proposal ? [] : [record])));
  const locked: number[] = [];
  const ask = async ({ id: record, owner, version }: LedgerRecord): Promise<void> => {
    const reason = left.get(record) as CdeditError;
    try {
      const searched = seen.get(record) as number;
      const leftover = { isOwn: owner === me, hasChanged: version !== searched, isRequested: waiting.has(record) };
      const recourse = decide('recourse', leftover);
      if (recourse === 'changed') await requireUnchanged(view, { record }, searched);
      if (recourse === 'changed' || recourse === 'leave') throw reason;
      if (recourse === 'request') await officer.requestErasure(record);
      outcome.requested.push(record);
      const prospect = decide('prospect', reason.reason ?? null);
      if (prospect === 'held') throw reason;
      if (prospect === 'unlocked') locked.push(record);
    } catch (error) {
      outcome.left.push({ record, reason: error === reason ? reason : refusal(error) });
    }
  };
  await Promise.all((await view.recordsAmong([...left.keys()])).map(ask));
  return locked;
}

/** Whatever else goes wrong ends the work. */
function refusal(error: unknown): CdeditError {
  if (error instanceof CdeditError && error.code !== 'interrupted') return error;
  throw error;
}

function ascending(one: number, other: number): number {
  return one - other;
}
