import { StepError } from './errors.js';

interface SharedRun<T> {
  readonly result: Promise<T>;
  readonly controller: AbortController;
  callers: number;
}

/**
 * Lets callers share a run of `work`. A run takes on callers until it calls `begin`, so each caller gets a run that
 * began after the call. A caller that gives up leaves the others alone; the last one to do so stops the run.
 */
export function shareRuns<T>(
  work: (signal: AbortSignal, begin: () => void) => Promise<T>,
): (signal: AbortSignal) => Promise<T> {
  let next: SharedRun<T> | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function schedule(): SharedRun<T> {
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
      const run = next;
      run.callers += 1;
      const leave = (): void => {
        run.callers -= 1;
        if (run.callers === 0) run.controller.abort();
        interrupted();
      };
      signal.addEventListener('abort', leave, { once: true });
      run.result.finally(() => signal.removeEventListener('abort', leave)).then(resolve, reject);
    });
}
