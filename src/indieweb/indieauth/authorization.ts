import type { FetchPublic } from '../../fetch/index.js';
import { type AppInfo, discoverClient } from './client.js';
import { OAuthError } from './errors.js';
import { canonicalClientId, canonicalRedirect } from './identifiers.js';
import { issuerOf } from './metadata.js';
import { optional, required } from './parameters.js';
import { SUPPORTED_SCOPES, splitScopes } from './scopes.js';

/** The app that asks for access, and a redirect address that is verified as its own. */
export interface RequestingApp {
  readonly client: AppInfo;
  readonly redirectUri: string;
  readonly state: string | undefined;
}

export interface RequestedAccess {
  readonly scopes: string[];
  /** Asked for, and not offered by synd. */
  readonly unknownScopes: string[];
  readonly challenge: string | null;
}

/** Its errors are shown to the owner, because there is no verified redirect address to send them to yet. */
export async function verifyRequestingApp(query: unknown, fetchPublic: FetchPublic): Promise<RequestingApp> {
  const id = canonicalClientId(required(query, 'client_id'));
  const redirectUri = canonicalRedirect(required(query, 'redirect_uri'));
  const state = optional(query, 'state');
  const client = await discoverClient(id, fetchPublic);
  if (redirectUri.startsWith(`${new URL(id).origin}/`) || client.redirects.includes(redirectUri)) {
    return { client, redirectUri, state };
  }
  throw new OAuthError(
    'invalid_request',
    `${id} does not list ${redirectUri} as its own, so synd will not send you there. ${client.fault ?? ''}`.trim(),
  );
}

export function readRequestedAccess(query: unknown): RequestedAccess {
  // Older clients leave it out, or send `id` to sign in only.
  const type = optional(query, 'response_type') ?? 'code';
  if (type !== 'code' && type !== 'id') throw new OAuthError('unsupported_response_type', 'Send response_type=code.');
  required(query, 'state');
  const challenge = optional(query, 'code_challenge') ?? null;
  const method = optional(query, 'code_challenge_method');
  if ((challenge || method) && (method !== 'S256' || !/^[\w-]{43}$/.test(challenge ?? ''))) {
    throw new OAuthError('invalid_request', 'Send code_challenge_method=S256, and a code_challenge of 43 characters.');
  }
  const asked = type === 'id' ? [] : splitScopes(optional(query, 'scope'));
  return {
    scopes: asked.filter((scope) => SUPPORTED_SCOPES.includes(scope)),
    unknownScopes: asked.filter((scope) => !SUPPORTED_SCOPES.includes(scope)),
    challenge,
  };
}

/** The app's own query stays as it wrote it. */
export function answerUrl(
  { redirectUri, state }: RequestingApp,
  publicUrl: string,
  answer: Record<string, string>,
): string {
  const query = new URLSearchParams({ ...answer, ...(state && { state }), iss: issuerOf(publicUrl) });
  return `${redirectUri}${redirectUri.includes('?') ? '&' : '?'}${query.toString().replaceAll('+', '%20')}`;
}
