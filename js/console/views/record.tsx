import type { Audit, Erasure, RetentionStatus, LedgerRecord } from 'cdedit';
import { CalendarClock, Eraser, FileCheck, Flag, Pencil, Scale } from 'lucide-preact';
import type { VNode } from 'preact';
import { HoldDialog, ReleaseDialog } from '../dialogs/holds.js';
import { withKey } from '../dialogs/keys.js';
import { ReceiptDialog } from '../dialogs/receipts.js';
import { CorrectDialog, EraseDialog } from '../dialogs/records.js';
import { ReportDialog } from '../dialogs/reports.js';
import { RetainDialog } from '../dialogs/retention.js';
import { amount } from '../format.js';
import { account, isCa, me } from '../state/accounts.js';
import { chain, isDue, type OpenRequest } from '../state/chain.js';
import { useAudit, useJustChanged, useLedger, useQuery } from '../state/query.js';
import { Action, Card, Fact, Facts, Notice, Page, Pending } from '../ui/basics.js';
import { ChecksCard, Seal } from '../ui/checks.js';
import { ContentView } from '../ui/content.js';
import { Versions } from '../ui/history.js';
import { HoldBadges } from '../ui/holds.js';
import { PolicyCard } from '../ui/policy.js';
import { ReadersCard } from '../ui/readers.js';
import { RecordBadges, Unchanged } from '../ui/records.js';
import { BlockLink, Day, Hash, Time, Who } from '../ui/values.js';
import { ReportBadge } from './reports.js';
import { RequestCard } from './requests.js';

export function RecordPage({ id }: { id: number }): VNode {
  const query = useLedger(
    (view) => Promise.all([view.record(id), view.erasures([id]), view.keeping([id])]),
    String(isDue(id)),
  );
  const [record, [erasure = null] = [], [keeping] = []] = query.data ?? [];
  const audit = useAudit({ record: id }, record);
  const isFresh = useJustChanged(record?.version);
  if (!record || !keeping)
    return (
      <Page title={`Record ${id}`}>
        <Pending query={query} />
      </Page>
    );
  // Under a hold, a request for erasure can wait behind a correction.
  const requests = chain().requests.filter((open) => open.record === id);
  return (
    <Page
      title={`Record ${id}`}
      badges={
        <>
          <RecordBadges record={record} />
          <Seal audit={audit} />
        </>
      }
      lead={
        <>
          <Who is={record.owner} /> added it <Time at={record.time} />.{' '}
          {record.block === null ? (
            'It waits for a sealer.'
          ) : (
            <>
              It {record.status === 'removed' ? 'was' : 'is'} in <BlockLink index={record.block} />.
            </>
          )}
        </>
      }
      actions={
        <>
          {record.version > 0 && (
            <Action icon={FileCheck} opens={() => <ReceiptDialog records={[id]} />}>
              Receipt
            </Action>
          )}
          <Actions {...{ record, erasure, keeping }} request={requests[0]} />
        </>
      }
    >
      <div class={`columns ${isFresh ? 'fresh' : ''}`}>
        <div class="stack">
          {keeping.heldSince && (
            <Notice tone="warn">
              The CA put it on legal hold <Time at={keeping.heldSince.time} />. Nothing edits or erases it until its
              last hold is released.
              <HoldBadges record={id} />
            </Notice>
          )}
          {keeping.due && (
            <Notice tone="warn">
              Its retention time has come. It takes no new content, and waits for an eraser.
            </Notice>
          )}
          {keeping.erasedWhenDue && <Notice>It was erased when its retention time had come.</Notice>}
          {requests.map((request) => (
            <RequestCard key={request.id} request={request} />
          ))}
          {erasure?.status === 'fulfilled' && (
            <Notice>
              It was erased at its owner's request {erasure.request}.
              {record.status === 'erased' && ' Only a correction that the owner asks for can fill it again.'}
            </Notice>
          )}
          <Card title="Content">
            <ContentView record={id} id={record.content} status={record.status} file={`record-${id}`} />
          </Card>
          <Versions audit={audit} extra={(line) => <Objection record={record} line={line} />} />
        </div>
        <div class="stack">
          <PolicyCard audit={audit} immutable="Only a block edit can remove it, which its owner can ask for." />
          <ReadersCard record={record} />
          <Card title="On the chain">
            <Facts>
              <Fact name="Digest">
                {record.version > 0 && <Unchanged />}
                <Hash of={record.digest} name="digest" />
              </Fact>
              <Fact name="Content id">
                {record.content ? <Hash of={record.content} name="content id" /> : 'none'}
              </Fact>
              <Fact name="Version">{record.version}</Fact>
              <Fact name="Kept until">
                {keeping.retainUntil === null ? 'no set time' : <Day at={keeping.retainUntil} />}
              </Fact>
              <Fact name="Storage deposit">{amount(record.deposit)}</Fact>
            </Facts>
          </Card>
          <ChecksCard audit={audit} />
        </div>
      </div>
    </Page>
  );
}

