import { LEVELS, type Report, type ReportReason, type Roles, type Verdict } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { amount } from '../format.js';
import { memberOf } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { Who } from '../ui/values.js';
import { Choices } from './fields.js';
import { Task } from './task.js';

export const REASONS: Record<ReportReason, [string, string]> = {
  unjustified: ['Unjustified', 'The edit had no lawful ground.'],
  'false-content': ['False content', 'The new content is false.'],
  'unlawful-content': ['Unlawful content', 'The new content is unlawful.'],
  'missing-content': ['Missing content', 'The editor never supplied the new content.'],
  other: ['Other', 'Something else, which the owner tells the CA off the chain.'],
};

/** What each verdict does to an editor of this rank. */
function verdicts(rank: Roles['modifier'] | undefined): Record<Verdict, [string, string]> {
  const below = rank && LEVELS[LEVELS.indexOf(rank.level) - 1];
  const rise =
    rank && rank.level !== rank.ceiling ? 'The editor may go one level up.' : "The editor's level stays.";
  const out =
    "is out: they edit no more, their keys read no more, and they lose their tokens and this token's deposit.";
  const guilty = below
    ? `The editor goes down to level ${below}, and loses their tokens and this token's deposit.`
    : rank
      ? `There is no level below ${rank.level}, so the editor ${out}`
      : "The editor is out already, and loses this token's deposit.";
  return {
    cleared: ['Cleared', `${rise} The reporter loses the bond.`],
    guilty: ['Guilty', guilty],
    expel: ['Expel', `The editor ${out}`],
  };
}

export function ReportDialog({ record, version }: { record: number; version: number }): VNode {
  const [reason, setReason] = useState<ReportReason>('unjustified');
  return (
    <Task
      title={`Report version ${version} of record ${record}`}
      verb="Send report"
      run={async (client, options) =>
        `Report ${await client.report(record, version, reason, options)} now waits for the CA.`
      }
    >
      <Choices label="What is wrong with the edit?" value={reason} onChange={setReason} of={REASONS} />
      <p class="muted">
        You put up a bond of {amount(chain().overview.prices.report)}, and lose it if the CA clears the editor.
      </p>
    </Task>
  );
}

export function ResolveDialog({
  report: { id, reporter, editor, record, version, reason },
}: {
  report: Report;
}): VNode {
  const [verdict, setVerdict] = useState<Verdict | null>(null);
  return (
    <Task
      title={`Resolve report ${id}`}
      verb="Give the verdict"
      ready={verdict !== null}
      danger={verdict === 'guilty' || verdict === 'expel'}
      run={async (client, options) => {
        await client.resolve(id, verdict as Verdict, options);
        return `The verdict on report ${id} is final.`;
      }}
    >
      <p class="well">
        <span>
          <Who is={reporter} /> objects to version {version} of record {record}, by <Who is={editor} />.{' '}
          {REASONS[reason][1]}
        </span>
      </p>
      <Choices
        label="Verdict"
        value={verdict as Verdict}
        onChange={setVerdict}
        of={verdicts(memberOf(editor)?.modifier)}
      />
    </Task>
  );
}
