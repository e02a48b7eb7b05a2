import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { createClient, type SyndClient } from '../client/client.js';
import { homeFolder, provisionProof, provisionSecretFile, serviceUrlFile } from '../client/home.js';
import { request } from '../client/request.js';
import { connect } from './connect.js';
import { CliError, messageOf } from './errors.js';
import { type HttpAnswer, type HttpRequest, httpFetch } from './http-fetch.js';
import { note } from './output.js';
import { isToken, readTrimmed } from './token.js';

const tokenFile = (): string => join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'synd', 'mcp-token');

let provisioned: Promise<string> | undefined;

export function checkedServiceUrl(): string {
  // It throws on an address that will not do.
  connect();
  const address = process.env.SYND_SERVICE_URL?.trim() || readTrimmed(serviceUrlFile(homeFolder(process.env)));
  return (address ?? 'http://localhost:8094').replace(/\/+$/, '');
}

/** A client under SYND_AUTH_TOKEN, or else under a `draft` token of its own. It never uses the command line's. */
export function connectAsAgent(): SyndClient {
  if (process.env.SYND_AUTH_TOKEN?.trim()) return connect();
  const url = checkedServiceUrl();
  async function authorised(address: string, init: HttpRequest): Promise<HttpAnswer> {
    const send = (token: string): Promise<HttpAnswer> =>
      httpFetch(address, { ...init, headers: { ...init.headers, authorization: `Bearer ${token}` } });
    const tried = provisioned;
    const known = (await tried?.catch(() => undefined)) ?? readTrimmed(tokenFile());
    const answer = known && isToken(known) ? await send(known) : undefined;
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
  try {
    mkdirSync(dirname(tokenFile()), { recursive: true, mode: 0o700 });
    writeFileSync(tokenFile(), `${token}\n`, { mode: 0o600 });
  } catch (error) {
    note(
      `The token could not be kept in ${tokenFile()} (${messageOf(error)}). Set XDG_CONFIG_HOME to a writable folder.`,
    );
  }
  return token;
}
