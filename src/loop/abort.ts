/** Stops waiting at the abort, even for work that ignores the signal. */
export async function abortable<T>(work: () => T | PromiseLike<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return work();
  signal.throwIfAborted();
  let onAbort = (): void => {};
  try {
    return await new Promise<T>((resolve, reject) => {
      onAbort = () => reject(signal.reason);
      signal.addEventListener('abort', onAbort);
      Promise.resolve(work()).then(resolve, reject);
    });
  } finally {
    signal.removeEventListener('abort', onAbort);
  }
}

export async function* untilAborted<T>(source: AsyncIterable<T>, signal: AbortSignal): AsyncGenerator<T> {
  const iterator = source[Symbol.asyncIterator]();
  try {
    for (;;) {
      const step = await abortable(() => iterator.next(), signal);
      if (step.done) return;
      yield step.value;
    }
  } finally {
    // Not awaited: a source that is stuck would never answer.
    Promise.resolve(iterator.return?.()).catch(() => {});
  }
}

/** A controller that also aborts with `parent`. Aborting it removes its listener there. */
export function childController(parent?: AbortSignal): AbortController {
  const controller = new AbortController();
  const follow = (): void => controller.abort(parent?.reason);
  if (parent?.aborted) follow();
  else parent?.addEventListener('abort', follow);
  controller.signal.addEventListener('abort', () => parent?.removeEventListener('abort', follow));
  return controller;
}
