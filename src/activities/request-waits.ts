import { subscribe } from 'node:diagnostics_channel';
import { beginWait, STALLED_MS } from '../base/waits.js';

interface RequestEvent {
  readonly request: { readonly origin: string | URL };
  readonly response?: { readonly statusCode: number };
}

const pending = new WeakMap<object, { lastSaw: string; end(): void }>();
let isWatching = false;

/** Makes each `fetch` within a step a wait of that step. Only the host is named, since a path may hold a secret. */
export function watchRequests(): void {
  if (isWatching) return;
  isWatching = true;
  const on = (event: string, handle: (message: RequestEvent) => void): void =>
    subscribe(`undici:${event}`, (message) => handle(message as RequestEvent));
  const saw = ({ request }: RequestEvent, lastSaw: string): void => {
    const state = pending.get(request);
    if (state) state.lastSaw = lastSaw;
  };

  on('request:create', ({ request }) => {
    const startedAt = performance.now();
    const end = beginWait(() => {
      const stalled = performance.now() - startedAt >= STALLED_MS;
      return {
        for: `an answer from ${new URL(request.origin).host}`,
        lastSaw: pending.get(request)?.lastSaw,
        nextStep: stalled ? 'Check the network and that server. synd tries again when the request times out.' : null,
        stalled,
      };
    });
    pending.set(request, { lastSaw: 'There is no connection yet.', end });
  });
  on('client:sendHeaders', (message) => saw(message, 'It took the connection, and has not answered the request.'));
  on('request:headers', (message) => saw(message, `It began to answer ${message.response?.statusCode}.`));
  for (const event of ['request:trailers', 'request:error']) on(event, ({ request }) => pending.get(request)?.end());
}
