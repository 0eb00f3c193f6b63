import { signal } from '@preact/signals';
import type { VNode } from 'preact';

const TOAST_MS = 7000;

export interface Toast {
  tone: 'good' | 'warn' | 'bad';
  text: string;
}

/** The parts of the address after `#/`. */
export const route = signal(readRoute());
export const dialog = signal<VNode | null>(null);
export const toasts = signal<Toast[]>([]);

addEventListener('hashchange', () => {
  // A dialog is about its page, and must not act over another.
  dialog.value = null;
  route.value = readRoute();
});

function readRoute(): string[] {
  return location.hash.split('/').slice(1).filter(Boolean);
}

/** Shows a dialog that takes time to make, unless the user has moved on meanwhile. */
export async function openDialog(make: () => VNode | null | Promise<VNode | null>): Promise<void> {
  const [page, replaced] = [route.peek(), dialog.peek()];
  const made = await make();
  if (route.peek() === page && dialog.peek() === replaced) dialog.value = made;
}

/** Has the browser ask before the page is closed or reloaded, until the returned function is called. */
export function guardPage(): () => void {
  const ask = (event: Event): void => event.preventDefault();
  addEventListener('beforeunload', ask);
  return () => removeEventListener('beforeunload', ask);
}

/** Other news leaves by itself, but a failure stays until it is dismissed. */
export function tell(tone: Toast['tone'], text: string): void {
  const toast = { tone, text };
  toasts.value = [...toasts.value.slice(-2), toast];
  if (tone !== 'bad') setTimeout(() => dismiss(toast), TOAST_MS);
}

export function dismiss(toast: Toast): void {
  toasts.value = toasts.value.filter((other) => other !== toast);
}
