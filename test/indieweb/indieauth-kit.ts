import * as oauth from 'oauth4webapi';
import { startApp } from '../support/app.js';
import { startInternet } from '../support/internet.js';
import { signIn } from '../support/owner.js';

export const PUBLIC_URL = 'https://public.example';
export const ME = 'https://owner.example/';
export const CLIENT = 'https://app.example/';
export const REDIRECT = 'https://app.example/back?from=a%20b';
export const VERIFIER = oauth.generateRandomCodeVerifier();

const defined = (fields) => new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== undefined));

export type Kit = Awaited<ReturnType<typeof startKit>>;

/** A server with a public address, its owner, and an app's view of both. */
export async function startKit() {
  const internet = await startInternet();
  const env = { SYND_PUBLIC_URL: PUBLIC_URL, SYND_BASE_URL: ME };
  const app = await startApp({ worker: false, internet, env });
  const owner = await signIn(app);
  const challenge = await oauth.calculatePKCECodeChallenge(VERIFIER);
  let senders = 0;

  /** Plays the proxy at the public address. */
  const call = (address: string, init = {}) => {
    const { pathname, search } = new URL(address, PUBLIC_URL);
    const headers = { 'x-forwarded-for': `198.51.100.${senders++ % 200}`, ...init.headers };
    return fetch(app.url + pathname + search, { redirect: 'manual', ...init, headers });
  };
  const post = async (path: string, fields, headers = {}) => {
    const answer = await call(path, { method: 'POST', body: defined(fields), headers });
    return { status: answer.status, ...(await answer.json()) };
  };
  const query = (changes = {}) =>
    defined({
      response_type: 'code',
      client_id: CLIENT,
      redirect_uri: REDIRECT,
      state: 'a b&c=é',
      code_challenge: challenge,
      code_challenge_method: 'S256',
      scope: 'create update profile',
      ...changes,
    });
  const visit = (changes = {}, init = {}) =>
    fetch(`${app.url}/consent?${query(changes)}`, { headers: { cookie: owner.cookie }, redirect: 'manual', ...init });
  const submit = (changes = {}, choices = {}) => {
    const body = defined({ _csrf: owner.csrfToken, decision: 'allow', ...choices });
    if (!choices.scope) for (const scope of query(changes).get('scope')?.split(' ') ?? []) body.append('scope', scope);
    return visit(changes, { method: 'POST', body });
  };
  const code = async (changes = {}, choices = {}) => answerOf(await submit(changes, choices)).code;
  const redeem = (code: string, changes = {}, path = '/indieauth/token') =>
    post(path, {
      grant_type: 'authorization_code',
      code,
      client_id: CLIENT,
      redirect_uri: REDIRECT,
      code_verifier: VERIFIER,
      ...changes,
    });

  return {
    app,
    internet,
    owner,
    call,
    post,
    query,
    visit,
    submit,
    code,
    redeem,
    tokens: async (changes = {}, choices = {}) => redeem(await code(changes, choices)),
    refresh: (token: string, changes = {}) =>
      post('/indieauth/token', { grant_type: 'refresh_token', refresh_token: token, client_id: CLIENT, ...changes }),
    introspect: (token: string) => post('/indieauth/introspect', { token }, { authorization: `Bearer ${app.token}` }),
    stop: () => app.stop().then(internet.stop),
  };
}

export const answerOf = (response: Response) =>
  Object.fromEntries(new URL(response.headers.get('location')).searchParams);
