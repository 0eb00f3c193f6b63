import type { Listing } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Notice } from '../ui/basics.js';
import { FileButton, TextField } from './fields.js';
import { Task } from './task.js';

export function AddNodeDialog({ suggested, isFirst }: { suggested: string; isFirst: boolean }): VNode {
  const [peerId, setPeerId] = useState(suggested);
  const [name, setName] = useState('');
  return (
    <Task
      title="Add a node"
      verb="Add the node"
      ready={peerId.trim() !== '' && name.trim() !== ''}
      run={async (client, options) => {
        await client.addNode(peerId.trim(), name.trim(), options);
        return 'The node is on the list.';
      }}
    >
      <TextField
        label="Peer id"
        value={peerId}
        onChange={setPeerId}
        placeholder="12D3KooW…"
        hint="Its operator finds it in the node's status."
      />
      <TextField
        label="Name"
        value={name}
        onChange={setName}
        placeholder="north-clinic"
        hint="Public and permanent, so name an organisation or a place, never a person."
      />
      {isFirst && (
        <Notice tone="warn">From the first entry on, only listed nodes get content. Add the others at once.</Notice>
      )}
    </Task>
  );
}

export function RemoveNodeDialog({ node: { peerId, name } }: { node: Listing }): VNode {
  return (
    <Task
      title="Remove a node"
      verb="Remove the node"
      danger
      run={async (client, options) => {
        await client.removeNode(peerId, options);
        return 'The node is off the list.';
      }}
    >
      <p>
        <bdi>{name}</bdi> gets no more content, and takes no upload. It keeps what it has, and receipts for that
        stay incomplete until you record its wipe, or the loss of its key.
      </p>
    </Task>
  );
}

export function LossDialog({ node: { peerId, name } }: { node: Listing }): VNode {
  return (
    <Task
      title="Record a lost key"
      verb="Record the loss"
      danger
      run={async (client, options) => {
        await client.removeLostNode(peerId, options);
        return 'The loss is on record.';
      }}
    >
      <p>
        Do this only if <bdi>{name}</bdi> can no longer sign a wipe. It can then never rejoin. Receipts stop waiting
        for it, and say that it may still have the content.
      </p>
    </Task>
  );
}

export function WipeDialog(): VNode {
  const [statement, setStatement] = useState<File | null>(null);
  return (
    <Task
      title="Record a wipe"
      verb="Record the wipe"
      danger
      ready={statement !== null}
      run={async (client, options) => {
        await client.removeWipedNode(statement ?? '', options);
        return 'The wipe is on record.';
      }}
    >
      <p>
        The operator of a node that leaves runs <code>cdedit-node wipe</code>, and sends you the statement that it
        prints. Receipts then count that node as erased, and it can never rejoin.
      </p>
      <p>
        <FileButton onPick={setStatement}>Choose the statement</FileButton> <bdi>{statement?.name}</bdi>
      </p>
    </Task>
  );
}
