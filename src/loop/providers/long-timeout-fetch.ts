/** A model on a slow machine can load, and read its prompt, for a long time before it sends anything. */
export const LONGEST_SILENCE_MS = 3_600_000;

interface Dispatcher {
  dispatch(options: object, handler: unknown): boolean;
}

const GLOBAL_DISPATCHER = Symbol.for('undici.globalDispatcher.1');

/** It goes through the process's own dispatcher, so that a proxy set there still applies. */
const dispatcher: Dispatcher = {
  dispatch: (options, handler) =>
    (Reflect.get(globalThis, GLOBAL_DISPATCHER) as Dispatcher).dispatch(
      { ...options, headersTimeout: LONGEST_SILENCE_MS, bodyTimeout: LONGEST_SILENCE_MS },
      handler,
    ),
};

/** `fetch`, without Node's limit of 300 seconds on silence. */
export function longTimeoutFetch(input: string | URL | Request, init: RequestInit): Promise<Response> {
  return fetch(input, { ...init, dispatcher } as RequestInit);
}
