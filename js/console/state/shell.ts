import { signal } from '@preact/signals';
import type { VNode } from 'preact';

const TOAST_MS = 7000;

export interface Toast {
  tone: 'good' | 'bad';
  text: string;
}

/** The parts of the address after `#/`. */
export const route = signal(readRoute());
export const dialog = signal<VNode | null>(null);
export const toasts = signal<Toast[]>([]);

addEventListener('hashchange', () => (route.value = readRoute()));

function readRoute(): string[] {
  return location.hash.split('/').slice(1).filter(Boolean);
}

/** Good news leaves by itself. Bad news stays until it is dismissed. */
export function tell(tone: Toast['tone'], text: string): void {
  const toast = { tone, text };
  toasts.value = [...toasts.value.slice(-2), toast];
  if (tone === 'good') setTimeout(() => dismiss(toast), TOAST_MS);
}

export function dismiss(toast: Toast): void {
  toasts.value = toasts.value.filter((other) => other !== toast);
}
