import { ApiPromise, type WsProvider } from '@polkadot/api';
import { computed, signal } from '@preact/signals';
import {
  type Address,
  apiOptions,
  CdeditError,
  type DueRecord,
  type HeldRecord,
  type HistoryHead,
  Ledger,
  type Member,
  nodeProvider,
  type Overview,
  type OwnerRequest,
  type ReadRights,
  type Report,
  type RequestStatus,
  type Stall,
  type View,
} from 'cdedit';
import { messageOf } from '../errors.js';
import { watchForSilence } from './silence.js';

export type OpenRequest = OwnerRequest & { status: RequestStatus };

/** The ledger at the last final block. */
export interface Snapshot {
  ledger: Ledger;
  view: View;
  overview: Overview;
  authority: HistoryHead;
  members: Member[];
  readings: Map<Address, ReadRights>;
  requests: OpenRequest[];
  reports: Report[];
  /** Held ones too. */
  due: DueRecord[];
  holds: HeldRecord[];
}

const ROLLBACK = 'cdedit-accept-rollback';
const RETRY_MS = 1500;
const STALL_LOOK_MS = 3000;
/** A deadline passes without a trace in either log, so requests and reports are read again at least this often. */
const DEADLINE_BLOCKS = 15;

export const nodeUrl = signal('');
/** Whether `cdedit-console` carries the connection, as it does for a URL with a password. */
export const isRelayed = signal(false);
export const connection = signal<'connecting' | 'online' | 'offline'>('connecting');
/** Why the ledger cannot be read, although the node answers. */
export const trouble = signal<string | null>(null);
export const stall = signal<Stall | null>(null);
export const snapshot = signal<Snapshot | null>(null);
/** Whether the page would hear of an erasure. A node whose finality stalls may be cut off from those that go on. */
export const isFollowing = computed(() => connection.value === 'online' && trouble.value === null && !stall.value);

/** For whatever is drawn only once there is a snapshot. */
export function chain(): Snapshot {
  if (!snapshot.value) throw new Error('The ledger has not been read yet.');
  return snapshot.value;
}

export function isHeld(record: number): boolean {
  return chain().holds.some((hold) => hold.record === record);
}

export function isDue(record: number): boolean {
  return chain().due.some((due) => due.record === record);
}

export async function connect(): Promise<void> {
  try {
    const { url, relay } = (await (await fetch('config.json')).json()) as { url: string; relay?: string };
    const provider = nodeProvider(relay ? `ws://${location.host}${relay}` : url, { reconnectMs: RETRY_MS });
    [nodeUrl.value, isRelayed.value] = [relay ? url : provider.endpoint, relay !== undefined];
    provider.on('disconnected', () => (connection.value = 'offline'));
    const api = await ApiPromise.create({ provider, noInitWarn: true, ...apiOptions });
    const ledger = await Ledger.open(api, {
      acceptRollback: sessionStorage.getItem(ROLLBACK) === api.genesisHash.toHex(),
    });
    sessionStorage.removeItem(ROLLBACK);
    provider.on('connected', () => void reloadOnAnotherChain(ledger));
    void watchFinality(ledger);
    await follow(ledger, provider);
  } catch (error) {
    trouble.value = messageOf(error);
  }
}

/** Takes a chain that was turned back as it is now. */
export function acceptRollback(): void {
  sessionStorage.setItem(ROLLBACK, chain().ledger.chain);
  location.reload();
}

async function reloadOnAnotherChain({ api, chain }: Ledger): Promise<void> {
  if ((await api.rpc.chain.getBlockHash(0)).toHex() !== chain) location.reload();
}

async function watchFinality(ledger: Ledger): Promise<void> {
  if (ledger.api.isConnected) stall.value = await ledger.stall().catch(() => stall.value);
  setTimeout(() => void watchFinality(ledger), STALL_LOOK_MS);
}

/** Reads each final block, and skips those that pass while it is reading, or while the tab sleeps. */
async function follow(ledger: Ledger, provider: WsProvider): Promise<void> {
  let isBehind = false;
  let reading = Promise.resolve();
  const readNewest = async (): Promise<void> => {
    if (!isBehind || !ledger.api.isConnected) return;
    isBehind = false;
    try {
      const newest = await ledger.finalized();
      if (newest !== snapshot.value?.view)
        snapshot.value = await loadFrom(ledger, newest, (view) => read(ledger, view, snapshot.value));
      trouble.value = null;
      if (provider.isConnected) connection.value = 'online';
    } catch (error) {
      if (provider.isConnected) trouble.value = messageOf(error);
    }
  };
  const look = (): Promise<void> => {
    isBehind = true;
    return (reading = reading.then(readNewest));
  };
  watchForSilence(
    () => provider.stats.total.bytesRecv,
    look,
    () => (connection.value = 'offline'),
  );
  await ledger.api.rpc.chain.subscribeFinalizedHeads(() => void look());
}

/** Loads from `view`, or from the last final block if the node has pruned that one while the tab slept. */
export function loadFrom<T>(ledger: Ledger, view: View, load: (view: View) => Promise<T>): Promise<T> {
  return load(view).catch(async (error: unknown) => {
    if (error instanceof CdeditError && error.reason === 'pruned') return load(await ledger.finalized());
    throw error;
  });
}

async function read(ledger: Ledger, view: View, before: Snapshot | null): Promise<Snapshot> {
  const [overview, authority] = await Promise.all([view.overview(), view.authority()]);
  const stamp = ({
    overview: { history, reports, height },
    authority: { hash },
  }: Pick<Snapshot, 'overview' | 'authority'>): string =>
    [history.hash, hash, reports, Math.floor(height / DEADLINE_BLOCKS)].join();
  const same = before && stamp(before) === stamp({ overview, authority }) ? before : null;
  const [members, readings, requests, reports, due, holds] = await Promise.all([
    view.members(),
    same?.readings ?? view.readings(),
    same?.requests ?? openRequests(view),
    same?.reports ?? view.reports(),
    view.due(),
    same?.holds ?? view.holds(),
  ]);
  return { ledger, view, overview, authority, members, readings, requests, reports, due, holds };
}

async function openRequests(view: View): Promise<OpenRequest[]> {
  return (await view.openRequestStates()).flatMap(({ open, status }) => (open ? [{ ...open, status }] : []));
}
