import type { LedgerRecord } from 'cdedit';
import type { VNode } from 'preact';
import { account, readingOf } from '../state/accounts.js';
import { recorded } from '../state/keys.js';
import { type Query, useLedger, useQuery } from '../state/query.js';
import type { ReadingRights } from '../state/reading.js';
import { Badge, Card, Pending } from './basics.js';
import { Attributes, PolicyTree, useExplanation } from './policy.js';
import { Who } from './values.js';

/** A record's readers, which never change. Null if it is public. */
export function useReaders(record: number): Query<string | null> {
  return useQuery(async (view) => (await view.readers([record]))[0] ?? null, record);
}

export function PrivateBadge({ record }: { record: number }): VNode | null {
  const readers = useReaders(record).data;
  return readers ? <Badge title={`Who may read: ${readers}`}>private</Badge> : null;
}

/** Which private records nodes give to an account. */
export function Rights({ of: { isMember, fullKey, readOnlyKey } }: { of: ReadingRights }): VNode {
  const keys = Object.entries({ 'full key': fullKey, 'read-only key': readOnlyKey });
  return (
    <ul class="rights">
      <li>{isMember ? 'Their own' : 'None'}</li>
      {keys.map(
        ([kind, key]) =>
          key &&
          key.attributes.length > 0 && (
            <li key={kind}>
              By their {kind}, those for <Attributes of={{ attributes: key.attributes }} />
            </li>
          ),
      )}
    </ul>
  );
}

export function ReadersCard({ record: { id, owner, content } }: { record: LedgerRecord }): VNode {
  const query = useReaders(id);
  const [access, address] = [query.data ? { policy: query.data } : null, account.value?.address];
  const byFullKey = useExplanation(access, readingOf(address)?.fullKeyBarred ? null : recorded('keys')).data;
  const byReadOnlyKey = useExplanation(access, recorded('readOnlyKeys')).data;
  const tree = recorded('readOnlyKeys') && !byFullKey?.satisfied ? byReadOnlyKey : byFullKey;
  const mayRead = useLedger(
    async (view) => address && content && view.mayRead(address, content),
    `${address} ${content}`,
  ).data;
  const verdict = access && typeof mayRead === 'boolean' && (
    <Badge tone={mayRead ? 'good' : 'plain'}>You may {mayRead ? 'read' : 'not read'} it</Badge>
  );
  return (
    <Card title="Who may read" aside={verdict}>
      {query.data === null ? (
        <p class="muted">Whoever a node serves: it is public, and stored in the clear.</p>
      ) : tree ? (
        <>
          <p class="muted">
            Its owner <Who is={owner} />, and each member with a key for:
          </p>
          <PolicyTree of={tree} />
        </>
      ) : (
        <Pending query={query} />
      )}
    </Card>
  );
}
