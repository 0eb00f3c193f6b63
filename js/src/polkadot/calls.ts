/** Calls and events, between the client's SCALE and the values of polkadot.js. */

import type { ApiPromise } from '@polkadot/api';
import type { SubmittableExtrinsicFunction } from '@polkadot/api/types';
import type { GenericEvent } from '@polkadot/types';
import { stringCamelCase, stringPascalCase, u8aConcat } from '@polkadot/util';
import type { Prepared } from '../../wasm/cdedit.js';

type Call = Pick<Prepared, 'pallet' | 'method' | 'args'>;

function lookUp(api: ApiPromise, pallet: string, method: string): SubmittableExtrinsicFunction<'promise'> {
  const call = api.tx[pallet]?.[method];
  if (call) return call;
  throw new Error(`The ledger has no call "${method}". Check its name.`);
}

export function decodeCall(api: ApiPromise, palletName: string, name: string, encoded: Uint8Array): Call {
  const [pallet, method] = [stringCamelCase(palletName), stringCamelCase(name)];
  const { args } = api.createType('Call', u8aConcat(lookUp(api, pallet, method).callIndex, encoded));
  return { ...(pallet !== 'cdedit' && { pallet }), method, args };
}

export function encodeCall(
  api: ApiPromise,
  { pallet = 'cdedit', method, args }: Call,
): [string, string, Uint8Array] {
  const call = lookUp(api, pallet, method);
  return [
    stringPascalCase(pallet),
    call.meta.name.toString(),
    call(...args)
      .method.toU8a()
      .subarray(2),
  ];
}

export function decodeEvent(api: ApiPromise, name: string, fields: Uint8Array): Record<string, unknown> {
  const index = [
    lookUp(api, 'cdedit', 'submit').callIndex[0] ?? 0,
    api.events.cdedit?.[name]?.meta.index.toNumber() ?? 0,
  ];
  const { data } = api.createType<GenericEvent>('Event', u8aConcat(index, fields));
  return Object.fromEntries((data.names ?? []).map((field, nth) => [field, data[nth]?.toJSON()]));
}
