import { stringToU8a, u8aEq } from '@polkadot/util';
import { CdeditError, messageOf } from './errors.js';
import { loadWasm, wasm } from './wasm.js';

const AGE_MAGIC = stringToU8a('age-encryption.org/');

/** One member's key file for one chain. The secrets stay in Wasm memory. */
export type AttributeKeys = wasm.AttributeKeys;
export const AttributeKeys = Object.assign(wasm.AttributeKeys, { read });

/** Reads a file from `cdedit ca issue-key`. One that was written with `--protect` needs its passphrase. */
async function read(
  file: Uint8Array | string,
  { passphrase }: { passphrase?: string } = {},
): Promise<AttributeKeys> {
  await loadWasm();
  const bytes = typeof file === 'string' ? stringToU8a(file) : file;
  const isProtected = u8aEq(bytes.subarray(0, AGE_MAGIC.length), AGE_MAGIC);
  const text = isProtected ? await decrypt(bytes, passphrase) : bytes;
  try {
    return new wasm.AttributeKeys(text);
  } finally {
    if (text !== file) text.fill(0);
  }
}

async function decrypt(file: Uint8Array, passphrase: string | undefined): Promise<Uint8Array> {
  if (!passphrase) throw new CdeditError('passphrase', 'The key file is protected. Give its passphrase.');
  const decrypter = new (await import('age-encryption')).Decrypter();
  decrypter.addPassphrase(passphrase);
  try {
    return await decrypter.decrypt(file);
  } catch (cause) {
    throw messageOf(cause).includes('no identity matched')
      ? new CdeditError('passphrase', 'The passphrase does not open the key file. Check it and try again.')
      : new CdeditError('bad-key', `The key file does not decrypt (${messageOf(cause)}). Get another copy.`, {
          cause,
        });
  }
}
