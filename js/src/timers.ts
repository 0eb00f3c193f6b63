const { scheduler, setImmediate } = globalThis as {
  scheduler?: { yield?: () => Promise<void> };
  setImmediate?: (callback: () => void) => unknown;
};

/** The client follows the chain all the time, and that alone must not keep Node running. */
export function sleep(ms: number): Promise<void> {
  // A hidden tab delays a timer by a second or more, which would stretch a computation that only gives way.
  if (ms === 0 && scheduler?.yield) return scheduler.yield();
  return new Promise((resolve) => {
    if (ms === 0 && setImmediate) setImmediate(resolve);
    else (setTimeout(resolve, ms) as { unref?: () => void }).unref?.();
  });
}

/** Work that the program waits for does keep it running. */
export function keepAlive<T>(work: Promise<T>): Promise<T> {
  const timer = setInterval(() => undefined, 2 ** 30);
  return work.finally(() => clearInterval(timer));
}
