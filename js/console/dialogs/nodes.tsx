import type { Listing } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Notice } from '../ui/basics.js';
import { TextField } from './fields.js';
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
        <bdi>{name}</bdi> gets no more content, and takes no upload. It keeps what it has: have its operator erase
        that.
      </p>
    </Task>
  );
}
