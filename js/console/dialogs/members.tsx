import { type Address, type Client, type Level, LEVELS, type Member, type Options, type Roles } from 'cdedit';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { rolesOf } from '../state/accounts.js';
import { stamp, useLedger } from '../state/query.js';
import { rightsOf } from '../state/reading.js';
import { Notice } from '../ui/basics.js';
import { Rights } from '../ui/readers.js';
import { Who } from '../ui/values.js';
import { Choices, TextField, Toggle } from './fields.js';
import { Task } from './task.js';

const LEVEL_CHOICES = Object.fromEntries(LEVELS.map((level) => [level, [level]])) as Record<Level, [string]>;
const NO_ROLES: Roles = { owner: false, sealer: false, modifier: null };
const CHANGED = "This member's roles have changed meanwhile. Close this, and look at the new ones.";

function higher(one: Level, other: Level): Level {
  return LEVELS.indexOf(one) < LEVELS.indexOf(other) ? other : one;
}

function areSame(one: Roles, other: Roles): boolean {
  const plain = ({ owner, sealer, modifier }: Roles): string =>
    stamp([owner, sealer, modifier?.level, modifier?.ceiling]);
  return plain(one) === plain(other);
}

function joined(had: Roles, added: Roles): Roles {
  const [one, other] = [had.modifier, added.modifier];
  return {
    owner: had.owner || added.owner,
    sealer: had.sealer || added.sealer,
    modifier:
      one && other
        ? { level: higher(one.level, other.level), ceiling: higher(one.ceiling, other.ceiling) }
        : (one ?? other),
  };
}

/** The call replaces all roles, so this starts from the newest ones. With `seen` it replaces those, and else it adds. */
async function save(
  client: Client,
  who: Address,
  ticked: Roles,
  seen: Roles | undefined,
  options: Options,
): Promise<string> {
  const present = (await (await client.ledger.best()).member(who)) ?? NO_ROLES;
  if (seen && !areSame(seen, present)) throw new Error(CHANGED);
  const roles = seen ? ticked : joined(present, ticked);
  // Even the same roles would withdraw the key of a reader who has none.
  if (areSame(roles, present)) return 'They have these roles already. Nothing was changed.';
  await client.register(who, roles, options);
  return 'The roles are recorded.';
}

export function RolesDialog({ member }: { member?: Member }): VNode {
  const [address, setAddress] = useState(member?.account ?? '');
  const [owner, setOwner] = useState(member?.owner ?? false);
  const [sealer, setSealer] = useState(member?.sealer ?? false);
  const [isModifier, setModifier] = useState(Boolean(member?.modifier));
  const [level, setLevel] = useState(member?.modifier?.level ?? '1T');
  const [ceiling, setCeiling] = useState(member?.modifier?.ceiling ?? '1T');
  const [who, highest] = [address.trim(), higher(level, ceiling)];
  const ticked = { owner, sealer, modifier: isModifier ? { level, ceiling: highest } : null };
  const isBare = areSame(ticked, NO_ROLES);
  // The node is asked, since one account has several spellings.
  const known = useLedger((view) => view.member(who).catch(() => null), who).data;
  const had = !member && known ? rolesOf(known.account) : [];
  return (
    <Task
      title={member ? 'Change roles' : 'Register a member'}
      verb={member ? 'Save the roles' : 'Register'}
      ready={member !== undefined || (who !== '' && !isBare)}
      run={(client, options) => save(client, who, ticked, member, options)}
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
      {had.length > 0 && (
        <Notice>This account is a member already: {had.join(', ')}. It keeps that, and gains what you tick.</Notice>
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
      {member && isBare && !areSame(member, NO_ROLES) && (
        <Notice tone="warn">With no role left, their keys read no more. A read-only key is withdrawn.</Notice>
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
        Without this key, nodes give <Who is={holder} /> these private records:
      </p>
      <div class="well">
        <Rights of={rightsOf(holder, null)} />
      </div>
      <p class="muted">
        {rightsOf(holder, null).isMember && 'To end that too, take their roles away. '}
        The key file still opens whatever they have kept, or get from a backup.
      </p>
    </Task>
  );
}
