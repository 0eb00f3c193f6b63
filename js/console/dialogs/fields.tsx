import type { Bytes } from 'cdedit';
import { Paperclip } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { messageOf } from '../errors.js';
import { size } from '../format.js';
import { chain } from '../state/chain.js';
import { Notice, withCode } from '../ui/basics.js';

interface Bound<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
}

interface TextProps extends Bound<string> {
  type?: 'password' | 'date';
  placeholder?: string;
  hint?: string;
  error?: string;
  max?: string;
  onKeyUp?: (event: { currentTarget: HTMLInputElement }) => void;
}

export function TextField({ label, value, onChange, hint, error, ...input }: TextProps): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        {...input}
        id={id}
        value={value}
        spellcheck={false}
        autocapitalize="off"
        aria-invalid={error !== undefined}
        aria-describedby={`${id}-hint`}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      <p id={`${id}-hint`} class={error === undefined ? 'hint' : 'hint bad'}>
        {error === undefined ? hint : withCode(error)}
      </p>
    </div>
  );
}

/** Each choice has a name, and may have a line that explains it. */
export function Choices<T extends string>({
  label,
  value,
  onChange,
  of,
}: Bound<T> & { of: Record<T, [string, string?]> }): VNode {
  const name = useId();
  const choices = Object.entries(of) as [T, [string, string?]][];
  return (
    <fieldset class={choices.some(([, [, detail]]) => detail) ? 'choices' : 'choices inline'}>
      <legend>{label}</legend>
      {choices.map(([choice, [title, detail]]) => (
        <label key={choice} class="choice">
          <input type="radio" name={name} checked={choice === value} onChange={() => onChange(choice)} />
          <span>
            {title}
            {detail && <small>{detail}</small>}
          </span>
        </label>
      ))}
    </fieldset>
  );
}

export function Toggle({
  value,
  onChange,
  children,
}: Omit<Bound<boolean>, 'label'> & { children: ComponentChildren }): VNode {
  return (
    <label class="choice">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      {children}
    </label>
  );
}

export interface Consent {
  /** Whether the form may be sent: there is no risk, or its box is ticked. */
  isGiven: boolean;
  /** Whether there is a risk, and its box is ticked. */
  isTicked: boolean;
  field: VNode | null;
}

/** A warning with a box that must be ticked, while there is a `risk`. A tick holds for one `subject` alone. */
export function useConsent(risk: string | false, label: string, subject: string | number = ''): Consent {
  const [accepted, setAccepted] = useState<string | null>(null);
  if (risk === false) return { isGiven: true, isTicked: false, field: null };
  const question = `${risk} ${subject}`;
  const isGiven = accepted === question;
  const field = (
    <div class="choices">
      <Notice tone="warn">{risk}</Notice>
      <Toggle value={isGiven} onChange={(isTicked) => setAccepted(isTicked ? question : null)}>
        {label}
      </Toggle>
    </div>
  );
  return { isGiven, isTicked: isGiven, field };
}

export function FileButton({
  look = 'small',
  onPick,
  children,
}: {
  look?: string;
  onPick: (file: File) => void;
  children: ComponentChildren;
}): VNode {
  const pick = (input: HTMLInputElement): void => {
    const file = input.files?.[0];
    input.value = '';
    if (file) onPick(file);
  };
  return (
    <label class={`button ${look}`}>
      <Paperclip />
      {children}
      <input type="file" class="unseen" onChange={(event) => pick(event.currentTarget)} />
    </label>
  );
}

const fileNames = new WeakMap<Uint8Array, string>();

/** The name of the file from which a `ContentField` has its value. */
export function fileNameOf(content: Bytes | null): string | undefined {
  return content instanceof Uint8Array ? fileNames.get(content) : undefined;
}

/** Typed text, or the bytes of a file. */
export function ContentField({ label, value, onChange }: Bound<Bytes>): VNode {
  const id = useId();
  const [error, setError] = useState<string | null>(null);
  const limit = chain().overview.limits.contentBytes;
  const read = async (file: File): Promise<void> => {
    try {
      if (file.size > limit)
        throw new Error(`That file has ${size(file.size)}, and the limit is ${size(limit)}. Choose a smaller one.`);
      const bytes = new Uint8Array(await file.arrayBuffer());
      fileNames.set(bytes, file.name);
      onChange(bytes);
      setError(null);
    } catch (failure) {
      setError(messageOf(failure));
    }
  };
  const isText = typeof value === 'string';
  // A text area turns CRLF into LF, which would change every line of a content that has the former.
  const type = (text: string): void =>
    onChange(isText && value.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text);
  return (
    <div class="field">
      <div class="field-head">
        <label for={id}>{label}</label>
        {isText ? (
          <FileButton onPick={(file) => void read(file)}>Use a file</FileButton>
        ) : (
          <button type="button" class="button small" onClick={() => onChange('')}>
            Type instead
          </button>
        )}
      </div>
      {isText ? (
        <textarea
          id={id}
          rows={4}
          dir="auto"
          spellcheck={false}
          autocomplete="off"
          value={value.replaceAll('\r\n', '\n')}
          onInput={(event) => type(event.currentTarget.value)}
        />
      ) : (
        <output id={id} class="picked">
          <Paperclip />
          <bdi>{fileNameOf(value)}</bdi>
          <span class="muted">{size(value.length)}</span>
        </output>
      )}
      {error !== null && (
        <p class="hint bad" role="alert">
          {error}
        </p>
      )}
    </div>
  );
}
