import formbody from '@fastify/formbody';
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { type Exchange, LIFE_SECONDS } from '../../auth/app-grants.js';
import { ownerName } from '../../auth/names.js';
import { PUBLIC_PATHS } from '../../indieweb/discovery.js';
import { OAuthError } from '../../indieweb/indieauth/errors.js';
import { redeemCode, refreshTokens } from '../../indieweb/indieauth/exchange.js';
import { profileUrlOf } from '../../indieweb/indieauth/identifiers.js';
import { metadataOf } from '../../indieweb/indieauth/metadata.js';
import { optional, required } from '../../indieweb/indieauth/parameters.js';
import { bearerOf } from '../access/token.js';
import type { WebContext } from '../context.js';
import { problemOf } from '../errors.js';
import { requirePublicUrl } from './indieauth-consent.js';
import { publicLimits } from './limits.js';

const BODY_BYTES = 16_384;
const open = { config: { access: 'public' }, bodyLimit: BODY_BYTES } as const;

/** These are the routes that apps call. None reads a cookie, so a page of any origin may call them. */
export async function indieauthRoutes(app: FastifyInstance, context: WebContext): Promise<void> {
  const { appGrants, tokens, pool, reviewUrl } = context;
  const me = profileUrlOf(context.baseUrl);
  await app.register(formbody, { bodyLimit: BODY_BYTES });
  app.setErrorHandler(sendError);
  app.addHook('onRequest', async (_request, reply) => {
    reply.header('access-control-allow-origin', '*');
    requirePublicUrl(context);
  });
  publicLimits(app, { perMinute: 120 });

  const profile = async (): Promise<object> => ({ name: (await ownerName(pool)) ?? undefined, url: me });

  async function answerOf({ consent, tokens: issued }: Exchange): Promise<object> {
    const scopes = issued?.scopes ?? consent.scopes;
    return {
      me,
      ...(scopes.includes('profile') && { profile: await profile() }),
      ...(issued && {
        access_token: issued.access,
        token_type: 'Bearer',
        scope: scopes.join(' '),
        expires_in: LIFE_SECONDS.access,
        refresh_token: issued.refresh,
      }),
    };
  }

  async function revoke({ body }: FastifyRequest): Promise<object> {
    await appGrants.revoke(required(body, 'token'));
    return {};
  }

  app.get(PUBLIC_PATHS.metadata, open, async () => metadataOf(requirePublicUrl(context)));

  app.get(PUBLIC_PATHS.authorization, open, ({ url }, reply) =>
    reply.redirect(`${reviewUrl}/consent${new URL(url, reviewUrl).search}`, 303),
  );

  app.post(PUBLIC_PATHS.authorization, open, async ({ body }) => {
    // Older clients leave it out.
    if ((optional(body, 'grant_type') ?? 'authorization_code') !== 'authorization_code') throw unsupportedGrant();
    return answerOf(await redeemCode(appGrants, body, 'identity'));
  });

  app.post(PUBLIC_PATHS.token, open, async (request) => {
    const { body } = request;
    if (optional(body, 'action') === 'revoke') return revoke(request);
    const type = required(body, 'grant_type');
    if (type === 'authorization_code') return answerOf(await redeemCode(appGrants, body, 'tokens'));
    if (type === 'refresh_token') return answerOf(await refreshTokens(appGrants, body));
    throw unsupportedGrant();
  });

  app.post(PUBLIC_PATHS.revocation, open, revoke);

  app.post(PUBLIC_PATHS.introspection, open, async (request) => {
    const caller = bearerOf(request);
    const asksAboutItself = caller === optional(request.body, 'token');
    if (!caller || !((await tokens.identify(caller)) || (asksAboutItself && (await appGrants.identify(caller))))) {
      throw new OAuthError('invalid_token', 'Send a token from `synd token create`, or the token itself, as Bearer.');
    }
    const token = await appGrants.identify(required(request.body, 'token'));
    if (!token) return { active: false };
    const { clientId, scopes, issuedAt, expiresAt } = token;
    return { active: true, me, client_id: clientId, scope: scopes.join(' '), iat: issuedAt, exp: expiresAt };
  });

  app.get(PUBLIC_PATHS.userinfo, open, async (request) => {
    const secret = bearerOf(request);
    if (!secret && request.headers.authorization) {
      throw new OAuthError('invalid_request', 'Write the header as Authorization: Bearer TOKEN');
    }
    const token = secret && (await appGrants.identify(secret));
    if (!token) throw new OAuthError('invalid_token', 'The token is missing, expired or revoked. Sign in again.');
    if (!token.scopes.includes('profile')) throw new OAuthError('insufficient_scope', 'This needs the profile scope.');
    return profile();
  });
}

const unsupportedGrant = (): OAuthError =>
  new OAuthError('unsupported_grant_type', 'Send grant_type=authorization_code, or refresh_token for a new token.');

function sendError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  if (error instanceof OAuthError) {
    if (error.statusCode > 400) reply.header('www-authenticate', `Bearer error="${error.code}"`);
    return reply.code(error.statusCode).send({ error: error.code, error_description: error.message });
  }
  const { status, error: message } = problemOf(error, request);
  const code = status === 429 ? 'temporarily_unavailable' : status < 500 ? 'invalid_request' : 'server_error';
  const descriptions: Record<number, string> = {
    413: `The request may have ${BODY_BYTES / 1024} KB.`,
    415: 'Send the request as application/x-www-form-urlencoded.',
  };
  return reply.code(status).send({ error: code, error_description: descriptions[status] ?? message });
}
