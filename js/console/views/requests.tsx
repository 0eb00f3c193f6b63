import type { OwnerRequest } from 'cdedit';
import { Inbox } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Proposal, RequestActions } from '../dialogs/requests.js';
import { until } from '../format.js';
import { me } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { myCredentials } from '../state/keys.js';
import { useQuery } from '../state/query.js';
import { Badge, Empty, More, Page } from '../ui/basics.js';
import { PolicyLine, useExplanation } from '../ui/policy.js';
import { RecordLink, SwitchTo, Who } from '../ui/values.js';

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
    </Page>
  );
}

export function RequestCard({ request }: { request: OwnerRequest }): VNode {
  const { id, owner, record, proposal, expiresAt } = request;
  const access = useQuery((view) => view.access({ record }), record).data;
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
            <span>expires in {until(expiresAt)}</span>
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
