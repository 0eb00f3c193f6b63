import type { Findings, Unsearched } from 'cdedit';
import type { VNode } from 'preact';
import { Notice } from './basics.js';
import { RecordLinks } from './values.js';

const CURES: Record<Unsearched['reason'], string> = {
  restricted: 'Load your key, or have one of their readers search too.',
  missing: 'Search again on another node.',
  compressed: 'That takes a look by a person.',
};

export function Gaps({ unsearched }: Pick<Findings, 'unsearched'>): VNode {
  const gap = ([reason, cure]: [string, string]): VNode | null => {
    const ids = [...new Set(unsearched.flatMap((content) => (content.reason === reason ? [content.record] : [])))];
    return ids.length === 0 ? null : (
      <Notice key={reason} tone="warn">
        Not searched, since {reason}: <RecordLinks ids={ids} />. {cure}
      </Notice>
    );
  };
  return <>{Object.entries(CURES).map(gap)}</>;
}
