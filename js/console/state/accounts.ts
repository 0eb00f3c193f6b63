import { Keyring } from '@polkadot/api';
import type { Signer } from '@polkadot/api/types';
import { computed, effect, signal } from '@preact/signals';
import { type Account, type Address, Client, type Member, type Reading } from 'cdedit';
import { chain, snapshot } from './chain.js';
import { preferences } from './preferences.js';

/** An account that can sign here. */
export interface Signatory {
  name: string;
  address: Address;
  client: Client;
}

/** What a wallet extension puts on the page. */
interface Extension {
  enable(
    origin: string,
  ): Promise<{ accounts: { get(): Promise<{ address: string; name?: string }[]> }; signer: Signer }>;
}

const DEVELOPMENT_USERS = ['Bob', 'Charlie', 'Dave', 'Eve', 'Ferdie', 'Alice'];
const DEVELOPMENT_SERVICES = { '//TokenService': 'Token service', '//Sealer': 'Sealer' };

const isDevelopment = computed(() => snapshot.value?.overview.development ?? false);
const serviceNames = new Map<Address, string>();
const walletAccounts = signal<Signatory[]>([]);
export const developmentAccounts = signal<Signatory[]>([]);
export const accounts = computed(() => [...developmentAccounts.value, ...walletAccounts.value]);
export const account = computed(
  () => accounts.value.find(({ address }) => address === preferences.account.value) ?? accounts.value[0],
);
/** The chosen account as a member. */
export const me = computed(() => memberOf(account.value?.address));
export const isCa = computed(
  () => account.value !== undefined && account.value.address === snapshot.value?.overview.ca,
);

export function memberOf(address: Address | undefined): Member | undefined {
  return snapshot.value?.members.find((member) => member.account === address);
}

export function readingOf(address: Address | undefined): Reading | undefined {
  return address === undefined ? undefined : snapshot.value?.readings.get(address);
}

export function nameOf(address: Address): string | undefined {
  return accounts.value.find((known) => known.address === address)?.name ?? serviceNames.get(address);
}

export function rolesOf(address: Address): string[] {
  const [{ ca, service }, member] = [chain().overview, memberOf(address)];
  const modifier = member?.modifier && `modifier ${member.modifier.level}`;
  const roles = [
    ca === address && 'CA',
    member?.owner && 'owner',
    modifier,
    member?.sealer && 'sealer',
    readingOf(address)?.readOnly && 'reader',
    service === address && 'token service',
  ];
  return roles.filter((role) => typeof role === 'string');
}

/** Offers the accounts that everyone knows, on development chains alone. */
export function followAccounts(): void {
  effect(() => {
    const ledger = isDevelopment.value && snapshot.peek()?.ledger;
    if (!ledger) return;
    const keyring = new Keyring({ type: 'sr25519', ss58Format: ledger.api.registry.chainSS58 });
    for (const [path, name] of Object.entries(DEVELOPMENT_SERVICES))
      serviceNames.set(keyring.addFromUri(path).address, name);
    developmentAccounts.value = DEVELOPMENT_USERS.map((name) => {
      const pair = keyring.addFromUri(`//${name}`);
      return { name, address: pair.address, client: new Client(ledger, pair) };
    });
  });
}

/** Asks every wallet extension for its accounts. */
export async function connectWallets(): Promise<number> {
  const { ledger } = chain();
  const extensions = Object.values((window as { injectedWeb3?: Record<string, Extension> }).injectedWeb3 ?? {});
  if (extensions.length === 0) {
    throw new Error('This browser has no wallet extension. Install one for Polkadot, and reload the page.');
  }
  const found = new Map<Address, Signatory>();
  await Promise.allSettled(
    extensions.map(async (extension) => {
      const wallet = await extension.enable('CDEdit console');
      // Ethereum accounts are in hex, and are no accounts of this chain.
      for (const listed of (await wallet.accounts.get()).filter(({ address }) => !address.startsWith('0x'))) {
        const address = ledger.api.createType('AccountId32', listed.address).toString();
        const signing: Account = { address, signer: wallet.signer };
        found.set(address, { name: listed.name || 'Wallet account', address, client: new Client(ledger, signing) });
      }
    }),
  );
  const [first] = found.keys();
  if (!first) throw new Error('The wallet shared no account. Allow this page in the extension, and try again.');
  walletAccounts.value = [...found.values()].filter(
    ({ address }) => !developmentAccounts.value.some((known) => known.address === address),
  );
  if (!found.has(preferences.account.value ?? '')) preferences.account.value = first;
  return found.size;
}
