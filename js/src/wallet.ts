/** Having a wallet show a call by its name and arguments, for which it needs the chain's metadata. */

import type { ApiPromise } from '@polkadot/api';
import type { Signer } from '@polkadot/api/types';
import { apiOptions } from './definitions.js';
import { messageOf } from './errors.js';

/** What a wallet extension's `enable` returns. */
export interface Wallet {
  signer: Signer;
  metadata?: {
    get(): Promise<{ genesisHash: string; specVersion: number }[]>;
    provide(definition: never): Promise<boolean>;
  };
}

export interface WalletOptions {
  /** Hears that the wallet takes no metadata, so that its user may be about to see a call as hex. */
  onUndescribed?: () => void;
}

const DECLINED = /reject|cancel|declin|denied/i;

/** The wallet's signer, which first gives it the metadata of the call's runtime if it lacks that. */
export function walletSigner(api: ApiPromise, wallet: Wallet, { onUndescribed }: WalletOptions = {}): Signer {
  const { signer } = wallet;
  const signPayload = signer.signPayload?.bind(signer);
  // Calls that come while its user is asked share the answer.
  let describing: Promise<boolean> | undefined;
  return {
    signPayload:
      signPayload &&
      (async (payload) => {
        describing ??= describe(api, wallet).finally(() => (describing = undefined));
        if (!(await describing)) onUndescribed?.();
        return signPayload(payload);
      }),
    signRaw: signer.signRaw?.bind(signer),
    update: signer.update?.bind(signer),
  };
}

/** Returns whether the wallet now has the metadata. Fails if its user declines that. */
async function describe(api: ApiPromise, { metadata }: Wallet): Promise<boolean> {
  if (!metadata) return false;
  try {
    const isCurrent = (await metadata.get()).some(
      ({ genesisHash, specVersion }) =>
        api.genesisHash.eq(genesisHash) && api.runtimeVersion.specVersion.eq(specVersion),
    );
    return isCurrent || (await metadata.provide(definition(api) as never));
  } catch (cause) {
    if (!DECLINED.test(messageOf(cause))) return false;
    const message =
      "The wallet cannot show the call without the chain's metadata. Try again, and let it take that.";
    throw new Error(message, { cause });
  }
}

function definition({ genesisHash, registry, runtimeChain, runtimeMetadata, runtimeVersion }: ApiPromise): object {
  const calls = runtimeMetadata.asCallsOnly.toU8a();
  return {
    chain: runtimeChain.toString(),
    chainType: 'substrate',
    genesisHash: genesisHash.toHex(),
    icon: 'substrate',
    specVersion: runtimeVersion.specVersion.toNumber(),
    ss58Format: registry.chainSS58 ?? 42,
    tokenDecimals: registry.chainDecimals[0] ?? 0,
    tokenSymbol: registry.chainTokens[0] ?? '',
    types: {},
    metaCalls: btoa(Array.from(calls, (byte) => String.fromCharCode(byte)).join('')),
    userExtensions: apiOptions.signedExtensions,
  };
}
