import { type Address, type Level, LEVELS, type Member } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Who } from '../ui/values.js';
import { Choices, TextField, Toggle } from './fields.js';
import { Task } from './task.js';

const LEVEL_CHOICES = Object.fromEntries(LEVELS.map((level) => [level, [level]])) as Record<Level, [string]>;

export function RolesDialog({ member }: { member?: Member }): VNode {
  const [address, setAddress] = useState(member?.account ?? '');
  const [owner, setOwner] = useState(member?.owner ?? false);
  const [sealer, setSealer] = useState(member?.sealer ?? false);
  const [isModifier, setModifier] = useState(Boolean(member?.modifier));
  const [level, setLevel] = useState(member?.modifier?.level ?? '1T');
  const [ceiling, setCeiling] = useState(member?.modifier?.ceiling ?? '1T');
  const highest = LEVELS.indexOf(ceiling) < LEVELS.indexOf(level) ? level : ceiling;
  return (
    <Task
      title={member ? 'Change roles' : 'Register a member'}
      verb={member ? 'Save the roles' : 'Register'}
      ready={address.trim() !== ''}
      run={async (client, options) => {
        await client.register(
          address.trim(),
          { owner, sealer, modifier: isModifier ? { level, ceiling: highest } : null },
          options,
        );
        return 'The roles are recorded.';
      }}
    >
      {member ? (
        <p>
          <Who is={member.account} />
        </p>
      ) : (
        <TextField
          label="Account"
          value={address}
          onChange={setAddress}
          placeholder="SS58 address"
          hint="It also needs funds, for fees and deposits."
        />
      )}
      <fieldset class="choices">
        <legend>Roles</legend>
        <Toggle value={owner} onChange={setOwner}>
          <span>
            Owner<small>Submits records, requests changes and reports edits.</small>
          </span>
        </Toggle>
        <Toggle value={isModifier} onChange={setModifier}>
          <span>
            Modifier<small>Edits with a key and a token. A demotion revokes open tokens.</small>
          </span>
        </Toggle>
        <Toggle value={sealer} onChange={setSealer}>
          <span>
            Sealer<small>Seals records into blocks.</small>
          </span>
        </Toggle>
      </fieldset>
      {member && !owner && !sealer && !isModifier && (
        <p class="muted">With no role left, nodes give them no private content, whatever keys they hold.</p>
      )}
      {isModifier && <Choices label="Level" value={level} onChange={setLevel} of={LEVEL_CHOICES} />}
      {isModifier && (
        <Choices
          label="Highest level that verdicts can raise them to"
          value={highest}
          onChange={setCeiling}
          of={LEVEL_CHOICES}
        />
      )}
    </Task>
  );
}

export function EndReadingDialog({ holder }: { holder: Address }): VNode {
  return (
    <Task
      title="Withdraw a read-only key"
      verb="Withdraw the key"
      danger
      run={async (client, options) => {
        await client.setReadOnlyKey(holder, null, options);
        return 'The read-only key is withdrawn.';
      }}
    >
      <p>
        Nodes stop giving <Who is={holder} /> what this key opens. The key file still opens whatever they have kept,
        or get from a backup.
      </p>
    </Task>
  );
}
