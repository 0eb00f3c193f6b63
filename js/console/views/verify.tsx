import { type Difference, type Summary, verifyExport } from 'cdedit';
import { ShieldCheck } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { FileButton } from '../dialogs/fields.js';
import { messageOf } from '../errors.js';
import { count } from '../format.js';
import { account } from '../state/accounts.js';
import { chain, connection } from '../state/chain.js';
import { Card, Notice, Page, Stats, type Tone } from '../ui/basics.js';
import { RecordLinks } from '../ui/values.js';
import { ReceiptChecker } from './receipt.js';

type Progress = { text: string; part: number };
type Outcome = { tone: Tone; text: string; summary?: Summary };
type Check = (report: (progress: Progress) => void, signal: AbortSignal) => Promise<Outcome>;

/** It is also shown while no node has answered. */
export function VerifyPage(): VNode {
  return (
    <Page
      title="Verify"
      lead="Check a receipt in this browser, or a whole ledger: every hash, opening, token, role and live content."
    >
      <div class="stack">
        <ReceiptChecker />
        <Checker
          title="This node's ledger"
          about="Reads both logs and every live content from the node, and checks them here."
        >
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
              Checks a file from <code>cdedit export</code>, and compares its hashes with this node's. The file is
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
    allowMissing: true,
    passes: account.value?.client.passes,
    onProgress: ({ stage, done, total }) => {
      report({
        text: `${stage === 'history' ? 'History entry' : 'Content'} ${done + 1} of ${total}`,
        part: done / total,
      });
    },
  });
  if (lacksContent(summary))
    return { tone: 'bad', summary, text: 'This node lacks live content. All else holds. Ask another node for it.' };
  if (summary.withheldRecords.length > 0)
    return {
      tone: 'warn',
      summary,
      text: 'The node withholds content that this account may not read. All else holds.',
    };
  return {
    tone: 'good',
    summary,
    text: 'The ledger is sound. To rule out a forged history, compare its hashes with those of a node that you trust.',
  };
};

function lacksContent({ missingRecords, withheldRecords }: Summary): boolean {
  return missingRecords.length > withheldRecords.length;
}

const DIFFERENCES: Record<Difference, Omit<Outcome, 'summary'>> = {
  chain: { tone: 'warn', text: 'The file is sound in itself, but it is of another chain.' },
  history: {
    tone: 'bad',
    text: 'The file is sound in itself, but this node has another history or is behind. Compare with another node.',
  },
  authority: {
    tone: 'bad',
    text: 'The file is sound in itself, but this node has another authority log or is behind. Compare with another node.',
  },
};

function checkFile(file: File): Check {
  return async (report, signal) => {
    const summary = await verifyExport(pieces(file, report, signal), { allowMissing: true });
    // Undefined if no node answers.
    const difference =
      connection.value === 'online'
        ? await chain()
            .ledger.compare(summary)
            .catch(() => undefined)
        : undefined;
    if (difference === undefined) {
      const state = lacksContent(summary) ? 'lacks live content' : 'is sound in itself';
      const text = `The file ${state}, and was compared with nothing, since no node answers. Anybody could have made it up. Check it again with a node that you trust.`;
      return { tone: lacksContent(summary) ? 'bad' : 'warn', summary, text };
    }
    if (difference) return { ...DIFFERENCES[difference], summary };
    if (lacksContent(summary))
      return {
        tone: 'bad',
        summary,
        text: 'The file lacks live content. All else holds. Export from another node.',
      };
    return summary.withheldRecords.length > 0
      ? {
          tone: 'warn',
          summary,
          text: 'The file leaves out content that its exporter may not read. All else holds.',
        }
      : { tone: 'good', summary, text: "The file is sound, and its history is this node's." };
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
    <div class={outcome ? undefined : 'on-screen'}>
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
          {summary && <Findings {...summary} />}
        </div>
      </Card>
    </div>
  );
}

function Findings({ records, blocks, edits, contents, governedSince, withheldRecords, ...rest }: Summary): VNode {
  const logs = { History: rest.history, 'Authority log': rest.authority };
  const isWithheld = new Set(withheldRecords);
  const unchecked = { missing: rest.missingRecords.filter((id) => !isWithheld.has(id)), withheld: withheldRecords };
  return (
    <>
      {Object.entries(unchecked).map(
        ([why, ids]) =>
          ids.length > 0 && (
            <p key={why}>
              Content is {why} of {count(ids.length, 'record')}: <RecordLinks ids={ids} />
            </p>
          ),
      )}
      <Stats of={{ Records: records, Blocks: blocks, Edits: edits, 'Live contents': contents }} />
      {Object.entries(logs).map(
        ([name, { length, hash }]) =>
          length > 0 && (
            <p key={name} class="well">
              <span class="label">
                {name} hash at length {length}
              </span>
              <code>{hash}</code>
            </p>
          ),
      )}
      {/* A chain's first epoch can stand within its first state. */}
      {(governedSince ?? Infinity) > 1 && (
        <p class="muted">
          {governedSince === null
            ? 'Without an authority log'
            : `Before entry ${governedSince}, where the authority log starts`}
          , roles, attributes and service keys are taken on trust.
        </p>
      )}
    </>
  );
}
