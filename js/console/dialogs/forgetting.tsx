import type { Client, Findings, Match, Options, Plan } from 'cdedit';
import type { VNode } from 'preact';
import { count } from '../format.js';
import { account, me } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { beginForgetting, isComplete, outcomeOf, recordsOf, updateForgetting } from '../state/forgetting.js';
import { stamp, useQuery } from '../state/query.js';
import { clearSearch, search } from '../state/search.js';
import type { Toast } from '../state/shell.js';
import { Pending } from '../ui/basics.js';
import { RecordLinks } from '../ui/values.js';
import { EDIT, Task } from './task.js';

/** What will happen to a record, and why. */
const PLANS: Record<Plan, [string, string]> = {
  erase: ['Will be erased', 'Nodes erase all content, also what it says of other people. This cannot be undone.'],
  drop: ['Only the proposed correction will be erased', "The record's own content stays."],
  request: ['Will only be requested', 'This account cannot erase that, so it asks a modifier to.'],
  'request-held': ['Will only be requested', 'The request waits for the release of a legal hold.'],
  held: ['Will be left', 'On legal hold.'],
  changed: ['Will be left', 'Changed since the search. Search again to see the new version.'],
  proposed: ['Will be left', 'Only a proposed correction matches. Its owner can withdraw it, or the CA reject it.'],
  unfit: ['Will be left', 'That takes a modifier whose level and loaded key fit.'],
};

interface Props {
  findings: Findings;
  chosen: Match[];
  unticked: number[];
}

export function ForgetDialog({ findings, chosen, unticked }: Props): VNode {
  const query = useQuery(
    async () => account.value?.client.previewForget({ matches: chosen }),
    stamp([chain().authority.hash, me.value?.modifier]),
  );
  const plans = query.data ?? [];
  const having = (...wanted: Plan[]): number[] =>
    plans.flatMap(([record, plan]) => (wanted.includes(plan) ? [record] : []));
  const [erases, requests] = [having('erase', 'drop').length > 0, having('request', 'request-held').length > 0];
  return (
    <Task
      title={`Forget ${count(recordsOf(chosen).length, 'record')}`}
      verb={erases || !query.data ? 'Erase for good' : requests ? 'Request erasure' : 'List what is left'}
      danger={erases}
      ready={query.data !== undefined}
      steps={EDIT}
      run={(client, options) => forget(client, { findings, chosen, unticked }, options)}
    >
      {!query.data && <Pending query={query} />}
      {Object.entries(PLANS).map(([plan, [title, why]]) => {
        const records = having(plan as Plan);
        return (
          records.length > 0 && (
            <p key={plan} data-plan={plan}>
              <strong>{title}:</strong> <RecordLinks ids={records} />. <span class="muted">{why}</span>
            </p>
          )
        );
      })}
    </Task>
  );
}

async function forget(client: Client, { findings, chosen, unticked }: Props, options: Options): Promise<Toast> {
  const forgetting = beginForgetting(findings, chosen, unticked);
  let { reports } = forgetting;
  let preface = '';
  try {
    reports = [...reports, await client.forget({ matches: chosen }, options)];
    if (search.value.findings === findings) clearSearch();
  } catch (failure) {
    if (failure !== options.signal?.reason) throw failure;
    preface = 'You stopped waiting. ';
  } finally {
    updateForgetting(forgetting.id, { reports, isRunning: false });
  }
  const outcome = await outcomeOf(await client.ledger.finalized(), { ...forgetting, reports });
  const { erased, requested, left } = outcome;
  const unsearched =
    findings.unsearched.length > 0 ? ` ${count(findings.unsearched.length, 'content')} could not be searched.` : '';
  return {
    tone: isComplete(outcome, forgetting) ? 'good' : 'warn',
    text: `${preface}${count(erased.length, 'record')} erased, ${requested.length} requested, ${left.length} left.${unsearched}`,
  };
}
