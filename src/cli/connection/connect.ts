import { createClient, type SyndClient } from '../../client/client.js';
import { homeFolder, serviceUrlFile } from '../../client/home.js';
import type { ClientOptions } from '../../client/request.js';
import { CliError } from '../errors.js';
import { type HttpAnswer, type HttpRequest, httpFetch } from './http-fetch.js';
import { type Holder, isToken, provisionToken, readTrimmed, savedToken } from './token.js';

/** New tokens are also kept in memory, in case the token file cannot be written. */
const provisioned = new Map<Holder, Promise<string>>();

export const connect = (): SyndClient => createClient(connection());

/** A client under SYND_AUTH_TOKEN, or else under a `draft` token of its own. It never uses the command line's. */
export const connectAsAgent = (): SyndClient => createClient(connection('mcp'));

/** For the routes that the exported client leaves out. */
export function connection(holder: Holder = 'cli'): ClientOptions {
  const url = serviceUrl();
  const authorised = (address: string, init: HttpRequest): Promise<HttpAnswer> =>
    withToken(url, holder, (token) =>
      httpFetch(address, { ...init, headers: { ...init.headers, authorization: `Bearer ${token}` } }),
    );
  return { url, token: '', fetch: authorised as unknown as typeof fetch };
}

/**
 * A stream cannot be sent again after a 401, so `probe`, a small request of the same scope, makes sure of a valid token
 * first.
 */
export async function settledLogin(
  probe: (client: SyndClient) => Promise<unknown>,
): Promise<{ url: string; token: string }> {
  await probe(connect());
  return { url: serviceUrl(), token: givenToken() ?? (await knownToken('cli')) ?? '' };
}

const givenToken = (): string | undefined => process.env.SYND_AUTH_TOKEN?.trim() || undefined;

async function knownToken(holder: Holder): Promise<string | undefined> {
  return (await provisioned.get(holder)?.catch(() => undefined)) ?? savedToken(holder);
}

/** After many wrong tokens, from anyone, the server refuses the next with 429. A proxy's 429 says nothing of the token. */
async function isRefused({ status, text }: HttpAnswer): Promise<boolean> {
  return status === 401 || (status === 429 && (await text()).includes('"code":"rate_limited"'));
}

async function withToken(
  url: string,
  holder: Holder,
  send: (token: string) => Promise<HttpAnswer>,
): Promise<HttpAnswer> {
  const given = givenToken();
  if (given) {
    // Whoever was handed a narrow token must not end up with a full one, so this never provisions.
    const answer = isToken(given) ? await send(given) : undefined;
    if (answer && answer.status !== 401) return answer;
    throw new CliError('unauthorized', `SYND_AUTH_TOKEN is not a valid token for ${url}. Correct it, or unset it.`);
  }
  const tried = provisioned.get(holder);
  const known = await knownToken(holder);
  const answer = known ? await send(known) : undefined;
  if (answer && !(await isRefused(answer))) return answer;
  // Calls that arrive together share one new token.
  const latest = provisioned.get(holder);
  const next = latest && latest !== tried ? latest : provisionToken(url, holder);
  provisioned.set(holder, next);
  return send(await next);
}

function serviceUrl(): string {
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
