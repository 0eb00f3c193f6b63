import { type Summary, verifyExport } from 'cdedit';
import { ShieldCheck } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { FileButton } from '../dialogs/fields.js';
import { messageOf } from '../format.js';
import { chain, connection } from '../state/chain.js';
import { Card, Notice, Page, Stats, type Tone } from '../ui/basics.js';

type Progress = { text: string; part: number };
type Outcome = { tone: Tone; text: string; summary?: Summary };
type Check = (report: (progress: Progress) => void, signal: AbortSignal) => Promise<Outcome>;

export function VerifyPage(): VNode {
  return (
    <Page
      title="Verify"
      lead="Replay the whole history in this browser: every hash, link, opening, token and live content."
    >
      <div class="stack">
        <Checker title="This node's ledger" about="Reads everything from the node, and takes none of it on trust.">
          {(start) => (
            <button
              type="button"
              class="button primary"
              disabled={connection.value !== 'online'}
              onClick={() => start(checkNode)}
            >
              <ShieldCheck />
              Verify the ledger
            </button>
          )}
        </Checker>
        <Checker
          title="An export file"
          about={
            <>
              Checks a file from <code>cdedit export</code>, and compares its history with this node's. The file is
              not uploaded.
            </>
          }
        >
          {(start) => (
            <FileButton look="" onPick={(file) => start(checkFile(file))}>
              Choose a file
            </FileButton>
          )}
        </Checker>
      </div>
    </Page>
  );
}

const checkNode: Check = async (report, signal) => {
  const summary = await chain().ledger.verify({
    signal,
    onProgress: ({ stage, done, total }) => {
      report({
        text: `${stage === 'history' ? 'History entry' : 'Content'} ${done + 1} of ${total}`,
        part: done / total,
      });
    },
  });
  return {
    tone: 'good',
    summary,
    text: 'The ledger is sound. To rule out a forged history, compare its hash with that of a node that you trust.',
  };
};

function checkFile(file: File): Check {
  return async (report, signal) => {
    const summary = await verifyExport(pieces(file, report, signal));
    const { ledger } = chain();
    if (summary.chain !== ledger.chain)
      return { tone: 'warn', summary, text: 'The file is sound in itself, but it is of another chain.' };
    const { length, hash } = summary.history;
    return (await (await ledger.finalized()).historyHash(length)) === hash
      ? { tone: 'good', summary, text: "The file is sound, and its history is this node's." }
      : {
          tone: 'bad',
          summary,
          text: 'The file is sound in itself, but this node has another history or is behind. Compare with another node.',
        };
  };
}

/** Small pieces, between which the page can redraw. */
async function* pieces(
  file: File,
  report: (progress: Progress) => void,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const PIECE = 64 * 1024;
  for (let from = 0; from < file.size; from += PIECE) {
    signal.throwIfAborted();
    report({ text: 'Reading the file', part: from / file.size });
    yield new Uint8Array(await file.slice(from, from + PIECE).arrayBuffer());
  }
}

function Checker({
  title,
  about,
  children,
}: {
  title: string;
  about: ComponentChildren;
  children: (start: (check: Check) => void) => VNode;
}): VNode {
  const [progress, setProgress] = useState<Progress | null>(null);
  const [outcome, setOutcome] = useState<Outcome | null>(null);
  const leaving = useMemo(() => new AbortController(), []);
  useEffect(() => () => leaving.abort(), []);
  const start = (check: Check): void => {
    setOutcome(null);
    setProgress({ text: 'Starting', part: 0 });
    void check(setProgress, leaving.signal)
      .catch((error: unknown): Outcome => ({ tone: 'bad', text: messageOf(error) }))
      .then((result) => {
        setProgress(null);
        setOutcome(result);
      });
  };
  const summary = outcome?.summary;
  return (
    <Card title={title} aside={!progress && children(start)}>
      <p class="muted">{about}</p>
      {progress && (
        <label class="progress">
          <progress value={progress.part} />
          {progress.text}
        </label>
      )}
      <div class="stack" role="status">
        {outcome && <Notice tone={outcome.tone}>{outcome.text}</Notice>}
        {summary && (
          <Stats
            of={{
              Records: summary.records,
              Blocks: summary.blocks,
              Edits: summary.edits,
              'Live contents': summary.contents,
            }}
          />
        )}
        {summary && (
          <p class="well">
            <span class="label">History hash at length {summary.history.length}</span>
            <code>{summary.history.hash}</code>
          </p>
        )}
      </div>
    </Card>
  );
}
