import type { ApiPromise } from '@polkadot/api';
import { isU8a, stringToU8a } from '@polkadot/util';
import { attempt, CdeditError } from './errors.js';
import type { Address, Content, Hex } from './types.js';
import { wasm } from './wasm.js';

/** A record's content. A string stands for its UTF-8. */
export type Bytes = Uint8Array | string;

export function accountId(api: ApiPromise, address: Address): Uint8Array {
  try {
    // polkadot.js takes a missing address for the account of all zeros.
    if (!address) throw new TypeError('no address');
    return api.createType('AccountId32', address).toU8a();
  } catch (cause) {
    throw new CdeditError('invalid-input', `"${address}" is no account. Give an SS58 address.`, { cause });
  }
}

/** An address as the ledger's values spell it. */
export function addressOf(api: ApiPromise, address: Address): Address {
  return api.createType('AccountId32', accountId(api, address)).toString();
}

export function contentId(api: ApiPromise, author: Address, commitment: Hex): Hex {
  return wasm.contentId(accountId(api, author), commitment) as Hex;
}

/** A copy that its caller cannot change any more. */
export function toBytes(content: Bytes): Uint8Array {
  if (typeof content === 'string') return stringToU8a(content);
  if (isU8a(content)) return Uint8Array.from(content);
  throw new CdeditError('invalid-input', 'Content must be a string or a Uint8Array. Encode other values first.');
}

/** The user's bytes of a content, which may have labels before them. */
export function withoutLabels(content: Uint8Array): Uint8Array {
  return content.slice(attempt('unverified', () => wasm.labelsEnd(content)));
}

/** Computes the commitment and the id, under a fresh salt unless one is given. */
export function commit(api: ApiPromise, author: Address, bytes: Uint8Array, salt = wasm.randomSalt()): Content {
  const commitment = wasm.commitment(salt, bytes) as Hex;
  return { id: contentId(api, author, commitment), commitment, author, salt, bytes };
}
