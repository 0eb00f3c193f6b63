// Imports rows, and stops its own process as soon as the node has the second. Takes the node's URL and the rows.
import { writeSync } from 'node:fs';
import { ApiPromise, Keyring } from '@polkadot/api';
import { apiOptions, Client, Ledger, nodeProvider } from 'cdedit';

const [url, ...rows] = process.argv.slice(2);
const api = await ApiPromise.create({ provider: nodeProvider(url), noInitWarn: true, ...apiOptions });
const owner = new Client(await Ledger.open(api), new Keyring({ type: 'sr25519' }).addFromUri('//Importer'));
const records = [];
for (const row of rows) {
  const onProgress = (step) => {
    if (step !== 'including' || records.length !== 1) return;
    writeSync(1, 'asleep\n');
    process.kill(process.pid, 'SIGSTOP');
  };
  records.push((await owner.submit(row, { policy: 'dpo' }, { onProgress })).record);
}
console.log(JSON.stringify(records));
await api.disconnect();
