import type { FastifyReply, FastifyRequest } from 'fastify';
import { isProvisionProof } from '../../auth/provision.js';
import { allows, type Caller, type Scope } from '../../auth/tokens.js';
import { Refusal } from '../../base/errors.js';
import type { WebContext } from '../context.js';
import { refuseCrossSite } from './cross-site.js';

export function bearerOf(request: FastifyRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
}

export async function requireProof(request: FastifyRequest, reply: FastifyReply, context: WebContext): Promise<void> {
  if (isProvisionProof(bearerOf(request) ?? '', context.provisionSecret, Date.now())) return;
  await reply.countGuess('provision');
  throw new Refusal(
    'unauthorized',
    "The proof does not match this server's data folder. Set SYND_HOME to that folder, or set SYND_AUTH_TOKEN.",
  );
}

export async function requireToken(request: FastifyRequest, reply: FastifyReply, context: WebContext): Promise<Caller> {
  const bearer = bearerOf(request);
  const secret = bearer ?? request.cookies.session;
  if (!secret) throw new Refusal('unauthorized', 'This needs a token. Send it as "Authorization: Bearer TOKEN".');
  if (!bearer) refuseCrossSite(request, context.reviewUrl);
  const caller = await context.tokens.identify(secret);
  if (caller) return caller;
  await reply.countGuess('token');
  throw new Refusal('unauthorized', 'The token is unknown or was revoked. Ask the owner for a new one.');
}

export function requireScope({ scope }: Caller, needed: Scope): void {
  if (allows(scope, needed)) return;
  throw new Refusal('forbidden', `This needs the ${needed} scope, and the token has ${scope}. Ask the owner to do it.`);
}

export function requireTokensApprove({ tokensApprove }: WebContext, deed = 'approve'): void {
  if (tokensApprove) return;
  throw new Refusal(
    'forbidden',
    `SYND_TOKENS_APPROVE is off, so no token can ${deed}. The owner has to use the review link; \`synd notify ID\` sends it again.`,
  );
}
