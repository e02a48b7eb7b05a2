import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { homeFolder, provisionProof, provisionSecretFile } from '../../client/home.js';
import { request } from '../../client/request.js';
import { CliError, codeOf, messageOf } from '../errors.js';
import { note } from '../output/print.js';
import { httpFetch } from './http-fetch.js';

/** The command line and `synd mcp` each keep a token of their own. */
const HOLDERS = {
  cli: {
    file: 'token',
    request: undefined,
    nextStep: "Set SYND_HOME to that server's data folder, or SYND_AUTH_TOKEN to one of its tokens.",
  },
  mcp: {
    file: 'mcp-token',
    request: { for: 'mcp' },
    nextStep: 'Set SYND_AUTH_TOKEN to a token with the draft scope.',
  },
} as const;
export type Holder = keyof typeof HOLDERS;

const tokenFile = (holder: Holder): string =>
  join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'synd', HOLDERS[holder].file);

/** Undefined when the file is missing, unreadable or blank. */
export function readTrimmed(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8').trim() || undefined;
  } catch {
    return undefined;
  }
}

export const isToken = (text: string): boolean => /^[!-~]{1,4096}$/.test(text);

export function savedToken(holder: Holder): string | undefined {
  const token = readTrimmed(tokenFile(holder));
  return token && isToken(token) ? token : undefined;
}

/** Gets a token by proving that this user can read the server's data folder, and keeps it. */
export async function provisionToken(url: string, holder: Holder): Promise<string> {
  const secretFile = provisionSecretFile(homeFolder(process.env));
  const secret = readTrimmed(secretFile);
  const { request: body, nextStep } = HOLDERS[holder];
  if (!secret) {
    // If no server has ever run, this throws the error that says so, which is the more useful one.
    await httpFetch(`${url}/health`, { method: 'GET', headers: {} });
    throw new CliError('unauthorized', `No valid token for ${url}, and ${secretFile} cannot be read. ${nextStep}`);
  }
  const options = { url, token: provisionProof(secret, Date.now()), fetch: httpFetch as unknown as typeof fetch };
  const { token } = await request<{ token: string }>(options, 'POST', '/api/auth/provision', body).catch(
    (error: unknown) => {
      if (codeOf(error) !== 'unauthorized') throw error;
      throw new CliError('unauthorized', `${url} does not accept the secret in ${secretFile}. ${nextStep}`);
    },
  );
  if (typeof token !== 'string') {
    throw new CliError('unexpected_answer', `${url} does not answer as synd does. Check SYND_SERVICE_URL.`);
  }
  saveToken(holder, token);
  return token;
}

function saveToken(holder: Holder, token: string): void {
  const file = tokenFile(holder);
  const temporary = `${file}.${process.pid}`;
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    try {
      writeFileSync(temporary, `${token}\n`, { mode: 0o600, flag: 'wx' });
      renameSync(temporary, file);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch (error) {
    note(`The token could not be kept in ${file} (${messageOf(error)}). Set XDG_CONFIG_HOME to a writable folder.`);
  }
}
