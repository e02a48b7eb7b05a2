import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MS = 4;

/** Returns a function to await between pieces of a long computation, so that it does not block queries and requests. */
export function regularYield(): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last < TURN_MS) return;
    await nextTurn();
    last = performance.now();
  };
}