interface ActionsProps {
  record: LedgerRecord;
  request: OpenRequest | undefined;
  erasure: Erasure | null;
  keeping: RetentionStatus;
}

function Actions({ record, request, erasure, keeping }: ActionsProps): VNode | null {
  if (record.status === 'removed') return null;
  const [isMutable, isOwner] = [record.epoch !== null, account.value?.address === record.owner];
  const isHeld = keeping.heldSince !== null;
  const mayEdit = isMutable && !isHeld && me.value?.modifier;
  // A correction that waits is content too.
  const hasContent = record.status === 'live' || Boolean(request?.proposal);
  const mayAskErasure = erasure?.status !== 'requested';
  const keyed = (work: VNode) => async (): Promise<VNode> =>
    withKey(await chain().view.access({ record: record.id }), work);
  return (
    <>
      {isCa.value && hasContent && (
        <Action icon={Scale} opens={() => <HoldDialog record={record.id} />}>
          Hold
        </Action>
      )}
      {isCa.value && isHeld && <Action opens={() => <ReleaseDialog record={record.id} />}>Release</Action>}
      {isOwner && hasContent && (
        <Action icon={CalendarClock} opens={() => <RetainDialog record={record.id} keeping={keeping} />}>
          Retention
        </Action>
      )}
      {isOwner && isMutable && !request && !keeping.lapsed && (
        <Action icon={Pencil} opens={() => <CorrectDialog record={record} asking />}>
          Request correction
        </Action>
      )}
      {isOwner && hasContent && mayAskErasure && (
        <Action icon={Eraser} opens={() => <EraseDialog record={record} asking />}>
          Request erasure
        </Action>
      )}
      {mayEdit && !erasure && !keeping.lapsed && !keeping.erasedWhenDue && (
        <Action icon={Pencil} opens={keyed(<CorrectDialog record={record} />)}>
          Edit
        </Action>
      )}
      {mayEdit && hasContent && (
        <Action icon={Eraser} look="danger" opens={keyed(<EraseDialog record={record} />)}>
          Erase
        </Action>
      )}
    </>
  );
}

/** The report of one version, or the button that makes it while the token can be challenged. */
function Objection({
  record,
  line: { version, entry },
}: {
  record: LedgerRecord;
  line: Audit['versions'][number];
}): VNode | null {
  const report = chain().reports.find((made) => made.record === record.id && made.version === version);
  if (report)
    return (
      <a href="#/reports" class="bare">
        <ReportBadge report={report} named />
      </a>
    );
  const mayReport = 'editor' in entry && account.value?.address === record.owner && entry.editor !== record.owner;
  return mayReport ? <ReportButton record={record.id} version={version} token={entry.token} /> : null;
}

function ReportButton({
  record,
  version,
  token,
}: {
  record: number;
  version: number;
  token: number;
}): VNode | null {
  const { data } = useQuery(
    (view) => Promise.all([view.token(token), view.erasureOnly([token])]),
    Math.floor(chain().overview.height / 10),
  );
  if (!data) return null;
  const [{ deadline }, [wasRequested]] = data;
  if (wasRequested) return <span class="meta">As you requested</span>;
  if (deadline === null) return <span class="meta">Too late to report</span>;
  return (
    <Action icon={Flag} look="small" opens={() => <ReportDialog record={record} version={version} />}>
      Report
    </Action>
  );
}
