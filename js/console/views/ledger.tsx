import type { LedgerBlock } from 'cdedit';
import { Blocks, Link2, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { SubmitDialog } from '../dialogs/submission.js';
import { count } from '../format.js';
import { me } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { useAudit, useJustChanged, useLedger } from '../state/query.js';
import { Action, Badge, Empty, Fact, Facts, More, Page, Pending } from '../ui/basics.js';
import { Seal } from '../ui/checks.js';
import { Activity } from '../ui/history.js';
import { RecordRows, Unchanged } from '../ui/records.js';
import { Hash, SwitchTo, Time } from '../ui/values.js';

const BLOCKS = 8;
const RECORDS = 5;

type FullBlock = LedgerBlock & { records: number[] };

export function LedgerPage(): VNode {
  const { records, blocks, unsealed } = chain().overview;
  const [shown, setShown] = useState(BLOCKS);
  const query = useLedger(async (view) => {
    const latest = await view.blocks(Math.max(0, blocks - shown), shown);
    const withRecords = latest.map(async (block) => ({ ...block, records: await view.blockRecords(block.index) }));
    return { sealed: (await Promise.all(withRecords)).reverse(), waiting: await view.unsealed(RECORDS) };
  }, shown);
  const submit = me.value?.owner ? (
    <Action icon={Plus} look="primary" opens={() => <SubmitDialog />}>
      Submit a record
    </Action>
  ) : (
    <SwitchTo role="owner" to="submit" />
  );
  const { sealed = [], waiting = [] } = query.data ?? {};

  return (
    <Page
      title="Ledger"
      lead={`${count(records, 'record')} in ${count(blocks, 'block')}. An edit changes the content, and never a hash.`}
      actions={records > 0 && submit}
    >
      <div class="columns">
        <div>
          {records === 0 ? (
            <Empty icon={Blocks} title="The ledger is empty" action={submit}>
              An owner submits a record with a policy that says who may correct or erase it. It then appears here,
              in a block.
            </Empty>
          ) : !query.data ? (
            <Pending query={query} />
          ) : (
            <ol class="chain">
              {waiting.length > 0 && <Unsealed ids={waiting} total={unsealed} />}
              {sealed.map((block) => (
                <ChainBlock key={block.index} block={block} />
              ))}
            </ol>
          )}
          {query.data && blocks > shown && <More onClick={() => setShown(shown + BLOCKS)}>Show older blocks</More>}
        </div>
        <Activity />
      </div>
    </Page>
  );
}

function Unsealed({ ids, total }: { ids: number[]; total: number }): VNode {
  return (
    <li class="unsealed">
      <article class="block">
        <header>
          <h2>Next block</h2>
          <p class="meta">Final, and waiting for a sealer</p>
        </header>
        <div>
          <RecordRows ids={ids} />
          {total > ids.length && <p class="rows-note">and {count(total - ids.length, 'more record')}</p>}
        </div>
      </article>
      <p class="link" />
    </li>
  );
}

function ChainBlock({ block }: { block: FullBlock }): VNode {
  const { index, records, version } = block;
  const audit = useAudit({ block: index }, block);
  const isFresh = useJustChanged(version);
  return (
    <li>
      <article class={`block ${isFresh ? 'fresh' : ''}`} data-block={index}>
        <header>
          <h2>
            <a href={`#/blocks/${index}`}>Block {index}</a>
            <Seal audit={audit} brief />
          </h2>
          <p class="meta">
            <Time at={block.time} />
            {version > 0 && <Badge tone="warn">edited · v{version}</Badge>}
          </p>
          <Facts>
            <Fact name="Hash">
              <Hash of={block.hash} name="block hash" />
              {version > 0 && <Unchanged />}
            </Fact>
          </Facts>
        </header>
        <div>
          <RecordRows ids={records.slice(0, RECORDS)} />
          {records.length > RECORDS && (
            <p class="rows-note">
              <a href={`#/blocks/${index}`}>All {count(records.length, 'record')}</a>
            </p>
          )}
        </div>
      </article>
      {index > 0 && (
        <p class="link">
          <Link2 />
          <span>Parent</span>
          <Hash of={block.parent} name="parent hash" />
        </p>
      )}
    </li>
  );
}
