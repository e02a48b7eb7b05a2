import { expect } from 'vitest';
import { createTokens, type Scope } from '../../src/auth/tokens.js';
import type { App } from '../support/app.js';
import { eventually } from '../support/eventually.js';

type Fields = [string, string | Blob][];

export const file = (bytes: Buffer, name = 'photo.jpg') => new File([new Uint8Array(bytes)], name);
export const entry = (properties: object) => ({ type: ['h-entry'], properties });

export function multipartOf(fields: Fields) {
  const form = new FormData();
  for (const [name, value] of fields) form.append(name, value);
  return form;
}

export async function ownToken(app: App, name: string, scope: Scope) {
  return micropub(app, await createTokens(app.pool).create(name, scope));
}

export async function appToken(app: App, clientId: string, scope: string, mayApprove = false) {
  const scopes = scope.split(' ');
  const code = await app.auth.appGrants.open({ clientId, redirectUri: clientId, challenge: null, scopes, mayApprove });
  const exchange = await app.auth.appGrants.exchange('code', code, () => scopes);
  if (typeof exchange !== 'object' || !exchange.tokens) throw new Error('No token was given');
  return micropub(app, exchange.tokens.access);
}

export type Micropub = ReturnType<typeof micropub>;

export function micropub(app: App, token: string | null = app.token) {
  async function send(path: string, body?: string | FormData | URLSearchParams, type?: string) {
    const headers = { ...(token && { authorization: `Bearer ${token}` }), ...(type && { 'content-type': type }) };
    const response = await fetch(app.url + path, { method: body === undefined ? 'GET' : 'POST', headers, body });
    return {
      status: response.status,
      url: response.headers.get('location') ?? '',
      body: JSON.parse(await response.text()),
    };
  }
  const json = (body: object) => send('/micropub', JSON.stringify(body), 'application/json');
  const query = (text: string) => send(`/micropub?${text}`);
  return {
    token,
    send,
    json,
    query,
    form: (text: string) => send('/micropub', new URLSearchParams(text)),
    multipart: (fields: Fields) => send('/micropub', multipartOf(fields)),
    upload: (bytes: Buffer, ...more: Fields) => send('/micropub/media', multipartOf([['file', file(bytes)], ...more])),
    update: (url: string, operations: object) => json({ action: 'update', url, ...operations }),
    source: async (url: string) => (await query(`q=source&url=${encodeURIComponent(url)}`)).body.properties,
  };
}

/** The post behind an address, as the API shows it. */
export async function postAt(app: App, url: string) {
  const path = decodeURIComponent(new URL(url).pathname.slice(1));
  const { rows } = await app.pool.query(`SELECT id FROM synd.posts WHERE state->>'path' = $1`, [path]);
  return app.client.getPost(rows[0].id);
}

/** The page of a post that was just made, once it is on the site. */
export function pageOf({ status, url }: { status: number; url: string }) {
  expect(status).toBe(201);
  return eventually(async () => {
    const response = await fetch(url);
    expect(response.status).toBe(200);
    return response.text();
  });
}
