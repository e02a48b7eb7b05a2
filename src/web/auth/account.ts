import type { FastifyInstance } from 'fastify';
import { sessionCookie } from '../access/session-cookie.js';
import type { WebContext } from '../context.js';
import { render } from '../pages/render.js';

export function accountPages(app: FastifyInstance, { account, sessions, reviewUrl }: WebContext): void {
  const owner = { config: { access: 'owner' } } as const;

  app.get('/account', owner, async ({ ownerSession }, reply) =>
    render(reply, 'auth/account', {
      title: 'Account',
      account: await account.read(),
      sessionId: ownerSession?.id,
    }),
  );

  app.post<{ Params: { id: string } }>('/account/:id/revoke', owner, async ({ params }, reply) => {
    await account.revoke(params.id);
    return reply.redirect('/account', 303);
  });

  app.post('/logout', owner, async ({ ownerSession }, reply) => {
    if (ownerSession) await sessions.end(ownerSession.id);
    const { name, options } = sessionCookie(reviewUrl);
    return reply.clearCookie(name, options).redirect('/login', 303);
  });
}
