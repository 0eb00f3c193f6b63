import { Keyring } from '@polkadot/api';
import { computed, effect, signal } from '@preact/signals';
import { type Address, Client, type Member, type ReadRights } from 'cdedit';
import { chain, snapshot } from './chain.js';
import { preferences } from './preferences.js';

/** An account that is offered here. */
export interface Signatory {
  name: string;
  address: Address;
  client: Client;
  hindrance?: Hindrance;
}

/** Why an account cannot sign for this chain, or may not be able to. */
export interface Hindrance {
  isCertain: boolean;
  text: string;
}

const DEVELOPMENT_USERS = ['Bob', 'Charlie', 'Dave', 'Eve', 'Ferdie', 'Alice'];
const DEVELOPMENT_SERVICES = { '//TokenService': 'Token service', '//Sealer': 'Sealer' };

const isDevelopment = computed(() => snapshot.value?.overview.development ?? false);
const serviceNames = new Map<Address, string>();
export const walletAccounts = signal<Signatory[]>([]);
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

export function readingOf(address: Address | undefined): ReadRights | undefined {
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
