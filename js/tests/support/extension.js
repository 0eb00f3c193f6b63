// The polkadot.js extension's own code on both sides of its message channel. Only its window is left out.
import RequestBytesSign from '@polkadot/extension-base/background/RequestBytesSign';
import RequestExtrinsicSign from '@polkadot/extension-base/background/RequestExtrinsicSign';
import Signer from '@polkadot/extension-base/page/Signer';
import { build } from 'esbuild';

const IN_THE_PAGE = `
  import Accounts from '@polkadot/extension-base/page/Accounts';
  import Signer from '@polkadot/extension-base/page/Signer';
  const enable = async () => ({ accounts: new Accounts(window.toExtension), signer: new Signer(window.toExtension) });
  window.injectedWeb3 = { 'polkadot-js': { enable } };`;

export class Extension {
  /** The text of each message that its user was asked to sign. */
  messages = [];
  approves = true;

  /** `pairs` has each account under its name. */
  constructor(registry, pairs) {
    Object.assign(this, { registry, pairs });
  }

  signer() {
    return new Signer((...request) => this.#answer(...request));
  }

  async installIn(page) {
    const stdin = { contents: IN_THE_PAGE, resolveDir: import.meta.dirname };
    const { outputFiles } = await build({ stdin, bundle: true, write: false });
    await page.exposeFunction('toExtension', (...request) => this.#answer(...request));
    await page.addInitScript(outputFiles[0].text);
  }

  async #answer(kind, payload) {
    if (kind === 'pub(accounts.list)')
      return Object.entries(this.pairs).map(([name, { address }]) => ({ name, address }));
    const isMessage = kind === 'pub(bytes.sign)';
    if (isMessage) this.messages.push(Buffer.from(payload.data.slice(2), 'hex').toString());
    if (!this.approves) throw new Error('Cancelled');
    const pair = Object.values(this.pairs).find(({ address }) => address === payload.address);
    return new (isMessage ? RequestBytesSign : RequestExtrinsicSign)(payload).sign(this.registry, pair);
  }
}
