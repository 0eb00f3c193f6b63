import { attempt } from './errors.js';
import type { Access, Credentials } from './types.js';
import { loadWasm, wasm } from './wasm.js';

/** A policy or a part of one. A gate holds when `threshold` of its children do. */
export type Branch = { satisfied: boolean } & ({ attribute: string } | { threshold: number; children: Branch[] });

export interface Explanation {
  /** Whether a key for the credentials can edit. */
  satisfied: boolean;
  tree: Branch;
  identity: { path: string; satisfied: boolean } | null;
}

/** Parses a policy, and marks the parts that the credentials satisfy. */
export async function explainAccess(access: Access, credentials?: Credentials | null): Promise<Explanation> {
  await loadWasm();
  const held = encodeCredentials(credentials ?? { attributes: [] });
  return JSON.parse(
    attempt('invalid-input', () => wasm.explain(access.policy, access.identity, held)),
  ) as Explanation;
}

/** Reads a list such as `dpo, "head nurse"` into names as keys spell them. */
export async function parseAttributes(list: string): Promise<string[]> {
  await loadWasm();
  return JSON.parse(attempt('invalid-input', () => wasm.parseAttributes(list))) as string[];
}

export function encodeCredentials({ attributes, identity }: Credentials): Uint8Array {
  return attempt('invalid-input', () => wasm.encodeCredentials(attributes, identity));
}

/** To the chain, a name with a no-break space is another name, though nobody can see that. */
export function plainNames<Text extends string | null | undefined>(text: Text): Text {
  return (typeof text === 'string' ? wasm.plainSpaces(text) : text) as Text;
}
