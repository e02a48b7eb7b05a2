import { keepHeapSmall } from './heap.js';
import type { Print } from './logger.js';

export interface Running {
  /** Rejects if a part dies by itself. */
  readonly ended: Promise<void> | undefined;
  stop(): Promise<void>;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
// A terminal's Ctrl-C reaches us twice under npm: directly, and passed on.
const REPEATED_SIGNAL_MS = 1000;

/** Runs until a signal comes, even one during start-up, and then stops in order. A second signal exits at once. */
export async function runUntilStopped<T extends Running>(
  start: () => Promise<T>,
  announce: (running: T) => Promise<void>,
  print: Print,
): Promise<void> {
  keepHeapSmall();
  let askedAt: number | undefined;
  const asked = new Promise<void>((resolve) => {
    for (const signal of SIGNALS) {
      process.on(signal, () => {
        if (askedAt === undefined) print('Stopping…');
        askedAt ??= Date.now();
        if (Date.now() - askedAt > REPEATED_SIGNAL_MS) process.exit(130);
        resolve();
      });
    }
  });
  // A closed terminal or pipe must not end the process before its children.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

  const running = await start();
  try {
    if (askedAt === undefined) await announce(running);
    await Promise.race([asked, running.ended ?? asked]);
  } finally {
    await running.stop();
  }
}
