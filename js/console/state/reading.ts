import { computed } from '@preact/signals';
import type { Address, Credentials } from 'cdedit';
import { account, memberOf, readingOf } from './accounts.js';
import { snapshot } from './chain.js';
import { stamp } from './query.js';

/** By what nodes give an account private content. */
export interface ReadingRights {
  /** A member reads their own records. Whoever is none reads nothing. */
  isMember: boolean;
  fullKey: Credentials | null;
  readOnlyKey: Credentials | null;
}

/** As the runtime's gate decides. `readOnly` asks how it would be with another read-only key, or with none. */
export function rightsOf(address: Address, readOnly = readingOf(address)?.readOnly ?? null): ReadingRights {
  const [member, overview] = [memberOf(address), snapshot.value?.overview];
  const hasRole = Boolean(member && (member.owner || member.sealer || member.modifier));
  const isMember = hasRole || readOnly !== null || address === overview?.ca || address === overview?.service;
  return {
    isMember,
    fullKey: isMember && !readingOf(address)?.fullKeyBarred ? (member?.credentials ?? null) : null,
    readOnlyKey: readOnly && { attributes: readOnly },
  };
}

/** It changes whenever the page may have to give up what it has decrypted. */
export const myRights = computed(() =>
  stamp(account.value && [account.value.address, rightsOf(account.value.address)]),
);
