import { stringToU8a, u8aEq } from '@polkadot/util';
import type { Connection } from './connection.js';
import { accountId } from './content.js';
import { attempt, CdeditError, messageOf } from './errors.js';
import type { Address, Credentials, Hex } from './types.js';
import { loadWasm, wasm } from './wasm.js';

const AGE_MAGIC = stringToU8a('age-encryption.org/');

/** One member's key file for one chain. The secrets stay in Wasm memory. */
export class AttributeKeys {
  /** The genesis hash of the chain whose CA issued them. */
  readonly chain: Hex;
  /** The account id to which they were issued. */
  readonly holder: Hex;
  readonly epochs: readonly number[];
  readonly credentials: Credentials;
  /** Whether they only read private records. */
  readonly readOnly: boolean;
  #secrets: wasm.Keys | undefined;

  /** @internal */
  constructor(secrets: wasm.Keys) {
    const about = JSON.parse(secrets.describe()) as AttributeKeys;
    ({ chain: this.chain, holder: this.holder, epochs: this.epochs, credentials: this.credentials } = about);
    this.readOnly = about.readOnly;
    this.#secrets = secrets;
  }

  /** Reads a file from `cdedit ca issue-key`. One that was written with `--protect` needs its passphrase. */
  static async read(
    file: Uint8Array | string,
    { passphrase }: { passphrase?: string } = {},
  ): Promise<AttributeKeys> {
    await loadWasm();
    const bytes = typeof file === 'string' ? stringToU8a(file) : file;
    const isProtected = u8aEq(bytes.subarray(0, AGE_MAGIC.length), AGE_MAGIC);
    const text = isProtected ? await decrypt(bytes, passphrase) : bytes;
    try {
      return new AttributeKeys(attempt('bad-key', () => wasm.Keys.read(text)));
    } finally {
      if (text !== file) text.fill(0);
    }
  }

  /** Fails unless they were issued to this account on this chain. */
  requireFor(ledger: Connection, address: Address): void {
    if (this.chain !== ledger.chain) {
      throw new CdeditError('bad-key', "The key was issued on another chain. Ask this chain's CA for one.");
    }
    if (!u8aEq(this.holder, accountId(ledger.api, address))) {
      const holder = ledger.api.createType('AccountId32', this.holder).toString();
      throw new CdeditError(
        'bad-key',
        `The key was issued to ${holder}. Sign with that account, or ask the CA for your own.`,
      );
    }
  }

  /** Overwrites the secrets. The keys are of no use afterwards. */
  wipe(): void {
    this.#secrets?.free();
    this.#secrets = undefined;
  }

  /** @internal */
  get secrets(): wasm.Keys {
    if (this.#secrets) return this.#secrets;
    throw new CdeditError('bad-key', 'These keys were wiped. Read the key file again.');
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
