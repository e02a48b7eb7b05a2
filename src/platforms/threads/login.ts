import { SettingError } from '../../base/errors.js';
import { isLoopback } from '../../base/is-loopback.js';

export const TOKEN_SETTING = 'SYND_THREADS_TOKEN';
export const SERVICE_SETTING = 'SYND_THREADS_SERVICE';
export const SCOPES =
  'threads_basic, threads_content_publish, threads_delete, threads_manage_replies and threads_read_replies';
export const LOGIN_STEP = `Make a new long-lived token with the permissions ${SCOPES}. Give it to "synd connect threads", or set ${TOKEN_SETTING} and restart synd.`;

export interface ThreadsLogin {
  readonly service: string;
  readonly token: string;
}

export function loginFromSettings(values: Readonly<Record<string, string | undefined>>): ThreadsLogin | undefined {
  const token = values[TOKEN_SETTING]?.trim();
  // The address alone is no login: "synd connect threads" may bring the token.
  if (!token) return undefined;
  if (!/^[!-~]+$/.test(token)) {
    throw new SettingError(`${TOKEN_SETTING} holds a space or a character that no token has. Copy the token again.`);
  }
  return { service: originOf(values[SERVICE_SETTING]?.trim() || 'https://graph.threads.net'), token };
}

function originOf(service: string): string {
  const address = service.includes('://') ? service : `https://${service}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const isSafe = url?.protocol === 'https:' || (url?.protocol === 'http:' && isLoopback(address));
  if (!url || !isSafe || url.href !== `${url.origin}/`) {
    throw new SettingError(
      `${SERVICE_SETTING} must be an HTTPS address with no path, such as https://graph.threads.net.`,
    );
  }
  return url.origin;
}
