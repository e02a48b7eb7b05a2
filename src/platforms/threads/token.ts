import { createHash } from 'node:crypto';
import { z } from 'zod';
import { messageOf, StepError } from '../../base/errors.js';
import type { Vault } from '../../base/vault.js';
import { LOGIN_STEP, type ThreadsLogin } from './login.js';
import { type Connection, request } from './request.js';

const ENTRY = 'threads-token';
const DAY_MS = 86_400_000;
const RENEW_AFTER_MS = 7 * DAY_MS;

interface StoredToken {
  /** Identifies the owner's token that this one was renewed from. It is ignored once the owner gives another. */
  readonly origin: string;
  readonly token: string;
  readonly firstSeenAt: number;
  readonly renewedAt: number | null;
}

function originOf({ service, token }: ThreadsLogin): string {
  return createHash('sha256').update(`${service} ${token}`).digest('hex');
}

async function keptFor(login: ThreadsLogin, vault: Vault): Promise<StoredToken | undefined> {
  const kept = await vault.get<StoredToken>(ENTRY);
  return kept?.origin === originOf(login) ? kept : undefined;
}

/** Reads the vault each time, since another process may have renewed the token. */
export async function connectionOf(login: ThreadsLogin, vault: Vault, signal: AbortSignal): Promise<Connection> {
  return { service: login.service, token: (await keptFor(login, vault))?.token ?? login.token, signal };
}

export function readProfile(connection: Connection): Promise<{ id: string; username: string }> {
  return request(connection, {
    action: 'check the login',
    path: 'me',
    params: { fields: 'id,username' },
    schema: z.object({ id: z.string(), username: z.string() }),
  });
}

/** A token lasts 60 days, and can be renewed from its second day until it expires. */
export async function renewToken(login: ThreadsLogin, vault: Vault, signal: AbortSignal): Promise<void> {
  const fresh = { origin: originOf(login), token: login.token, firstSeenAt: Date.now(), renewedAt: null };
  const kept: StoredToken = (await keptFor(login, vault)) ?? fresh;
  if (kept.renewedAt !== null && Date.now() - kept.renewedAt < RENEW_AFTER_MS) return;
  const connection = { service: login.service, token: kept.token, signal };
  try {
    const { access_token: token } = await request(connection, {
      action: 'renew the token',
      path: 'refresh_access_token',
      params: { grant_type: 'th_refresh_token', access_token: kept.token },
      schema: z.object({ access_token: z.string().regex(/^[!-~]+$/) }),
    });
    await vault.set(ENTRY, { ...kept, token, renewedAt: Date.now() } satisfies StoredToken);
  } catch (error) {
    if (!(error instanceof StepError && error.permanent)) throw error;
    // Threads refuses to renew a token in its first day, so that refusal is harmless if the token works and is new to
    // synd.
    await readProfile(connection);
    if (Date.now() - kept.firstSeenAt > 2 * DAY_MS)
      throw new StepError(messageOf(error), { permanent: true, nextStep: LOGIN_STEP });
    await vault.set(ENTRY, kept);
  }
}
