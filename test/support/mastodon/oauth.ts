import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

/** Stands before a fake Mastodon, and grants its token by OAuth with PKCE. The owner allows, unless `denies` is set. */
export async function startOAuthFront(mastodon: { url: string; token: string }) {
  const apps = new Map<string, Record<string, string>>();
  const grants = new Map<string, Record<string, string>>();
  const owner = { denies: false };

  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://localhost');
    const json = (status: number, body: object) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    const form = async () => Object.fromEntries(new URLSearchParams(await text(request)));

    if (pathname === '/api/v1/apps') {
      const client = { client_id: randomUUID(), client_secret: randomUUID() };
      apps.set(client.client_id, { ...(await form()), ...client });
      return json(200, client);
    }
    if (pathname === '/oauth/authorize') {
      const query = Object.fromEntries(searchParams);
      const app = apps.get(query.client_id);
      const fits = app?.redirect_uris === query.redirect_uri && app.scopes === query.scope;
      if (!fits || query.response_type !== 'code' || query.code_challenge_method !== 'S256') return json(400, {});
      const code = randomUUID();
      grants.set(code, query);
      if (query.redirect_uri === 'urn:ietf:wg:oauth:2.0:oob') return response.end(code);
      const answer = new URLSearchParams({
        state: query.state,
        ...(owner.denies ? { error: 'access_denied' } : { code }),
      });
      return response.writeHead(302, { location: `${query.redirect_uri}?${answer}` }).end();
    }
    if (pathname === '/oauth/token') {
      const sent = await form();
      const grant = grants.get(sent.code);
      grants.delete(sent.code);
      const challenge = createHash('sha256')
        .update(sent.code_verifier ?? '')
        .digest('base64url');
      const isValid =
        sent.grant_type === 'authorization_code' &&
        grant?.code_challenge === challenge &&
        grant.redirect_uri === sent.redirect_uri &&
        apps.get(grant.client_id)?.client_secret === sent.client_secret;
      return isValid ? json(200, { access_token: mastodon.token }) : json(400, { error: 'invalid_grant' });
    }
    const { method, headers } = request;
    const onward = forward(mastodon.url + request.url, { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    owner,
    stop: () => server.close().closeAllConnections(),
  };
}
