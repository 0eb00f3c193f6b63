import type { VNode } from 'preact';
import { connection, stall } from '../state/chain.js';
import { Notice } from './basics.js';
import { Who } from './values.js';

/** Its words stay the same while the stall does, or a screen reader would repeat them every few seconds. */
export function StallNotice(): VNode | null {
  if (!stall.value || connection.value !== 'online') return null;
  const { since, finalized, validators, silent, peers } = stall.value;
  return (
    <Notice tone="bad">
      <strong>Finality has stalled</strong> since {new Date(since).toLocaleString()}, at block {finalized}. Nothing
      is written or erased meanwhile, and this is the ledger as it was then. Content is hidden, since other nodes
      may have gone on.{' '}
      {silent.length === 0 ? (
        'No validator is silent, so check their logs and clocks.'
      ) : (
        <>
          Start the silent validators again, {silent.length} of {validators.length}:
          {silent.map((address) => (
            <span key={address}>
              {' '}
              <Who is={address} />
            </span>
          ))}
        </>
      )}
      {peers === 0 && ' This node has no peer, so first check its own network.'}
    </Notice>
  );
}
