import { randomUUID } from 'node:crypto';
import { sessionCookie } from '../../src/web/access/session-cookie.js';
import type { App } from './app.js';

/** A session without a browser, on a passkey that nobody holds. `cookie` is the value of a Cookie header. */
export async function signIn(app: App, name = 'Site Owner') {
  const { reviewUrl } = app.context;
  const passkeyId = randomUUID();
  await app.pool.query('INSERT INTO synd.owner (name) VALUES ($1) ON CONFLICT DO NOTHING', [name]);
  await app.pool.query(
    `INSERT INTO synd.passkeys (id, credential_id, public_key, counter, host, device) VALUES ($1, $2, '', 0, $3, 'Test')`,
    [passkeyId, passkeyId, new URL(reviewUrl).hostname],
  );
  const { id, secret, csrfToken } = await app.auth.sessions.start(passkeyId, 'Test');
  return {
    cookie: `${sessionCookie(reviewUrl).name}=${secret}`,
    csrfToken,
    sessionId: id,
    passkeyId,
    /** As if the owner had opened the post with their passkey. */
    grant: (postId: string) => app.auth.sessions.grant(id, postId),
  };
}

export async function reviewLink(app: App, id: string) {
  return app.context.reviewLinks.linkTo(await app.context.posts.get(id));
}
