const INTERVAL_MS = 150;

/** Asks until there is an answer. Returns undefined once the time is up. */
export async function poll<T>(patienceMs: number, ask: () => Promise<T | undefined>): Promise<T | undefined> {
  const deadline = Date.now() + patienceMs;
  for (;;) {
    // The last question is put after the deadline, also if the program has slept through that.
    const isLast = Date.now() >= deadline;
    const answer = await ask();
    if (answer !== undefined || isLast) return answer;
    await pause();
  }
}

export function pause(ms = INTERVAL_MS): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
