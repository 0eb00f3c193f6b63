import type { Address, Hex, Level } from 'cdedit';
import type { VNode } from 'preact';
import { messageOf } from '../errors.js';
import { duration, LEVEL_MEANINGS, shorten } from '../format.js';
import { accounts, memberOf, nameOf } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { preferences } from '../state/preferences.js';
import { tell } from '../state/shell.js';
import { Badge } from './basics.js';

async function copy(what: string, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    tell('good', `Copied the ${what}.`);
  } catch (error) {
    tell('bad', `The browser did not copy the ${what}: ${messageOf(error)}`);
  }
}

/** A hash, with colours taken from its first bytes so that equal hashes look equal at a glance. */
export function Hash({ of, name }: { of: Hex; name: string }): VNode {
  const stripes = [0, 1, 2].map((nth) => parseInt(of.slice(2 + 2 * nth, 4 + 2 * nth), 16));
  const colour = (byte: number): string => `oklch(${0.58 + (byte % 4) * 0.07} 0.14 ${(byte / 256) * 360})`;
  return (
    <button
      type="button"
      class="hash"
      data-hash={of}
      title={`${of}\nClick to copy`}
      onClick={() => void copy(name, of)}
    >
      <span class="stripes">
        {stripes.map((byte, nth) => (
          <i key={nth} style={{ background: colour(byte) }} />
        ))}
      </span>
      <span class="unseen">Copy the {name} </span>
      {shorten(of.slice(2), 6, 4)}
    </button>
  );
}

export function Avatar({ address }: { address: Address }): VNode {
  const hue = Array.from(address).reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0);
  const [initial] = nameOf(address) ?? address.slice(1);
  return <span class="avatar" style={{ '--hue': hue }} data-initial={initial} />;
}

export function Who({ is }: { is: Address }): VNode {
  return (
    <span class="who" title={is}>
      <Avatar address={is} />
      <bdi>{nameOf(is) ?? shorten(is, 5, 4)}</bdi>
    </span>
  );
}

export function Time({ at }: { at: number }): VNode {
  // Reading the snapshot redraws this with each block.
  chain();
  const [date, age] = [new Date(at), Date.now() - at];
  const text =
    age < 10_000
      ? 'just now'
      : age < 86_400_000
        ? `${duration(age)} ago`
        : date.toLocaleDateString(undefined, { dateStyle: 'medium' });
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString()}>
      {text}
    </time>
  );
}

/** A time that may lie ahead, in UTC as the command line has it. */
export function Day({ at }: { at: number }): VNode {
  const date = new Date(at);
  if (Number.isNaN(date.getTime())) return <>a time beyond the calendar</>;
  const text = date.toLocaleString('en-GB', { dateStyle: 'long', timeStyle: 'short', timeZone: 'UTC' });
  return <time dateTime={date.toISOString()}>{text} UTC</time>;
}

export function LevelBadge({ level }: { level: Level }): VNode {
  return (
    <Badge tone="accent" title={LEVEL_MEANINGS[level]}>
      {level}
    </Badge>
  );
}

export function RecordLink({ id }: { id: number }): VNode {
  return <a href={`#/records/${id}`}>record&nbsp;{id}</a>;
}

export function RecordLinks({ ids }: { ids: number[] }): VNode {
  return <>{ids.map((id, nth) => [nth > 0 && ', ', <RecordLink key={id} id={id} />])}</>;
}

export function BlockLink({ index }: { index: number }): VNode {
  return <a href={`#/blocks/${index}`}>block&nbsp;{index}</a>;
}

/** Offers an account of the user's that may do what the chosen one may not. */
export function SwitchTo({ role, to }: { role: 'owner' | 'modifier' | 'ca'; to: string }): VNode | null {
  const fits = (address: Address): boolean =>
    role === 'ca' ? chain().overview.ca === address : Boolean(memberOf(address)?.[role]);
  const other = accounts.value.find(({ address }) => fits(address));
  if (!other) return null;
  return (
    <button type="button" class="button quiet" onClick={() => (preferences.account.value = other.address)}>
      <span>
        Switch to <bdi>{other.name}</bdi> to {to}
      </span>
    </button>
  );
}
