import type { Access, OwnerRequest, View } from 'cdedit';
import { ArrowRight, Eraser } from 'lucide-preact';
import type { VNode } from 'preact';
import { amount } from '../format.js';
import { account, isCa, me } from '../state/accounts.js';
import { chain, isDue, isHeld } from '../state/chain.js';
import { useLedger } from '../state/query.js';
import { Action } from '../ui/basics.js';
import { ContentView } from '../ui/content.js';
import { RecordPreview } from './blocks.js';
import { type Consent, useConsent } from './fields.js';
import { withKey } from './keys.js';
import { EDIT, Task } from './task.js';

interface Props {
  request: OwnerRequest;
}

/** Who may fulfil a request for this record. An immutable one is removed under its block's policy. */
export async function accessFor(view: View, record: number): Promise<Access | null> {
  const { epoch, block } = await view.record(record);
  if (epoch !== null) return view.access({ record });
  if (block !== null) return view.access({ block });
  const { blockPolicy } = await view.overview();
  return blockPolicy === null ? null : { policy: blockPolicy };
}

/** A correction of an erased record could bring back a person who was forgotten. */
export function useRefillConsent(isErased: boolean): Consent {
  return useConsent(
    isErased && 'This record was erased, perhaps because a person asked to be forgotten.',
    'Give it content again',
  );
}

/** The record as it is, and as its owner wants it. */
export function Proposal({ request: { id, record, proposal } }: Props): VNode {
  // A dialog can outlive its request, and so the content that it proposed.
  const isOpen = chain().requests.some((open) => open.id === id);
  return (
    <div class="proposal">
      <div class="well">
        <span class="label">Now</span>
        <RecordPreview id={record} />
      </div>
      <ArrowRight />
      <div class="well">
        <span class="label">Requested</span>
        {!isOpen ? (
          <span class="absent">The request has closed</span>
        ) : proposal ? (
          <ContentView record={record} id={proposal.content} file={`request-${id}`} />
        ) : (
          <span class="absent erased">
            <Eraser />
            No content
          </span>
        )}
      </div>
    </div>
  );
}

/** What the chosen account can do about a request. */
export function RequestActions({ request }: Props): VNode {
  const fulfil = async (): Promise<VNode> =>
    withKey(await accessFor(chain().view, request.record), <FulfilDialog request={request} />);
  // A hold keeps a proposed content, and a record that is due takes none.
  const mayClose = !(request.proposal && isHeld(request.record));
  const mayFulfil = !isHeld(request.record) && !(request.proposal && isDue(request.record));
  return (
    <div class="actions">
      {mayClose && account.value?.address === request.owner && (
        <Action opens={() => <CloseDialog request={request} verb="Withdraw" />}>Withdraw</Action>
      )}
      {mayClose && isCa.value && (
        <Action opens={() => <CloseDialog request={request} verb="Reject" />}>Reject</Action>
      )}
      {mayFulfil && me.value?.modifier && (
        <Action look="primary" opens={fulfil}>
          Fulfil
        </Action>
      )}
    </div>
  );
}

function FulfilDialog({ request }: Props): VNode {
  const { id, record, proposal } = request;
  const status = useLedger((view) => view.record(record)).data?.status;
  const refill = useRefillConsent(proposal !== null && status === 'erased');
  return (
    <Task
      ready={status !== undefined && refill.isGiven}
      title={`Fulfil request ${id}`}
      verb={proposal ? 'Make the edit' : 'Erase for good'}
      danger={!proposal}
      steps={EDIT}
      run={async (client, options) => {
        await client.fulfil(id, { ...options, refill: refill.isTicked });
        return `Record ${record} is ${proposal ? 'corrected' : 'erased'}. No hash has moved.`;
      }}
    >
      <Proposal request={request} />
      {refill.field}
      <p class="muted">
        {proposal
          ? `You get a token for exactly this change. It holds ${amount(chain().overview.prices.recordEdit)} for as long as the owner can report the edit.`
          : 'You get a token that can only erase what was requested. It waits for no lock, and its deposit comes back at once.'}
      </p>
    </Task>
  );
}

function CloseDialog({ request, verb }: Props & { verb: 'Withdraw' | 'Reject' }): VNode {
  const { id, deposit } = request;
  return (
    <Task
      title={`${verb} request ${id}`}
      verb={`${verb} the request`}
      run={async (client, options) => {
        await (verb === 'Withdraw' ? client.withdrawRequest(id, options) : client.rejectRequest(id, options));
        return `Request ${id} is closed.`;
      }}
    >
      <Proposal request={request} />
      <p class="muted">
        The record stays as it is{deposit > 0n && `, and its owner gets the deposit of ${amount(deposit)} back`}.
      </p>
    </Task>
  );
}
