import { computed, signal } from '@preact/signals';
import { me } from './accounts.js';

const left = signal<number[]>([]);

/** The chosen account's tokens that work in this tab could not give back, for as long as they are open. */
export const myLeftTokens = computed(() => me.value?.openTokens.filter((id) => left.value.includes(id)) ?? []);

export function noteLeftToken(token: number): void {
  left.value = [...left.value, token];
}
