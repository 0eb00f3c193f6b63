import type { Findings, Match } from 'cdedit';
import { Eraser, Search } from 'lucide-preact';
import type { VNode } from 'preact';
import { TextField, Toggle } from '../dialogs/fields.js';
import { ForgetDialog } from '../dialogs/forgetting.js';
import { count } from '../format.js';
import { account } from '../state/accounts.js';
import { connection, isFollowing, isHeld } from '../state/chain.js';
import { recordsOf, statesOf } from '../state/forgetting.js';
import { useLedger } from '../state/query.js';
import { added, endSearch, search, spared, startSearch, terms } from '../state/search.js';
import { Action, Badge, Card, Notice } from './basics.js';
import { Gaps } from './unsearched.js';
import { RecordLink, Who } from './values.js';

export function PersonSearch(): VNode {
  const [{ text, field, part }, { progress, findings, error }] = [terms.value, search.value];
  const set = (change: Partial<typeof terms.value>): void => void (terms.value = { ...terms.value, ...change });
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    if (!progress) void startSearch();
  };
  return (
    <Card title="Find a person">
      <form class="search" role="search" aria-label="People" autocomplete="off" onSubmit={onSubmit}>
        <TextField
          label="Name, address or number"
          value={text}
          onChange={(text) => set({ text })}
          hint="Several of one person with ; between them. They stay in this tab."
        />
        <TextField
          label="Only in the field (optional)"
          value={field}
          onChange={(field) => set({ field })}
          placeholder="contact.email"
        />
        <div class="actions">
          <button class="button primary" disabled={connection.value !== 'online'}>
            <Search />
            Search
          </button>
          {progress && (
            <button type="button" class="button" onClick={endSearch}>
              Stop
            </button>
          )}
          <Toggle value={part} onChange={(part) => set({ part })}>
            Also within longer words
          </Toggle>
        </div>
      </form>
      {progress && <progress aria-label="Records searched" value={progress[0]} max={progress[1]} />}
      {error !== undefined && <Notice tone="bad">{error}</Notice>}
      <div class="stack" role="status">
        {findings && <Tally {...findings} />}
        {findings && <Gaps unsearched={findings.unsearched} />}
      </div>
      {/* It starts anew after an outage, since an excerpt may have been erased meanwhile. */}
      {findings && isFollowing.value && <Matches findings={findings} />}
    </Card>
  );
}

function Tally({ matches, possible, searched, hasField }: Findings): VNode {
  return (
    <p>
      <strong>{count(matches.length, 'match', 'matches')}</strong> in the {count(searched, 'content')} that could be
      searched.
      {possible.length > 0 && ` ${possible.length} more may be the person's: read each, and tick it if so.`}
      {!hasField && ' None of them has that field: check its name.'}
    </p>
  );
}

/** An excerpt leaves the page with its content. A match whose record was corrected stays, since it may still match. */
function Matches({ findings }: { findings: Findings }): VNode | null {
  const all: (Match & { doubt?: string })[] = [...findings.matches, ...findings.possible];
  const { data: states, error } = useLedger((view) => statesOf(view, all));
  if (!states) return error === undefined ? null : <Notice tone="bad">{error}</Notice>;
  const listed = all
    .map((match, nth) => ({ ...match, state: states[nth] }))
    .filter(({ state }) => state !== 'gone');
  if (listed.length === 0) return null;
  const isTicked = ({ record, doubt }: (typeof all)[number]): boolean =>
    doubt === undefined ? !spared.value.includes(record) : added.value.includes(record);
  // The very objects that the search gave, by which `forget` finds it again.
  const chosen = all.filter((match, nth) => states[nth] !== 'gone' && isTicked(match));
  const unticked = recordsOf(listed.filter((match) => match.doubt === undefined && !isTicked(match)));
  const choose = ({ record, doubt }: (typeof all)[number], isChosen: boolean): void => {
    const [list, isListed] = doubt === undefined ? [spared, !isChosen] : [added, isChosen];
    list.value = isListed ? [...list.value, record] : list.value.filter((other) => other !== record);
  };
  return (
    <>
      <ul class="cases" aria-label="Matches">
        {listed.map((match) => {
          const { record, request, owner, excerpt, doubt, state } = match;
          return (
            <li key={`${record} ${request}`} data-match={record}>
              <Toggle value={isTicked(match)} onChange={(isChosen) => choose(match, isChosen)}>
                <span class="unseen">Forget record {record}: </span>
                {state === 'same' ? (
                  <bdi>{excerpt}</bdi>
                ) : (
                  <span class="muted">Changed since the search. Search again to see it.</span>
                )}
              </Toggle>
              <p class="meta">
                <RecordLink id={record} />
                <Who is={owner} />
                {doubt !== undefined && <Badge tone="warn">only possible</Badge>}
                {request !== null && <Badge tone="accent">proposed</Badge>}
                {isHeld(record) && <Badge tone="warn">on hold</Badge>}
              </p>
            </li>
          );
        })}
      </ul>
      {account.value && chosen.length > 0 && (
        <div class="actions">
          <Action icon={Eraser} look="danger" opens={() => <ForgetDialog {...{ findings, chosen, unticked }} />}>
            Forget {count(recordsOf(chosen).length, 'record')}
          </Action>
          <span class="muted">Untick a namesake, and a record that must be corrected instead.</span>
        </div>
      )}
    </>
  );
}
