import type { LedgerRecord } from 'cdedit';
import { Equal } from 'lucide-preact';
import type { VNode } from 'preact';
import { chain, isDue, isHeld } from '../state/chain.js';
import { useAudit, useJustChanged, useLedger } from '../state/query.js';
import { Badge, Pending } from './basics.js';
import { Seal } from './checks.js';
import { ContentView } from './content.js';
import { PolicyLine } from './policy.js';
import { PrivateBadge } from './readers.js';
import { Hash, Who } from './values.js';

export function RecordRows({ ids }: { ids: number[] }): VNode {
  if (ids.length === 0) return <p class="rows-note">A block edit removed all its records.</p>;
  return (
    <ul class="rows">
      {ids.map((id) => (
        <RecordRow key={id} id={id} />
      ))}
    </ul>
  );
}

function RecordRow({ id }: { id: number }): VNode {
  const query = useLedger((view) => view.record(id));
  const record = query.data;
  const audit = useAudit({ record: id }, record);
  const isFresh = useJustChanged(record?.version);
  if (!record)
    return (
      <li class="row">
        <span class="row-id">{id}</span>
        <Pending query={query} />
      </li>
    );
  return (
    <li class={`row ${isFresh ? 'fresh' : ''}`} data-record={id}>
      <a class="row-id" href={`#/records/${id}`} aria-label={`Record ${id}`}>
        #{id}
      </a>
      <div class="row-main">
        <ContentView record={id} id={record.content} status={record.status} />
        <p class="meta">
          <Who is={record.owner} />
          {audit.data && <PolicyLine access={audit.data.access} />}
          <RecordBadges record={record} />
        </p>
      </div>
      <div class="row-proof">
        <span>
          <Hash of={record.digest} name="digest" />
          <Seal audit={audit} brief />
        </span>
        {record.version > 0 && <Unchanged />}
      </div>
    </li>
  );
}

export function RecordBadges({ record: { id, status, version } }: { record: LedgerRecord }): VNode {
  const request = chain().requests.find((open) => open.record === id);
  return (
    <>
      <PrivateBadge record={id} />
      {version > 0 && (
        <Badge tone={status === 'live' ? 'warn' : 'bad'}>
          {status === 'live' ? 'corrected' : status} · v{version}
        </Badge>
      )}
      {isHeld(id) && <Badge tone="warn">on hold</Badge>}
      {isDue(id) && <Badge tone="bad">due</Badge>}
      {request?.status === 'overdue' ? (
        <Badge tone="bad">erasure overdue</Badge>
      ) : (
        request && <Badge tone="accent">{request.proposal ? 'correction' : 'erasure'} requested</Badge>
      )}
    </>
  );
}

/** Stands beside a hash whose content has been edited. */
export function Unchanged(): VNode {
  return (
    <span class="unchanged">
      <Equal />
      unchanged
    </span>
  );
}
