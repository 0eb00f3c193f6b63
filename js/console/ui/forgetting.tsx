import { FileCheck } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { ReceiptDialog } from '../dialogs/receipts.js';
import { count } from '../format.js';
import {
  dismissForgetting,
  type Forgetting,
  isComplete,
  type Outcome,
  outcomeOf,
  recordsOf,
  updateForgetting,
} from '../state/forgetting.js';
import { useLedger } from '../state/query.js';
import { Action, Card, Notice, Pending, Spinner } from './basics.js';
import { Gaps } from './unsearched.js';
import { RecordLink, RecordLinks } from './values.js';

export function ForgettingCard({ forgetting }: { forgetting: Forgetting }): VNode {
  const { id, matches, isRunning } = forgetting;
  const query = useLedger(async (view) => (isRunning ? null : outcomeOf(view, forgetting)), String(isRunning));
  const element = useRef<HTMLDivElement>(null);
  const wasRunning = useRef(isRunning);
  useEffect(() => {
    // The button that had the focus is gone.
    if (wasRunning.current && query.data && document.activeElement === document.body) element.current?.focus();
  }, [Boolean(query.data)]);
  const dismiss = (
    <button type="button" class="button small" onClick={() => dismissForgetting(id)}>
      Dismiss the result
    </button>
  );
  return (
    <Card
      title={`Result ${id + 1}: ${count(recordsOf(matches).length, 'record')} to forget`}
      aside={!isRunning && dismiss}
    >
      <div class="stack" role="status" ref={element} tabIndex={-1}>
        {isRunning ? (
          <p class="waiting">
            <Spinner />
            Erasing
          </p>
        ) : query.data ? (
          <Result outcome={query.data} forgetting={forgetting} />
        ) : (
          <Pending query={query} />
        )}
      </div>
    </Card>
  );
}

function Result({ outcome, forgetting }: { outcome: Outcome; forgetting: Forgetting }): VNode {
  const [{ erased, dropped, requested, left }, { id, spared, possible, unsearched }] = [outcome, forgetting];
  const provable = [...erased, ...dropped];
  const receipt = (): VNode => (
    <ReceiptDialog records={provable} onSaved={() => updateForgetting(id, { hasReceipt: true })} />
  );
  return (
    <>
      {erased.length > 0 && (
        <Notice tone={isComplete(outcome, forgetting) ? 'good' : 'plain'}>
          Erased: <RecordLinks ids={erased} />.
        </Notice>
      )}
      {dropped.length > 0 && (
        <Notice>
          Only the proposed correction is erased of <RecordLinks ids={dropped} />.
        </Notice>
      )}
      {requested.length > 0 && (
        <Notice>
          Requested, and waiting for a modifier: <RecordLinks ids={requested} />.
        </Notice>
      )}
      {left.map(({ record, reason = 'It was not erased. Forget it again.' }) => (
        <Notice key={record} tone="warn">
          Left: <RecordLink id={record} />. <bdi>{reason}</bdi>
        </Notice>
      ))}
      {possible.length > 0 && (
        <Notice tone="warn">
          Only possible, and kept since not ticked: <RecordLinks ids={possible} />.
        </Notice>
      )}
      <Gaps unsearched={unsearched} />
      {spared.length > 0 && (
        <Notice>
          Unticked, and so kept: <RecordLinks ids={spared} />.
        </Notice>
      )}
      {provable.length > 0 && (
        <div class="actions">
          <Action icon={FileCheck} look="primary" opens={receipt}>
            Get the receipt
          </Action>
          <span class="muted">No search finds these records again.</span>
        </div>
      )}
    </>
  );
}
