import type { GatheredReceipt } from 'cdedit';
import { Download } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { download } from '../download.js';
import { messageOf } from '../errors.js';
import { count } from '../format.js';
import { account } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import type { Query } from '../state/query.js';
import { checkReceipt } from '../state/receipts.js';
import { Notice, Spinner } from '../ui/basics.js';
import { Modal } from './task.js';

interface Outcome {
  gathered: GatheredReceipt;
  /** Null if no node has signed. */
  page: string | null;
  summary: string;
  /** Whether the console's node has signed, and every other has signed too or was wiped. */
  isProof: boolean;
  /** The console's node, if it has signed. */
  ownNode: string | null;
  /** A sentence for each node that keeps it incomplete. */
  gaps: string[];
}

/** Asks the nodes as soon as it opens. */
export function ReceiptDialog({ records, onSaved }: { records: readonly number[]; onSaved?: () => void }): VNode {
  const [{ data, error }, setOutcome] = useState<Query<Outcome>>({});
  useEffect(() => {
    const closed = new AbortController();
    gather(records, closed.signal).then(
      (outcome) => setOutcome({ data: outcome }),
      (failure: unknown) => setOutcome({ error: messageOf(failure) }),
    );
    return () => closed.abort();
  }, []);
  const [[first = 0], page] = [records, data?.page];
  const name = records.length > 1 ? `receipt-${first}-and-${records.length - 1}-more` : `receipt-${first}`;
  return (
    <Modal title={`Receipt for ${records.length > 1 ? count(records.length, 'record') : `record ${first}`}`}>
      <div class="dialog-body" role="status">
        {error !== undefined ? (
          <Notice tone="bad">{error}</Notice>
        ) : !data ? (
          <p class="waiting">
            <Spinner />
            Asking each node to sign that it has erased the content
          </p>
        ) : (
          <>
            <Notice tone={data.isProof ? 'good' : 'warn'}>
              <bdi>{data.summary}</bdi>
            </Notice>
            {data.gaps.map((gap) => (
              <p key={gap}>{gap}</p>
            ))}
            {page && <p class="muted">The receipt is the proof, and the page explains it. Hand over both.</p>}
            {data.ownNode !== null && (
              <p class="well">
                <span class="label">Whoever trusts this console's node checks it with</span>
                <code>
                  cdedit receipt verify {name}.json --trust {data.ownNode}
                </code>
              </p>
            )}
          </>
        )}
      </div>
      {data && page && (
        <footer>
          <button type="button" class="button" onClick={() => download(page, `${name}.html`)}>
            Save as a page
          </button>
          <button
            type="button"
            class="button primary"
            onClick={() => {
              download(data.gathered.file, `${name}.json`);
              onSaved?.();
            }}
          >
            <Download />
            Save the receipt
          </button>
        </footer>
      )}
    </Modal>
  );
}

async function gather(records: readonly number[], signal: AbortSignal): Promise<Outcome> {
  const [client, { view }] = [account.value?.client, chain()];
  if (!client) throw new Error("Nodes sign only for a member. Connect a wallet with a member's account.");
  const [gathered, stays] = await Promise.all([client.receipt(records, { signal }), view.nodes()]);
  const gaps = gathered.unconfirmed.map((peerId) => {
    const advice = gathered.silent.find((node) => node.peerId === peerId)?.advice;
    const stay = stays.findLast((other) => other.peerId === peerId);
    return `“${stay?.name ?? peerId}”: ${advice ?? `It left ${stay?.wiped ? 'with a wipe that is older than this content' : 'without a wipe'}. Have its operator wipe it, and the CA record that, or the loss of its key.`}`;
  });
  if (gathered.confirmed.length === 0) {
    const cause = gathered.silent.length === 0 ? ' The CA must first list the nodes, under Nodes.' : '';
    return { gathered, gaps, page: null, isProof: false, ownNode: null, summary: `No node has signed.${cause}` };
  }
  const { html, wording, ok, lost, ownNode } = await checkReceipt(gathered.file);
  return {
    gathered,
    gaps,
    page: html,
    isProof: ok && lost.length === 0,
    ownNode,
    summary: `${wording.headline}. ${wording.summary}`,
  };
}
