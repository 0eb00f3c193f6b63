import { folderStorage } from './folder.js';
import { siteStorage } from './site.js';
import type { Storage } from './storage.js';

type Operation = Exclude<keyof Storage, 'path'>;

interface Files {
  path(name: string): string;
  run(operation: Operation, name: string, bytes: Uint8Array): Promise<unknown>;
}

/** Does what is asked of one file in the order of asking, since the client awaits neither a wipe nor an unlock. */
export function inOrder(given?: Storage): Files {
  const storage =
    given ?? ('process' in globalThis && 'getBuiltinModule' in process ? folderStorage() : siteStorage());
  const queues = new Map<string, Promise<unknown>>();
  return {
    path: (name) => storage.path(name),
    run(operation, name, bytes) {
      const result = (queues.get(name) ?? Promise.resolve()).then((): unknown => storage[operation](name, bytes));
      const queue: Promise<unknown> = result
        .catch(() => undefined)
        .then(() => queues.get(name) === queue && queues.delete(name));
      queues.set(name, queue);
      return result;
    },
  };
}
