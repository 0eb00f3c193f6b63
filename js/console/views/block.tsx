import { LEVELS } from 'cdedit';
import { Scissors } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { BlockDialog } from '../dialogs/blocks.js';
import { withKey } from '../dialogs/keys.js';
import { count } from '../format.js';
import { me } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { useAudit, useLedger } from '../state/query.js';
import { Action, Badge, Card, Fact, Facts, More, Page, Pending } from '../ui/basics.js';
import { ChecksCard, Seal } from '../ui/checks.js';
import { Versions } from '../ui/history.js';
import { PolicyCard } from '../ui/policy.js';
import { RecordRows, Unchanged } from '../ui/records.js';
import { BlockLink, Hash } from '../ui/values.js';

const RECORDS = 20;

export function BlockPage({ index }: { index: number }): VNode {
  const query = useLedger(async (view) => ({
    ...(await view.block(index)),
    records: await view.blockRecords(index),
  }));
  const block = query.data;
  const audit = useAudit({ block: index }, block);
  const [shown, setShown] = useState(RECORDS);
  if (!block)
    return (
      <Page title={`Block ${index}`}>
        <Pending query={query} />
      </Page>
    );

  const { records, version } = block;
  const level = me.value?.modifier?.level;
  const mayEdit = block.epoch !== null && level && LEVELS.indexOf(level) >= LEVELS.indexOf('1B');
  const edit = async (): Promise<VNode> =>
    withKey(await chain().view.access({ block: index }), <BlockDialog {...{ index, version, records }} />);
  return (
    <Page
      title={`Block ${index}`}
      badges={
        <>
          {version > 0 && <Badge tone="warn">edited · v{version}</Badge>}
          <Seal audit={audit} />
        </>
      }
      lead={
        <>
          {index > 0 ? (
            <>
              It follows <BlockLink index={index - 1} />
            </>
          ) : (
            'It is the first block'
          )}
          {index + 1 < chain().overview.blocks && (
            <>
              , and <BlockLink index={index + 1} /> links to it
            </>
          )}
          .
        </>
      }
      actions={
        mayEdit && (
          <Action icon={Scissors} opens={edit}>
            Edit block
          </Action>
        )
      }
    >
      <div class="columns">
        <div class="stack">
          <Card title={count(records.length, 'record')}>
            <RecordRows ids={records.slice(0, shown)} />
            {records.length > shown && <More onClick={() => setShown(shown + RECORDS)}>Show more records</More>}
          </Card>
          <Versions audit={audit} />
        </div>
        <div class="stack">
          <PolicyCard audit={audit} immutable="Its mutable records can still be edited." />
          <Card title="On the chain">
            <Facts>
              <Fact name="Hash">
                {version > 0 && <Unchanged />}
                <Hash of={block.hash} name="block hash" />
              </Fact>
              <Fact name="Parent">{index > 0 ? <Hash of={block.parent} name="parent hash" /> : 'none'}</Fact>
              <Fact name="Merkle root">
                <Hash of={block.txRoot} name="Merkle root" />
              </Fact>
              <Fact name="Sealed at height">{block.sealedAt}</Fact>
            </Facts>
          </Card>
          <ChecksCard audit={audit} />
        </div>
      </div>
    </Page>
  );
}
