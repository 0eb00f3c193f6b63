import instantiate from '../wasm/cdedit.js';

export * as wasm from '../wasm/cdedit.js';

let loading: Promise<unknown> | undefined;

/**
 * Loads the client, once. Everything that needs it calls this, so call it yourself only to supply
 * `cdedit/cdedit.wasm` where a bundler does not follow `new URL(…, import.meta.url)`.
 */
export async function loadWasm(source?: URL | Response | Uint8Array): Promise<void> {
  loading ??= instantiate({ module_or_path: source ?? packaged() }).catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  await loading;
}

function packaged(): URL | Promise<Uint8Array> {
  const url = new URL('../wasm/cdedit_bg.wasm', import.meta.url);
  // Not an import, which a bundler for browsers would try to resolve.
  return url.protocol === 'file:' ? process.getBuiltinModule('node:fs/promises').readFile(url) : url;
}
