import type { AppGrants, Consent, Exchange } from '../../auth/app-grants.js';
import { hashSecret, sameSecret } from '../../auth/secrets.js';
import { OAuthError } from './errors.js';
import { canonicalClientId, canonicalRedirect } from './identifiers.js';
import { optional, required } from './parameters.js';
import { splitScopes } from './scopes.js';

const invalidGrant = (cause: string): OAuthError => new OAuthError('invalid_grant', `${cause} Sign in again.`);

export async function redeemCode(grants: AppGrants, form: unknown, wants: 'tokens' | 'identity'): Promise<Exchange> {
  const code = required(form, 'code');
  const clientId = canonicalClientId(required(form, 'client_id'));
  const redirectUri = canonicalRedirect(required(form, 'redirect_uri'));
  const verifier = optional(form, 'code_verifier');
  const outcome = await grants.exchange('code', code, (consent) => {
    if (consent.clientId !== clientId || consent.redirectUri !== redirectUri) {
      throw invalidGrant('The code was issued for another client_id or redirect_uri.');
    }
    checkVerifier(consent, verifier);
    if (wants === 'identity') return [];
    if (consent.scopes.length === 0) throw invalidGrant('No scope was granted, so the code gives no token.');
    return consent.scopes;
  });
  return exchanged(outcome, 'code');
}

export async function refreshTokens(grants: AppGrants, form: unknown): Promise<Exchange> {
  const token = required(form, 'refresh_token');
  const clientId = canonicalClientId(required(form, 'client_id'));
  const asked = splitScopes(optional(form, 'scope'));
  const outcome = await grants.exchange('refresh', token, (consent) => {
    if (consent.clientId !== clientId) throw invalidGrant('The refresh token was issued for another client_id.');
    if (asked.every((scope) => consent.scopes.includes(scope))) return asked.length > 0 ? asked : consent.scopes;
    throw new OAuthError('invalid_scope', `Ask for no more than was granted: ${consent.scopes.join(' ')}`);
  });
  return exchanged(outcome, 'refresh token');
}

function checkVerifier({ challenge }: Consent, verifier: string | undefined): void {
  if (challenge === null) {
    if (verifier === undefined) return;
    throw invalidGrant('The code was issued without a code_challenge, so it takes no code_verifier.');
  }
  if (!verifier || !/^[\w.~-]{43,128}$/.test(verifier)) {
    throw invalidGrant('The code needs its code_verifier, of 43 to 128 characters.');
  }
  if (!sameSecret(hashSecret(verifier).toString('base64url'), challenge)) {
    throw invalidGrant('The code_verifier does not match the code_challenge.');
  }
}

function exchanged(outcome: Exchange | 'reused' | undefined, what: string): Exchange {
  if (outcome === 'reused') throw invalidGrant(`The ${what} was used before, so the app's access is revoked.`);
  if (!outcome) throw invalidGrant(`The ${what} is unknown, expired or revoked.`);
  return outcome;
}
