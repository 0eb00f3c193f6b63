import { computed, effect, signal } from '@preact/signals';
import type { Address, AttributeKeys, Credentials } from 'cdedit';
import { account, developmentAccounts, me, readingOf, type Signatory } from './accounts.js';
import { snapshot } from './chain.js';

/** An account can hold one key of each kind. */
export type KeyKind = 'keys' | 'readOnlyKeys';

/** In memory alone: a reload forgets them. */
const loaded = signal(new Map<Address, Partial<Record<KeyKind, AttributeKeys>>>());
/** Keys that came from the public development secret, and so can be made again. */
const derived = new WeakSet<AttributeKeys>();

const mine = computed(() => account.value && loaded.value.get(account.value.address));
/** The key that edits. */
export const myKeys = computed(() => mine.value?.keys);
export const allMyKeys = computed(() =>
  [mine.value?.keys, mine.value?.readOnlyKeys].filter((keys) => keys !== undefined),
);
/** Those of the loaded key, or else those that the CA has recorded. */
export const myCredentials = computed(() => myKeys.value?.credentials ?? me.value?.credentials ?? null);

export function isDerived(keys: AttributeKeys): boolean {
  return derived.has(keys);
}

export function kindOf(keys: AttributeKeys): KeyKind {
  return keys.readOnly ? 'readOnlyKeys' : 'keys';
}

/** What the CA has recorded for the chosen account's key of this kind. */
export function recorded(kind: KeyKind): Credentials | null {
  if (kind === 'keys') return me.value?.credentials ?? null;
  const attributes = readingOf(account.value?.address)?.readOnly;
  return attributes ? { attributes, identity: null } : null;
}

export function setKeys({ address, client }: Signatory, kind: KeyKind, keys: AttributeKeys | undefined): void {
  const held = loaded.peek().get(address);
  held?.[kind]?.wipe();
  client[kind] = keys;
  loaded.value = new Map(loaded.peek()).set(address, { ...held, [kind]: keys });
}

export async function deriveKeys(holder: Signatory, kind: KeyKind, credentials: Credentials): Promise<void> {
  const readOnly = kind === 'readOnlyKeys';
  const keys = await holder.client.ledger.developmentKeys(holder.address, credentials, { readOnly });
  derived.add(keys);
  setKeys(holder, kind, keys);
}

/** A development account has the keys for whatever attributes the CA has recorded, without a file. */
export function followKeys(): void {
  follow('keys', () => recorded('keys'));
  // An owner reads their own records with a key that has no attribute.
  const bare = (): Credentials | null =>
    me.value?.owner && !recorded('keys') ? { attributes: [], identity: null } : null;
  follow('readOnlyKeys', () => recorded('readOnlyKeys') ?? bare());
}

function follow(kind: KeyKind, wanted: () => Credentials | null): void {
  const stamp = computed(() => JSON.stringify(wanted()));
  effect(() => {
    const [holder, credentials] = [account.value, JSON.parse(stamp.value) as Credentials | null];
    // Later epochs have secrets of their own.
    if (!holder || !credentials || snapshot.peek()?.overview.epochs !== 1) return;
    const keys = loaded.peek().get(holder.address)?.[kind];
    const isCurrent = keys && (!derived.has(keys) || JSON.stringify(keys.credentials) === stamp.value);
    if (developmentAccounts.value.includes(holder) && !isCurrent) void deriveKeys(holder, kind, credentials);
  });
}
