/** What an edit's author saw of the ledger, which must still hold when the token comes. */

import * as decode from './decode.js';
import type { Numbered } from './decode.js';
import { CdeditError, onHold } from './errors.js';
import type { Target } from './types.js';
import { describeTarget, type View } from './view.js';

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
  if (!entry || !('editor' in entry)) return null;
  const isErased = entry.kind === 'record-edited' && entry.content === null;
  const reason = isErased ? 'erased' : entry.kind === 'block-edited' && 'record' in target ? 'removed' : 'edited';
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
  for (const [nth, { lapsed, erasedWhenDue }] of (await view.keeping(records)).entries()) {
    if (!lapsed && !erasedWhenDue) continue;
    const [reason, cause] = lapsed
      ? ['RecordDue', 'takes no new content, since its retention time has come. Its owner can move that']
      : [
          'ErasedOnRequest',
          'was erased when it was due. Only a correction that the owner asks for can fill it again',
        ];
    throw new CdeditError('refused', `Record ${records[nth] as number} ${cause}.`, { reason });
  }
  for (const [nth, erasure] of (await view.erasures(records)).entries()) {
    if (!erasure) continue;
    const [record, { request }] = [records[nth] as number, erasure];
    throw erasure.status === 'requested'
      ? new CdeditError(
          'refused',
          `Record ${record} takes no new content, since its owner has asked for its erasure. Fulfil request ${request}.`,
          { reason: 'ErasureRequested' },
        )
      : new CdeditError(
          'refused',
          `Record ${record} was erased at its owner's request ${request}. Only a correction that the owner asks for can fill it again.`,
          { reason: 'ErasedOnRequest' },
        );
  }
}
