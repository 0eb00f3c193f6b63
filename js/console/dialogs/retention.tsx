import type { RetentionStatus } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Choices, TextField, useConsent } from './fields.js';
import { Task } from './task.js';

interface DayField {
  day: string;
  /** When that day begins in UTC. Null while the field is empty, or has no date. */
  until: number | null;
  /** Whether it is empty, or has a date that may be sent. */
  isValid: boolean;
  /** Whether a day that has passed was confirmed. */
  dueNow: boolean;
  field: VNode;
}

/** A retention time. What is no date is refused, and one that has passed takes a tick. */
export function useDayField(label: string, initial = ''): DayField {
  const [day, setDay] = useState(initial);
  // A date field that is half filled in has the value of an empty one.
  const [isPartial, setPartial] = useState(false);
  const time = Date.parse(`${day}T00:00:00Z`);
  const until = time >= 0 ? time : null;
  const isMalformed = day === '' ? isPartial : until === null;
  const dueNow = useConsent(
    until !== null && until <= Date.now() && 'That has passed, so an eraser can erase it at once.',
    'Make it due at once',
    day,
  );
  const field = (
    <>
      <TextField
        label={label}
        type="date"
        max="9999-12-31"
        value={day}
        onChange={(picked) => {
          setDay(picked);
          setPartial(false);
        }}
        onKeyUp={({ currentTarget }) => setPartial(currentTarget.validity.badInput)}
        hint="It is due for erasure as that day begins, in UTC."
        error={
          isMalformed ? 'That is no date. Give the day, the month, and all four digits of the year.' : undefined
        }
      />
      {dueNow.field}
    </>
  );
  return { day, until, isValid: !isMalformed && dueNow.isGiven, dueNow: dueNow.isTicked, field };
}

export function RetainDialog({
  record,
  keeping: { retainUntil },
}: {
  record: number;
  keeping: RetentionStatus;
}): VNode {
  const [kind, setKind] = useState<'until' | 'always'>('until');
  // An invalid date has no JSON.
  const present = (new Date(retainUntil ?? NaN).toJSON() as string | null)?.slice(0, 10) ?? '';
  const { day, until, isValid, dueNow, field } = useDayField('Keep until', present);
  const isDated = kind === 'until';
  return (
    <Task
      title={`Retention of record ${record}`}
      verb="Set retention"
      // The present day, saved again, would move a time of that day back to its start.
      ready={!isDated || (until !== null && isValid && day !== present)}
      run={async (client, options) => {
        await client.retain([record], isDated ? until : null, { ...options, dueNow });
        return `Record ${record} is kept ${isDated ? `until ${day}` : 'for good'}.`;
      }}
    >
      <Choices
        label="Keep it"
        value={kind}
        onChange={setKind}
        of={{ until: ['Until a date'], always: ['For good'] }}
      />
      {isDated && field}
      <p class="muted">
        From then on it counts as your request for erasure. Only you can move it, and each change is on record.
      </p>
    </Task>
  );
}
