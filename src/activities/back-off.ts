const FIRST_MS = 1000;
const LONGEST_MS = 10 * 60_000;

/**
 * The delay doubles with each attempt, but never far exceeds how long the step has been failing. Without that cap, many
 * quick attempts (such as checks on whether a copy arrived) would give the next fault the longest delay.
 */
export function backOffMs(attempt: number, troubleSince: string | undefined, now: Date): number {
  const troubleMs = troubleSince ? now.getTime() - Date.parse(troubleSince) : LONGEST_MS;
  return Math.min(FIRST_MS * 2 ** (attempt - 1), FIRST_MS + Math.max(0, troubleMs), LONGEST_MS);
}
