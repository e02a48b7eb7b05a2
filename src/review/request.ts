import { messageOf, StepError } from '../base/errors.js';
import { parseJson } from '../client/request.js';
import { oneLine } from './quote.js';

export interface Service {
  readonly label: string;
  /** What to do when it cannot be reached. */
  readonly nextStep: string;
  readonly timeoutMs: number;
  readonly secret?: string;
}

export interface ServiceAnswer {
  readonly status: number;
  /** Undefined when the body is not JSON, whatever its label says. */
  readonly json: unknown;
  /** A sentence about a refusal that is safe to store. */
  readonly complaint: string;
  readonly retryAfterMs: number | undefined;
}

export interface RequestOptions {
  /** Makes it a POST. */
  readonly json?: object;
  readonly headers?: Record<string, string>;
  readonly signal?: AbortSignal;
}

export class NoAnswerError extends StepError {}

/** Throws `NoAnswerError`, a passing fault. Follows no redirect, which would carry the link elsewhere. */
export async function request(service: Service, url: string, options: RequestOptions = {}): Promise<ServiceAnswer> {
  const { label, nextStep, timeoutMs, secret } = service;
  const ending = new AbortController();
  const stop = (): void => ending.abort(new Error('synd is stopping'));
  const timer = setTimeout(() => ending.abort(new Error(`no answer in ${timeoutMs / 1000} s`)), timeoutMs);
  if (options.signal?.aborted) stop();
  options.signal?.addEventListener('abort', stop);
  try {
    const response = await fetch(url, {
      method: options.json ? 'POST' : 'GET',
      headers: { ...(options.json && { 'content-type': 'application/json' }), ...options.headers },
      body: options.json && JSON.stringify(options.json),
      redirect: 'manual',
      signal: ending.signal,
    });
    const json = parseJson(await response.text());
    const error = (json as { error?: unknown } | null | undefined)?.error;
    const said = typeof error === 'string' && error ? `: ${scrub(error, secret)}` : '';
    const retryAfterMs = Number(response.headers.get('retry-after')) * 1000 || undefined;
    return { status: response.status, json, retryAfterMs, complaint: `${label} answered ${response.status}${said}.` };
  } catch (error) {
    const reason = scrub(messageOf((error as Error).cause ?? error), secret);
    throw new NoAnswerError(`${label} could not be reached: ${reason}.`, { nextStep });
  } finally {
    clearTimeout(timer);
    options.signal?.removeEventListener('abort', stop);
  }
}

/** Hides anything that could be part of a token, because a server's error may repeat what it was sent. */
export function scrub(text: string, secret?: string): string {
  const hidden = (secret ? text.replaceAll(secret, '[hidden]') : text)
    .replace(/token(=|%3d|\\u003d)\S*/gi, '[hidden]')
    .replace(/[\w-]{20,}/g, (word) => (/^([A-Z][a-z]{2,})+$/.test(word) ? word : '[hidden]'));
  return oneLine(hidden, 300).replace(/\.$/, '');
}

export function isPassing(status: number): boolean {
  return status === 408 || status === 429 || status >= 500;
}
