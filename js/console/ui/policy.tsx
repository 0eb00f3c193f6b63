import { type Access, type Branch, type Credentials, explainAccess, type Explanation } from 'cdedit';
import { Check, KeyRound, Lock } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../errors.js';
import { myCredentials, myKeys } from '../state/keys.js';
import { type Checked, type Query, stamp, useQuery } from '../state/query.js';
import { Badge, Card, Pending } from './basics.js';

export function useExplanation(
  access: Access | null | undefined,
  credentials: Credentials | null,
): Query<Explanation> {
  const [query, setQuery] = useState<Query<Explanation>>({});
  useEffect(() => {
    if (!access) setQuery({});
    else
      explainAccess(access, credentials).then(
        (data) => setQuery({ data }),
        (error: unknown) => setQuery({ error: messageOf(error) }),
      );
  }, [stamp([access, credentials])]);
  return query;
}

/** Whether any of these keys satisfies a policy. Undefined until that is known. */
export function useAnyFits(access: Access | null | undefined, keys: (Credentials | null)[]): boolean | undefined {
  const question = stamp([access, keys]);
  const { data } = useQuery(async () => {
    const answers = await Promise.all(keys.map(async (key) => access && key && explainAccess(access, key)));
    return { question, fits: answers.some((answer) => answer?.satisfied) };
  }, question);
  return data?.question === question ? data.fits : undefined;
}

export function PolicyTree({ of: { tree, identity, satisfied } }: { of: Explanation }): VNode {
  const within = identity && { attribute: `within ${identity.path}`, satisfied: identity.satisfied };
  return (
    <ul class="tree">
      <Node branch={within ? { threshold: 2, children: [tree, within], satisfied } : tree} />
    </ul>
  );
}

function Node({ branch }: { branch: Branch }): VNode {
  return (
    <li class={branch.satisfied ? 'met' : ''}>
      <span class={'attribute' in branch ? 'leaf' : 'gate'}>
        <bdi>{'attribute' in branch ? branch.attribute : gateName(branch.threshold, branch.children.length)}</bdi>
        {branch.satisfied && (
          <>
            <Check />
            <span class="unseen">(satisfied)</span>
          </>
        )}
      </span>
      {'children' in branch && (
        <ul>
          {branch.children.map((child, nth) => (
            <Node key={nth} branch={child} />
          ))}
        </ul>
      )}
    </li>
  );
}

function gateName(threshold: number, children: number): string {
  if (threshold === children) return 'All of';
  return threshold === 1 ? 'Any of' : `At least ${threshold} of`;
}

/** `immutable` says what can still be done if nobody may edit. */
export function PolicyCard({ audit, immutable }: { audit: Checked; immutable: string }): VNode {
  const access = audit.data?.access;
  const { data } = useExplanation(access, myCredentials.value);
  const subject = myKeys.value ? 'Your key' : 'Your issued key';
  const verdict = data && myCredentials.value && (
    <Badge tone={data.satisfied ? 'good' : 'plain'}>
      {subject} {data.satisfied ? 'fits' : 'does not fit'}
    </Badge>
  );
  return (
    <Card title="Who may edit" aside={verdict}>
      {access === null ? (
        <p class="muted">Nobody: it is immutable. {immutable}</p>
      ) : data ? (
        <PolicyTree of={data} />
      ) : (
        <Pending query={audit} />
      )}
    </Card>
  );
}

export function PolicyLine({ access }: { access: Access | null }): VNode {
  const text = access && access.policy + (access.identity ? `, within ${access.identity}` : '');
  return (
    <span class="policy-line" title={text ? `Who may edit: ${text}` : undefined}>
      {text ? <KeyRound /> : <Lock />}
      <bdi>{text ?? 'immutable'}</bdi>
    </span>
  );
}

export function Attributes({ of: { attributes, identity } }: { of: Credentials }): VNode {
  return (
    <span class="chips">
      {attributes.map((name) => (
        <bdi key={name} class="leaf">
          {name}
        </bdi>
      ))}
      {identity && <bdi class="leaf">within {identity}</bdi>}
    </span>
  );
}
