import { createHash } from 'node:crypto';
import type { ComAtprotoServerRefreshSession } from '@atproto/api';
import { messageOf, StepError } from '../../base/errors.js';
import { isLoopback } from '../../base/is-loopback.js';
import type { PlatformServices } from '../services.js';
import { BlueskyFault, loginFault } from './fault.js';
import type { BlueskyLogin } from './login.js';
import { request } from './request.js';

export interface Session {
  /** A hash of the login that made it, so that changed settings lead to a new session. */
  readonly madeBy: string;
  readonly did: string;
  readonly server: string;
  readonly accessJwt: string;
  readonly refreshJwt: string;
}

const NAME = 'bluesky-session';

/** The session that all processes share, since Bluesky allows few logins a day. Renews it if it is still `expired`. */
export async function sharedSession(
  login: BlueskyLogin,
  { vault, withLock }: PlatformServices,
  signal: AbortSignal,
  expired?: Session,
): Promise<Session> {
  const stored = async (): Promise<Session | undefined> => {
    const session = await vault.get<Session>(NAME);
    return session?.madeBy === fingerprint(login) ? session : undefined;
  };
  try {
    const current = expired ? undefined : await stored();
    if (current) return current;
    return await withLock(NAME, async () => {
      const latest = await stored();
      if (latest && latest.accessJwt !== expired?.accessJwt) return latest;
      const session = (latest && (await refresh(login, latest, signal))) ?? (await logIn(login, signal));
      await vault.set(NAME, session);
      return session;
    });
  } catch (error) {
    if (error instanceof StepError) throw error;
    const nextStep = 'If this goes on, check that Postgres is up.';
    throw new StepError(`The Bluesky session could not be read or stored: ${messageOf(error)}`, { nextStep });
  }
}

async function logIn(login: BlueskyLogin, signal: AbortSignal): Promise<Session> {
  const { handle: identifier, password, service: server } = login;
  try {
    const { data } = await request({ server, password }, signal, (api) =>
      api.server.createSession({ identifier, password }),
    );
    return sessionOf(login, data);
  } catch (error) {
    const isMalformed = error instanceof BlueskyFault && error.permanent && !error.badLogin;
    throw isMalformed ? loginFault('the handle or the password is malformed.') : error;
  }
}

/** Undefined when the refresh token is dead. */
async function refresh(login: BlueskyLogin, old: Session, signal: AbortSignal): Promise<Session | undefined> {
  try {
    const target = { server: login.service, token: old.refreshJwt };
    const { data } = await request(target, signal, (api) => api.server.refreshSession());
    return sessionOf(login, data, old.server);
  } catch (error) {
    if (error instanceof StepError && error.permanent) return undefined;
    throw error;
  }
}

function sessionOf(
  login: BlueskyLogin,
  { did, didDoc, accessJwt, refreshJwt }: ComAtprotoServerRefreshSession.OutputSchema,
  knownServer = login.service,
): Session {
  // bsky.social only fronts the servers that hold accounts. A loopback service is a tunnel or a proxy, to be kept to.
  const server = (isLoopback(login.service) ? undefined : ownServer(didDoc)) ?? knownServer;
  return { madeBy: fingerprint(login), did, server, accessJwt, refreshJwt };
}

function ownServer(didDoc: Record<string, unknown> | undefined): string | undefined {
  const services: { id?: unknown; serviceEndpoint?: unknown }[] = Array.isArray(didDoc?.service) ? didDoc.service : [];
  const address = String(services.find((service) => String(service?.id).endsWith('#atproto_pds'))?.serviceEndpoint);
  return address.startsWith('https://') && URL.canParse(address) && !isLoopback(address) ? address : undefined;
}

function fingerprint({ service, handle, password }: BlueskyLogin): string {
  return createHash('sha256')
    .update(JSON.stringify([service, handle, password]))
    .digest('hex');
}
