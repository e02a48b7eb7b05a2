import { runInNewContext } from 'node:vm';

/** The parser gave up, which says nothing of what the page holds. */
export class UnreadablePage extends Error {
  override readonly name = 'UnreadablePage';
}

/** A page can be made to keep a parser busy for minutes, or to exhaust its stack. Null when the parser refuses it. */
export function withinTime<T>(work: () => T, timeout = 3000): T | null {
  try {
    return runInNewContext('work()', { work }, { timeout });
  } catch (error) {
    const { code, name } = error as NodeJS.ErrnoException;
    if (code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT' && name !== 'RangeError') return null;
    throw new UnreadablePage('The page is too complex to read.');
  }
}
