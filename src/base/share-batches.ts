import { StepError } from './errors.js';

interface Batch<T> {
  readonly result: Promise<T>;
  readonly controller: AbortController;
  callers: number;
}

/**
 * Lets several callers share one call of `work`. Callers join a batch until `work` calls `begin`, so each gets a result
 * that was computed after it asked. A batch is aborted only when all of its callers have given up.
 */
export function shareBatches<T>(
  work: (signal: AbortSignal, begin: () => void) => Promise<T>,
): (signal: AbortSignal) => Promise<T> {
  let next: Batch<T> | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function schedule(): Batch<T> {
    const controller = new AbortController();
    const close = (): void => {
      if (next?.controller === controller) next = undefined;
    };
    controller.signal.addEventListener('abort', close);
    const result = queue.then(() => work(controller.signal, close)).finally(close);
    queue = result.catch(() => {});
    return { result, controller, callers: 0 };
  }

  return (signal) =>
    new Promise((resolve, reject) => {
      const interrupted = (): void =>
        reject(new StepError('Work on the site was interrupted.', { nextStep: 'Try again.' }));
      if (signal.aborted) return interrupted();
      next ??= schedule();
      const batch = next;
      batch.callers += 1;
      const leave = (): void => {
        batch.callers -= 1;
        if (batch.callers === 0) batch.controller.abort();
        interrupted();
      };
      signal.addEventListener('abort', leave, { once: true });
      batch.result.finally(() => signal.removeEventListener('abort', leave)).then(resolve, reject);
    });
}
