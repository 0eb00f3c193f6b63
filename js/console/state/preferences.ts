import { effect, type Signal, signal } from '@preact/signals';

/** All that the console keeps in browser storage. Never content, and never a key. */
export const preferences = { theme: stored('theme'), account: stored('account') };

function stored(name: string): Signal<string | null> {
  const key = `cdedit.${name}`;
  const preference = signal<string | null>(null);
  try {
    preference.value = localStorage.getItem(key);
    effect(() => {
      if (preference.value !== null) localStorage.setItem(key, preference.value);
    });
  } catch {
    // The browser forbids storage, so the choice lasts as long as the page.
  }
  return preference;
}
