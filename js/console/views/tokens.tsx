import type { Targets, Token, TokenStatus } from 'cdedit';
import { Ticket } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { RevokeDialog } from '../dialogs/tokens.js';
import { amount, count, label, until } from '../format.js';
import { account, isCa } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { useQuery } from '../state/query.js';
import { Action, Badge, Empty, More, Page, Pending, Stats, Table, type Tone } from '../ui/basics.js';
import { BlockLink, LevelBadge, RecordLink, Who } from '../ui/values.js';

const PAGE = 25;
const TONES: Partial<Record<TokenStatus, Tone>> = {
  waiting: 'accent',
  live: 'good',
  rejected: 'bad',
  revoked: 'warn',
};

export function TokensPage(): VNode {
  const { overview, members } = chain();
  const [shown, setShown] = useState(PAGE);
  const query = useQuery(async (view) => {
    const tokens = await view.tokens(Math.max(0, overview.tokens - shown), shown);
    const marks = await view.erasureOnly(tokens.map(({ id }) => id));
    return tokens.map((token, nth) => ({ ...token, erasureOnly: marks[nth] === true }));
  }, `${overview.height} ${shown}`);
  const stats = {
    Requested: overview.tokens,
    'Waiting or live': members.reduce((sum, { openTokens }) => sum + openTokens.length, 0),
    'Deposits held': amount(members.reduce((sum, { held }) => sum + held.tokens, 0n)),
  };
  return (
    <Page title="Tokens" lead="Every edit spends a token, whose deposit stays held while the edit can be reported.">
      {overview.tokens === 0 ? (
        <Empty icon={Ticket} title="No token has been requested">
          When a modifier edits a record or a block, the console requests a token for just that edit.
        </Empty>
      ) : (
        <div class="stack">
          <Stats of={stats} />
          {query.data ? (
            <Table columns={['Token', 'Holder', 'For', 'Edits', 'Status', 'Deposit']}>
              {query.data.toReversed().map((token) => (
                <TokenRow key={token.id} token={token} />
              ))}
            </Table>
          ) : (
            <Pending query={query} />
          )}
        </div>
      )}
      {overview.tokens > shown && <More onClick={() => setShown(shown + PAGE)}>Show older tokens</More>}
    </Page>
  );
}

function TokenRow({ token }: { token: Token & { erasureOnly: boolean } }): VNode {
  const { id, kind, holder, targets, request, used, edits, status, rejection, deadline, deposit } = token;
  const isOpen = status === 'waiting' || status === 'live';
  const mayRevoke = isOpen && (isCa.value || account.value?.address === holder);
  return (
    <tr data-token={id}>
      <th scope="row">
        <span class="row-id">#{id}</span> <LevelBadge level={kind} />
      </th>
      <td data-name="Holder">
        <Who is={holder} />
      </td>
      <td data-name="For">
        <span>
          <TargetList targets={targets} />
          {request !== null && <small>owner's request {request}</small>}
          {token.erasureOnly && <small>erasure only</small>}
        </span>
      </td>
      <td data-name="Edits">
        {used} of {edits}
      </td>
      <td data-name="Status">
        <span>
          <Badge tone={TONES[status]}>{status}</Badge>
          {rejection && <small>{label(rejection)}</small>}
          {isOpen && deadline !== null && <small>for {until(deadline)} more</small>}
        </span>
      </td>
      <td data-name="Deposit">
        <span>
          {amount(deposit)}
          <small>{fate(token)}</small>
        </span>
      </td>
      <td>
        {mayRevoke && (
          <Action look="small" opens={() => <RevokeDialog id={id} />}>
            Revoke
          </Action>
        )}
      </td>
    </tr>
  );
}

function fate({ id, status, held, deadline, openReports }: Token): string {
  if (held === 0n) {
    const isSlashed = chain().reports.some(
      (report) => report.token === id && (report.status === 'guilty' || report.status === 'expel'),
    );
    return isSlashed ? 'slashed' : 'returned';
  }
  if (openReports > 0) return `held for ${count(openReports, 'report')}`;
  return deadline === null || status === 'waiting' || status === 'live' ? 'held' : `returns in ${until(deadline)}`;
}

function TargetList({ targets }: { targets: Targets }): VNode {
  if ('blocks' in targets) {
    const { first, count: length } = targets.blocks;
    return (
      <>
        <BlockLink index={first} />
        {length > 1 && (
          <>
            {' '}
            to <BlockLink index={first + length - 1} />
          </>
        )}
      </>
    );
  }
  const [first = 0, ...rest] = targets.records;
  return (
    <>
      <RecordLink id={first} />
      {rest.length > 0 && <span title={rest.join(', ')}> and {rest.length} more</span>}
    </>
  );
}
