import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe } from 'node:diagnostics_channel';

export interface Watch {
  /** The head of the last answer. */
  answer?: { readonly status: number; readonly headers: Headers };
}

const current = new AsyncLocalStorage<Watch>();
const watches = new WeakMap<object, Watch>();
const KEPT_HEADERS = /^(date|retry-after|x-ratelimit-reset)$/i;

subscribe('undici:request:create', (message) => {
  const watch = current.getStore();
  if (watch) watches.set((message as { request: object }).request, watch);
});

subscribe('undici:request:headers', (message) => {
  const { request, response } = message as { request: object; response: { statusCode: number; headers: unknown } };
  const watch = watches.get(request);
  if (!watch) return;
  const raw = Array.isArray(response.headers) ? response.headers.map(String) : [];
  const headers = new Headers();
  for (let at = 0; at < raw.length; at += 2) {
    const [name = '', value = ''] = raw.slice(at, at + 2);
    if (KEPT_HEADERS.test(name) && /^[ -~]*$/.test(value)) headers.set(name, value);
  }
  watch.answer = { status: response.statusCode, headers };
});

/** `masto` loses the status of an answer that is not JSON, and takes no `fetch` of ours. Node's own reports have it. */
export function watchAnswers<T>(watch: Watch, call: () => PromiseLike<T>): Promise<T> {
  return current.run(watch, async () => await call());
}
