import type { Bytes, LedgerRecord } from 'cdedit';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { amount } from '../format.js';
import { chain, isDue } from '../state/chain.js';
import { asText, useContent } from '../state/content.js';
import { useLedger } from '../state/query.js';
import { Notice } from '../ui/basics.js';
import { ContentView } from '../ui/content.js';
import { PolicyTree, useExplanation } from '../ui/policy.js';
import { useReaders } from '../ui/readers.js';
import { Withheld } from '../ui/withheld.js';
import { Choices, ContentField, TextField } from './fields.js';
import { ReadersField, useReadersField } from './readers.js';
import { DayField, startOf } from './retention.js';
import { CALL, EDIT, Modal, Task } from './task.js';

/** Longer content is corrected with a file. */
const EDITABLE_BYTES = 256 * 1024;

export function SubmitDialog(): VNode {
  const [content, setContent] = useState<Bytes>('');
  const [kind, setKind] = useState<'mutable' | 'immutable'>('mutable');
  const [policy, setPolicy] = useState('');
  const [identity, setIdentity] = useState('');
  const [lastDay, setLastDay] = useState('');
  const access = { policy, identity: identity.trim() || null };
  const parsed = useExplanation(policy.trim() ? { policy } : null, null);
  const whole = useExplanation(parsed.data && access, null);
  const isMutable = kind === 'mutable';
  const readers = useReadersField();
  return (
    <Task
      title="Submit a record"
      verb="Submit"
      ready={content !== '' && readers.isValid && (!isMutable || whole.data !== undefined)}
      steps={isMutable ? ['hashing', ...CALL] : CALL}
      run={async (client, options) => {
        const terms = { ...options, readers: readers.policy, retainUntil: startOf(lastDay) };
        const { record } = await (isMutable
          ? client.submit(content, access, terms)
          : client.submitImmutable(content, terms));
        return `Record ${record} is final, and the node has its content.`;
      }}
    >
      <ContentField label="Content" value={content} onChange={setContent} />
      <ReadersField {...readers} otherwise="Left empty, the record is public: whoever a node serves can read it." />
      <Choices
        label="Kind"
        value={kind}
        onChange={setKind}
        of={{ mutable: ['Editable under a policy'], immutable: ['Immutable'] }}
      />
      {isMutable ? (
        <>
          <TextField
            label="Who may edit"
            value={policy}
            onChange={setPolicy}
            placeholder="dpo and (eu or uk)"
            error={parsed.error}
            hint="Public and permanent, so name roles, never people. Use and, or, and 2 of (a, b, c)."
          />
          <TextField
            label="Within identity (optional)"
            value={identity}
            onChange={setIdentity}
            placeholder="acme/eu"
            error={parsed.error === undefined ? whole.error : undefined}
          />
          {whole.data && (
            <div class="well">
              <PolicyTree of={whole.data} />
            </div>
          )}
        </>
      ) : (
        <p class="muted">Nobody can correct it. Only a block edit can remove it, which you can ask for.</p>
      )}
      {chain().view.hasRetention && (
        <DayField label="Keep until (optional)" value={lastDay} onChange={setLastDay} />
      )}
    </Task>
  );
}

interface Props {
  record: LedgerRecord;
  /** The owner asks, where a modifier edits. */
  asking?: boolean;
}

export function CorrectDialog({ record, asking }: Props): VNode {
  const [draft, setDraft] = useState<Bytes | null>(null);
  const fetched = useContent(record.id, record.content);
  const isPrivate = Boolean(useReaders(record.id).data);
  const current =
    fetched.status === 'present' && fetched.bytes.length <= EDITABLE_BYTES ? asText(fetched.bytes) : null;
  const content = draft ?? current ?? '';
  return (
    <Change
      {...{ record, asking, content }}
      title={asking ? `Request a correction of record ${record.id}` : `Edit record ${record.id}`}
      ready={content !== '' && content !== current}
    >
      {fetched.status === 'withheld' && (
        <div class="well">
          <span class="label">What you replace</span>
          <Withheld {...fetched} brief />
        </div>
      )}
      <ContentField label="New content" value={content} onChange={setDraft} />
      {isPrivate && <p class="muted">It is encrypted in this tab, for the record's owner and readers.</p>}
    </Change>
  );
}

export function EraseDialog({ record, asking }: Props): VNode {
  return (
    <Change
      {...{ record, asking }}
      content={null}
      title={`${asking ? 'Request erasure of' : 'Erase'} record ${record.id}`}
      ready
    >
      <div class="well">
        <ContentView record={record.id} id={record.content} />
      </div>
    </Change>
  );
}

function Change({
  record,
  asking,
  content,
  title,
  ready,
  children,
}: Props & { content: Bytes | null; title: string; ready: boolean; children: ComponentChildren }): VNode {
  const { id } = record;
  const [isRunning, setRunning] = useState(false);
  const version = useLedger((view) => view.record(id)).data?.version ?? record.version;
  // The form holds the old content, which must leave the page, and a change that was made for that content.
  const isStale = version !== record.version;
  if (isStale && !isRunning) {
    return (
      <Modal title={title}>
        <div class="dialog-body">
          <Notice tone="warn">
            Another edit changed this record meanwhile. Close this, and look at its new version.
          </Notice>
        </div>
      </Modal>
    );
  }
  return (
    <Task
      {...{ title, ready }}
      verb={asking ? 'Send request' : content === null ? 'Erase for good' : 'Make the edit'}
      danger={!asking && content === null}
      steps={asking ? CALL : EDIT}
      run={async (client, options) => {
        setRunning(true);
        try {
          if (asking) return `Request ${await client.requestEdit(id, content, options)} now waits for a modifier.`;
          await client.editMany([{ record: id, content, version: record.version }], options);
          return `Record ${id} is ${content === null ? 'erased' : 'corrected'}. No hash has moved.`;
        } catch (error) {
          setRunning(false);
          throw error;
        }
      }}
    >
      {!isStale && children}
      <p class="muted">{consequences(asking === true, content === null, id)}</p>
    </Task>
  );
}

function consequences(isAsking: boolean, isErasure: boolean, record: number): string {
  const { overview, authority, requests } = chain();
  const [isAssured, { prices }] = [isErasure && authority.length > 0, overview];
  if (isAsking && isAssured) {
    return 'It costs no deposit, and waits until a modifier whose key fits has erased the record. Meanwhile nobody can give the record new content.';
  }
  if (isAsking) {
    return `A modifier whose key fits can then make exactly this change. A deposit of ${amount(prices.request)} is held until the request closes.`;
  }
  if (isAssured && isDue(record)) return 'Nodes erase the present content for good. Its retention time has come.';
  return isAssured && requests.some((open) => open.record === record && !open.proposal)
    ? "Nodes erase the present content for good. That fulfils its owner's request."
    : `Nodes erase the present content for good. A one-time token holds ${amount(prices.recordEdit)} for as long as the owner can report the edit.`;
}
