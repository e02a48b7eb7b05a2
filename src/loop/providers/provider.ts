import { childController } from '../abort.js';
import { toError } from '../errors.js';
import type { ChatRequest, Chunk, LLMClient } from '../types.js';
import { longTimeoutFetch } from './long-timeout-fetch.js';

export interface ProviderOptions {
  url?: string;
  apiKey?: string;
}

export interface Connection {
  url: string;
  fetch(input: string | URL | Request, init?: RequestInit): Promise<Response>;
}

interface Provider {
  name: string;
  url: string;
  apiKey?: string;
  headers: Record<string, string>;
  chat(request: ChatRequest, connection: Connection): AsyncIterable<Chunk>;
}

/** A failure that the provider reported, with what `withRetry` needs to judge it. */
export class ProviderError extends Error {
  override readonly name = 'ProviderError';

  constructor(
    message: string,
    readonly status?: number,
    readonly headers?: Headers,
  ) {
    super(message);
  }
}

export function cutOff(): Error {
  return new Error('the stream ended before the answer was complete');
}

/** What the three clients share: cancelling, headers, and errors that name the server but never the key. */
export function providerClient({ name, url, apiKey, headers, chat }: Provider): LLMClient {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address || !/^https?:$/.test(address.protocol) || address.username || address.password) {
    throw new TypeError(`The ${name} url must start with http:// or https://, and hold no user name or password.`);
  }
  return {
    async *chat(request, { signal } = {}): AsyncGenerator<Chunk> {
      signal?.throwIfAborted();
      const controller = childController(signal);
      let refusal: Response | undefined;
      const send: Connection['fetch'] = async (input, init) => {
        refusal = undefined;
        // The SDKs add keys and headers from the environment, which were never meant for this server.
        const response = await longTimeoutFetch(input, {
          ...init,
          // A redirect would carry the key and the conversation to an address that nobody chose.
          redirect: 'manual',
          headers: { 'content-type': 'application/json', ...sdkHeaders(init), ...headers },
          signal: init?.signal ? AbortSignal.any([init.signal, controller.signal]) : controller.signal,
        });
        if (response.ok) return response;
        refusal = response;
        // As JSON always: Ollama's SDK writes to the console about any other body.
        return Response.json({ error: errorText(await response.text()) }, { status: response.status });
      };
      try {
        yield* chat(request, { url, fetch: send });
      } catch (error) {
        signal?.throwIfAborted();
        const status = refusal?.status ?? (error as { status?: number }).status;
        const key = apiKey?.trim();
        const why = key ? reason(error).replaceAll(key, '[key]') : reason(error);
        const message = `${name} at ${address.origin} failed${status ? ` with status ${status}` : ''}: ${why}`;
        throw new ProviderError(message, status, refusal?.headers);
      } finally {
        controller.abort();
      }
    },
  };
}

function sdkHeaders(init?: RequestInit): Record<string, string> {
  const wanted = ['accept', 'user-agent', 'anthropic-version'];
  return Object.fromEntries([...new Headers(init?.headers)].filter(([key]) => wanted.includes(key)));
}

function errorText(body: string): string {
  try {
    return describe(JSON.parse(body)) ?? body;
  } catch {
    return body.trim().slice(0, 500) || 'no reason given';
  }
}

/** Providers nest their reason as `{error: text}`, `{error: {message}}`, in a list, or deeper. */
function describe(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value !== 'object' || value === null) return undefined;
  if (Array.isArray(value)) return describe(value[0]);
  const { error, message } = value as Record<string, unknown>;
  return describe(error) ?? describe(message);
}

export function reason(thrown: unknown): string {
  const error = toError(thrown);
  if (error.cause instanceof Error) return reason(error.cause);
  if (error instanceof AggregateError && error.errors.length > 0) return reason(error.errors[0]);
  return describe(error) ?? error.message;
}
