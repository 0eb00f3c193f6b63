import { CircleAlert, CircleCheck, Info, LoaderCircle, type LucideIcon, TriangleAlert } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { connection } from '../state/chain.js';
import type { Query } from '../state/query.js';
import { openDialog } from '../state/shell.js';

export type Tone = 'plain' | 'accent' | 'good' | 'warn' | 'bad';

interface Parent {
  children?: ComponentChildren;
}

export function Badge({ tone = 'plain', title, children }: Parent & { tone?: Tone; title?: string }): VNode {
  return (
    <span class={`badge ${tone}`} title={title}>
      {children}
    </span>
  );
}

export function Spinner(): VNode {
  return <LoaderCircle class="spinner" />;
}

interface PageProps extends Parent {
  title: string;
  /** What stands beside the title, below it, and opposite it. */
  badges?: ComponentChildren;
  lead?: ComponentChildren;
  actions?: ComponentChildren;
}

export function Page({ title, badges, lead, actions, children }: PageProps): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${title} · CDEdit`;
    scrollTo(0, 0);
    if (location.hash) heading.current?.focus({ preventScroll: true });
  }, [title]);
  return (
    <>
      <header class="page-head">
        <div>
          <div class="page-title">
            <h1 ref={heading} tabIndex={-1}>
              {title}
            </h1>
            {badges}
          </div>
          {lead && <p class="lead">{lead}</p>}
        </div>
        <div class="actions">{actions}</div>
      </header>
      {children}
    </>
  );
}

export function Card({ title, aside, children }: Parent & { title: string; aside?: ComponentChildren }): VNode {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

export function Facts({ children }: Parent): VNode {
  return <dl class="facts">{children}</dl>;
}

export function Fact({ name, children }: Parent & { name: string }): VNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

export function Stats({ of }: { of: Record<string, string | number> }): VNode {
  return (
    <dl class="stats">
      {Object.entries(of).map(([name, value]) => (
        <Fact key={name} name={name}>
          {value.toLocaleString('en')}
        </Fact>
      ))}
    </dl>
  );
}

export function Empty({
  icon: Icon,
  title,
  action,
  children,
}: Parent & { icon: LucideIcon; title: string; action?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <span class="empty-icon">
        <Icon />
      </span>
      <h2>{title}</h2>
      <p>{children}</p>
      {action}
    </div>
  );
}

const NOTICE_ICONS = { plain: Info, accent: Info, good: CircleCheck, warn: TriangleAlert, bad: CircleAlert };

/** A message, with what it has in backticks set as code. */
export function withCode(message: string): ComponentChildren {
  return message.split(/`([^`]+)`/).map((part, nth) => (nth % 2 ? <code key={nth}>{part}</code> : part));
}

export function Notice({
  tone = 'plain',
  action,
  children,
}: Parent & { tone?: Tone; action?: ComponentChildren }): VNode {
  const Icon = NOTICE_ICONS[tone];
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      <Icon />
      <p>{typeof children === 'string' ? withCode(children) : children}</p>
      {action}
    </div>
  );
}

/** What stands in for a query's data. */
export function Pending({ query }: { query: Query<unknown> }): VNode {
  if (query.error !== undefined) return <Notice tone="bad">{query.error}</Notice>;
  if (connection.value !== 'online') return <p class="muted">This loads once the node is back.</p>;
  return <div class="skeleton" role="status" aria-label="Loading" />;
}

interface ActionProps extends Parent {
  icon?: LucideIcon;
  look?: 'primary' | 'danger' | 'small';
  /** Makes the dialog. */
  opens: () => VNode | Promise<VNode>;
}

/** A button for work that needs the node. */
export function Action({ icon: Icon, look, opens, children }: ActionProps): VNode {
  return (
    <button
      type="button"
      class={`button ${look ?? ''}`}
      disabled={connection.value !== 'online'}
      onClick={() => void openDialog(opens)}
    >
      {Icon && <Icon />}
      {children}
    </button>
  );
}

export function More({ onClick, children }: Parent & { onClick: () => void }): VNode {
  return (
    <button type="button" class="button more" onClick={onClick}>
      {children}
    </button>
  );
}

/** On a narrow page each row becomes a card, whose cells are named by their `data-name`. */
export function Table({ columns, children }: Parent & { columns: string[] }): VNode {
  return (
    <div class="table">
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
            <th scope="col">
              <span class="unseen">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
