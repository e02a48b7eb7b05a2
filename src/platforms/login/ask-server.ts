import type { z } from 'zod';
import { messageOf, StepError } from '../../base/errors.js';

const TIMEOUT_MS = 20_000;

interface LoginRequest<T> {
  /** Completes "Could not …". */
  readonly action: string;
  readonly nextStep: string;
  readonly schema: z.ZodType<T>;
  /** Makes it a POST. */
  readonly form?: Record<string, string>;
}

/** One JSON request on the way to a login. The answer's body is never quoted, since it may hold a secret. */
export async function askServer<T>(url: URL, { action, nextStep, schema, form }: LoginRequest<T>): Promise<T> {
  const fail = (reason: string): never => {
    throw new StepError(`Could not ${action}: ${url.host} ${reason}.`, { nextStep });
  };
  const response = await fetch(url, {
    ...(form && { method: 'POST', body: new URLSearchParams(form) }),
    headers: { accept: 'application/json', 'user-agent': 'synd' },
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((error: Error) => fail(`did not answer (${messageOf(error.cause ?? error)})`));
  if (!response.ok) fail(`answered ${response.status}`);
  const answer = schema.safeParse(await response.json().catch(() => undefined));
  return answer.success ? answer.data : fail('gave an answer of another kind');
}
