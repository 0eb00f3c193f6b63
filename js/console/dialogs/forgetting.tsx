import type { Forgotten, Match } from 'cdedit';
import type { VNode } from 'preact';
import { count } from '../format.js';
import { me } from '../state/accounts.js';
import { myKeys } from '../state/keys.js';
import { Notice } from '../ui/basics.js';
import { RecordLinks } from '../ui/values.js';
import { EDIT, Task } from './task.js';

interface Props {
  matches: Match[];
  onDone: (outcome: Forgotten) => void;
}

export function ForgetDialog({ matches, onDone }: Props): VNode {
  const records = [...new Set(matches.map(({ record }) => record))];
  return (
    <Task
      title={`Forget ${count(records.length, 'record')}`}
      verb="Erase for good"
      danger
      steps={EDIT}
      run={async (client, options) => {
        const outcome = await client.forget({ matches }, options);
        onDone(outcome);
        return `${count(outcome.erased.length, 'record')} erased, ${outcome.requested.length} requested, ${outcome.left.length} left.`;
      }}
    >
      <p>
        Nodes erase all content of <RecordLinks ids={records} />, also what it says of other people. Where only a
        proposed correction matches, the record's own content stays. This cannot be undone.
      </p>
      {me.value?.modifier && myKeys.value ? (
        <p class="muted">What your key does not fit is requested if it is yours, and else named afterwards.</p>
      ) : (
        <Notice tone="warn">
          {me.value?.modifier ? 'No key is loaded' : 'This account is no modifier'}, so it can only ask for the
          erasure of its own records.
        </Notice>
      )}
    </Task>
  );
}
