// Submits a content, and is killed as it sends the request that its arguments name.
import { ApiPromise, Keyring, WsProvider } from '@polkadot/api';
import { apiOptions, Client, folderStorage, Ledger } from 'cdedit';

const [url, folder, fatal, content, readers] = process.argv.slice(2);
const provider = new WsProvider(url);
const send = provider.send.bind(provider);
provider.send = (method, ...rest) =>
  method.startsWith(fatal) ? process.kill(process.pid, 'SIGKILL') : send(method, ...rest);
const api = await ApiPromise.create({ provider, noInitWarn: true, ...apiOptions });
const ledger = await Ledger.open(api, { storage: folderStorage(folder) });
await new Client(ledger, new Keyring({ type: 'sr25519' }).addFromUri('//Bob')).submit(
  content,
  { policy: 'dpo' },
  { readers },
);
