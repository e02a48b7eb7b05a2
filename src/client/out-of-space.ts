/** What the owner is told, everywhere, about a full disk. Strangers may read it, so it names no folder. */
export const FULL_DISK = {
  reason: 'The disk is full, so synd cannot save or publish.',
  nextStep: 'Free some space: `synd doctor` says where. Waiting work then goes on by itself.',
} as const;

const CODES = ['ENOSPC', 'EDQUOT', '53100'];
// Git, SQLite and initdb give no error code, so their messages are matched.
const WORDS = /no space left on device|disk quota exceeded|database or disk is full/i;

/** Whether Node, Postgres or another program failed for lack of room on a disk. */
export function isOutOfSpace(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { code, syscall } = error as NodeJS.ErrnoException;
  // Linux also answers ENOSPC when it has run out of file watchers.
  return syscall !== 'watch' && (CODES.includes(code ?? '') || WORDS.test(error.message));
}
