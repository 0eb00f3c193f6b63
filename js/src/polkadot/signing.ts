/** Signatures by a keyring pair or a wallet. */

import type { ApiPromise } from '@polkadot/api';
import { hexToU8a, u8aToHex } from '@polkadot/util';
import type { Account } from '../../wasm/cdedit.js';
import { paced } from './pacing.js';

/** An extrinsic that is valid for `life` blocks from the block at `birth`. */
export async function signTransaction(
  api: ApiPromise,
  account: Account,
  call: Uint8Array,
  nonce: number,
  birth: number,
  blockHash: string,
  life: number,
): Promise<Uint8Array> {
  const terms = { nonce, blockHash, era: api.createType('ExtrinsicEra', { current: birth, period: life }) };
  const extrinsic = api.tx(api.createType('Call', call));
  const signed = await ('signer' in account
    ? extrinsic.signAsync(account.address, { ...terms, signer: paced(account.signer) })
    : extrinsic.signAsync(account, terms));
  return signed.toU8a();
}

/** The message has its `<Bytes>` already, so a wallet signs it as it is. */
export async function signMessage(account: Account, message: Uint8Array): Promise<Uint8Array> {
  if (!('signer' in account)) return account.sign(message);
  const signer = paced(account.signer);
  if (!signer.signRaw) throw new Error('this wallet cannot sign messages');
  return hexToU8a(
    (await signer.signRaw({ address: account.address, data: u8aToHex(message), type: 'bytes' })).signature,
  );
}

/** A hard derivation takes the pair's secret. A wallet, or a locked pair, gives none. */
export function deriveSecret(account: Account, purpose: string): Uint8Array | undefined {
  const pair = account as { isLocked?: boolean; type?: string; derive?(path: string): { publicKey: Uint8Array } };
  return pair.isLocked || pair.type === 'ethereum' ? undefined : pair.derive?.(`//${purpose}`).publicKey.slice(-32);
}
