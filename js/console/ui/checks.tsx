import type { AuthorityCheck, Finding, StateCheck, VersionCheck } from 'cdedit';
import { Check, ChevronRight, CloudOff, ShieldAlert, ShieldCheck, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { count } from '../format.js';
import type { Checked } from '../state/query.js';
import { Card, Pending, Spinner } from './basics.js';

type AnyCheck = VersionCheck | AuthorityCheck | StateCheck;

const CLAIMS: Record<AnyCheck, string> = {
  sequence: 'It follows the version before it',
  trapdoor: 'Its author knew the trapdoor',
  opening: 'The unchanged hash opens to it',
  signature: 'The token service signed its token',
  level: "The editor's level allowed that token",
  holder: 'The editor held that token',
  target: 'The token was for this target',
  expiry: 'The token had not expired',
  count: 'The token had an edit left',
  outcome: 'It is what the owner asked for',
  service: "The token service's key was the CA's choice",
  credentials: "The editor's attributes satisfied the policy",
  state: 'It stands as its last version left it',
  digest: 'Its digest is that of version 0',
  policy: 'Its hash commits to this policy',
  leaf: "It agrees with its block's list of records",
  root: "The block's records add up to its root",
  hash: 'Its hash is the one it was sealed with',
  link: 'It links to the block before it',
};

type Findings = Finding<AnyCheck>[];

const VERDICTS = {
  checking: { icon: <Spinner />, tone: 'plain', text: 'Checking' },
  offline: { icon: <CloudOff />, tone: 'plain', text: 'Not checked yet' },
  verified: { icon: <ShieldCheck />, tone: 'good', text: 'Verified' },
  failed: { icon: <ShieldAlert />, tone: 'bad', text: 'Not verified' },
};

/** The result of this browser's own audit. */
export function Seal({ audit: { verdict, error }, brief }: { audit: Checked; brief?: boolean }): VNode {
  const { icon, tone, text } = VERDICTS[verdict];
  const isIcon = brief && verdict !== 'failed';
  return (
    <span class={`seal ${tone} ${isIcon ? '' : 'badge'}`} title={error ?? `${text} in this browser`}>
      {icon}
      <span class={isIcon ? 'unseen' : ''}>{text}</span>
    </span>
  );
}

function CheckList({ findings }: { findings: Findings }): VNode {
  return (
    <ul class="checks">
      {findings.map(({ check, passed }) => (
        <li key={check} class={passed ? 'good' : 'bad'}>
          {passed ? <Check /> : <X />}
          <span>
            {!passed && 'Failed: '}
            {CLAIMS[check]}
          </span>
        </li>
      ))}
    </ul>
  );
}

export function FoldedChecks({ findings }: { findings: Findings }): VNode {
  const failed = findings.filter(({ passed }) => !passed).length;
  return (
    <details class={`folded ${failed ? 'bad' : ''}`} open={failed > 0 || undefined}>
      <summary>
        <ChevronRight />
        {failed ? `${count(failed, 'check')} failed` : `${count(findings.length, 'check')} passed`}
      </summary>
      <CheckList findings={findings} />
    </details>
  );
}

export function ChecksCard({ audit }: { audit: Checked }): VNode {
  return (
    <Card title="Checked in this browser">
      {audit.data ? <CheckList findings={audit.data.findings} /> : <Pending query={audit} />}
    </Card>
  );
}
