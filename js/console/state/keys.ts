import { computed, effect, signal } from '@preact/signals';
import type { Address, AttributeKeys, Credentials } from 'cdedit';
import { account, developmentAccounts, me, type Signatory } from './accounts.js';
import { snapshot } from './chain.js';

/** In memory alone: a reload forgets them. */
const loaded = signal(new Map<Address, AttributeKeys>());
/** Keys that came from the public development secret, and so can be made again. */
const derived = new WeakSet<AttributeKeys>();

export const myKeys = computed(() => account.value && loaded.value.get(account.value.address));
/** Those of the loaded key, or else those that the CA has recorded. */
export const myCredentials = computed(() => myKeys.value?.credentials ?? me.value?.credentials ?? null);

export function isDerived(keys: AttributeKeys): boolean {
  return derived.has(keys);
}

export function setKeys({ address, client }: Signatory, keys: AttributeKeys | undefined): void {
  const next = new Map(loaded.peek());
  next.get(address)?.wipe();
  if (keys) next.set(address, keys);
  else next.delete(address);
  client.keys = keys;
  loaded.value = next;
}

export async function deriveKeys(holder: Signatory, credentials: Credentials): Promise<void> {
  const keys = await holder.client.ledger.developmentKeys(holder.address, credentials);
  derived.add(keys);
  setKeys(holder, keys);
}

/** A development account has the key for whatever attributes the CA has recorded, without a file. */
export function followKeys(): void {
  const recorded = computed(() => JSON.stringify(me.value?.credentials ?? null));
  effect(() => {
    const [holder, credentials] = [account.value, JSON.parse(recorded.value) as Credentials | null];
    // Later epochs have secrets of their own.
    if (!holder || !credentials || snapshot.peek()?.overview.epochs !== 1) return;
    const keys = loaded.peek().get(holder.address);
    const isCurrent = keys && (!derived.has(keys) || JSON.stringify(keys.credentials) === recorded.value);
    if (developmentAccounts.value.includes(holder) && !isCurrent) void deriveKeys(holder, credentials);
  });
}
