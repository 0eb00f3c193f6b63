import type { Hex, LedgerRecord } from 'cdedit';
import { CircleAlert, CloudOff, Download, Eraser, FileDigit, Hourglass } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { download } from '../download.js';
import { size } from '../format.js';
import { asText, type Fetched, useContent } from '../state/content.js';
import { Withheld } from './withheld.js';

const PREVIEW_BYTES = 400;
const SHOWN_CHARACTERS = 20_000;

interface Props {
  /** The record that has the content, or is asked to. */
  record: number;
  id: Hex | null;
  /** Why there is no id. */
  status?: LedgerRecord['status'];
  /** The name under which it downloads. With one it is shown in full, and without one as a preview. */
  file?: string;
}

export function ContentView({ record, id, status, file }: Props): VNode {
  const fetched = useContent(record, id);
  const bytes = fetched.status === 'present' ? fetched.bytes : null;
  const text = useMemo(() => bytes && asText(bytes), [bytes]);
  if (fetched.status === 'withheld') return <Withheld {...fetched} brief={file === undefined} />;
  if (!bytes) return <Absent fetched={fetched} removed={status === 'removed'} />;

  const binary = (
    <span class="absent">
      <FileDigit />
      Binary content, {size(bytes.length)}
    </span>
  );
  const blank = <span class="absent">Blank content</span>;
  const stand = text === null ? binary : text.trim() === '' && blank;
  if (file === undefined)
    return (
      stand || (
        <span class="content preview" dir="auto">
          {text?.slice(0, PREVIEW_BYTES)}
        </span>
      )
    );
  const isCut = text !== null && text.length > SHOWN_CHARACTERS;
  return (
    <>
      {stand || (
        <pre class="content full" dir="auto" tabIndex={0}>
          {text?.slice(0, SHOWN_CHARACTERS)}
        </pre>
      )}
      <p class="content-foot">
        <span>
          {size(bytes.length)}, checked against the ledger{isCut && '. Only the start is shown'}
        </span>
        <button type="button" class="button small" onClick={() => download(bytes, file)}>
          <Download />
          Download
        </button>
      </p>
    </>
  );
}

function Absent({ fetched, removed }: { fetched: Fetched; removed: boolean }): VNode {
  switch (fetched.status) {
    case 'loading':
      return <span class="skeleton line" role="status" aria-label="Loading" />;
    case 'erased':
      return (
        <span class="absent erased">
          <Eraser />
          {removed ? 'Removed from its block' : 'Content erased'}
        </span>
      );
    case 'offline':
      return (
        <span class="absent">
          <CloudOff />
          Hidden until the node is back
        </span>
      );
    case 'failed':
      return (
        <span class="absent bad">
          <CircleAlert />
          {fetched.message}
        </span>
      );
    default:
      return (
        <span class="absent">
          <Hourglass />
          {fetched.status === 'syncing' ? 'The node is syncing' : 'Not on this node yet'}
        </span>
      );
  }
}
