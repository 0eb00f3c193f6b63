import type { AddressOrPair, Signer } from '@polkadot/api/types';
import type { Address } from './types.js';

/** A keyring pair, or an address with the signer of a wallet. */
export type Account = Extract<AddressOrPair, { sign: unknown }> | { address: Address; signer: Signer };
