import { AsyncLocalStorage } from 'node:async_hooks';

/** What running work waits for. It is shown to the owner, so it holds no credential. */
export interface Wait {
  /** Completes "Waiting for …". */
  readonly for: string;
  readonly lastSaw?: string | null;
  readonly nextStep?: string | null;
  /** Nothing has moved for so long that something is probably wrong. */
  readonly stalled?: boolean;
}

/** How long something may give no sign of life before it counts as stalled. */
export const STALLED_MS = 10_000;

/**
 * The waits in progress. Each is a function, so that its text is made only if the wait lasts long enough to be shown.
 */
export type OpenWaits = Set<() => Wait>;

const current = new AsyncLocalStorage<OpenWaits>();

/** Runs `work`. Every `beginWait` that it calls, directly or not, adds its wait to `open`. */
export function collectWaits<T>(open: OpenWaits, work: () => Promise<T>): Promise<T> {
  return current.run(open, work);
}

/** Says what the calling step waits for, until the returned function is called. Outside a step it does nothing. */
export function beginWait(describe: () => Wait): () => void {
  const open = current.getStore();
  open?.add(describe);
  return () => void open?.delete(describe);
}
