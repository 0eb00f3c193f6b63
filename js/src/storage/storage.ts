import { u8aConcat } from '@polkadot/util';

/**
 * Where the client keeps what must outlive it: the outbox, the journals of `forget`, and the last final block that it has
 * seen. A file's name is `folder/file`. Several programs or tabs may share a storage.
 */
export interface Storage {
  /** What messages call a file. */
  path(name: string): string;
  /** The files of a folder, without the folder's name. */
  list(folder: string): Promise<string[]>;
  /** Null if there is no such file. */
  read(name: string): Promise<Uint8Array | null>;
  /** Adds to a file, or makes it. It ends once that would outlive a crash. */
  append(name: string, bytes: Uint8Array): Promise<void>;
  /** Writes a file, which appears whole or not at all. */
  replace(name: string, bytes: Uint8Array): Promise<void>;
  /** Leaves nothing of a file, if there is one. */
  remove(name: string): Promise<void>;
  /** Whether the caller now has the name to itself, until it unlocks it or ends. The file need not exist. */
  lock(name: string): Promise<boolean>;
  unlock(name: string): Promise<void>;
}

/** A storage that ends with the program. It outlasts a lost connection, and no crash. */
export function memoryStorage(): Storage {
  const [files, locks] = [new Map<string, Uint8Array>(), new Set<string>()];
  const done = (result: unknown): Promise<void> => Promise.resolve(result).then(() => undefined);
  return {
    path: (name) => name,
    list: (folder) =>
      Promise.resolve(
        [...files.keys()].flatMap((name) => (name.startsWith(`${folder}/`) ? [name.slice(folder.length + 1)] : [])),
      ),
    read: (name) => Promise.resolve(files.get(name) ?? null),
    append: (name, bytes) => done(files.set(name, u8aConcat(files.get(name) ?? [], bytes))),
    replace: (name, bytes) => done(files.set(name, bytes)),
    remove: (name) => done(files.delete(name)),
    lock: (name) => Promise.resolve(!locks.has(name) && Boolean(locks.add(name))),
    unlock: (name) => done(locks.delete(name)),
  };
}
