import type { Hold } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { count } from '../format.js';
import { type Query, useLedger } from '../state/query.js';
import { Pending } from '../ui/basics.js';
import { Choices } from './fields.js';
import { Task } from './task.js';

/** The holds that a record is under. A runtime that does not number them gives none. */
export function useHolds(record: number): Query<Hold[]> {
  return useLedger((view) => view.holdsOn(record), record);
}

export function HoldDialog({ record }: { record: number }): VNode {
  return (
    <Task
      title={`Put record ${record} on hold`}
      verb="Put on hold"
      run={async (client, options) => {
        await client.hold([record], options);
        return `Record ${record} is on hold.`;
      }}
    >
      <p>
        Nobody can edit, erase or remove it until its last hold is released, and a proposed correction is kept too.
        Every member can see the hold.
      </p>
    </Task>
  );
}

/** It names the hold, so that it never ends one that was placed for another matter. */
export function ReleaseDialog({ record }: { record: number }): VNode {
  const query = useHolds(record);
  const holds = query.data ?? [];
  const [picked, setPicked] = useState<string>();
  // Only a record's sole hold at the start is chosen unasked.
  if (picked === undefined && query.data) setPicked(holds.length === 1 ? String(holds[0]?.hold) : '');
  const chosen = holds.find(({ hold }) => String(hold) === picked);
  const choices = holds.map(({ hold, since, records }): [string, [string, string]] => [
    String(hold),
    [`Hold ${hold}`, `Placed on ${new Date(since.time).toLocaleString()}. It has ${count(records, 'record')}.`],
  ]);
  const others = holds.length - 1;
  return (
    <Task
      title={`Release record ${record}`}
      verb="Release"
      danger
      ready={chosen !== undefined}
      run={async (client, options) => {
        await client.releaseFromHold(Number(picked), record, options);
        return `Record ${record} is released from hold ${Number(picked)}.`;
      }}
    >
      {!query.data && <Pending query={query} />}
      {holds.length > 0 && (
        <Choices
          label="Take it out of"
          value={picked ?? ''}
          onChange={setPicked}
          of={Object.fromEntries(choices)}
        />
      )}
      <p>
        {others > 0
          ? `It stays under ${count(others, 'other hold')}.`
          : 'Its requests and its retention go on. If it is requested or due, an eraser can erase it at once.'}
      </p>
    </Task>
  );
}
