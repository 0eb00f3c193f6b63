import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { chain } from '../state/chain.js';
import { rightsOf } from '../state/reading.js';
import { useAnyFits, useExplanation } from '../ui/policy.js';
import { TextField, useConsent } from './fields.js';

interface Field {
  typed: string;
  setTyped: (typed: string) => void;
  /** Null while nothing is typed. */
  policy: string | null;
  isValid: boolean;
  /** Whether readers whom no key satisfies were confirmed. */
  unchecked: boolean;
  error: string | undefined;
  warning: VNode | null;
}

export function useReadersField(): Field {
  const [typed, setTyped] = useState('');
  const policy = typed.trim() || null;
  const { data, error } = useExplanation(policy === null ? null : { policy }, null);
  const { members, overview } = chain();
  const keys = members
    .map(({ account }) => rightsOf(account))
    .flatMap((rights) => [rights.fullKey, rights.readOnlyKey]);
  const isRead = useAnyFits(policy !== null && data ? { policy } : null, keys);
  const isChecked = policy !== null && data !== undefined && !overview.development;
  const unread = useConsent(
    isChecked &&
      isRead === false &&
      "No member's key satisfies these readers, and they can never be changed. Check their spelling.",
    'Use these readers all the same',
    typed,
  );
  const isValid = (policy === null || data !== undefined) && (!isChecked || isRead !== undefined) && unread.isGiven;
  return { typed, setTyped, policy, isValid, unchecked: unread.isTicked, error, warning: unread.field };
}

/** `otherwise` says what an empty field means. */
export function ReadersField({
  typed,
  setTyped,
  policy,
  error,
  warning,
  otherwise,
}: Field & { otherwise: string }): VNode {
  const hint =
    'It is encrypted in this tab, for you and for these readers. They are public, and can never be changed.';
  return (
    <>
      <TextField
        label="Who may read (optional)"
        value={typed}
        onChange={setTyped}
        placeholder="nurse and ward-7"
        error={error}
        hint={policy === null ? otherwise : hint}
      />
      {warning}
    </>
  );
}
