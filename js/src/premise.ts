/** What an edit's author saw of the ledger, which must still hold when the token comes. */

import * as decode from './decode.js';
import type { Numbered } from './decode.js';
import { CdeditError, onHold } from './errors.js';
import { decide, type Standing } from './rules.js';
import type { Target } from './types.js';
import { describeTarget, type View } from './view.js';
import { wasm } from './wasm.js';

/** Throws once the work is no longer wanted as it was planned. `asked` is its request for a token, while that waits. */
export type Premise = (view: View, asked?: number) => Promise<void>;

/** Fails with the edit that replaced this version, if one has. */
export async function requireUnchanged(view: View, target: Target, seen: number): Promise<void> {
  const change = await changeSince(view, target, seen);
  if (change) throw change;
}

/** The error that names that edit, or null if there is none. */
export async function changeSince(view: View, target: Target, seen: number): Promise<CdeditError | null> {
  const [next] = await view.range<Numbered>('versions', seen + 1, 1, target);
  const entry = next && decode.entry(next[0].toJSON() as number, next[1]);
  if (!next || !entry || !('editor' in entry)) return null;
  const reason = wasm.describeChange(next[1].toU8a(), 'record' in target);
  return new CdeditError(
    'changed',
    `Meanwhile ${describeTarget(target)} was ${reason} by ${entry.editor} (version ${seen + 1}), and is left as it is. Look at its history, and try again if the change still applies.`,
    { reason },
  );
}

/** Refuses as the chain would, before a token is waited for in vain. */
export async function requireNoneHeld(view: View, records: readonly number[]): Promise<void> {
  const held = records[(await view.keeping(records)).findIndex(({ heldSince }) => heldSince)];
  if (held !== undefined) throw onHold(held);
}

/** The same for records that are to get content. */
export async function requireTakeContent(view: View, records: readonly number[]): Promise<void> {
  const [record, bar] = decide('contentBar', await standing(view, records)) ?? [];
  if (!bar) return;
  const request = 'request' in bar ? bar.request : '';
  const refill = 'Only a correction that the owner asks for can fill it again';
  const [reason, cause] = {
    due: ['RecordDue', 'takes no new content, since its retention time has come. Its owner can move that'],
    'erased-when-due': [
      'ErasedOnRequest',
      'was erased when it was due, and takes no content again. Submit a new record',
    ],
    requested: [
      'ErasureRequested',
      `takes no new content, since its owner has asked for its erasure. Fulfil request ${request}`,
    ],
    'erased-on-request': ['ErasedOnRequest', `was erased at its owner's request ${request}. ${refill}`],
  }[bar.kind] as [string, string];
  throw new CdeditError('refused', `Record ${record as number} ${cause}.`, { reason });
}

/** What keeps each distinct record, or has it erased. */
export async function standing(view: View, records: readonly number[]): Promise<Standing[]> {
  const distinct = [...new Set(records)];
  const [keeping, erasures] = [await view.keeping(distinct), await view.erasures(distinct)];
  return keeping.map((kept, nth) => [distinct[nth] as number, kept, erasures[nth] ?? null]);
}
