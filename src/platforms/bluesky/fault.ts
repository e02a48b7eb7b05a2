import { StepError, type StepErrorOptions } from '../../base/errors.js';

const LOGIN_STEP =
  'Check SYND_BLUESKY_HANDLE, and put a new app password from https://bsky.app/settings/app-passwords in ' +
  'SYND_BLUESKY_PASSWORD.';
const SERVER_STEP = 'If this goes on, check that the server is up, and that SYND_BLUESKY_SERVICE names it.';

/** `code` is the protocol's name for the error. It is set only when the server itself turned the request down. */
export class BlueskyFault extends StepError {
  constructor(
    message: string,
    options: StepErrorOptions,
    readonly code?: string,
  ) {
    super(message, options);
  }
}

export interface Failure {
  readonly host: string;
  readonly response: Response | undefined;
  readonly code: string;
  readonly detail: string;
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof BlueskyFault ? error.code : undefined;
}

export function faultOf({ host, response, code, detail }: Failure): BlueskyFault {
  if (!response || response.ok) {
    return new BlueskyFault(`Bluesky (${host}) gave no usable answer: ${detail}`, { nextStep: SERVER_STEP });
  }
  const { status, headers } = response;
  if (status === 429) {
    const options = { retryAfterMs: waitOf(headers, true) ?? 60_000, nextStep: 'Wait for the limit to pass.' };
    return new BlueskyFault(`Bluesky (${host}) is limiting requests.`, options, 'RateLimitExceeded');
  }
  // An answer that is not JSON comes from something in front of the server, and says nothing about the request.
  const isVerdict = [400, 401, 403, 413].includes(status) && headers.get('content-type')?.includes('json');
  if (!isVerdict && status !== 413) {
    const options = { retryAfterMs: waitOf(headers, false), nextStep: SERVER_STEP };
    return new BlueskyFault(`Bluesky (${host}) answered ${status}: ${detail}`, options);
  }
  if (/^Account(Takedown|Deactivated)$/.test(code)) {
    const nextStep = 'Log in to Bluesky to see why the account is not active.';
    return new BlueskyFault(`Bluesky refused the account: ${detail}`, { badLogin: true, nextStep }, code);
  }
  if (status === 401 || status === 403 || /^(Expired|Invalid)Token$/.test(code)) return loginFault(detail, code);
  const nextStep = 'Revise the post and approve it again.';
  return new BlueskyFault(`Bluesky refused the request: ${detail}`, { permanent: true, nextStep }, code);
}

export function loginFault(detail: string, code?: string): BlueskyFault {
  return new BlueskyFault(`Bluesky refused the login: ${detail}`, { badLogin: true, nextStep: LOGIN_STEP }, code);
}

/** Every answer carries `RateLimit-Reset`, so it counts only when the limit was hit. */
function waitOf(headers: Headers, isLimited: boolean): number | undefined {
  const after = headers.get('retry-after') ?? '';
  const reset = isLimited ? Number(headers.get('ratelimit-reset') ?? Number.NaN) : Number.NaN;
  const waits = [
    /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now(),
    reset * 1000 - Date.now(),
  ];
  const known = waits.filter(Number.isFinite);
  return known.length > 0 ? Math.max(1000, ...known) : undefined;
}
