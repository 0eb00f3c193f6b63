import { EyeOff } from 'lucide-preact';
import type { VNode } from 'preact';
import { KeyDialog } from '../dialogs/keys.js';
import { messageOf } from '../errors.js';
import { type Lack, signPass } from '../state/content.js';
import { tell } from '../state/shell.js';
import { Action } from './basics.js';

/** For each lack, a few words for a list, and the cause with the next step. */
const REASONS: Record<Lack, [string, string]> = {
  account: ['connect a wallet to read it', 'Connect a wallet with an account that may read it.'],
  membership: ['this account is none', 'This account is no member. Ask the CA to register it.'],
  right: [
    'not for this account',
    'This account is not among its readers. Ask the CA for a key that fits "Who may read".',
  ],
  key: ['load your key to read it', 'This account may read it. Load its key file, which decrypts it in this tab.'],
  'fitting-key': [
    'your key does not open it',
    'This account may read it, but the loaded key does not open it. Load a newer key file, or ask the CA for one.',
  ],
  pass: [
    'it takes a pass',
    'The node gives it for a pass, which your wallet signs. A pass costs nothing, and lasts minutes.',
  ],
};

/** Why a content is not shown. */
export function Withheld({ lack, isPrivate, brief }: { lack: Lack; isPrivate: boolean; brief?: boolean }): VNode {
  const [kind, [short, long]] = [isPrivate ? 'Private' : 'For members', REASONS[lack]];
  const sign = (): void => void signPass().catch((error: unknown) => tell('bad', messageOf(error)));
  return (
    <span class="absent withheld">
      <EyeOff />
      <span>{brief ? `${kind}: ${short}` : `${kind}. ${long}`}</span>
      {lack === 'pass' && (
        <button type="button" class="button small" onClick={sign}>
          Sign a pass
        </button>
      )}
      {!brief && (lack === 'key' || lack === 'fitting-key') && (
        <Action look="small" opens={() => <KeyDialog />}>
          Load a key
        </Action>
      )}
    </span>
  );
}
