import { type Address, type Level, LEVELS, type Member } from 'cdedit';
import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { EndReadingDialog, RolesDialog } from '../dialogs/members.js';
import { amount, LEVEL_MEANINGS } from '../format.js';
import { isCa, memberOf, nameOf, readingOf, rolesOf } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { rightsOf } from '../state/reading.js';
import { Action, Badge, Page, Table } from '../ui/basics.js';
import { Attributes } from '../ui/policy.js';
import { Rights } from '../ui/readers.js';
import { LevelBadge, Who } from '../ui/values.js';

export function MembersPage(): VNode {
  const { members, overview } = chain();
  const others = members
    .filter(({ owner, sealer, modifier }) => owner || sealer || !modifier)
    .map(({ account }) => account);
  const listed = new Set(
    [overview.ca, overview.service, ...others.sort(byName)].filter((address) => address !== null),
  );
  return (
    <Page
      title="Members"
      lead="A modifier may hold tokens up to their level. Verdicts move them up and down."
      actions={
        isCa.value && (
          <Action icon={Plus} look="primary" opens={() => <RolesDialog />}>
            Register a member
          </Action>
        )
      }
    >
      <h2 class="section">Modifiers by level</h2>
      <div class="levels">
        {LEVELS.map((level) => (
          <LevelColumn
            key={level}
            level={level}
            members={members.filter(({ modifier }) => modifier?.level === level)}
          />
        ))}
      </div>
      <h2 class="section">Other roles</h2>
      <Table columns={['Account', 'Roles', 'Held']}>
        {[...listed].map((address) => (
          <MemberRow key={address} address={address} />
        ))}
      </Table>
      <Readers />
    </Page>
  );
}

function Readers(): VNode | null {
  const { members } = chain();
  const holders = members
    .filter(({ account, owner, credentials }) => owner || credentials || readingOf(account)?.readOnly)
    .map(({ account }) => account);
  if (holders.length === 0) return null;
  return (
    <>
      <h2 class="section">Who reads private records</h2>
      <Table columns={['Account', 'Records']}>
        {holders.sort(byName).map((address) => (
          <tr key={address} data-reader={address}>
            <th scope="row">
              <Who is={address} />
            </th>
            <td data-name="Records">
              <Rights of={rightsOf(address)} />
            </td>
            <td>
              {isCa.value && isWithdrawable(address) && (
                <Action look="small" opens={() => <EndReadingDialog holder={address} />}>
                  Withdraw
                </Action>
              )}
            </td>
          </tr>
        ))}
      </Table>
    </>
  );
}

/** A key without attributes opens only its holder's records, which a member gets without it too. */
function isWithdrawable(address: Address): boolean {
  const key = rightsOf(address).readOnlyKey;
  return key !== null && (key.attributes.length > 0 || !rightsOf(address, null).isMember);
}

function byName(one: Address, other: Address): number {
  return (nameOf(one) ?? one).localeCompare(nameOf(other) ?? other);
}

function held(member: Member | undefined): string {
  return amount(Object.values<bigint>({ ...member?.held }).reduce((sum, part) => sum + part, 0n));
}

function ChangeRoles({ member }: { member: Member | undefined }): VNode | null {
  return member && isCa.value ? (
    <Action look="small" opens={() => <RolesDialog member={member} />}>
      Roles
    </Action>
  ) : null;
}

function LevelColumn({ level, members }: { level: Level; members: Member[] }): VNode {
  return (
    <section class="level" aria-label={`Level ${level}`}>
      <h3>
        <LevelBadge level={level} />
        {LEVEL_MEANINGS[level]}
      </h3>
      {members.length === 0 && <p class="muted">Nobody</p>}
      {members
        .sort((one, other) => byName(one.account, other.account))
        .map((member) => (
          <article key={member.account} class="card">
            <header>
              <Who is={member.account} />
              <ChangeRoles member={member} />
            </header>
            {member.credentials ? <Attributes of={member.credentials} /> : <p class="muted">No key issued</p>}
            <p class="meta">
              <span>up to {member.modifier?.ceiling}</span>
              <span>{held(member)} held</span>
            </p>
          </article>
        ))}
    </section>
  );
}

function MemberRow({ address }: { address: Address }): VNode {
  const [member, roles] = [memberOf(address), rolesOf(address)];
  return (
    <tr>
      <th scope="row">
        <Who is={address} />
        <small class="address">{address}</small>
      </th>
      <td data-name="Roles">
        <span class="chips">
          {roles.length > 0 ? roles.map((role) => <Badge key={role}>{role}</Badge>) : <Badge tone="bad">out</Badge>}
        </span>
      </td>
      <td data-name="Held">{held(member)}</td>
      <td>
        <ChangeRoles member={member} />
      </td>
    </tr>
  );
}
