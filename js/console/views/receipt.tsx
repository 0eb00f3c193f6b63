import { Download } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { FileButton, TextField } from '../dialogs/fields.js';
import { download } from '../download.js';
import { messageOf } from '../errors.js';
import { connection, snapshot } from '../state/chain.js';
import type { Query } from '../state/query.js';
import { type CheckedReceipt, checkReceipt } from '../state/receipts.js';
import { Badge, Card, More, Notice, Table } from '../ui/basics.js';

const PAGE = 50;

/** It is also shown while no node has answered. */
export function ReceiptChecker(): VNode {
  const [file, setFile] = useState<File | null>(null);
  const [trusted, setTrusted] = useState('');
  const [{ data, error }, setOutcome] = useState<Query<CheckedReceipt>>({});
  useEffect(() => {
    setOutcome({});
    if (!file) return;
    let isWanted = true;
    checkReceipt(file, trusted.split(/[\s,]+/).filter(Boolean)).then(
      (verified) => isWanted && setOutcome({ data: verified }),
      (failure: unknown) => isWanted && setOutcome({ error: messageOf(failure) }),
    );
    return () => void (isWanted = false);
  }, [file, trusted, connection.value]);
  return (
    <Card
      title="An erasure receipt"
      aside={
        <FileButton look="" onPick={setFile}>
          Choose a receipt
        </FileButton>
      }
    >
      <div class="stack on-screen">
        <p class="muted">
          Checks a file from <code>cdedit receipt</code>, or from a record's page. The file is not uploaded. It
          counts only if a node that you trust has signed it.
        </p>
        <TextField
          label="Peer id of a node that you trust (optional)"
          value={trusted}
          onChange={setTrusted}
          placeholder="12D3KooW…"
          hint="It must have signed, and then vouches for the whole receipt. Left empty, it is the node that this console is connected to."
        />
      </div>
      <div class="stack receipt" role="status">
        {error !== undefined && <Notice tone="bad">{error}</Notice>}
        {data && <Findings key={data.fingerprint} receipt={data} />}
      </div>
    </Card>
  );
}

function Findings({ receipt }: { receipt: CheckedReceipt }): VNode {
  const { headline, settled, summary, erasures, remains, nodes, trust, limits } = receipt.wording;
  const [shown, setShown] = useState(PAGE);
  const own = snapshot.value?.ledger.chain ?? receipt.chain;
  return (
    <>
      <Notice tone={settled ? 'good' : 'warn'}>
        <strong>{headline}.</strong> {summary}
      </Notice>
      {receipt.ownNode !== null && <p>It is signed by the node that this console is connected to.</p>}
      {own !== receipt.chain && (
        <Notice tone="warn">It is of another ledger than the one that this console shows.</Notice>
      )}
      <p class="on-screen">
        <button type="button" class="button" onClick={() => download(receipt.html, 'receipt.html')}>
          <Download />
          Save as a page
        </button>
      </p>
      <h3>What was erased</h3>
      <Table columns={['What', 'When', 'On whose request', 'By whom']}>
        {erasures.slice(0, shown).map(({ record, what, when, request, requester, editor }, nth) => (
          <tr key={nth}>
            <th scope="row">
              Record {record}
              <small>{what}</small>
            </th>
            <td data-name="When">{when}</td>
            <td data-name="On whose request">
              <span>
                {request}
                <small class="address">{requester}</small>
              </span>
            </td>
            <td data-name="By whom">{editor ? <span class="address">{editor}</span> : 'The ledger'}</td>
            <td />
          </tr>
        ))}
      </Table>
      {erasures.length > shown && (
        <>
          <p>
            These are the first {shown} of {erasures.length}. The saved page has them all.
          </p>
          <More onClick={() => setShown(shown + PAGE)}>Show more erasures</More>
        </>
      )}
      <Sentences title="What is left" of={remains} />
      <h3>Which nodes confirm it</h3>
      <Table columns={['Node', 'Confirms']}>
        {nodes.map(({ name, peerId, confirms, says }) => (
          <tr key={peerId} data-node={peerId}>
            <th scope="row">
              <bdi>{name}</bdi>
              <small class="address">{peerId}</small>
            </th>
            <td data-name="Confirms">
              <span>
                <Badge tone={!confirms ? 'warn' : receipt.trusted ? 'good' : 'plain'}>
                  {confirms ? 'yes' : 'no'}
                </Badge>{' '}
                {says}
              </span>
            </td>
            <td />
          </tr>
        ))}
      </Table>
      <Sentences title="What a receipt cannot show" of={limits} />
      <p>{trust}</p>
      <p class="well">
        <span class="label">Fingerprint</span>
        <code>{receipt.fingerprint}</code>
      </p>
    </>
  );
}

function Sentences({ title, of }: { title: string; of: string[] }): VNode {
  return (
    <>
      <h3>{title}</h3>
      <ul class="sentences">
        {of.map((sentence) => (
          <li key={sentence}>{sentence}</li>
        ))}
      </ul>
    </>
  );
}
