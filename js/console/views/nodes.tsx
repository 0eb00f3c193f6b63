import type { Listing, Store } from 'cdedit';
import { Plus, Server } from 'lucide-preact';
import type { VNode } from 'preact';
import { AddNodeDialog, LossDialog, RemoveNodeDialog, WipeDialog } from '../dialogs/nodes.js';
import { isCa } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { useLedger } from '../state/query.js';
import { Action, Badge, Empty, Notice, Page, Pending, Table } from '../ui/basics.js';
import { SwitchTo, Time } from '../ui/values.js';

type GateStatus = Awaited<ReturnType<Store['gate']>>;

export function NodesPage(): VNode {
  const { ledger } = chain();
  const query = useLedger((view) => Promise.all([view.nodes(), ledger.store.gate()]));
  const [stays = [], gate = null] = query.data ?? [];
  const isListed = stays.some(({ peerId, left }) => peerId === gate?.node && !left);
  const add = isCa.value ? (
    <>
      {stays.length > 0 && <Action opens={() => <WipeDialog />}>Record a wipe</Action>}
      <Action
        icon={Plus}
        look="primary"
        opens={() => <AddNodeDialog suggested={isListed ? '' : (gate?.node ?? '')} isFirst={stays.length === 0} />}
      >
        Add a node
      </Action>
    </>
  ) : (
    <SwitchTo role="ca" to="change the list" />
  );
  return (
    <Page title="Nodes" lead="The nodes that get content. The CA keeps the list." actions={add}>
      {!query.data ? (
        <Pending query={query} />
      ) : stays.length === 0 ? (
        <Empty icon={Server} title="No node is listed">
          Until one is, public content goes to every peer, and private content to none.
        </Empty>
      ) : (
        <div class="stack">
          {gate && !isListed && (
            <Notice tone="warn">
              The node that this console uses is not listed. It gets no content, and takes no upload.
            </Notice>
          )}
          <Table columns={['Node', 'Status', 'Joined', 'Left']}>
            {stays.map((stay, nth) => (
              <Stay
                key={nth}
                {...{ stay, gate }}
                isGone={stays.every(({ peerId, left }) => peerId !== stay.peerId || left)}
              />
            ))}
          </Table>
        </div>
      )}
    </Page>
  );
}

/** `isGone` says that the node is on the list in no stay. */
function Stay({ stay, gate, isGone }: { stay: Listing; gate: GateStatus | null; isGone: boolean }): VNode {
  const { peerId, name, joined, left, wiped, lost } = stay;
  const isConnected = peerId === gate?.node && !left;
  return (
    <tr data-node={peerId}>
      <th scope="row">
        <bdi>{name}</bdi>
        <small class="address">{peerId}</small>
      </th>
      <td data-name="Status">
        <span class="chips">
          <Badge tone={left ? 'plain' : 'good'}>{wiped ? 'wiped' : left ? 'left' : 'listed'}</Badge>
          {lost && <Badge tone="warn">key lost</Badge>}
          {isConnected && <Badge tone="accent">this node</Badge>}
          {isConnected && gate.membersOnly && <Badge>members only</Badge>}
        </span>
      </td>
      <td data-name="Joined">
        <Time at={joined.time} />
      </td>
      <td data-name="Left">{left ? <Time at={left.time} /> : 'no'}</td>
      <td>
        {isCa.value && !left && (
          <Action look="small" opens={() => <RemoveNodeDialog node={stay} />}>
            Remove
          </Action>
        )}
        {isCa.value && isGone && !lost && (
          <Action look="small" opens={() => <LossDialog node={stay} />}>
            Key lost
          </Action>
        )}
      </td>
    </tr>
  );
}
