/** What needs no node. */

import type { Access, Credentials, Explanation, ReceiptFile, Summary, VerifiedReceipt } from '../wasm/cdedit.js';
import { loadWasm, wasm } from './wasm.js';

/** Checks a file from `cdedit export`, whole or in pieces. With `allowMissing` it lists the content that is absent. */
export async function verifyExport(
  file: Uint8Array | AsyncIterable<Uint8Array>,
  { allowMissing = false } = {},
): Promise<Summary> {
  await loadWasm();
  const verifier = new wasm.ExportVerifier();
  try {
    for await (const piece of file instanceof Uint8Array ? [file] : file) verifier.feed(piece);
    return verifier.finish(allowMissing);
  } finally {
    verifier.free();
  }
}

/**
 * Checks every value of a receipt, and fails unless it is sound and each node in `trust` has signed. A sound receipt
 * proves an erasure only if it is `ok`, which it never is with no node in `trust`.
 */
export async function verifyReceipt(
  file: ReceiptFile,
  { trust = [] }: { trust?: readonly string[] } = {},
): Promise<VerifiedReceipt> {
  await loadWasm();
  return wasm.verifyReceipt(file, trust);
}

/** Parses a policy, and marks the parts that the credentials satisfy. */
export async function explainAccess(access: Access, credentials?: Credentials | null): Promise<Explanation> {
  await loadWasm();
  return wasm.explainAccess(access, credentials);
}

/** Reads a list such as `dpo, "head nurse"` into names as keys spell them. */
export async function parseAttributes(list: string): Promise<string[]> {
  await loadWasm();
  return wasm.parseAttributes(list);
}
