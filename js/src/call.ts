import type { Content, Hex } from './types.js';

/** A call that is ready to sign: `api.tx.cdedit[method](...args)`. */
export interface Prepared {
  /** Set for a call of another pallet than `cdedit`. */
  pallet?: string;
  method: string;
  args: unknown[];
  /** What to upload with `store.put` once the call is in a block. */
  contents: Content[];
  /** The ids of the contents that the call erases. */
  erases: Hex[];
}

export function prepared(method: string, args: unknown[], contents: Content[] = [], erases: Hex[] = []): Prepared {
  return { method, args, contents, erases };
}
