/** A folder, for Node. Its modules are not imported, since a bundler for browsers would try to resolve them. */

import type { FileHandle } from 'node:fs/promises';
import { codeOf } from '../errors.js';
import type { Storage } from './storage.js';

const LOCK = '.lock';
/** How long a lock's file may be empty before its maker counts as dead. */
const WRITING_MS = 10_000;

function unless<T>(code: string, value: T): (error: unknown) => T {
  return (error) => {
    if (codeOf(error) === code) return value;
    throw error;
  };
}

/** By default `js` in the home of the command line: `CDEDIT_HOME`, or `cdedit` in the user's data folder. */
export function folderStorage(folder?: string): Storage {
  const [fs, os] = [process.getBuiltinModule('node:fs/promises'), process.getBuiltinModule('node:os')];
  const paths = process.getBuiltinModule('node:path');
  const data = process.env.XDG_DATA_HOME ?? paths.join(os.homedir(), '.local/share');
  const root = paths.resolve(folder ?? paths.join(process.env.CDEDIT_HOME ?? paths.join(data, 'cdedit'), 'js'));
  const path = (name: string): string => paths.join(root, name);

  const withFile = async (
    file: string,
    flags: string,
    work: (handle: FileHandle) => Promise<unknown>,
  ): Promise<void> => {
    const handle = await fs.open(file, flags, 0o600);
    await work(handle).finally(() => handle.close());
  };
  const makeFolderOf = (name: string): Promise<unknown> =>
    fs.mkdir(paths.dirname(path(name)), { recursive: true, mode: 0o700 });
  const write = async (name: string, flags: string, bytes: Uint8Array): Promise<void> => {
    await makeFolderOf(name);
    await withFile(path(name), flags, (file) => file.writeFile(bytes).then(() => file.datasync()));
  };
  // Windows cannot sync a folder, and need not.
  const syncFolderOf = async (name: string): Promise<void> =>
    process.platform === 'win32' ? undefined : withFile(paths.dirname(path(name)), 'r', (handle) => handle.sync());

  /** Node has no lock that ends with its process. So a lock is a file with the process's id, and this removes a dead one's. */
  const removeIfStale = async (lock: string): Promise<boolean> => {
    const found = await Promise.all([fs.readFile(lock, 'utf8'), fs.stat(lock)]).catch(unless('ENOENT', null));
    if (!found) return true;
    const [pid, age] = [Number(found[0]), Date.now() - found[1].mtimeMs];
    // An id comes round again after a restart, and at once in a container.
    const uptime = pid === process.pid ? process.uptime() : os.uptime();
    if (pid ? age < 1000 * uptime && isRunning(pid) : age < WRITING_MS) return false;
    await fs.rm(lock, { force: true });
    return true;
  };

  return {
    path,
    async list(name) {
      const files = await fs.readdir(path(name)).catch(unless<string[]>('ENOENT', []));
      return files.filter((file) => !file.endsWith(LOCK));
    },
    read: (name) => fs.readFile(path(name)).catch(unless('ENOENT', null)),
    append: (name, bytes) => write(name, 'a', bytes).then(() => syncFolderOf(name)),
    async replace(name, bytes) {
      const temporary = `${name}.${crypto.randomUUID()}`;
      await write(temporary, 'wx', bytes);
      await fs.rename(path(temporary), path(name));
      await syncFolderOf(name);
    },
    async remove(name) {
      const overwrite = async (file: FileHandle): Promise<void> => {
        await file.writeFile(new Uint8Array((await file.stat()).size));
        await file.datasync();
        await fs.rm(path(name));
      };
      await withFile(path(name), 'r+', overwrite).catch(unless('ENOENT', undefined));
    },
    async lock(name) {
      await makeFolderOf(name);
      const take = (): Promise<boolean> =>
        fs
          .writeFile(path(name + LOCK), String(process.pid), { flag: 'wx' })
          .then(() => true, unless('EEXIST', false));
      return (await take()) || ((await removeIfStale(path(name + LOCK))) && take());
    },
    unlock: (name) => fs.rm(path(name + LOCK), { force: true }),
  };
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}
