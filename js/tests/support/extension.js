// The polkadot.js extension's own code on both sides of its message channel. Only its window is left out.
import { build } from 'esbuild';

const PASSWORD = 'open sesame';
const DEVELOPMENT_PHRASE = 'bottom drive obey lake curtain smoke basket hold race lonely fit walk';
const PAGE_URL = 'http://127.0.0.1/';
const IN_THE_PAGE = `
  import Accounts from '@polkadot/extension-base/page/Accounts';
  import Metadata from '@polkadot/extension-base/page/Metadata';
  import Signer from '@polkadot/extension-base/page/Signer';
  const enable = async () => ({
    accounts: new Accounts(window.toExtension),
    metadata: new Metadata(window.toExtension),
    signer: new Signer(window.toExtension),
  });
  window.injectedWeb3 = { 'polkadot-js': { enable } };`;

// Its modules look for a browser as they load.
const nothing = async () => ({});
process.env.EXTENSION_PREFIX = 'tests';
globalThis.chrome = {
  action: { setBadgeText: nothing },
  runtime: { getURL: String },
  storage: { local: { get: nothing, set: nothing, remove: nothing } },
  windows: { create: nothing, remove: nothing },
};
const load = async (path) => (await import(`@polkadot/extension-base/${path}`)).default;
const [State, Tabs, Window] = await Promise.all(
  ['State', 'Tabs', 'Extension'].map((name) => load(`background/handlers/${name}`)),
);
const [Accounts, Metadata, Signer] = await Promise.all(
  ['Accounts', 'Metadata', 'Signer'].map((name) => load(`page/${name}`)),
);
const { AccountsStore } = await import('@polkadot/extension-base/stores');
const { metadataExpand } = await import('@polkadot/extension-chains');
const { keyring } = await import('@polkadot/ui-keyring');

/** Its keyring and its page's classes are global, so a test file can have only one. */
export class Extension {
  /** The text of each message that its user was asked to sign. */
  messages = [];
  /** Each call that its user was asked to sign, as the window shows it: by name, or else as hex. */
  calls = [];
  /** The user's answer, given what is shown. */
  approves = () => true;
  takesMetadata = true;
  #state = new State();
  #tabs = new Tabs(this.#state);
  #window = new Window(this.#state);
  #seen = new Set();

  /** Under its name, each account has the `path` of a development key, or else the `address` of one on a Ledger. */
  static async start(accounts) {
    keyring.loadAll({ store: new AccountsStore(), type: 'sr25519' });
    const extension = new Extension();
    for (const [name, { path, ...rest }] of Object.entries(accounts)) {
      const [kind, key] = path
        ? ['suri', { suri: DEVELOPMENT_PHRASE + path, password: PASSWORD, type: 'sr25519' }]
        : ['hardware', { hardwareType: 'ledger', accountIndex: 0, addressOffset: 0, type: 'ed25519' }];
      await extension.#click(`accounts.create.${kind}`, { name, ...key, ...rest });
    }
    await extension.#attend();
    return extension;
  }

  /** What a page gets from `enable`. */
  wallet() {
    const ask = (...request) => this.#answer(...request);
    return { accounts: new Accounts(ask), metadata: new Metadata(ask), signer: new Signer(ask) };
  }

  async installIn(page) {
    const stdin = { contents: IN_THE_PAGE, resolveDir: import.meta.dirname };
    const { outputFiles } = await build({ stdin, bundle: true, write: false });
    await page.exposeFunction('toExtension', (...request) => this.#answer(...request));
    await page.addInitScript(outputFiles[0].text);
  }

  /** Plays the user, who lets the page have all accounts. */
  async #attend() {
    const each = (subject, answer) =>
      subject.subscribe((requests) => {
        for (const request of requests.filter(({ id }) => !this.#seen.has(id))) {
          this.#seen.add(request.id);
          setImmediate(() => answer(request));
        }
      });
    const authorizedAccounts = keyring.getAccounts().map(({ address }) => address);
    each(this.#state.authSubject, ({ id }) => this.#click('authorize.approve', { id, authorizedAccounts }));
    each(this.#state.metaSubject, ({ id }) =>
      this.#click(`metadata.${this.takesMetadata ? 'approve' : 'reject'}`, { id }),
    );
    each(this.#state.signSubject, async ({ id, request: { payload } }) => {
      const shown = payload.data ? Buffer.from(payload.data.slice(2), 'hex').toString() : await this.#show(payload);
      (payload.data ? this.messages : this.calls).push(shown);
      await this.#click(this.approves(shown) ? 'signing.approve.password' : 'signing.cancel', {
        id,
        password: PASSWORD,
        savePass: true,
      });
    });
    await this.#answer('pub(authorize.tab)', { origin: 'tests' });
  }

  /** The window decodes a call only with the metadata of that call's own runtime. */
  async #show({ genesisHash, specVersion, method }) {
    const definition = await this.#click('metadata.get', genesisHash);
    const chain = definition && metadataExpand(definition);
    if (!chain?.hasMetadata || chain.specVersion !== Number(specVersion)) return method;
    const call = chain.registry.createType('Call', method).toHuman();
    return `${call.section}.${call.method}(${Object.keys(call.args).join(', ')})`;
  }

  #click(action, request) {
    return this.#window.handle('', `pri(${action})`, request);
  }

  #answer(kind, request) {
    return this.#tabs.handle('', kind, request, PAGE_URL);
  }
}
