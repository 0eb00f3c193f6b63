import type { Bytes } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { identifiersIn } from '../format.js';
import { chain } from '../state/chain.js';
import { PolicyTree, useAnyFits, useExplanation } from '../ui/policy.js';
import { Choices, ContentField, fileNameOf, TextField, useConsent } from './fields.js';
import { ReadersField, useReadersField } from './readers.js';
import { useDayField } from './retention.js';
import { CALL, Task } from './task.js';

export function SubmitDialog(): VNode {
  const [content, setContent] = useState<Bytes>('');
  const [kind, setKind] = useState<'mutable' | 'immutable'>('mutable');
  const [about, setAbout] = useState('');
  const fileName = fileNameOf(content);
  const [policy, setPolicy] = useState('');
  const [identity, setIdentity] = useState('');
  const retention = useDayField('Keep until (optional)');
  const access = { policy, identity: identity.trim() || null };
  const parsed = useExplanation(policy.trim() ? { policy } : null, null);
  const whole = useExplanation(parsed.data && access, null);
  const isMutable = kind === 'mutable';
  const readers = useReadersField();
  const { members, overview } = chain();
  const editors = members.map(({ modifier, credentials }) => modifier && credentials);
  const hasEditor = useAnyFits(whole.data && access, editors);
  const unchecked = useConsent(
    whole.data !== undefined &&
      !overview.development &&
      hasEditor === false &&
      "No modifier's key satisfies this policy, so nobody could correct or erase the record. Check its spelling.",
    'Use this policy all the same',
    `${policy} ${identity}`,
  );
  const forever = useConsent(
    overview.blockPolicy === null &&
      'This chain has no block policy, so nothing can ever erase an immutable record: neither your request nor a retention time.',
    'Store it for ever',
  );
  const hasTerms = isMutable
    ? whole.data !== undefined && hasEditor !== undefined && unchecked.isGiven
    : forever.isGiven;
  return (
    <Task
      title="Submit a record"
      verb="Submit"
      ready={content !== '' && readers.isValid && retention.isValid && hasTerms}
      steps={isMutable ? ['hashing', ...CALL] : CALL}
      run={async (client, options) => {
        const terms = {
          ...options,
          readers: readers.policy,
          retainUntil: retention.until,
          fileName,
          about: fileName === undefined ? [] : identifiersIn(about),
          dueNow: retention.dueNow,
          forever: forever.isTicked,
          unchecked: unchecked.isTicked || readers.unchecked,
        };
        const { record } = await (isMutable
          ? client.submit(content, access, terms)
          : client.submitImmutable(content, terms));
        return `Record ${record} is final, and the node has its content.`;
      }}
    >
      <ContentField label="Content" value={content} onChange={setContent} />
      {fileName !== undefined && (
        <TextField
          label="Whom it is about (optional)"
          value={about}
          onChange={setAbout}
          placeholder="Ada Lovelace; ada@example.org"
          hint="A search finds the record by these, also if it is a scan. They are stored and erased with the content."
        />
      )}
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
          {unchecked.field}
        </>
      ) : (
        (forever.field ?? (
          <p class="muted">Nobody can correct it. Only a block edit can remove it, which you can ask for.</p>
        ))
      )}
      {retention.field}
    </Task>
  );
}
