import { Inbox } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { accessFor, Proposal, RequestActions } from '../dialogs/requests.js';
import { period, until } from '../format.js';
import { me } from '../state/accounts.js';
import { chain, type OpenRequest } from '../state/chain.js';
import { myCredentials } from '../state/keys.js';
import { useLedger } from '../state/query.js';
import { Badge, Empty, More, Page, Table } from '../ui/basics.js';
import { PolicyLine, useExplanation } from '../ui/policy.js';
import { RecordLink, SwitchTo, Time, Who } from '../ui/values.js';

const PAGE = 20;

export function RequestsPage(): VNode {
  const { requests } = chain();
  const [shown, setShown] = useState(PAGE);
  return (
    <Page
      title="Requests"
      lead="Corrections and erasures that owners have asked for, oldest first."
      actions={requests.length > 0 && !me.value?.modifier && <SwitchTo role="modifier" to="fulfil" />}
    >
      {requests.length === 0 && (
        <Empty icon={Inbox} title="No request is waiting">
          An owner opens one of their records in the <a href="#/">ledger</a> and asks for a correction or an
          erasure. It waits here for a modifier.
        </Empty>
      )}
      <div class="stack">
        {requests.slice(0, shown).map((request) => (
          <RequestCard key={request.id} request={request} />
        ))}
      </div>
      {requests.length > shown && <More onClick={() => setShown(shown + PAGE)}>Show more requests</More>}
      <Ended />
    </Page>
  );
}

/** The newest requests that have ended, and how. */
function Ended(): VNode | null {
  const total = chain().overview.requests;
  const [shown, setShown] = useState(PAGE);
  const { data = [] } = useLedger((view) => view.requestStates(Math.max(0, total - shown), shown), shown);
  const ended = data.filter(({ open }) => !open).reverse();
  if (ended.length === 0 && total <= shown) return null;
  return (
    <>
      <h2 class="section">Ended</h2>
      <Table columns={['Request', 'Owner', 'For', 'Status', 'When']}>
        {ended.map(({ id, owner, record, erasure, status, ended: at }) => (
          <tr key={id} data-ended={id}>
            <th scope="row">
              <span class="row-id">#{id}</span>
            </th>
            <td data-name="Owner">
              <Who is={owner} />
            </td>
            <td data-name="For">
              <span>
                {erasure ? 'Erasure' : 'Correction'} of <RecordLink id={record} />
              </span>
            </td>
            <td data-name="Status">
              <span>
                <Badge tone={status === 'fulfilled' ? 'good' : 'plain'}>{status}</Badge>
              </span>
            </td>
            <td data-name="When">{at && <Time at={at.time} />}</td>
            <td />
          </tr>
        ))}
      </Table>
      {total > shown && <More onClick={() => setShown(shown + PAGE)}>Show older requests</More>}
    </>
  );
}

export function RequestCard({ request }: { request: OpenRequest }): VNode {
  const { id, owner, record, proposal } = request;
  const access = useLedger((view) => accessFor(view, record), record).data;
  const fits = useExplanation(access, myCredentials.value).data?.satisfied;
  return (
    <article class="card case" data-request={id}>
      <header>
        <div>
          <h2>
            <Who is={owner} /> asks to {proposal ? 'correct' : 'erase'} <RecordLink id={record} />
          </h2>
          <p class="meta">
            <span>Request {id}</span>
            <Deadline request={request} />
            {access && <PolicyLine access={access} />}
            {fits && <Badge tone="good">Your key fits</Badge>}
          </p>
        </div>
        <RequestActions request={request} />
      </header>
      <Proposal request={request} />
    </article>
  );
}

export function Deadline({ request: { status, expiresAt, proposal } }: { request: OpenRequest }): VNode {
  const { overview } = chain();
  if (status === 'on-hold') return <Badge tone="warn">Waits for the release of its hold</Badge>;
  if (status === 'overdue') return <Badge tone="bad">Overdue by {period(overview.height - expiresAt)}</Badge>;
  return (
    <span>
      {proposal ? 'expires' : 'due'} in {until(expiresAt)}
    </span>
  );
}
