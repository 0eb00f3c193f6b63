import { type Findings, type Forgotten, type Match, Reader, type Unsearched } from 'cdedit';
import { Eraser, FileCheck, Search } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { TextField, Toggle } from '../dialogs/fields.js';
import { ForgetDialog } from '../dialogs/forgetting.js';
import { ReceiptDialog } from '../dialogs/receipts.js';
import { messageOf } from '../errors.js';
import { count } from '../format.js';
import { account, me, readingOf } from '../state/accounts.js';
import { chain, connection, isHeld, trouble } from '../state/chain.js';
import { stamp, useLedger } from '../state/query.js';
import { Action, Badge, Card, Notice } from './basics.js';
import { RecordLink, RecordLinks, Who } from './values.js';

const CURES: Record<Unsearched['reason'], string> = {
  restricted: 'Load your key, or have one of their readers search too.',
  missing: 'Search again on another node.',
  compressed: 'That takes a look by a person.',
};

/** The text and what it finds are held by this component alone, and reach no address, storage or node. */
export function PersonSearch(): VNode {
  const [text, setText] = useState('');
  const [field, setField] = useState('');
  const [part, setPart] = useState(false);
  const [progress, setProgress] = useState<[number, number] | null>(null);
  const [result, setResult] = useState<{ findings?: Findings; error?: string }>({});
  const [outcome, setOutcome] = useState<Forgotten | null>(null);
  const stop = useRef(new AbortController());
  useEffect(() => () => stop.current.abort(), []);
  const standing = stamp([{ ...me.value, held: null, openTokens: null }, readingOf(account.value?.address)]);
  useEffect(() => setResult({}), [standing]);

  const find = async (): Promise<void> => {
    const reader = account.value?.client ?? new Reader(chain().ledger);
    const { signal } = (stop.current = new AbortController());
    const onSearched = (done: number, total: number): void => setProgress([done, total]);
    setResult({});
    setOutcome(null);
    onSearched(0, chain().overview.records);
    try {
      setResult({
        findings: await reader.find(text, { field: field.trim() || undefined, part, onSearched, signal }),
      });
    } catch (error) {
      if (!signal.aborted) setResult({ error: messageOf(error) });
    } finally {
      setProgress(null);
    }
  };
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    if (!progress) void find();
  };
  const onDone = (forgotten: Forgotten): void => {
    setText('');
    setOutcome(forgotten);
  };

  return (
    <Card title="Find a person">
      <form class="search" role="search" aria-label="People" autocomplete="off" onSubmit={onSubmit}>
        <TextField
          label="Name, address or number"
          value={text}
          onChange={setText}
          hint="In any case, with or without accents. It stays in this tab."
        />
        <TextField
          label="Only in the field (optional)"
          value={field}
          onChange={setField}
          placeholder="contact.email"
        />
        <div class="actions">
          <button class="button primary" disabled={connection.value !== 'online'}>
            <Search />
            Search
          </button>
          {progress && (
            <button type="button" class="button" onClick={() => stop.current.abort()}>
              Stop
            </button>
          )}
          <Toggle value={part} onChange={setPart}>
            Also within longer words
          </Toggle>
        </div>
      </form>
      {progress && <progress aria-label="Records searched" value={progress[0]} max={progress[1]} />}
      {result.error !== undefined && <Notice tone="bad">{result.error}</Notice>}
      <div class="stack" role="status">
        {outcome ? (
          <Outcome {...outcome} isPartial={Boolean(result.findings?.unsearched.length)} />
        ) : (
          result.findings && <Tally {...result.findings} />
        )}
        {result.findings && <Gaps unsearched={result.findings.unsearched} />}
      </div>
      {result.findings && !outcome && <Matches matches={result.findings.matches} onDone={onDone} />}
    </Card>
  );
}

function Tally({ matches, searched, hasField }: Findings): VNode {
  return (
    <p>
      <strong>{count(matches.length, 'match', 'matches')}</strong> in the {count(searched, 'content')} that could be
      searched.
      {!hasField && ' None of them has that field: check its name.'}
    </p>
  );
}

