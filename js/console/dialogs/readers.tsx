import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { chain } from '../state/chain.js';
import { useExplanation } from '../ui/policy.js';
import { TextField } from './fields.js';

interface Field {
  typed: string;
  setTyped: (typed: string) => void;
  /** Null while nothing is typed. */
  policy: string | null;
  isValid: boolean;
  error: string | undefined;
}

export function useReadersField(): Field {
  const [typed, setTyped] = useState('');
  const policy = typed.trim() || null;
  const { data, error } = useExplanation(policy === null ? null : { policy }, null);
  return { typed, setTyped, policy, isValid: policy === null || data !== undefined, error };
}

/** `otherwise` says what an empty field means. */
export function ReadersField({
  typed,
  setTyped,
  policy,
  error,
  otherwise,
}: Field & { otherwise: string }): VNode | null {
  if (!chain().view.hasPrivateRecords) return null;
  const hint =
    'It is encrypted in this tab, for you and for these readers. They are public, and can never be changed.';
  return (
    <TextField
      label="Who may read (optional)"
      value={typed}
      onChange={setTyped}
      placeholder="nurse and ward-7"
      error={error}
      hint={policy === null ? otherwise : hint}
    />
  );
}
