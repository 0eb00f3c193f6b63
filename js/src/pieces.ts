/** Moving a content in pieces, so that no request comes near its timeout on a slow link. */

import { hexToU8a, u8aConcat, u8aToHex } from '@polkadot/util';
import { constants, decide } from './rules.js';
import type { Address, Content, Hex } from './types.js';

/** How many pieces are on their way at once. They share the link, and each has its own timeout. */
const LANES = 6;

export interface Piece {
  status: 'present';
  author: Address;
  salt: Hex;
  size: number;
  piece: string;
}

/** What a node has sent, which is yet to be checked against its id. */
export interface Unchecked {
  status: 'present';
  author: Address;
  salt: Uint8Array;
  bytes: Uint8Array;
}

export class Lanes {
  #free = LANES;
  readonly #waiting: (() => void)[] = [];

  async take<T>(request: () => Promise<T>): Promise<T> {
    if (this.#free > 0) this.#free -= 1;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await request();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free += 1;
    }
  }
}

/** Returns the first answer that is no piece, if there is one. */
export async function joinPieces<Other extends object>(
  pieceAt: (offset: number) => Promise<Piece | Other>,
): Promise<Unchecked | Other> {
  const pieces: Uint8Array[] = [];
  for (let held = 0; ;) {
    const answer = await pieceAt(held);
    if (!('piece' in answer)) return answer;
    const piece = fromBase64(answer.piece);
    pieces.push(piece);
    held += piece.length;
    if (!isCount(answer.size) || !decide('hasMorePieces', answer.size, held, piece.length)) {
      return { status: 'present', author: answer.author, salt: hexToU8a(answer.salt), bytes: u8aConcat(...pieces) };
    }
  }
}

/** Whether the node has stored it. It has not if it has dropped the start to make room for others. */
export async function sendPieces(
  { id, author, salt, bytes }: Content,
  put: (...params: unknown[]) => Promise<number>,
): Promise<boolean> {
  for (let offset = 0; offset < bytes.length;) {
    const piece = toBase64(bytes.subarray(offset, offset + constants().pieceBytes));
    const held = await put(id, author, u8aToHex(salt), bytes.length, offset, piece);
    if (!(held > offset)) return false;
    offset = held;
  }
  return true;
}

function isCount(size: number): boolean {
  return Number.isSafeInteger(size) && size >= 0;
}

function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  return new Uint8Array(binary.length).map((_, nth) => binary.charCodeAt(nth));
}