function Gaps({ unsearched }: Pick<Findings, 'unsearched'>): VNode {
  const gap = ([reason, cure]: [string, string]): VNode | null => {
    const ids = [...new Set(unsearched.flatMap((content) => (content.reason === reason ? [content.record] : [])))];
    return ids.length === 0 ? null : (
      <Notice key={reason} tone="warn">
        Not searched, since {reason}: <RecordLinks ids={ids} />. {cure}
      </Notice>
    );
  };
  return <>{Object.entries(CURES).map(gap)}</>;
}

/** An excerpt leaves the page with its content, and while the page would not hear of an erasure. */
function Matches({ matches, onDone }: { matches: Match[]; onDone: (outcome: Forgotten) => void }): VNode | null {
  const [spared, setSpared] = useState<number[]>([]);
  const { data: current = [] } = useLedger(async (view) => {
    const open = new Set((await view.requests()).map(({ id }) => id));
    const records = await Promise.all(matches.map(({ record }) => view.record(record)));
    return matches.filter(
      ({ version, request }, nth) => records[nth]?.version === version && (request === null || open.has(request)),
    );
  });
  if (current.length === 0 || connection.value !== 'online' || trouble.value !== null) return null;
  const chosen = current.filter(({ record }) => !spared.includes(record));
  const choose = (record: number, isChosen: boolean): void =>
    setSpared(isChosen ? spared.filter((other) => other !== record) : [...spared, record]);
  return (
    <>
      <ul class="cases" aria-label="Matches">
        {current.map(({ record, request, owner, excerpt }) => (
          <li key={`${record} ${request}`} data-match={record}>
            <Toggle value={!spared.includes(record)} onChange={(isChosen) => choose(record, isChosen)}>
              <span class="unseen">Forget record {record}: </span>
              <bdi>{excerpt}</bdi>
            </Toggle>
            <p class="meta">
              <RecordLink id={record} />
              <Who is={owner} />
              {request !== null && <Badge tone="accent">proposed</Badge>}
              {isHeld(record) && <Badge tone="warn">on hold</Badge>}
            </p>
          </li>
        ))}
      </ul>
      {account.value && chosen.length > 0 && (
        <div class="actions">
          <Action icon={Eraser} look="danger" opens={() => <ForgetDialog matches={chosen} onDone={onDone} />}>
            Forget {count(new Set(chosen.map(({ record }) => record)).size, 'record')}
          </Action>
          <span class="muted">Untick a namesake, and a record that must be corrected instead.</span>
        </div>
      )}
    </>
  );
}

function Outcome({ erased, dropped, requested, left, isPartial }: Forgotten & { isPartial: boolean }): VNode {
  const provable = [...erased, ...dropped.map(({ record }) => record)];
  const element = useRef<HTMLDivElement>(null);
  // The button that had the focus is gone.
  useEffect(() => void setTimeout(() => element.current?.focus()), []);
  return (
    <div class="stack" ref={element} tabIndex={-1}>
      {erased.length > 0 && (
        <Notice tone={left.length === 0 && !isPartial ? 'good' : 'plain'}>
          Erased: <RecordLinks ids={erased} />.
        </Notice>
      )}
      {dropped.length > 0 && (
        <Notice>
          Only the proposed correction is erased of <RecordLinks ids={dropped.map(({ record }) => record)} />.
        </Notice>
      )}
      {requested.length > 0 && (
        <Notice>
          Requested, and waiting for a modifier: <RecordLinks ids={requested} />.
        </Notice>
      )}
      {left.map(({ record, reason }) => (
        <Notice key={record} tone="warn">
          Left: <RecordLink id={record} />. <bdi>{reason.message}</bdi>
        </Notice>
      ))}
      {provable.length > 0 && (
        <div class="actions">
          <Action icon={FileCheck} look="primary" opens={() => <ReceiptDialog records={provable} />}>
            Get the receipt
          </Action>
          <span class="muted">Get it before you leave: no search finds these records again.</span>
        </div>
      )}
    </div>
  );
}
