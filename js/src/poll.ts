const INTERVAL_MS = 150;

/** Asks until there is an answer. Returns undefined once the time is up. */
export async function poll<T>(patienceMs: number, ask: () => Promise<T | undefined>): Promise<T | undefined> {
  const deadline = Date.now() + patienceMs;
  for (;;) {
    const answer = await ask();
    if (answer !== undefined || Date.now() >= deadline) return answer;
    await pause();
  }
}

export function pause(ms = INTERVAL_MS): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
