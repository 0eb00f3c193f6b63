import type { Keeping } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Notice } from '../ui/basics.js';
import { Choices, TextField } from './fields.js';
import { Task } from './task.js';

/** When the day of a date field begins in UTC, or null while it has none. */
export function startOf(day: string): number | null {
  const time = Date.parse(`${day}T00:00:00Z`);
  return time >= 0 ? time : null;
}

export function DayField({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange: (day: string) => void;
}): VNode {
  return (
    <>
      <TextField
        {...{ label, value, onChange }}
        type="date"
        hint="It is due for erasure as that day begins, in UTC."
      />
      {(startOf(value) ?? Infinity) <= Date.now() && (
        <Notice tone="warn">That has passed, so an eraser can erase it at once.</Notice>
      )}
    </>
  );
}

export function RetainDialog({ record, keeping: { retainUntil } }: { record: number; keeping: Keeping }): VNode {
  const [kind, setKind] = useState<'until' | 'always'>('until');
  // An invalid date has no JSON.
  const [day, setDay] = useState((new Date(retainUntil ?? NaN).toJSON() as string | null)?.slice(0, 10) ?? '');
  const until = kind === 'until' ? startOf(day) : null;
  return (
    <Task
      title={`Retention of record ${record}`}
      verb="Set retention"
      ready={kind === 'always' || until !== null}
      run={async (client, options) => {
        await client.retain([record], until, options);
        return `Record ${record} is kept ${until === null ? 'for good' : `until ${day}`}.`;
      }}
    >
      <Choices
        label="Keep it"
        value={kind}
        onChange={setKind}
        of={{ until: ['Until a date'], always: ['For good'] }}
      />
      {kind === 'until' && <DayField label="Keep until" value={day} onChange={setDay} />}
      <p class="muted">
        From then on it counts as your request for erasure. Only you can move it, and each change is on record.
      </p>
    </Task>
  );
}

export function HoldDialog({ record, releasing }: { record: number; releasing: boolean }): VNode {
  return (
    <Task
      title={releasing ? `Release record ${record}` : `Put record ${record} on hold`}
      verb={releasing ? 'Release' : 'Put on hold'}
      danger={releasing}
      run={async (client, options) => {
        await (releasing ? client.release([record], options) : client.hold([record], options));
        return `Record ${record} is ${releasing ? 'released' : 'on hold'}.`;
      }}
    >
      <p>
        {releasing
          ? 'Its requests and its retention go on. If it is requested or due, an eraser can erase it at once.'
          : 'Nobody can edit, erase or remove it until you release it, and a proposed correction is kept too. Every member can see the hold.'}
      </p>
    </Task>
  );
}
