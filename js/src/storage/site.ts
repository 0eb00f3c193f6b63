/** A site's private files in a browser, which no other site can read, and its locks, which end with their tab. */

import type { Storage } from './storage.js';

const ROOT = 'cdedit';

async function folderAt(folder: string, create: boolean): Promise<FileSystemDirectoryHandle> {
  return (await (await navigator.storage.getDirectory()).getDirectoryHandle(ROOT, { create })).getDirectoryHandle(
    folder,
    { create },
  );
}

async function fileAt(name: string, create: boolean): Promise<FileSystemFileHandle> {
  const [folder = '', file = ''] = name.split('/');
  return (await folderAt(folder, create)).getFileHandle(file, { create });
}

/** A page without a secure origin has no files, and so none is found. */
async function ifFound<T>(work: () => Promise<T>): Promise<T | null> {
  try {
    return isSecureContext ? await work() : null;
  } catch (error) {
    if (error instanceof DOMException && error.name === 'NotFoundError') return null;
    throw error;
  }
}

async function write(name: string, bytes: Uint8Array, keepExistingData: boolean): Promise<void> {
  const handle = await fileAt(name, true);
  const position = keepExistingData ? (await handle.getFile()).size : 0;
  const stream = await handle.createWritable({ keepExistingData });
  await stream.write({ type: 'write', position, data: bytes as Uint8Array<ArrayBuffer> });
  await stream.close();
}

export function siteStorage(): Storage {
  const held = new Map<string, () => Promise<unknown>>();
  return {
    path: (name) => `the site's ${name}`,
    async list(folder) {
      const names: string[] = [];
      for await (const name of (await ifFound(() => folderAt(folder, false)))?.keys() ?? []) names.push(name);
      return names;
    },
    read: (name) =>
      ifFound(async () => new Uint8Array(await (await (await fileAt(name, false)).getFile()).arrayBuffer())),
    append: (name, bytes) => write(name, bytes, true),
    replace: (name, bytes) => write(name, bytes, false),
    async remove(name) {
      const [folder = '', file = ''] = name.split('/');
      await ifFound(async () => (await folderAt(folder, false)).removeEntry(file));
    },
    lock: (name) =>
      new Promise((resolve, reject) => {
        if (!isSecureContext)
          throw new Error('a browser keeps files only for https and localhost; or give `storage`');
        const request: Promise<unknown> = navigator.locks
          .request(`${ROOT}/${name}`, { ifAvailable: true }, (lock) => {
            resolve(lock !== null);
            return lock && new Promise<void>((release) => held.set(name, () => (release(), request)));
          })
          .catch(reject);
      }),
    async unlock(name) {
      await held.get(name)?.();
      held.delete(name);
    },
  };
}
