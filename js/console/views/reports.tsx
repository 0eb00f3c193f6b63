import type { Report } from 'cdedit';
import { Flag, Gavel } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { REASONS, ResolveDialog } from '../dialogs/reports.js';
import { amount, until } from '../format.js';
import { isCa } from '../state/accounts.js';
import { chain } from '../state/chain.js';
import { Action, Badge, Empty, More, Page, type Tone } from '../ui/basics.js';
import { RecordLink, SwitchTo, Who } from '../ui/values.js';

const PAGE = 20;

const STATUSES: Record<Report['status'], [Tone, string]> = {
  open: ['accent', 'awaits a verdict'],
  cleared: ['good', 'cleared'],
  guilty: ['bad', 'guilty'],
  expel: ['bad', 'expelled'],
  'timed-out': ['plain', 'timed out'],
};

export function ReportsPage(): VNode {
  const { reports } = chain();
  const [shown, setShown] = useState(PAGE);
  const open = reports.filter(({ status }) => status === 'open');
  const closed = reports.filter(({ status }) => status !== 'open').reverse();
  return (
    <Page
      title="Reports"
      lead="Edits that an owner objects to, and the CA's verdicts."
      actions={open.length > 0 && !isCa.value && <SwitchTo role="ca" to="resolve" />}
    >
      {reports.length === 0 && (
        <Empty icon={Flag} title="No edit has been reported">
          An owner can report an edit from the history of their record, until the challenge period of its token
          ends.
        </Empty>
      )}
      <div class="stack">
        {[...open, ...closed].slice(0, shown).map((report) => (
          <ReportCard key={report.id} report={report} />
        ))}
      </div>
      {reports.length > shown && <More onClick={() => setShown(shown + PAGE)}>Show more reports</More>}
    </Page>
  );
}

export function ReportBadge({ report: { id, status }, named }: { report: Report; named?: boolean }): VNode {
  const [tone, text] = STATUSES[status];
  return (
    <Badge tone={tone}>
      {named && `Report ${id}: `}
      {text}
    </Badge>
  );
}

function ReportCard({ report }: { report: Report }): VNode {
  const { id, reporter, editor, record, version, token, reason, bond, expiresAt, status } = report;
  const [name, meaning] = REASONS[reason];
  return (
    <article class="card case" data-report={id}>
      <header>
        <div>
          <h2>
            <Who is={reporter} /> reported an edit of <RecordLink id={record} /> by <Who is={editor} />
          </h2>
          <p class="meta">
            <span>Report {id}</span>
            <span>version {version}</span>
            <span>token {token}</span>
            <span>bond {amount(bond)}</span>
            {status === 'open' && <span>times out in {until(expiresAt)}</span>}
          </p>
        </div>
        <div class="actions">
          <ReportBadge report={report} />
          {status === 'open' && isCa.value && (
            <Action icon={Gavel} look="primary" opens={() => <ResolveDialog report={report} />}>
              Resolve
            </Action>
          )}
        </div>
      </header>
      <p>
        <strong>{name}.</strong> <span class="muted">{meaning}</span>
      </p>
    </article>
  );
}
