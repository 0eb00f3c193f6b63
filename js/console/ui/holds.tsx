import type { VNode } from 'preact';
import { useHolds } from '../dialogs/holds.js';
import { Badge } from './basics.js';

/** The number of each hold that a record is under. */
export function HoldBadges({ record }: { record: number }): VNode {
  return (
    <>
      {useHolds(record).data?.map(({ hold }) => [
        ' ',
        <Badge key={hold} tone="warn">
          hold {hold}
        </Badge>,
      ])}
    </>
  );
}
