/** Owners' retention times, and the CA's legal holds. */

import { prepared, type Prepared } from './call.js';
import { addressOf } from './content.js';
import { CdeditError, needsUpgrade, requireTime } from './errors.js';
import type { Ledger } from './ledger.js';
import { decide } from './rules.js';
import type { Address, LedgerRecord, Time } from './types.js';
import type { View } from './view.js';

/** The records that calls are for, and those calls. */
export interface Batched {
  records: number[];
  calls: Prepared[];
}

export async function retention(
  ledger: Ledger,
  owner: Address,
  ids: readonly number[],
  until: Time | null,
): Promise<Batched> {
  const [view, time] = [await ledger.latest(), until === null ? null : requireTime(until)];
  const [records, me] = [await among(view, ids), addressOf(ledger.api, owner)];
  const foreign = records.find((record) => record.owner !== me);
  if (foreign) {
    const message = `Record ${foreign.id} is another account's, and only its owner sets its retention. Leave it out.`;
    throw new CdeditError('refused', message, { reason: 'NotRecordOwner' });
  }
  const member = await view.member(owner);
  const roles = member && { owner: member.owner, sealer: member.sealer, modifier: member.modifier };
  const size = decide('recordsPerRetention', roles, (await view.overview()).limits.batchEdits);
  return batched(view, records, (batch) => prepared('retain', [batch, time]), size);
}

export async function holding(ledger: Ledger, ids: readonly number[]): Promise<Batched> {
  const view = await ledger.latest();
  return batched(view, await among(view, ids), (batch) => prepared('holdRecords', [batch]));
}

export async function releasing(ledger: Ledger, ids: readonly number[]): Promise<Batched> {
  const view = await ledger.latest();
  const records = await among(view, ids);
  const keeping = await view.keeping(records.map(({ id }) => id));
  return batched(
    view,
    records.filter((_, nth) => keeping[nth]?.heldSince),
    (batch) => prepared('releaseRecords', [batch]),
  );
}

/** The records of one hold, and the calls that end it. */
export async function releasingHold(ledger: Ledger, hold: number): Promise<Batched> {
  const view = await ledger.latest();
  const ids = await view.heldRecords(hold);
  if (ids.length === 0)
    throw new CdeditError('not-found', `There is no hold ${hold}, or it has ended. Check the number.`);
  return batched(view, await among(view, ids), (batch) => prepared('releaseHold', [hold, batch]));
}

async function among(view: View, ids: readonly number[]): Promise<LedgerRecord[]> {
  if (!view.hasRetention) throw needsUpgrade('Retention, or a legal hold,');
  return view.recordsAmong([...new Set(ids)].sort((one, other) => one - other));
}

async function batched(
  view: View,
  chosen: readonly LedgerRecord[],
  call: (batch: number[]) => Prepared,
  size?: number,
): Promise<Batched> {
  const [records, each] = [chosen.map(({ id }) => id), size ?? (await view.overview()).limits.batchEdits];
  const count = Math.ceil(records.length / each);
  return {
    records,
    calls: Array.from({ length: count }, (_, nth) => call(records.slice(nth * each, (nth + 1) * each))),
  };
}
