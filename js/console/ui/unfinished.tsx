import type { VNode } from 'preact';
import { count } from '../format.js';
import { chain } from '../state/chain.js';
import { useQuery } from '../state/query.js';
import { tell } from '../state/shell.js';
import { Notice } from './basics.js';

/** Tells of saves that were interrupted, and that the outbox could not finish by itself. */
export function Unfinished(): VNode | null {
  const { ledger, overview } = chain();
  const entries = useQuery(() => ledger.outbox.countInterrupted(), overview.height).data;
  if (!entries) return null;
  const finish = async (): Promise<void> => {
    for (const { error } of await ledger.outbox.finish()) {
      if (error) tell('bad', error.message);
      else tell('good', 'An interrupted save is finished.');
    }
  };
  const action = (
    <button type="button" class="button small" onClick={() => void finish()}>
      Finish now
    </button>
  );
  return (
    <Notice tone="warn" action={action}>
      <strong>This browser keeps {count(entries, 'interrupted save')}.</strong> No node may have that content yet,
      so do not clear this site's data.
    </Notice>
  );
}
