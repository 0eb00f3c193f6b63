import type { VNode } from 'preact';
import type { Signatory } from '../state/accounts.js';
import { Notice } from './basics.js';

/** Says that an account cannot sign, or may not be able to, before anything is asked of it. */
export function SigningNotice({ of }: { of: Signatory | undefined }): VNode | null {
  if (!of?.hindrance) return null;
  const { isCertain, text } = of.hindrance;
  return (
    <Notice tone="warn">
      <strong>{isCertain ? 'This account cannot sign here.' : 'This account may be unable to sign here.'}</strong>{' '}
      {text}
    </Notice>
  );
}
