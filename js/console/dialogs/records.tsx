import type { Bytes, LedgerRecord } from 'cdedit';
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { amount } from '../format.js';
import { chain, isDue, isHeld } from '../state/chain.js';
import { asText, type Fetched, useContent } from '../state/content.js';
import { useLedger } from '../state/query.js';
import { Notice } from '../ui/basics.js';
import { ContentView } from '../ui/content.js';
import { useReaders } from '../ui/readers.js';
import { Withheld } from '../ui/withheld.js';
import { ContentField, fileNameOf, useConsent } from './fields.js';
import { accessFor, useRefillConsent } from './requests.js';
import { CALL, EDIT, Task } from './task.js';

/** Longer content is corrected with a file. */
const EDITABLE_BYTES = 256 * 1024;

interface Props {
  /** As it was when the dialog opened. */
  record: LedgerRecord;
  /** The owner asks, where a modifier edits. */
  asking?: boolean;
}

export function CorrectDialog({ record, asking }: Props): VNode {
  const now = usePresent(record);
  const fetched = useContent(now.id, now.content);
  const { draft, setDraft, isHidden, loss } = useDraft(fetched, now.content === null);
  const isPrivate = Boolean(useReaders(now.id).data);
  const refill = useRefillConsent(now.status === 'erased');
  const current =
    fetched.status === 'present' && fetched.bytes.length <= EDITABLE_BYTES ? asText(fetched.bytes) : null;
  const content = draft ?? current ?? '';
  return (
    <Change
      {...{ record, now, asking, content }}
      title={asking ? `Request a correction of record ${now.id}` : `Edit record ${now.id}`}
      ready={content !== '' && content !== current && !isHidden && refill.isGiven}
      refill={refill.isTicked}
    >
      {loss !== null && <Notice tone="warn">{loss}</Notice>}
      {(fetched.status === 'withheld' || now.version !== record.version) && (
        <div class="well">
          <span class="label">What you replace</span>
          {fetched.status === 'withheld' ? (
            <Withheld {...fetched} brief />
          ) : (
            <ContentView record={now.id} id={now.content} status={now.status} />
          )}
        </div>
      )}
      {isHidden ? (
        <p class="muted">Your draft is kept, and hidden until the node answers.</p>
      ) : (
        <ContentField label="New content" value={content} onChange={setDraft} />
      )}
      {refill.field}
      {isPrivate && <p class="muted">It is encrypted in this tab, for the record's owner and readers.</p>}
    </Change>
  );
}

interface Draft {
  draft: Bytes | null;
  setDraft: (draft: Bytes) => void;
  isHidden: boolean;
  /** Why a draft was dropped. */
  loss: string | null;
}

/** A draft that began as a record's content still holds that, so it is hidden and dropped whenever the content is. */
function useDraft(source: Fetched, isErased: boolean): Draft {
  const [typed, setTyped] = useState<{ draft: Bytes; quotes: boolean } | null>(null);
  const [loss, setLoss] = useState<string | null>(null);
  const quotes = typed?.quotes === true;
  const isForbidden = source.status === 'withheld' && source.lack !== 'pass';
  const isLost = quotes && (isForbidden || isErased);
  useLayoutEffect(() => {
    if (!isLost) return;
    setTyped(null);
    setLoss(
      `Your draft is gone, since it was made from content that ${isForbidden ? 'this account can no longer read' : 'is now erased'}.`,
    );
  }, [isLost]);
  return {
    draft: isLost ? null : (typed?.draft ?? null),
    setDraft: (draft) => setTyped({ draft, quotes: quotes || source.status === 'present' }),
    isHidden: quotes && !isErased && ['offline', 'loading', 'erased'].includes(source.status),
    loss,
  };
}

export function EraseDialog({ record, asking }: Props): VNode {
  const now = usePresent(record);
  const access = useLedger((view) => accessFor(view, now.id)).data;
  return (
    <Change
      {...{ record, now, asking }}
      content={null}
      title={`${asking ? 'Request erasure of' : 'Erase'} record ${now.id}`}
      ready
    >
      <div class="well">
        <ContentView record={now.id} id={now.content} status={now.status} />
      </div>
      {access === null && (
        <Notice tone="warn">It is immutable, and has no block policy. Nobody can fulfil this request.</Notice>
      )}
    </Change>
  );
}

function usePresent(record: LedgerRecord): LedgerRecord {
  return useLedger((view) => view.record(record.id)).data ?? record;
}

interface ChangeProps extends Props {
  now: LedgerRecord;
  content: Bytes | null;
  title: string;
  ready: boolean;
  refill?: boolean;
  children: ComponentChildren;
}

function Change({
  record,
  now: { id, version },
  asking,
  content,
  title,
  ready,
  refill,
  children,
}: ChangeProps): VNode {
  const newer = useConsent(
    version !== record.version && `Another edit changed this record meanwhile. It now has version ${version}.`,
    'I have looked at the new version',
  );
  return (
    <Task
      title={title}
      ready={ready && newer.isGiven && (asking === true || !isHeld(id))}
      verb={asking ? 'Send request' : content === null ? 'Erase for good' : 'Make the edit'}
      danger={!asking && content === null}
      steps={asking ? CALL : EDIT}
      run={async (client, common) => {
        const options = { ...common, refill, fileName: fileNameOf(content) };
        if (asking) return `Request ${await client.requestEdit(id, content, options)} now waits for a modifier.`;
        await client.editMany([{ record: id, content, version }], options);
        return `Record ${id} is ${content === null ? 'erased' : 'corrected'}. No hash has moved.`;
      }}
    >
      {newer.field}
      {children}
      {isHeld(id) && (
        <Notice tone="warn">It is on legal hold. Nothing edits or erases it until the release.</Notice>
      )}
      <p class="muted">{consequences(asking === true, content === null, id)}</p>
    </Task>
  );
}

function consequences(isAsking: boolean, isErasure: boolean, record: number): string {
  const { overview, requests } = chain();
  const { prices } = overview;
  if (isAsking && isErasure) {
    return 'It costs no deposit, and waits until a modifier whose key fits has erased the record. Meanwhile nobody can give the record new content.';
  }
  if (isAsking) {
    return `A modifier whose key fits can then make exactly this change. A deposit of ${amount(prices.request)} is held until the request closes.`;
  }
  if (isErasure && isDue(record)) return 'Nodes erase the present content for good. Its retention time has come.';
  return isErasure && requests.some((open) => open.record === record && !open.proposal)
    ? "Nodes erase the present content for good. That fulfils its owner's request."
    : `Nodes erase the present content for good. A one-time token holds ${amount(prices.recordEdit)} for as long as the owner can report the edit.`;
}
