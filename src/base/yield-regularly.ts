import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MS = 4;

/** Await the result between pieces of a long computation, so that queries and requests move meanwhile. */
export function regularYield(): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last < TURN_MS) return;
    await nextTurn();
    last = performance.now();
  };
}
