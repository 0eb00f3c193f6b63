import { CircleAlert, SearchX, Unplug } from 'lucide-preact';
import type { VNode } from 'preact';
import { useErrorBoundary, useLayoutEffect } from 'preact/hooks';
import { messageOf } from './errors.js';
import { account } from './state/accounts.js';
import { chain, connection, isRelayed, nodeUrl, snapshot, trouble } from './state/chain.js';
import { preferences } from './state/preferences.js';
import { dialog, route } from './state/shell.js';
import { Empty, Notice, Page, Spinner } from './ui/basics.js';
import { Sidebar, Toasts, Toolbar } from './ui/frame.js';
import { LeftTokens } from './ui/left-tokens.js';
import { SigningNotice } from './ui/signing.js';
import { StallNotice } from './ui/stall.js';
import { Unfinished } from './ui/unfinished.js';
import { AuthorityPage } from './views/authority.js';
import { BlockPage } from './views/block.js';
import { DeskPage } from './views/desk.js';
import { LedgerPage } from './views/ledger.js';
import { MembersPage } from './views/members.js';
import { NodesPage } from './views/nodes.js';
import { RecordPage } from './views/record.js';
import { ReportsPage } from './views/reports.js';
import { RequestsPage } from './views/requests.js';
import { TokensPage } from './views/tokens.js';
import { VerifyPage } from './views/verify.js';

const SECTIONS = new Map([
  ['', LedgerPage],
  ['desk', DeskPage],
  ['requests', RequestsPage],
  ['reports', ReportsPage],
  ['tokens', TokensPage],
  ['members', MembersPage],
  ['nodes', NodesPage],
  ['authority', AuthorityPage],
  ['verify', VerifyPage],
]);

export function App(): VNode {
  const [crash] = useErrorBoundary() as [unknown, unknown];
  const theme = preferences.theme.value;
  useLayoutEffect(() => {
    document.documentElement.style.colorScheme = theme ?? '';
  }, [theme]);
  if (crash) return <Splash failure={`${messageOf(crash)} Reload the page to go on.`} />;
  if (!snapshot.value)
    return route.value[0] === 'verify' ? (
      <main class="alone">
        <VerifyPage />
      </main>
    ) : (
      <Splash failure={trouble.value} />
    );
  return (
    <div class="frame">
      <button type="button" class="skip button" onClick={() => document.querySelector('h1')?.focus()}>
        Skip to the content
      </button>
      <Sidebar />
      <Toolbar />
      <main>
        <Outage />
        <StallNotice />
        <SigningNotice of={account.value} />
        <LeftTokens />
        <Unfinished />
        <Routed />
      </main>
      {dialog.value}
      <Toasts />
    </div>
  );
}

function Routed(): VNode {
  const [section = '', number = ''] = route.value;
  const { records, blocks } = chain().overview;
  const Section = SECTIONS.get(section);
  if (Section) return <Section />;
  const id = /^\d+$/.test(number) ? Number(number) : NaN;
  if (section === 'records' && id < records) return <RecordPage key={id} id={id} />;
  if (section === 'blocks' && id < blocks) return <BlockPage key={id} index={id} />;

  const [noun, total] = section === 'records' ? ['record', records] : ['block', blocks];
  const isNumbered = (section === 'records' || section === 'blocks') && !Number.isNaN(id);
  const range = total === 0 ? `The ledger has no ${noun} yet.` : `The newest is ${noun} ${total - 1}.`;
  return (
    <Page title="Not found">
      <Empty
        icon={SearchX}
        title={isNumbered ? `There is no ${noun} ${number}` : 'There is no such page'}
        action={
          <a class="button" href="#/">
            Back to the ledger
          </a>
        }
      >
        {isNumbered ? range : 'Check the address.'}
      </Empty>
    </Page>
  );
}

function Outage(): VNode | null {
  if (connection.value !== 'online') {
    return (
      <Notice tone="bad">
        <strong>Disconnected from the node.</strong> Reconnecting to {nodeUrl.value}. Content is hidden meanwhile,
        since it may be erased.
      </Notice>
    );
  }
  return trouble.value === null ? null : (
    <Notice tone="bad">
      <strong>The ledger cannot be read.</strong> {trouble.value}
    </Notice>
  );
}

function Splash({ failure }: { failure: string | null }): VNode {
  return (
    <main class="splash">
      <h1 class="brand">
        <img src="icon.svg" alt="" width={28} height={28} />
        CDEdit
      </h1>
      {failure !== null ? (
        <Empty icon={CircleAlert} title="The console cannot show the ledger">
          {failure}
        </Empty>
      ) : connection.value === 'offline' ? (
        <Empty
          icon={Unplug}
          title="The node does not answer"
          action={
            <p class="waiting" role="status">
              <Spinner />
              Trying again
            </p>
          }
        >
          Nothing answers at <code>{nodeUrl.value}</code>. Start a node with <code>cdedit-node --dev</code>, or name
          another with <code>cdedit-console --url</code>. A node that runs admits only the pages that its{' '}
          <code>--rpc-cors</code> names: this one is <code>{location.origin}</code>.
          {isRelayed.value && (
            <>
              {' '}
              The URL has a password, so <code>cdedit-console</code> connects for this page, and prints what went
              wrong.
            </>
          )}
        </Empty>
      ) : (
        <p class="waiting" role="status">
          <Spinner />
          Connecting to the node
        </p>
      )}
      {!snapshot.value && <a href="#/verify">Check a receipt or an export, which needs no node</a>}
    </main>
  );
}
