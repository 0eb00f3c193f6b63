/** What a call did, read from the ledger's present state once the node has pruned the events of its block. */

import type { ApiPromise } from '@polkadot/api';
import { contentId } from './content.js';
import { constants } from './rules.js';
import type * as T from './types.js';
import type { View } from './view.js';
import type { Receipt } from './watch.js';

/** A call that the final block at `height` has. */
export interface Landed {
  method: string;
  /** As JSON. */
  args: unknown[];
  contents: readonly T.Content[];
  signer: T.Address;
  height: number;
}

type Events = Receipt['events'];
/** The main events of a call that succeeded. `unknown` if the state would be the same had it failed. */
type Outcome = Events | 'refused' | 'unknown';

export async function trace(api: ApiPromise, view: View, call: Landed): Promise<Outcome> {
  switch (call.method) {
    case 'submit':
    case 'submitImmutable':
    case 'submitPrivate':
    case 'submitRetained':
      return submission(api, view, call, [call.args[0] as T.Hex]);
    case 'submitMany':
      return submission(
        api,
        view,
        call,
        (call.args[0] as { commitment: T.Hex }[]).map((it) => it.commitment),
      );
    case 'edit':
    case 'editPrivate':
      return edit(view, call);
    case 'editBlock':
    case 'editBlockPrivate':
      return blockEdit(view, call);
    case 'requestToken':
    case 'requestErasureToken':
    case 'claimRequest':
      return tokenRequest(view, call);
    case 'requestEdit':
    case 'requestEditPrivate':
    case 'requestErasure':
      return ownerRequest(view, call);
    case 'withdrawRequest':
    case 'rejectRequest':
      return closure(view, call);
    default:
      return (await hasItsEffect(view, call)) ? [] : 'unknown';
  }
}

async function submission(api: ApiPromise, view: View, call: Landed, commitments: T.Hex[]): Promise<Outcome> {
  const ids = commitments.map((commitment) => contentId(api, call.signer, commitment));
  const made = (await historyAt(view, call.height))
    .filter((entry) => entry.kind === 'record-submitted')
    .filter(({ content }) => ids.includes(content));
  if (made.length < ids.length) return 'refused';
  return Promise.all(made.map(({ record, content }) => submitted(view, record, content)));
}

async function edit(view: View, { args, contents, height }: Landed): Promise<Outcome> {
  const [token, edits] = args as [number, { record: number; replaces: number; outcome: { replace?: T.Hex } }[]];
  const entries = (await historyAt(view, height)).filter((entry) => entry.kind === 'record-edited');
  const made = edits.flatMap(({ record, replaces, outcome }) =>
    entries.filter(
      (entry) =>
        entry.token === token &&
        entry.record === record &&
        entry.version === replaces + 1 &&
        (entry.content === null) === (outcome.replace === undefined),
    ),
  );
  if (made.length < edits.length || !contents.every(({ id }) => made.some(({ content }) => content === id)))
    return 'refused';
  return made.map(({ record, version, editor, token, content }) => ({
    name: 'RecordEdited',
    fields: { record, version, editor, token, content },
  }));
}

async function blockEdit(view: View, { args, contents, height }: Landed): Promise<Outcome> {
  const [token, { block, replaces, remove }] = args as [
    number,
    { block: number; replaces: number; remove: number[] },
  ];
  const entry = (await historyAt(view, height))
    .filter((made) => made.kind === 'block-edited')
    .find((made) => made.token === token && made.block === block && made.version === replaces + 1);
  if (!entry || !remove.every((record) => entry.removed.includes(record))) return 'refused';
  return [
    ...(await Promise.all(entry.inserted.map((record, nth) => submitted(view, record, contents[nth]?.id)))),
    { name: 'BlockEdited', fields: { block, version: entry.version, editor: entry.editor, token } },
  ];
}

