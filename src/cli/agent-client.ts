import { createClient, type SyndClient } from '../client/client.js';
import { homeFolder, provisionProof, provisionSecretFile } from '../client/home.js';
import { request } from '../client/request.js';
import { connect, serviceUrl } from './connect.js';
import { CliError } from './errors.js';
import { type HttpAnswer, type HttpRequest, httpFetch } from './http-fetch.js';
import { readTrimmed, savedToken, saveToken } from './token.js';

let provisioned: Promise<string> | undefined;

/** A client under SYND_AUTH_TOKEN, or else under a `draft` token of its own. It never uses the command line's. */
export function connectAsAgent(): SyndClient {
  if (process.env.SYND_AUTH_TOKEN?.trim()) return connect();
  const url = serviceUrl();
  async function authorised(address: string, init: HttpRequest): Promise<HttpAnswer> {
    const send = (token: string): Promise<HttpAnswer> =>
      httpFetch(address, { ...init, headers: { ...init.headers, authorization: `Bearer ${token}` } });
    const tried = provisioned;
    const known = (await tried?.catch(() => undefined)) ?? savedToken('mcp-token');
    const answer = known ? await send(known) : undefined;
    if (answer && answer.status !== 401) return answer;
    // Calls that arrive together share one new token.
    if (!provisioned || provisioned === tried) provisioned = provision(url);
    return send(await provisioned);
  }
  return createClient({ url, token: '', fetch: authorised as unknown as typeof fetch });
}

async function provision(url: string): Promise<string> {
  const secretFile = provisionSecretFile(homeFolder(process.env));
  const secret = readTrimmed(secretFile);
  if (!secret) {
    // When no server is running, that is the thing to say, and this throws it.
    await httpFetch(`${url}/health`, { method: 'GET', headers: {} });
    throw new CliError(
      'unauthorized',
      `No valid token for ${url}, and ${secretFile} cannot be read. Set SYND_AUTH_TOKEN to a token with the draft scope.`,
    );
  }
  const options = { url, token: provisionProof(secret, Date.now()), fetch: httpFetch as unknown as typeof fetch };
  const { token } = await request<{ token: string }>(options, 'POST', '/api/auth/provision', { for: 'mcp' });
  saveToken('mcp-token', token);
  return token;
}
