import { createClient, type SyndClient } from '../client/client.js';
import { homeFolder, serviceUrlFile } from '../client/home.js';
import type { ClientOptions } from '../client/request.js';
import { CliError } from './errors.js';
import { type HttpAnswer, type HttpRequest, httpFetch } from './http-fetch.js';
import { isToken, provisionToken, readTrimmed, savedToken } from './token.js';

/** Outlives a client, for when the token file cannot be written. */
let provisioned: string | undefined;

export const connect = (): SyndClient => createClient(connection());

/** For the routes that the exported client leaves out. */
export function connection(): ClientOptions {
  const url = serviceUrl();
  const authorised = (address: string, init: HttpRequest): Promise<HttpAnswer> =>
    withToken(url, (token) =>
      httpFetch(address, { ...init, headers: { ...init.headers, authorization: `Bearer ${token}` } }),
    );
  return { url, token: '', fetch: authorised as unknown as typeof fetch };
}

async function withToken(url: string, send: (token: string) => Promise<HttpAnswer>): Promise<HttpAnswer> {
  const given = process.env.SYND_AUTH_TOKEN?.trim();
  if (given) {
    // Whoever was handed a narrow token must not end up with a full one, so this never provisions.
    const answer = isToken(given) ? await send(given) : undefined;
    if (answer && answer.status !== 401) return answer;
    throw new CliError('unauthorized', `SYND_AUTH_TOKEN is not a valid token for ${url}. Correct it, or unset it.`);
  }
  const known = provisioned ?? savedToken('token');
  const answer = known ? await send(known) : undefined;
  if (answer && answer.status !== 401) return answer;
  provisioned = await provisionToken(url);
  return send(provisioned);
}

export function serviceUrl(): string {
  const file = serviceUrlFile(homeFolder(process.env));
  const given = process.env.SYND_SERVICE_URL?.trim();
  const address = given || readTrimmed(file) || 'http://localhost:8094';
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    const source = given ? 'SYND_SERVICE_URL' : file;
    throw new CliError('invalid', `${source} must hold a plain http or https address, such as http://localhost:8094.`);
  }
  return url.href.replace(/\/+$/, '');
}
