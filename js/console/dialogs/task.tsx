import { CdeditError, type Client, type Options, type Step } from 'cdedit';
import { Check, Circle, X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../errors.js';
import { account } from '../state/accounts.js';
import { acceptRollback, connection, stall } from '../state/chain.js';
import { dialog, guardPage, openDialog, tell, type Toast } from '../state/shell.js';
import { noteLeftToken } from '../state/tokens.js';
import { Notice, Spinner } from '../ui/basics.js';
import { SigningNotice } from '../ui/signing.js';
import { Who } from '../ui/values.js';

const STEP_NAMES: Record<Step, string> = {
  hashing: 'Making the chameleon hash',
  unlocking: 'Unlocking with your key',
  'requesting-token': 'Requesting a token',
  'awaiting-token': 'Waiting for the token service',
  signing: 'Signing',
  'awaiting-room': "Waiting for room in the node's pool",
  including: 'Waiting for a block',
  finalizing: 'Waiting for finality',
  erasing: 'Waiting for the node to erase',
};

export const CALL: Step[] = ['signing', 'including', 'finalizing'];
export const TOKEN: Step[] = ['requesting-token', 'awaiting-token'];
export const EDIT: Step[] = ['unlocking', ...TOKEN, ...CALL, 'erasing'];

/** Whatever happens to the link or to finality, a call that was sent is seen through while the tab is open. */
const PATIENCE: Options = { outageLimitMs: Infinity, stallLimitMs: Infinity };

interface ModalProps {
  title: string;
  /** What Escape does instead of closing it. */
  onEscape?: () => void;
  children: ComponentChildren;
}

export function Modal({ title, onEscape, children }: ModalProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  const shown = dialog.peek();
  useLayoutEffect(() => {
    const [modal, opener] = [element.current, document.activeElement as HTMLElement | null];
    modal?.showModal();
    modal?.querySelector<HTMLElement>('.dialog-body :is(textarea, select, input:not([type=file]))')?.focus();
    return () => {
      modal?.close();
      opener?.focus();
    };
  }, []);
  useLayoutEffect(() => {
    if (!onEscape) return;
    // Browsers let a page refuse the dialog's `cancel` event only once in a row, so this stops the key.
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== 'Escape') return;
      event.preventDefault();
      onEscape();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, [onEscape]);
  return (
    <dialog ref={element} aria-labelledby={id} onClose={() => dialog.peek() === shown && (dialog.value = null)}>
      <header>
        <h2 id={id}>{title}</h2>
        <button type="button" class="icon-button" aria-label="Close" onClick={() => (dialog.value = null)}>
          <X />
        </button>
      </header>
      {children}
    </dialog>
  );
}

interface Props {
  title: string;
  /** The label of the button that starts it. */
  verb: string;
  danger?: boolean;
  /** Whether the fields are complete. */
  ready?: boolean;
  steps?: Step[];
  /** Who signs, if not the chosen account. */
  client?: Client;
  /** Returns the sentence that reports success, or a report in another tone. */
  run: (client: Client, options: Options) => Promise<string | Toast>;
  /** Makes the dialog that follows on success. */
  next?: () => Promise<VNode>;
  children: ComponentChildren;
}

/** A form that runs a workflow and shows its progress. If it is closed, the workflow reports through a toast. */
export function Task({
  title,
  verb,
  danger,
  ready = true,
  steps = CALL,
  run,
  next,
  children,
  ...props
}: Props): VNode {
  const [step, setStep] = useState<Step | null>(null);
  const [isPoolFull, setPoolFull] = useState(false);
  const [error, setError] = useState<string | null>(null);
  const [isTurnedBack, setTurnedBack] = useState(false);
  const [draft, setDraft] = useState<'none' | 'typed' | 'kept'>('none');
  const task = useRef({ isOpen: true, stop: new AbortController() }).current;
  useEffect(() => () => void (task.isOpen = false), []);
  const client = props.client ?? account.value?.client;
  const signatory = client === account.value?.client ? account.value : undefined;
  const mayStart = ready && !signatory?.hindrance?.isCertain && connection.value === 'online' && !stall.value;

  const start = async (signer: Client): Promise<void> => {
    // With the page closed, a record would lack its content until the console is opened again.
    const unguard = guardPage();
    task.stop = new AbortController();
    setError(null);
    setStep(steps[0] ?? null);
    try {
      const onProgress = (now: Step): void => {
        setPoolFull(now === 'awaiting-room');
        if (steps.includes(now)) setStep(now);
      };
      const report = await run(signer, {
        ...PATIENCE,
        onProgress,
        onTokenLeft: noteLeftToken,
        signal: task.stop.signal,
      });
      if (typeof report === 'string') tell('good', report);
      else tell(report.tone, report.text);
      if (task.isOpen) await openDialog(() => next?.() ?? null);
    } catch (failure) {
      const message =
        failure === task.stop.signal.reason
          ? 'You stopped waiting for the token. Nothing was changed.'
          : messageOf(failure);
      setTurnedBack(failure instanceof CdeditError && failure.reason === 'turned-back');
      if (task.isOpen) setError(message);
      else tell('bad', `${title}: ${message}`);
    } finally {
      setStep(null);
      setPoolFull(false);
      unguard();
    }
  };
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    if (client && mayStart && !step) void start(client);
  };
  const onInput = ({ target }: Event): void => {
    if (!(target as Element).matches('[type=checkbox], [type=radio]')) setDraft('typed');
  };

  return (
    <Modal title={title} onEscape={draft === 'none' || step ? undefined : () => setDraft('kept')}>
      {/* Without autocomplete, the browser keeps no copy of what was typed. */}
      <form onSubmit={onSubmit} onInput={onInput} autocomplete="off">
        <div class="dialog-body" hidden={step !== null}>
          {error !== null && <Notice tone="bad">{error}</Notice>}
          {isTurnedBack && (
            <button type="button" class="button danger" onClick={acceptRollback}>
              Accept the rollback, and reload
            </button>
          )}
          <SigningNotice of={signatory} />
          {stall.value && <Notice tone="warn">Finality has stalled. Nothing is sent until it goes on.</Notice>}
          {children}
        </div>
        {step && <Progress steps={steps} now={step} isPoolFull={isPoolFull} />}
        <footer>
          {draft === 'kept' && !step && (
            <p class="kept" role="status">
              Your draft is kept. Cancel discards it.
            </p>
          )}
          {client && (
            <span class="signer">
              Signed by <Who is={client.address} />
            </span>
          )}
          {step === 'awaiting-token' && (
            <button type="button" class="button" onClick={() => task.stop.abort()}>
              Stop waiting
            </button>
          )}
          <button type="button" class="button" onClick={() => (dialog.value = null)}>
            {step ? 'Run in the background' : 'Cancel'}
          </button>
          {!step && (
            <button class={`button ${danger ? 'danger solid' : 'primary'}`} disabled={!mayStart}>
              {verb}
            </button>
          )}
        </footer>
      </form>
    </Modal>
  );
}

function Progress({ steps, now, isPoolFull }: { steps: Step[]; now: Step; isPoolFull: boolean }): VNode {
  const reached = steps.indexOf(now);
  return (
    <div class="dialog-body">
      <p class="unseen" role="status">
        {STEP_NAMES[now]}
      </p>
      <ol class="steps">
        {steps.map((step, nth) => (
          <li key={step} class={nth < reached ? 'done' : ''} aria-current={nth === reached ? 'step' : undefined}>
            {nth < reached ? <Check /> : nth === reached ? <Spinner /> : <Circle />}
            {STEP_NAMES[step]}
          </li>
        ))}
      </ol>
      {isPoolFull && <Notice tone="warn">{`${STEP_NAMES['awaiting-room']}. The call goes on by itself.`}</Notice>}
      {(connection.value !== 'online' || stall.value) && (
        <Notice tone="warn">
          {stall.value ? 'Finality has stalled.' : 'The node does not answer.'} A call that was sent goes on by
          itself. If you close this tab, that happens when this browser next opens the console.
        </Notice>
      )}
    </div>
  );
}
