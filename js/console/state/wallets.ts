import type { Signer } from '@polkadot/api/types';
import { type Address, Client, type Ledger, type Wallet, walletSigner } from 'cdedit';
import { developmentAccounts, type Hindrance, type Signatory, walletAccounts } from './accounts.js';
import { chain } from './chain.js';
import { preferences } from './preferences.js';
import { tell } from './shell.js';

/** All that the polkadot.js extension reveals of an account. It does not say where the key is. */
interface Listed {
  address: string;
  name?: string;
  /** The one network that the account is for. */
  genesisHash?: string | null;
  type?: string;
}

/** What a wallet extension puts on the page. */
interface Extension {
  enable(origin: string): Promise<Wallet & { accounts: { get(): Promise<Listed[]> } }>;
}

/** Asks every wallet extension for its accounts. */
export async function connectWallets(): Promise<number> {
  const { ledger } = chain();
  const extensions = Object.values((window as { injectedWeb3?: Record<string, Extension> }).injectedWeb3 ?? {});
  if (extensions.length === 0) {
    throw new Error('This browser has no wallet extension. Install one for Polkadot, and reload the page.');
  }
  const answers = await Promise.allSettled(extensions.map((extension) => accountsOf(ledger, extension)));
  const shared = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
  const found = new Map<Address, Signatory>();
  // Of two wallets that have an account, the one that can sign counts.
  for (const signatory of shared.toSorted((one, other) => doubt(one) - doubt(other))) {
    if (!found.has(signatory.address)) found.set(signatory.address, signatory);
  }
  const [first] = found.keys();
  if (!first) throw new Error('The wallet shared no account. Allow this page in the extension, and try again.');
  walletAccounts.value = [...found.values()].filter(
    ({ address }) => !developmentAccounts.value.some((known) => known.address === address),
  );
  if (!found.has(preferences.account.value ?? '')) preferences.account.value = first;
  return found.size;
}

async function accountsOf(ledger: Ledger, extension: Extension): Promise<Signatory[]> {
  const wallet = await extension.enable('CDEdit console');
  const signer = walletSigner(ledger.api, wallet, { onUndescribed: once(warnOfHex) });
  // Ethereum accounts are in hex, and are no accounts of this chain.
  const listed = (await wallet.accounts.get()).filter(({ address }) => !address.startsWith('0x'));
  return listed.map((account) => {
    const address = ledger.api.createType('AccountId32', account.address).toString();
    const hindrance = hindranceOf(ledger, account, signer);
    const client = new Client(ledger, { address, signer: hindrance?.isCertain ? refusing(hindrance) : signer });
    // Connecting again must not unload the account's keys.
    const earlier = walletAccounts.value.find((known) => known.address === address)?.client;
    [client.keys, client.readOnlyKeys] = [earlier?.keys, earlier?.readOnlyKeys];
    return { name: account.name || 'Wallet account', address, client, hindrance };
  });
}

/** A Ledger signs no message, and no call of a runtime that was built without the hash of its metadata. */
function hindranceOf({ chain }: Ledger, { genesisHash, type }: Listed, signer: Signer): Hindrance | undefined {
  if (!signer.signPayload && !signer.signRaw) {
    return { isCertain: true, text: 'Its wallet only shows accounts. Connect one that signs.' };
  }
  if (genesisHash && genesisHash !== chain) {
    const text =
      'Its wallet keeps it for another network. Allow its use on any chain there and connect again, unless it is on a hardware wallet, which cannot sign for this chain.';
    return { isCertain: true, text };
  }
  if (type !== 'ed25519') return undefined;
  const text =
    'Its key is of the kind that hardware wallets have, and they cannot sign for this chain. If it is on one, choose an account whose key the extension holds.';
  return { isCertain: false, text };
}

function refusing({ text }: Hindrance): Signer {
  const refuse = (): Promise<never> => Promise.reject(new Error(`This account cannot sign here. ${text}`));
  return { signPayload: refuse, signRaw: refuse };
}

function doubt({ hindrance }: Signatory): number {
  return hindrance ? 1 + Number(hindrance.isCertain) : 0;
}

function warnOfHex(): void {
  tell(
    'bad',
    "This wallet does not take the chain's metadata, so it may show calls as hex. The polkadot.js extension takes it.",
  );
}

function once(act: () => void): () => void {
  let isDone = false;
  return () => {
    if (!isDone) act();
    isDone = true;
  };
}
