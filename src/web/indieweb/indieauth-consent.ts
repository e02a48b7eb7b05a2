import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { consentKey } from '../../auth/sessions.js';
import { Refusal } from '../../base/errors.js';
import {
  answerUrl,
  type RequestedAccess,
  type RequestingApp,
  readRequestedAccess,
  verifyRequestingApp,
} from '../../indieweb/indieauth/authorization.js';
import { OAuthError } from '../../indieweb/indieauth/errors.js';
import { profileUrlOf } from '../../indieweb/indieauth/identifiers.js';
import { describeScope, micropubScopesOf } from '../../indieweb/indieauth/scopes.js';
import { localPath } from '../auth/ask-to-sign-in.js';
import { renderPasskeyPage } from '../auth/passkey-page.js';
import type { WebContext } from '../context.js';
import { render } from '../pages/render.js';

interface Choices {
  readonly decision?: string;
  readonly scope?: string | string[];
  readonly publish?: string;
  readonly 'without-pkce'?: string;
}

export function requirePublicUrl({ publicUrl }: WebContext): string {
  if (publicUrl) return publicUrl;
  throw new Refusal('not_found', 'IndieAuth is off on this server. To turn it on, set SYND_PUBLIC_URL.');
}

const writes = (scopes: string[]): boolean => micropubScopesOf(scopes).some((scope) => scope !== 'media');

/** The app's request stays in the query, and is checked anew when the form comes back. */
export function consentPages(app: FastifyInstance, context: WebContext): void {
  app.route({
    method: ['GET', 'POST'],
    url: '/consent',
    config: { access: 'owner' },
    // Browsers apply `form-action` to every redirect after a form, and an app may redirect on to a URL scheme of its
    // own.
    onSend: async (_request, reply) => {
      const policy = String(reply.getHeader('content-security-policy'));
      reply.header('content-security-policy', policy.replace(/form-action [^;]*;?/, ''));
    },
    async handler(request, reply) {
      const publicUrl = requirePublicUrl(context);
      let applicant: RequestingApp | undefined;
      try {
        applicant = await verifyRequestingApp(request.query, context.fetchPublic);
        const asked = { ...applicant, ...readRequestedAccess(request.query) };
        return await (request.method === 'POST' ? decide(request, reply, asked, context) : ask(reply, asked, context));
      } catch (error) {
        if (!(error instanceof OAuthError)) throw error;
        if (!applicant) throw new Refusal('invalid', `${error.message} Nothing was granted. Tell the app's maker.`);
        const answer = { error: error.code, error_description: error.message };
        return reply.redirect(answerUrl(applicant, publicUrl, answer), 303);
      }
    },
  });
}

function ask(
  reply: FastifyReply,
  asked: RequestingApp & RequestedAccess,
  { baseUrl, tokensApprove }: WebContext,
): FastifyReply {
  return render(reply, 'indieauth/consent', {
    ...asked,
    title: `Allow ${asked.client.name ?? new URL(asked.client.id).host}?`,
    width: 'narrow',
    action: localPath(reply.request.url),
    me: profileUrlOf(baseUrl),
    describeScope,
    reads: micropubScopesOf(asked.scopes).length > 0,
    writes: writes(asked.scopes),
    tokensApprove,
  });
}

async function decide(
  request: FastifyRequest,
  reply: FastifyReply,
  asked: RequestingApp & RequestedAccess,
  context: WebContext,
): Promise<FastifyReply> {
  const { client, redirectUri, challenge } = asked;
  const choices = (request.body ?? {}) as Choices;
  if (choices.decision !== 'allow') throw new OAuthError('access_denied', 'The owner said no.');
  if (!challenge && !choices['without-pkce']) return ask(reply.code(400), asked, context);

  const scopes = asked.scopes.filter((scope) => [choices.scope].flat().includes(scope));
  const mayApprove = Boolean(choices.publish) && context.tokensApprove && writes(scopes);
  const key = consentKey(client.id);
  if (mayApprove && !(request.ownerSession && (await context.sessions.spendGrant(request.ownerSession.id, key)))) {
    return renderPasskeyPage(reply, 'publish', {
      title: 'Confirm that it is you',
      origin: new URL(context.reviewUrl).origin,
      action: localPath(request.url),
      draft: key,
      clientId: client.id,
      scopes,
    });
  }
  const code = await context.appGrants.open({ clientId: client.id, redirectUri, challenge, scopes, mayApprove });
  return reply.redirect(answerUrl(asked, requirePublicUrl(context), { code }), 303);
}
