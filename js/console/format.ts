import type { Level } from 'cdedit';
import { chain } from './state/chain.js';

export const LEVEL_MEANINGS: Record<Level, string> = {
  '1T': 'One edit of one record',
  nT: 'Many edits of listed records',
  '1B': 'One edit of one block',
  nB: 'Edits of consecutive blocks',
};

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${number.toLocaleString('en')} ${number === 1 ? noun : plural}`;
}

/** `false-content` becomes `False content`. */
export function label(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1).replaceAll('-', ' ');
}

/** The names, addresses and numbers that were typed with `;` between them. */
export function identifiersIn(typed: string): string[] {
  return typed.split(';').filter((one) => one.trim() !== '');
}

export function shorten(text: string, head: number, tail: number): string {
  return `${text.slice(0, head)}…${text.slice(-tail)}`;
}

export function size(bytes: number): string {
  if (bytes < 1024) return count(bytes, 'byte');
  return bytes < 2 ** 20 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

export function amount(units: bigint): string {
  const { chainDecimals, chainTokens } = chain().ledger.api.registry;
  const value = Number(units) / 10 ** (chainDecimals[0] ?? 0);
  return `${value.toLocaleString('en', { maximumFractionDigits: 3 })}\u00a0${chainTokens[0] ?? ''}`;
}

export function duration(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 90) return `${seconds} s`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} min`;
  return seconds < 36 * 3600 ? `${Math.round(seconds / 3600)} h` : count(Math.round(seconds / 86400), 'day');
}

/** How long so many Substrate blocks take. */
export function period(blocks: number): string {
  return duration(blocks * Number(chain().ledger.api.consts.aura?.slotDuration?.toString() ?? 1000));
}

/** How long it is until a height. */
export function until(height: number): string {
  return period(height - chain().overview.height);
}
