import {
  Blocks,
  BriefcaseBusiness,
  ChevronsUpDown,
  Flag,
  Inbox,
  KeyRound,
  type LucideIcon,
  Moon,
  ScrollText,
  Search,
  Server,
  ShieldCheck,
  Sun,
  Ticket,
  Users,
  Wallet,
  X,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { KeyDialog } from '../dialogs/keys.js';
import { messageOf } from '../errors.js';
import { count } from '../format.js';
import { account, accounts, me, rolesOf } from '../state/accounts.js';
import { chain, connection, isFollowing, nodeUrl } from '../state/chain.js';
import { allMyKeys } from '../state/keys.js';
import { preferences } from '../state/preferences.js';
import { dialog, dismiss, route, tell, toasts } from '../state/shell.js';
import { connectWallets } from '../state/wallets.js';
import { Notice } from './basics.js';
import { Avatar } from './values.js';

export function Sidebar(): VNode {
  const { ledger, overview, requests, reports } = chain();
  const [first = ''] = route.value;
  const section = first === 'records' || first === 'blocks' ? '' : first;
  const links: [string, string, LucideIcon, number?][] = [
    ['', 'Ledger', Blocks],
    ['desk', 'Desk', BriefcaseBusiness],
    ['requests', 'Requests', Inbox, requests.length],
    ['reports', 'Reports', Flag, reports.filter(({ status }) => status === 'open').length],
    ['tokens', 'Tokens', Ticket],
    ['members', 'Members', Users],
    ['nodes', 'Nodes', Server],
    ['authority', 'Authority', ScrollText],
    ['verify', 'Verify', ShieldCheck],
  ];
  const isOnline = connection.value === 'online';
  return (
    <aside class="sidebar">
      <a class="brand" href="#/">
        <img src="icon.svg" alt="" width={28} height={28} />
        <span>CDEdit</span>
      </a>
      <nav aria-label="Sections">
        {links.map(([path, name, Icon, waiting = 0]) => (
          <a key={path} href={`#/${path}`} aria-current={path === section ? 'page' : undefined}>
            <Icon />
            {name}
            {waiting > 0 && (
              <span class="tally">
                {waiting}
                <span class="unseen"> waiting</span>
              </span>
            )}
          </a>
        ))}
      </nav>
      <div class="node" title={nodeUrl.value}>
        <strong>
          <i class={isFollowing.value ? 'pulse good' : 'pulse bad'} />
          {ledger.api.runtimeChain.toString()}
        </strong>
        <span>
          {isOnline ? 'Final at height' : 'Lost at height'} {overview.height.toLocaleString('en')}
        </span>
      </div>
    </aside>
  );
}

export function Toolbar(): VNode {
  const hasKey = allMyKeys.value.length > 0;
  const wallet = (): void => {
    connectWallets().then(
      (found) => tell('good', `The wallet shared ${count(found, 'account')}.`),
      (error: unknown) => tell('bad', messageOf(error)),
    );
  };
  return (
    <header class="toolbar">
      <GoTo />
      {me.value && (
        <button
          type="button"
          class={`button key ${hasKey ? 'loaded' : ''}`}
          onClick={() => (dialog.value = <KeyDialog />)}
        >
          <KeyRound />
          <span>{hasKey ? 'Key loaded' : 'Load key'}</span>
        </button>
      )}
      {account.value ? (
        <>
          <AccountPicker address={account.value.address} />
          <button
            type="button"
            class="icon-button"
            aria-label="Connect a wallet"
            title="Connect a wallet"
            onClick={wallet}
          >
            <Wallet />
          </button>
        </>
      ) : (
        <button type="button" class="button" onClick={wallet}>
          <Wallet />
          Connect a wallet
        </button>
      )}
      <ThemeButton />
    </header>
  );
}

function AccountPicker({ address }: { address: string }): VNode {
  return (
    <span class="picker">
      <Avatar address={address} />
      <select
        aria-label="Account"
        value={address}
        onChange={(event) => (preferences.account.value = event.currentTarget.value)}
      >
        {accounts.value.map((known) => (
          <option
            key={known.address}
            value={known.address}
          >{`${known.name} · ${rolesOf(known.address).join(', ') || 'no role'}${known.hindrance?.isCertain ? ' · cannot sign' : ''}`}</option>
        ))}
      </select>
      <ChevronsUpDown />
    </span>
  );
}

function GoTo(): VNode {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== '/' || dialog.peek() || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      input.current?.focus();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  const go = (event: Event): void => {
    event.preventDefault();
    const [, block, id] = /^\s*(?:(b|block)|r|record)?\s*#?(\d+)\s*$/i.exec(input.current?.value ?? '') ?? [];
    if (id === undefined) {
      tell('bad', 'Type a record\'s number, such as 12, or a block, such as "block 3".');
      return;
    }
    location.hash = `#/${block ? 'blocks' : 'records'}/${id}`;
    (event.currentTarget as HTMLFormElement).reset();
  };
  return (
    <form class="goto" role="search" autocomplete="off" onSubmit={go}>
      <Search />
      <input
        ref={input}
        aria-label="Go to a record or block"
        aria-keyshortcuts="/"
        placeholder="Go to record 12, block 3"
      />
      <kbd>/</kbd>
    </form>
  );
}

function ThemeButton(): VNode {
  const chosen = preferences.theme.value;
  const isDark = chosen ? chosen === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  const name = `Use the ${isDark ? 'light' : 'dark'} theme`;
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={name}
      title={name}
      onClick={() => (preferences.theme.value = isDark ? 'light' : 'dark')}
    >
      {isDark ? <Sun /> : <Moon />}
    </button>
  );
}

export function Toasts(): VNode {
  return (
    <div class="toasts" role="status">
      {toasts.value.map((toast) => (
        <Notice
          key={toast}
          tone={toast.tone}
          action={
            <button type="button" class="icon-button" aria-label="Dismiss" onClick={() => dismiss(toast)}>
              <X />
            </button>
          }
        >
          {toast.text}
        </Notice>
      ))}
    </div>
  );
}
