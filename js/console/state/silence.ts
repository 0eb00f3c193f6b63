/** Noticing a node that has stopped answering while its socket stays open. */

const LOOK_MS = 1000;
const QUIET_LOOKS = 5;
const MOST_QUIET_LOOKS = 60;
/** A message of this size can take longer than those looks on a slow link. */
const LARGE_BYTES = 100_000;

/**
 * Calls `ask` every second, so that a node that runs has something to answer, and `onSilence` while nothing arrives.
 * It counts its looks and not the time, since a tab that was busy or asleep has yet to read what came meanwhile.
 */
export function watchForSilence(
  bytesReceived: () => number,
  ask: () => Promise<void>,
  onSilence: () => void,
): void {
  let [received, quiet, unanswered, allowed] = [bytesReceived(), 0, 0, QUIET_LOOKS];
  setInterval(() => {
    const news = bytesReceived() - received;
    // Otherwise a slow link would hide each large content just as it arrives.
    if (news > LARGE_BYTES) allowed = Math.min(Math.max(allowed, 2 * quiet), MOST_QUIET_LOOKS);
    received += news;
    quiet = news > 0 ? 0 : quiet + 1;
    // A link that loses only some messages still brings bytes.
    if (quiet >= allowed || unanswered >= 3 * allowed) onSilence();
    unanswered += 1;
    void ask().finally(() => (unanswered -= 1));
  }, LOOK_MS);
}
