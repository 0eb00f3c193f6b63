/** The runtime's `CdeditApi`, also where polkadot.js has lost its description. */

import type { ApiPromise } from '@polkadot/api';
import type { ApiDecoration } from '@polkadot/api/types';
import type { Scale } from './decode.js';
import type { Hex } from './types.js';

/** By their names in camel case. */
export type Functions = Record<string, (...args: unknown[]) => Promise<Scale>>;
type Registry = ApiPromise['registry'];

/** The first version of the metadata that describes runtime APIs. */
const WITH_APIS = 15;
/** By the metadata that each stands in for. */
const registries = new WeakMap<object, Registry>();

/** The functions at one block. After a runtime upgrade polkadot.js keeps only metadata that lacks them. */
export async function runtimeApi(api: ApiPromise, at: ApiDecoration<'promise'>, hash: Hex): Promise<Functions> {
  if (at.call.cdeditApi) return at.call.cdeditApi;
  const lacking = at.registry.metadata;
  const registry = registries.get(lacking) ?? (await describe(api, hash));
  registries.set(lacking, registry);

  const value = (type: { toNumber(): number }, source: unknown): Scale =>
    registry.createTypeUnsafe(registry.createLookupType(type.toNumber()), [source]);
  const functions: Functions = {};
  const methods = registry.metadata.apis.find(({ name }) => name.eq('CdeditApi'))?.methods ?? [];
  for (const { name, inputs, output } of methods) {
    functions[name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())] = async (...args) => {
      const encoded = inputs.flatMap(({ type }, nth) => [...value(type, args[nth]).toU8a()]);
      return value(output, await stateCall(api, `CdeditApi_${name.toString()}`, Uint8Array.from(encoded), hash));
    };
  }
  return functions;
}

/** A registry of its own, so that the caller's stays as they set it up. */
async function describe(api: ApiPromise, hash: Hex): Promise<Registry> {
  const registry = new (api.registry.constructor as new () => Registry)();
  const version = registry.createType('u32', WITH_APIS).toU8a();
  const answer = await stateCall(api, 'Metadata_metadata_at_version', version, hash);
  registry.setChainProperties(api.registry.getChainProperties());
  const metadata = registry.createType('Metadata', registry.createType('Option<Bytes>', answer).unwrap().toHex());
  registry.setMetadata(metadata, undefined, undefined, true);
  return registry;
}

async function stateCall(api: ApiPromise, name: string, args: Uint8Array, hash: Hex): Promise<Uint8Array> {
  return (await api.rpc.state.call(name, api.createType('Raw', args).toHex(), hash)).toU8a(true);
}
