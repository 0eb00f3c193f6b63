import type { VNode } from 'preact';
import { Task } from './task.js';

export function RevokeDialog({ id }: { id: number }): VNode {
  return (
    <Task
      title={`Revoke token ${id}`}
      verb="Revoke the token"
      danger
      run={async (client, options) => {
        await client.revokeToken(id, options);
        return `Token ${id} has ended.`;
      }}
    >
      <p class="muted">
        It allows no more edits, and its targets are free for other tokens. Edits that were made under it stay.
      </p>
    </Task>
  );
}