async function tokenRequest(view: View, { method, args: [wanted], signer, height }: Landed): Promise<Outcome> {
  const read = (from: number, limit: number): Promise<T.Token[]> => view.tokens(from, limit);
  const tokens = await madeAt(height, (await view.overview()).tokens, read, (token) => token.requestedAt);
  const isClaim = method === 'claimRequest';
  // A token for a block cannot name a request.
  const fits = ({ request, targets }: T.Token): boolean =>
    isClaim ? request === wanted || 'blocks' in targets : JSON.stringify(targets) === JSON.stringify(wanted);
  const own = tokens.filter((token) => token.holder === signer && fits(token));
  const pinned = own.filter(({ request }) => isClaim && request === wanted);
  return single(pinned.length > 0 ? pinned : own, ({ id }) => ({
    name: 'TokenRequested',
    fields: { token: id, holder: signer },
  }));
}

async function ownerRequest(view: View, { args: [record], signer, height }: Landed): Promise<Outcome> {
  if (!(await view.isUpgraded())) return 'unknown';
  const read = (from: number, limit: number): Promise<T.RequestState[]> => view.requestStates(from, limit);
  const requests = await madeAt(height, (await view.overview()).requests, read, ({ made }) => made?.height ?? 0);
  return single(
    requests.filter((request) => request.owner === signer && request.record === record),
    ({ id }) => ({ name: 'RequestMade', fields: { request: id, record, owner: signer } }),
  );
}

async function closure(view: View, { method, args: [request], height }: Landed): Promise<Outcome> {
  if (!(await view.isUpgraded())) return 'unknown';
  const [state] = await view.requestStates(request as number, 1);
  const [status, variant] = method === 'withdrawRequest' ? ['withdrawn', 'Withdrawn'] : ['rejected', 'Rejected'];
  if (state?.ended?.height !== height || state.status !== status) return 'refused';
  return [{ name: 'RequestClosed', fields: { request, closure: variant } }];
}

/** For the calls of which only the resulting state matters. */
async function hasItsEffect(view: View, { method, args: [subject, until] }: Landed): Promise<boolean> {
  const all = async (holds: (keeping: T.Keeping) => boolean): Promise<boolean> =>
    (await view.keeping(subject as number[])).every(holds);
  switch (method) {
    case 'retain':
      return all(({ retainUntil }) => retainUntil === until);
    case 'holdRecords':
      return all(({ heldSince }) => heldSince !== null);
    case 'releaseRecords':
      return all(({ heldSince }) => heldSince === null);
    case 'revokeToken':
      return ['revoked', 'cancelled'].includes((await view.token(subject as number)).status);
    default:
      return false;
  }
}

async function submitted(view: View, record: number, content: T.Hex | undefined): Promise<Events[number]> {
  const { owner, digest } = await view.record(record);
  return { name: 'RecordSubmitted', fields: { record, owner, digest, content } };
}

/** Of two alike in one block, there is no telling which the call made. */
function single<Item>([first, second]: Item[], event: (item: Item) => Events[number]): Outcome {
  if (!first) return 'refused';
  return second ? 'unknown' : [event(first)];
}

async function historyAt(view: View, height: number): Promise<T.Entry[]> {
  const read = (from: number, limit: number): Promise<T.Entry[]> => view.history(from, limit);
  return madeAt(height, (await view.overview()).history.length, read, (entry) => entry.height);
}

/** The items that one block added to a listing, which is in order of height. */
async function madeAt<Item>(
  height: number,
  length: number,
  read: (from: number, limit: number) => Promise<Item[]>,
  heightOf: (item: Item) => number,
): Promise<Item[]> {
  let first = 0;
  for (let end = length; first < end;) {
    const middle = Math.floor((first + end) / 2);
    const [item] = await read(middle, 1);
    if (item && heightOf(item) >= height) end = middle;
    else first = middle + 1;
  }
  const items: Item[] = [];
  for (;;) {
    const page = (await read(first + items.length, constants().page)).filter((item) => heightOf(item) === height);
    items.push(...page);
    if (page.length < constants().page) return items;
  }
}
