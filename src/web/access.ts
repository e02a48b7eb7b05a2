import type { FastifyInstance, FastifyRequest } from 'fastify';
import { isProvisionProof } from '../auth/provision.js';
import { allows, type Caller, type Scope } from '../auth/tokens.js';
import { Refusal } from '../posts/errors.js';
import type { WebContext } from './context.js';

/** Who may use a route. One that names nothing needs `admin`. */
export type Access = Scope | 'public' | 'provision';

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
  interface FastifyRequest {
    /** Set on routes whose access is a scope. */
    caller: Caller;
  }
}

/** Runs before a body is read, so a stranger cannot make the server hold one. */
export function guardRoutes(app: FastifyInstance, context: WebContext): void {
  app.decorateRequest('caller');
  app.addHook('onRequest', async (request) => {
    const access = request.is404 ? 'read' : (request.routeOptions.config.access ?? 'admin');
    if (access === 'public') return;
    if (access === 'provision') {
      if (isProvisionProof(bearerOf(request) ?? '', context.provisionSecret, Date.now())) return;
      throw new Refusal(
        'unauthorized',
        "The proof does not match this server's data folder. Set SYND_HOME to that folder, or set SYND_AUTH_TOKEN.",
      );
    }
    request.caller = await identify(request, context);
    if (!allows(request.caller.scope, access)) {
      throw new Refusal(
        'forbidden',
        `This needs the ${access} scope, and the token has ${request.caller.scope}. Ask the owner to do it.`,
      );
    }
  });
}

function bearerOf(request: FastifyRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
}

async function identify(request: FastifyRequest, { tokens }: WebContext): Promise<Caller> {
  const secret = bearerOf(request) ?? request.cookies.session;
  const caller = secret ? await tokens.identify(secret) : undefined;
  if (caller) return caller;
  throw new Refusal(
    'unauthorized',
    secret
      ? 'The token is unknown or was revoked. Ask the owner for a new one.'
      : 'This needs a token. Send it as "Authorization: Bearer TOKEN".',
  );
}
