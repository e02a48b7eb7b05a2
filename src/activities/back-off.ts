const FIRST_MS = 1000;
const LONGEST_MS = 10 * 60_000;

/**
 * Doubles with each attempt, but is never much longer than the trouble has lasted. Quick attempts, such as the looks
 * for a status of unknown outcome, would otherwise make the next fault cost the longest wait.
 */
export function backOffMs(attempt: number, troubleSince: string | undefined, now: Date): number {
  const troubleMs = troubleSince ? now.getTime() - Date.parse(troubleSince) : LONGEST_MS;
  return Math.min(FIRST_MS * 2 ** (attempt - 1), FIRST_MS + Math.max(0, troubleMs), LONGEST_MS);
}
