import type { FastifyInstance } from 'fastify';
import type { WebContext } from '../context.js';
import { consentPages } from '../indieweb/indieauth-consent.js';
import { accountPages } from './account.js';
import { ceremonyRoutes } from './ceremonies.js';
import { signInPages } from './sign-in.js';

export function authPages(scope: FastifyInstance, context: WebContext): void {
  signInPages(scope, context);
  accountPages(scope, context);
  consentPages(scope, context);
  scope.register((inner) => ceremonyRoutes(inner, context));
}
