import type { VNode } from 'preact';
import { RevokeDialog } from '../dialogs/tokens.js';
import { myLeftTokens } from '../state/tokens.js';
import { Action, Notice } from './basics.js';

export function LeftTokens(): VNode {
  return (
    <>
      {myLeftTokens.value.map((id) => (
        <Notice
          key={id}
          tone="warn"
          action={
            <Action look="small" opens={() => <RevokeDialog id={id} />}>
              Revoke it
            </Action>
          }
        >
          <strong>Token {id} is still open.</strong> The work that got it has failed, and it keeps its deposit and
          any lock until it is spent, is revoked or expires.
        </Notice>
      ))}
    </>
  );
}
