import type { Bytes } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { amount } from '../format.js';
import { chain } from '../state/chain.js';
import { useLedger } from '../state/query.js';
import { More, Pending } from '../ui/basics.js';
import { ContentView } from '../ui/content.js';
import { ContentField, fileNameOf, Toggle } from './fields.js';
import { ReadersField, useReadersField } from './readers.js';
import { EDIT, Task } from './task.js';

const PAGE = 20;

export function BlockDialog({
  index,
  version,
  records,
}: {
  index: number;
  version: number;
  records: number[];
}): VNode {
  const [remove, setRemove] = useState<number[]>([]);
  const [insert, setInsert] = useState<Bytes>('');
  const [shown, setShown] = useState(PAGE);
  const readers = useReadersField();
  return (
    <Task
      title={`Edit block ${index}`}
      verb="Edit the block"
      danger={remove.length > 0}
      ready={insert === '' ? remove.length > 0 : readers.isValid}
      steps={EDIT}
      run={async (client, options) => {
        const inserted = insert === '' ? {} : { insert: [insert], readers: readers.policy };
        await client.editBlock(
          index,
          { remove, version, ...inserted },
          { ...options, fileName: fileNameOf(insert), unchecked: readers.unchecked },
        );
        return `Block ${index} is edited. Its hash has not moved.`;
      }}
    >
      <fieldset class="choices">
        <legend>Remove for good</legend>
        {records.slice(0, shown).map((id) => (
          <Toggle
            key={id}
            value={remove.includes(id)}
            onChange={(on) => setRemove(on ? [...remove, id] : remove.filter((other) => other !== id))}
          >
            <span class="row-id">#{id}</span>
            <RecordPreview id={id} />
          </Toggle>
        ))}
        {records.length > shown && <More onClick={() => setShown(shown + PAGE)}>Show more records</More>}
      </fieldset>
      <ContentField label="Insert an immutable record (optional)" value={insert} onChange={setInsert} />
      {insert !== '' && (
        <ReadersField
          {...readers}
          otherwise="Left empty, it gets the readers of a private record that you remove, or else is public."
        />
      )}
      {insert !== '' && remove.length > 0 && (
        <p class="muted">It gets the owner and the retention time of what you remove.</p>
      )}
      <p class="muted">
        A one-time token holds {amount(chain().overview.prices.blockEdit)} for as long as the owners can report the
        edit.
      </p>
    </Task>
  );
}

/** A record's present content, whatever edits come. */
export function RecordPreview({ id }: { id: number }): VNode {
  const query = useLedger((view) => view.record(id));
  return query.data ? (
    <ContentView record={id} id={query.data.content} status={query.data.status} />
  ) : (
    <Pending query={query} />
  );
}
