import { type Client, explainAccess, type Findings, LEVELS, type Match, type Options, type View } from 'cdedit';
import type { VNode } from 'preact';
import { count } from '../format.js';
import { account, isCa, me } from '../state/accounts.js';
import { chain, isHeld } from '../state/chain.js';
import {
  beginForgetting,
  isComplete,
  outcomeOf,
  recordsOf,
  statesOf,
  updateForgetting,
} from '../state/forgetting.js';
import { myKeys } from '../state/keys.js';
import { stamp, useQuery } from '../state/query.js';
import { clearSearch, search } from '../state/search.js';
import type { Toast } from '../state/shell.js';
import { Pending } from '../ui/basics.js';
import { RecordLinks } from '../ui/values.js';
import { accessFor } from './requests.js';
import { EDIT, Task } from './task.js';

/** What will happen to a record, and why. */
const PLANS = {
  erase: ['Will be erased', 'Nodes erase all content, also what it says of other people. This cannot be undone.'],
  drop: ['Only the proposed correction will be erased', "The record's own content stays."],
  request: ['Will only be requested', 'This account cannot erase that, so it asks a modifier to.'],
  'request-held': ['Will only be requested', 'The request waits for the release of a legal hold.'],
  held: ['Will be left', 'On legal hold.'],
  changed: ['Will be left', 'Changed since the search. Search again to see the new version.'],
  proposed: ['Will be left', 'Only a proposed correction matches. Its owner can withdraw it, or the CA reject it.'],
  unfit: ['Will be left', 'That takes a modifier whose level and loaded key fit.'],
} as const;
type Plan = keyof typeof PLANS;

interface Props {
  findings: Findings;
  chosen: Match[];
  unticked: number[];
}

export function ForgetDialog({ findings, chosen, unticked }: Props): VNode {
  const query = useQuery((view) => plansFor(view, chosen), stamp([chain().authority.hash, me.value?.modifier]));
  const plans = [...(query.data ?? [])];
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

/** Foretells what `Client.forget` does about each record, but for locks and the token service's answer. */
async function plansFor(view: View, matches: Match[]): Promise<Map<number, Plan>> {
  const [states, requests] = await Promise.all([statesOf(view, matches), view.requests()]);
  const planFor = async (record: number): Promise<Plan> => {
    const { owner, content, epoch } = await view.record(record);
    const isOwn = owner === account.value?.address;
    const found = matches.flatMap((match, nth) =>
      match.record === record ? [{ ...match, state: states[nth] }] : [],
    );
    const isProposed = found.every(({ request }) => request !== null);
    const isRequested = requests.some((open) => open.record === record && !open.proposal);
    const hasChanged = found.some(({ state }) => state === 'changed');
    if (isHeld(record)) return isOwn && !isProposed && !hasChanged ? 'request-held' : 'held';
    if (hasChanged && !isRequested) return 'changed';
    if (isProposed && (isOwn || isCa.value)) return 'drop';
    if (isProposed && content !== null) return 'proposed';
    if (await mayErase(view, record, epoch === null)) return 'erase';
    return isOwn ? 'request' : 'unfit';
  };
  return new Map(
    await Promise.all(recordsOf(matches).map(async (record) => [record, await planFor(record)] as const)),
  );
}

async function mayErase(view: View, record: number, isImmutable: boolean): Promise<boolean> {
  const [level, loaded, recorded] = [me.value?.modifier?.level, myKeys.value?.credentials, me.value?.credentials];
  if (!level || !loaded || !recorded || (isImmutable && LEVELS.indexOf(level) < LEVELS.indexOf('1B'))) return false;
  const access = await accessFor(view, record);
  // The key opens the record, and the token service goes by what the CA has recorded.
  return (
    access !== null &&
    (await explainAccess(access, loaded)).satisfied &&
    (await explainAccess(access, recorded)).satisfied
  );
}
