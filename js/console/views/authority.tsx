import type { AuthorityEntry, Roles } from 'cdedit';
import { ScrollText } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { label, period } from '../format.js';
import { chain } from '../state/chain.js';
import { useLedger } from '../state/query.js';
import { Empty, More, Page, Pending, Table } from '../ui/basics.js';
import { Attributes, PolicyLine } from '../ui/policy.js';
import { Day, Hash, RecordLink, Time, Who } from '../ui/values.js';

const PAGE = 50;

export function AuthorityPage(): VNode {
  const { length, hash } = chain().authority;
  const [shown, setShown] = useState(PAGE);
  const query = useLedger(
    async (view) => (length > 0 ? view.authorityLog(Math.max(0, length - shown), shown) : []),
    shown,
  );
  return (
    <Page
      title="Authority"
      lead="Who was allowed what, and when. Audits check each edit against this log."
      actions={length > 0 && <Hash of={hash} name="authority log's hash" />}
    >
      {length === 0 ? (
        <Empty icon={ScrollText} title="This chain keeps no authority log yet">
          It starts once the CA has run <code>cdedit ca upgrade</code>.
        </Empty>
      ) : query.data ? (
        <Table columns={['Entry', 'When', 'Kind', 'Fact']}>
          {query.data.toReversed().map((entry) => (
            <tr key={entry.index} data-fact={entry.kind}>
              <th scope="row">
                <span class="row-id">#{entry.index}</span>
              </th>
              <td data-name="When">
                <span>
                  {entry.time > 0 ? <Time at={entry.time} /> : 'at genesis'}
                  <small>history length {entry.history}</small>
                </span>
              </td>
              <td data-name="Kind">{entry.kind === 'ca' ? 'CA' : label(entry.kind)}</td>
              <td data-name="Fact">
                <span>{describe(entry)}</span>
              </td>
              <td />
            </tr>
          ))}
        </Table>
      ) : (
        <Pending query={query} />
      )}
      {length > shown && <More onClick={() => setShown(shown + PAGE)}>Show older entries</More>}
    </Page>
  );
}

function describe(fact: AuthorityEntry): VNode {
  switch (fact.kind) {
    case 'runtime':
      return (
        <>
          Version {fact.specVersion} of the runtime took over{' '}
          {fact.code && <Hash of={fact.code} name="runtime's hash" />}
        </>
      );
    case 'rules':
      return <>The ledger follows edition {fact.edition} of its rules</>;
    case 'ca':
      return (
        <>
          <Who is={fact.account} /> is the CA
        </>
      );
    case 'roles':
      return (
        <>
          <Who is={fact.account} /> {describeRoles(fact.roles)}
        </>
      );
    case 'credentials':
      return (
        <>
          <Who is={fact.account} /> has <Attributes of={fact.credentials} />
        </>
      );
    case 'service':
      return (
        <>
          <Who is={fact.account} /> is the token service, with <Hash of={fact.key} name="service key" />
        </>
      );
    case 'block-policy':
      return (
        <>
          New blocks: <PolicyLine access={fact.policy === null ? null : { policy: fact.policy }} />
        </>
      );
    case 'periods':
      return (
        <>
          {Object.entries(fact.periods)
            .map(([name, blocks]) => `${name} ${period(blocks)}`)
            .join(', ')}
        </>
      );
    case 'request-made':
      return (
        <>
          Request {fact.request} to remove <RecordLink id={fact.record} />
        </>
      );
    case 'request-closed':
      return (
        <>
          Request {fact.request} for <RecordLink id={fact.record} /> was {fact.closure}
        </>
      );
    case 'erasure-token':
      return <>Token {fact.token} can only erase what was requested</>;
    case 'readers':
      return (
        <>
          Beside its owner, <RecordLink id={fact.record} /> is read by <bdi>{fact.readers}</bdi>
        </>
      );
    case 'reading':
      return (
        <>
          <Who is={fact.account} /> has {fact.reading.readOnly ? 'a' : 'no'} read-only key{' '}
          {fact.reading.readOnly && <Attributes of={{ attributes: fact.reading.readOnly }} />}
          {fact.reading.fullKeyBarred && ' and their full key reads no more'}
        </>
      );
    case 'node-joined':
      return (
        <>
          <bdi>{fact.name}</bdi> is on the list of nodes<small class="address">{fact.peerId}</small>
        </>
      );
    case 'node-left':
      return (
        <>
          A node is off the list<small class="address">{fact.peerId}</small>
        </>
      );
    case 'node-wiped':
      return (
        <>
          A node has signed that it erased its store<small class="address">{fact.peerId}</small>
        </>
      );
    case 'node-lost':
      return (
        <>
          The CA has declared a node's key lost<small class="address">{fact.peerId}</small>
        </>
      );
    case 'retention':
      return (
        <>
          The owner keeps <RecordLink id={fact.record} />{' '}
          {fact.until === null ? (
            'for good'
          ) : (
            <>
              until <Day at={fact.until} />
            </>
          )}
        </>
      );
    case 'hold':
    case 'release':
      return (
        <>
          The CA {fact.kind === 'hold' ? 'holds' : 'releases'} <RecordLink id={fact.record} />
          {fact.hold !== null && ` ${fact.kind === 'hold' ? 'under' : 'from'} hold ${fact.hold}`}
        </>
      );
    case 'unknown':
      return <>A newer release of the console can show it</>;
  }
}

function describeRoles({ owner, sealer, modifier }: Roles): string {
  const roles = [
    owner && 'owner',
    sealer && 'sealer',
    modifier && `modifier ${modifier.level}, up to ${modifier.ceiling}`,
  ];
  return roles.some(Boolean) ? `is ${roles.filter(Boolean).join(' and ')}` : 'has no role';
}
