import { z } from 'zod';
import { StepError, type StepErrorOptions } from '../../posts/errors.js';
import { LOGIN_STEP } from './login.js';

export const WHEN_DOWN = 'If this goes on, check that Threads is up.';
export const IMAGE_STEP =
  'If this goes on, run "synd rebuild", and check that anyone can fetch the images of your site.';
const THROTTLED = [4, 17, 32, 613];
const QUOTA_USED = 2207042;
const NOT_READY = 4279009;
const FETCH_FAILED = [2207003, 2207052];

const errorSchema = z.object({
  error: z.object({
    message: z.string().catch(''),
    code: z.number().catch(0),
    error_subcode: z.number().catch(0),
    error_user_msg: z.string().catch(''),
    is_transient: z.boolean().catch(false),
  }),
});

export class ThreadsFault extends StepError {
  constructor(
    message: string,
    options: StepErrorOptions,
    /** All but `unknown` prove that the request took no effect. */
    readonly outcome: 'unknown' | 'refused' | 'missing',
  ) {
    super(message, options);
  }
}

export function outcomeOf(error: unknown): ThreadsFault['outcome'] {
  return error instanceof ThreadsFault ? error.outcome : 'unknown';
}

/** `describe` makes the message of a reason, without the credentials. */
export function faultOf(
  { status, headers }: Response,
  body: unknown,
  describe: (reason: string) => string,
): ThreadsFault {
  const error = errorSchema.safeParse(body).data?.error;
  const { code = 0, error_subcode: subcode = 0 } = error ?? {};
  const message = describe(
    `it answered ${status} (${error?.error_user_msg || error?.message || 'not an answer of its API'})`,
  );
  const asked = Number(headers.get('retry-after')) * 1000 || undefined;

  if (status === 429 || THROTTLED.includes(code) || subcode === QUOTA_USED) {
    const retryAfterMs = asked ?? (subcode === QUOTA_USED ? 3_600_000 : 300_000);
    return new ThreadsFault(
      message,
      { retryAfterMs, nextStep: 'Wait: synd tries again when the rate limit ends.' },
      'refused',
    );
  }
  if (code === 190 || code === 102 || code === 10 || (code >= 200 && code < 300) || (error && status === 401)) {
    return new ThreadsFault(message, { badLogin: true, nextStep: LOGIN_STEP }, 'refused');
  }
  if (!error || status >= 500 || status === 408 || error.is_transient || code === 1 || code === 2) {
    return new ThreadsFault(message, { retryAfterMs: asked, nextStep: WHEN_DOWN }, 'unknown');
  }
  if (subcode === NOT_READY) return new ThreadsFault(message, { nextStep: 'Wait for the next try.' }, 'refused');
  if (FETCH_FAILED.includes(subcode)) return new ThreadsFault(message, { nextStep: IMAGE_STEP }, 'refused');
  const nextStep = 'Mend what Threads objects to, then run `synd synd ID --platform threads --replace`.';
  return new ThreadsFault(
    message,
    { permanent: true, nextStep },
    code === 100 && subcode === 33 ? 'missing' : 'refused',
  );
}
