import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ReleaseDialog } from '../dialogs/holds.js';
import { RequestActions } from '../dialogs/requests.js';
import { isCa } from '../state/accounts.js';
import { chain, isHeld, type OpenRequest } from '../state/chain.js';
import { forgettings } from '../state/forgetting.js';
import { Action, Badge, Card, More, Page, Stats } from '../ui/basics.js';
import { ForgettingCard } from '../ui/forgetting.js';
import { HoldBadges } from '../ui/holds.js';
import { PersonSearch } from '../ui/search.js';
import { RecordLink, Time, Who } from '../ui/values.js';
import { Deadline } from './requests.js';

const PAGE = 10;

export function DeskPage(): VNode {
  const { requests, due, holds } = chain();
  const withStatus = (wanted: OpenRequest['status']): number =>
    requests.filter(({ status }) => status === wanted).length;
  // No deadline runs under a hold.
  const isLast = ({ status }: OpenRequest): number => Number(status === 'on-hold');
  const byDeadline = requests.toSorted(
    (one, other) => isLast(one) - isLast(other) || one.expiresAt - other.expiresAt,
  );
  return (
    <Page title="Officer's desk" lead="Find a person and forget them, and see what waits to be erased.">
      <div class="stack desk">
        <Stats
          of={{
            Overdue: withStatus('overdue'),
            Waiting: withStatus('waiting'),
            Due: due.filter(({ record }) => !isHeld(record)).length,
            'On hold': holds.length,
          }}
        />
        <PersonSearch />
        {forgettings.value.map((forgetting) => (
          <ForgettingCard key={forgetting.id} forgetting={forgetting} />
        ))}
        <Listing title="Requests by deadline" items={byDeadline} none="No request is waiting.">
          {(request) => (
            <li key={request.id} data-request={request.id}>
              <div>
                <p>
                  <Who is={request.owner} /> asks to {request.proposal ? 'correct' : 'erase'}{' '}
                  <RecordLink id={request.record} />
                </p>
                <p class="meta">
                  <span>Request {request.id}</span>
                  <Deadline request={request} />
                </p>
              </div>
              <RequestActions request={request} />
            </li>
          )}
        </Listing>
        <Listing title="Due" items={due} none="No record is past its retention time.">
          {({ record, since }) => (
            <li key={record}>
              <p>
                The retention of <RecordLink id={record} /> ended <Time at={since} />
              </p>
              {isHeld(record) && <Badge tone="warn">Waits for the release of its hold</Badge>}
            </li>
          )}
        </Listing>
        <Listing title="On hold" items={holds} none="No record is on legal hold.">
          {({ record, since }) => (
            <li key={record}>
              <p>
                The CA put <RecordLink id={record} /> on hold <Time at={since.time} />
                <HoldBadges record={record} />
              </p>
              {isCa.value && (
                <Action look="small" opens={() => <ReleaseDialog record={record} />}>
                  Release
                </Action>
              )}
            </li>
          )}
        </Listing>
      </div>
    </Page>
  );
}

interface ListingProps<Item> {
  title: string;
  items: readonly Item[];
  none: string;
  children: (item: Item) => ComponentChildren;
}

function Listing<Item>({ title, items, none, children: row }: ListingProps<Item>): VNode {
  const [shown, setShown] = useState(PAGE);
  return (
    <Card title={title}>
      {items.length === 0 ? <p class="muted">{none}</p> : <ul class="cases">{items.slice(0, shown).map(row)}</ul>}
      {items.length > shown && (
        <More onClick={() => setShown(shown + 5 * PAGE)}>Show more of the {items.length}</More>
      )}
    </Card>
  );
}
