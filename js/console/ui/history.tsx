import type { Audit, Entry } from 'cdedit';
import {
  Blocks,
  Eraser,
  FilePlus2,
  Gavel,
  Inbox,
  KeyRound,
  type LucideIcon,
  Pencil,
  Scissors,
  Ticket,
  TicketX,
} from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { count } from '../format.js';
import { chain } from '../state/chain.js';
import { type Checked, useLedger } from '../state/query.js';
import { Card, Pending, type Tone } from './basics.js';
import { FoldedChecks } from './checks.js';
import { BlockLink, RecordLink, RecordLinks, Time, Who } from './values.js';

const RECENT = 9;
const LINKED_ROWS = 5;

function tell(entry: Entry): [LucideIcon, Tone, VNode] {
  switch (entry.kind) {
    case 'epoch-started':
      return [KeyRound, 'plain', <>The CA started epoch {entry.epoch}</>];
    case 'record-submitted':
      return [
        FilePlus2,
        'accent',
        <>
          <Who is={entry.owner} /> submitted <RecordLink id={entry.record} />
        </>,
      ];
    case 'lot-submitted':
      return [
        FilePlus2,
        'accent',
        <>
          <Who is={entry.owner} /> submitted {count(entry.contents.length, 'record')}, from{' '}
          <RecordLink id={entry.first} />
        </>,
      ];
    case 'rows-erased':
      return [
        Eraser,
        'bad',
        <>
          <Who is={entry.editor} /> erased {count(entry.records.length, 'record')}:{' '}
          <RecordLinks ids={entry.records.slice(0, LINKED_ROWS)} />
          {entry.records.length > LINKED_ROWS && ', …'}
        </>,
      ];
    case 'record-edited':
      return entry.content
        ? [
            Pencil,
            'warn',
            <>
              <Who is={entry.editor} /> corrected <RecordLink id={entry.record} />
            </>,
          ]
        : [
            Eraser,
            'bad',
            <>
              <Who is={entry.editor} /> erased <RecordLink id={entry.record} />
            </>,
          ];
    case 'block-sealed':
      return [
        Blocks,
        'plain',
        <>
          Sealed {count(entry.records, 'record')} into <BlockLink index={entry.block} />
        </>,
      ];
    case 'block-edited':
      return [
        Scissors,
        'warn',
        <>
          <Who is={entry.editor} /> edited <BlockLink index={entry.block} />
        </>,
      ];
    case 'token-issued':
      return [
        Ticket,
        'plain',
        <>
          <Who is={entry.holder} /> got {entry.level} token&nbsp;{entry.token}
        </>,
      ];
    case 'token-revoked':
      return [TicketX, 'plain', <>Token {entry.token} was revoked</>];
    case 'request-made':
      return [
        Inbox,
        'accent',
        <>
          Request to {entry.content ? 'correct' : 'erase'} <RecordLink id={entry.record} />
        </>,
      ];
    case 'request-closed':
      return [
        Inbox,
        'plain',
        <>
          Request {entry.request} {entry.closure !== 'expired' && 'was '}
          {entry.closure}
        </>,
      ];
    case 'report-resolved':
      return [
        Gavel,
        'plain',
        <>
          Verdict on <a href="#/reports">report {entry.report}</a>: {entry.verdict}
        </>,
      ];
  }
}

function Moment({
  entry,
  detail,
  children,
}: {
  entry: Entry;
  detail?: ComponentChildren;
  children?: ComponentChildren;
}): VNode {
  const [Icon, tone, sentence] = tell(entry);
  return (
    <li>
      <span class={`dot ${tone}`}>
        <Icon />
      </span>
      <div>
        <p>{sentence}</p>
        <p class="meta">
          <Time at={entry.time} />
          {detail}
        </p>
        {children}
      </div>
    </li>
  );
}

export function Activity(): VNode {
  const { length } = chain().overview.history;
  const query = useLedger((view) => view.history(Math.max(0, length - RECENT), RECENT));
  // The first state has no time.
  const entries = query.data?.filter(({ time }) => time > 0).reverse();
  return (
    <Card title="Activity">
      {!entries && <Pending query={query} />}
      {entries?.length === 0 && (
        <p class="muted">Submissions, tokens and edits appear here as they become final.</p>
      )}
      <ol class="timeline">
        {entries?.map((entry) => (
          <Moment key={entry.index} entry={entry} />
        ))}
      </ol>
    </Card>
  );
}

/** Every version of a record or block, newest first. */
export function Versions({
  audit,
  extra,
}: {
  audit: Checked;
  extra?: (version: Audit['versions'][number]) => ComponentChildren;
}): VNode {
  return (
    <Card title="History">
      {!audit.data && <Pending query={audit} />}
      <ol class="timeline roomy">
        {audit.data?.versions.toReversed().map((line) => {
          const { version, entry, findings, authority } = line;
          const detail = (
            <>
              <span>version {version}</span>
              {'editor' in entry && <span>token {entry.token}</span>}
              <span>height {entry.height}</span>
            </>
          );
          return (
            <Moment key={version} entry={entry} detail={detail}>
              {entry.kind === 'block-edited' && (
                <>
                  <Listed verb="Removed" ids={entry.removed} />
                  <Listed verb="Inserted" ids={entry.inserted} />
                </>
              )}
              <div class="version-foot">
                <FoldedChecks findings={[...findings, ...authority]} />
                {extra?.(line)}
              </div>
            </Moment>
          );
        })}
      </ol>
    </Card>
  );
}

function Listed({ verb, ids }: { verb: string; ids: number[] }): VNode | null {
  if (ids.length === 0) return null;
  return (
    <p class="muted">
      {verb} <RecordLinks ids={ids} />
    </p>
  );
}
