import type { AppBskyNS, ComAtprotoNS } from '@atproto/api';
import { messageOf } from '../../base/errors.js';
import { faultOf } from './fault.js';

export type Api = ComAtprotoNS;
/** The account's server passes calls to `app` on to Bluesky's index. */
export type Call<T> = (api: Api, app: AppBskyNS) => Promise<T>;

/** Some servers have no index of their own choosing, and pass on only a call that names one. */
const INDEX = 'did:web:api.bsky.app#bsky_appview';

export interface Endpoint {
  readonly server: string;
  readonly token?: string;
  /** Kept out of error messages, as the token is. */
  readonly password?: string;
  readonly timeoutMs?: number;
}

/** Makes one bounded request. Throws `BlueskyFault`. */
export async function request<T>(target: Endpoint, signal: AbortSignal, call: Call<T>): Promise<T> {
  const { server, token, password, timeoutMs = 30_000 } = target;
  // Loading the library takes long enough to be felt at start-up.
  const { AtpBaseClient, XRPCError } = await import('@atproto/api');
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(new Error(`timed out after ${timeoutMs / 1000} s`)), timeoutMs);
  let response: Response | undefined;
  const client = new AtpBaseClient(async (path, init) => {
    const headers = new Headers(init.headers);
    if (token) headers.set('authorization', `Bearer ${token}`);
    if (path.startsWith('/xrpc/app.bsky.')) headers.set('atproto-proxy', INDEX);
    const bounded = AbortSignal.any([signal, deadline.signal]);
    response = await fetch(new URL(path, server), { ...init, headers, redirect: 'manual', signal: bounded });
    return response;
  });
  try {
    return await call(client.com.atproto, client.app.bsky);
  } catch (error) {
    let detail = messageOf(rootCause(error));
    for (const secret of [token, password]) if (secret) detail = detail.replaceAll(secret, '[hidden]');
    const code = error instanceof XRPCError ? error.error : '';
    throw faultOf({ host: new URL(server).host, response, code, detail: detail.slice(0, 300) });
  } finally {
    clearTimeout(timer);
  }
}

function rootCause(error: unknown): unknown {
  return error instanceof Error && error.cause instanceof Error ? rootCause(error.cause) : error;
}
