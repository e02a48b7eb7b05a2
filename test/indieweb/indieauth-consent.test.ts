import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { consentKey } from '../../src/auth/sessions.js';
import { publicUrlWarnings } from '../../src/indieweb/indieauth/identifiers.js';
import { flawsOn } from '../support/axe.js';
import { enrol, launchBrowser, newPage, usePasskey } from '../support/browser.js';
import { answerOf, CLIENT, type Kit, ME, PUBLIC_URL, startKit } from './indieauth-kit.js';

let kit: Kit;
beforeAll(async () => {
  kit = await startKit();
});
afterAll(() => kit.stop());

const status = async (changes) => (await kit.visit(changes)).status;
const text = async (changes) => (await kit.visit(changes)).text();
const publish = (id, data) => kit.internet.page(id, JSON.stringify(data), { 'content-type': 'application/json' });
const mayApprove = async ({ access_token }) => (await kit.app.auth.appGrants.identify(access_token)).mayApprove;

it.each([
  'ftp://app.example/',
  'app.example',
  'https://app.example/#',
  'https://me@app.example/',
  'https://app.example/a/../',
  'https://app.example/%2E/b',
  'https://192.0.2.1/',
  'https://[2001:db8::1]/',
])('identifiers: refuses the client id %s on a page', async (client_id) => {
  const answer = await kit.visit({ client_id });
  expect([answer.status, await answer.text()]).toEqual([400, expect.stringContaining('client_id')]);
});

it('identifiers: ignores the case of a host, and reads no path as /', async () => {
  expect(await kit.tokens({ client_id: 'https://APP.example' })).toMatchObject({ status: 200 });
});

it('identifiers: warns of addresses that apps refuse', () => {
  expect(publicUrlWarnings(PUBLIC_URL, 'https://example.com/blog')).toEqual([]);
  expect(publicUrlWarnings(undefined, 'http://localhost:8095')).toEqual([]);
  expect(publicUrlWarnings('http://public.example', 'https://example.com:8443')).toHaveLength(2);
});

it('client metadata: gives up on a page that would keep the parser busy, and reads only the start of a long one', async () => {
  const asked = { client_id: 'https://deep.example/', redirect_uri: 'https://deep.example/back' };
  const name = (text) => `<p class="h-app"><b class="p-name">${text}</b></p>`;
  kit.internet.page(asked.client_id, '<div>'.repeat(50_000));
  expect(await text(asked)).toContain('The page is too complex to read.');
  kit.internet.page(asked.client_id, name('Early') + ' '.repeat(300_000));
  expect(await text(asked)).toContain('Early');
  kit.internet.page(asked.client_id, ' '.repeat(300_000) + name('Belated'));
  expect(await text(asked)).not.toContain('Belated');
});

it('says when an app may delete what is published', async () => {
  expect(await text({ scope: 'delete' })).toContain('approved posts only if it may publish without review');
});

it('client metadata: fetches nothing for a client on loopback, or for a stranger', async () => {
  const before = kit.internet.lookups.length;
  for (const host of ['127.0.0.1', '[::1]', 'localhost']) {
    const client_id = `http://${host}:${new URL(kit.app.url).port}/`;
    expect(await text({ client_id, redirect_uri: `${client_id}back` })).toContain('runs on your own device');
  }
  expect((await kit.visit({}, { headers: {} })).headers.get('location')).toMatch(/^\/login\?next=%2Fconsent/);
  expect(kit.internet.lookups).toHaveLength(before);

  kit.internet.names.set('near.example', ['127.0.0.1']);
  expect(await text({ client_id: 'https://near.example/', redirect_uri: 'https://near.example/' })).toContain(
    'no description',
  );
  expect(kit.internet.connections.map(({ hostname }) => hostname)).not.toContain('near.example');
});

it('client metadata: believes a document only about its own address', async () => {
  const client_id = 'https://json.example/id';
  const asked = { client_id, redirect_uri: 'https://json.example/back' };
  const document = { client_id, client_uri: 'https://json.example/', client_name: '<b>Pen</b>' };
  publish(client_id, document);
  expect(await text(asked)).toContain('Allow <bdi>&lt;b&gt;Pen&lt;/b&gt;</bdi>');
  for (const [wrong, warning] of [
    [{ client_id: CLIENT }, 'of another app'],
    [{ client_uri: 'https://other.example/' }, 'not its own'],
    [{ redirect_uris: 7 }, 'not valid'],
  ]) {
    publish(client_id, { ...document, ...wrong });
    expect(await text(asked)).toContain(warning);
    expect(await text(asked)).not.toContain('Pen');
  }
  publish(client_id, { ...document, client_uri: 'https://json.ex' });
  expect(await text(asked)).toContain('on another host');
});

it('client metadata: reads h-app, and redirects from links and headers', async () => {
  const client_id = 'https://old.example/';
  kit.internet.page(client_id, '<link rel="redirect_uri" href="//a.example/in"><p class="h-app">Old Pen</p>', {
    link: '<https://c.example/>; rel="me", <pen://back>; rel="redirect_uri"',
  });
  expect(await text({ client_id, redirect_uri: 'https://a.example/in' })).toContain('Old Pen');
  expect(await status({ client_id, redirect_uri: 'pen://back' })).toBe(200);
  expect(await status({ client_id, redirect_uri: 'https://c.example/' })).toBe(400);
});

it('redirect: sends nothing, not even an error, to an address that the app does not list', async () => {
  const client_id = 'https://lists.example/';
  publish(client_id, { client_id, redirect_uris: ['https://b.example/in', 'javascript:void(0)'] });
  expect(await status({ client_id, redirect_uri: 'https://b.example/in' })).toBe(200);
  for (const redirect_uri of [
    'https://b.example/in/more',
    'http://lists.example/',
    'https://lists.example:8443/',
    'https://lists.example.b.example/',
    'https://lists.example/#x',
    'javascript:void(0)',
    undefined,
  ]) {
    expect(await status({ client_id, redirect_uri, response_type: 'token' }), redirect_uri).toBe(400);
    expect((await kit.submit({ client_id, redirect_uri })).status, redirect_uri).toBe(400);
  }
});

it.each([
  [{ response_type: 'token' }, 'unsupported_response_type'],
  [{ state: undefined }, 'invalid_request'],
  [{ code_challenge_method: 'plain' }, 'invalid_request'],
  [{ code_challenge: 'short' }, 'invalid_request'],
])('request: tells the app what is wrong with %j', async (changes, error) => {
  expect(answerOf(await kit.visit(changes))).toMatchObject({ error, iss: `${PUBLIC_URL}/` });
});

it('request: grants only what was asked for and left ticked, and ignores `me`', async () => {
  const asked = { scope: 'create update follow', me: 'https://other.example/' };
  expect(await text(asked)).toContain('does not offer: follow');
  expect(await kit.tokens(asked)).toMatchObject({ scope: 'create update', me: ME });
  expect(await kit.tokens(asked, { scope: 'update' })).toMatchObject({ scope: 'update' });
  expect(await kit.tokens(asked, { scope: 'delete' })).toMatchObject({ error: 'invalid_grant' });
  expect(answerOf(await kit.submit({}, { decision: 'deny' }))).toMatchObject({ error: 'access_denied' });
});

it('PKCE: admits an app without it only when the owner says so', async () => {
  const bare = { code_challenge: undefined, code_challenge_method: undefined };
  expect((await kit.submit(bare)).status).toBe(400);
  const code = await kit.code(bare, { 'without-pkce': 'on' });
  expect(await kit.redeem(code)).toMatchObject({ error: 'invalid_grant' });
  expect(await kit.redeem(code, { code_verifier: undefined })).toMatchObject({ status: 200 });
});

it('needs one use of the passkey for each app that may publish', async () => {
  expect(await mayApprove(await kit.tokens())).toBe(false);
  await kit.owner.grant(consentKey('https://another.example/'));
  expect(await (await kit.submit({}, { publish: 'on' })).text()).toContain('Use your passkey');
  await kit.owner.grant(consentKey(CLIENT));
  expect(await mayApprove(await kit.tokens({}, { publish: 'on' }))).toBe(true);
  expect(await (await kit.submit({}, { publish: 'on' })).text()).toContain('Use your passkey');
});

it('takes the owner through sign-in, consent and revocation in a browser', async ({ onTestFinished }) => {
  // As with an installed app, the redirect leads on to yet another origin.
  const site = createServer((request, response) => {
    if (request.url.startsWith('/back')) response.writeHead(302, { location: `${last}${request.url.slice(5)}` });
    response.end('Done');
  }).listen(0, '127.0.0.1');
  await once(site, 'listening');
  onTestFinished(() => void site.close().closeAllConnections());
  const last = `http://localhost:${site.address().port}/done`;
  const client = { client_id: 'https://pen.example/', redirect_uri: `http://127.0.0.1:${site.address().port}/back` };
  publish(client.client_id, { ...client, client_name: 'Pen', redirect_uris: [client.redirect_uri] });

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await newPage(browser, { viewport: { width: 390, height: 844 } });
  await enrol(page, kit.app);
  await page.context().clearCookies();
  const query = kit.query({ ...client, code_challenge: undefined, code_challenge_method: undefined });
  await page.goto(`${kit.app.url}/indieauth/authorize?${query}`);
  await usePasskey(page);
  await page.getByRole('heading', { name: 'Allow Pen?' }).waitFor();
  expect(await page.locator('main').innerText()).toContain(client.client_id);
  expect(await page.getByLabel('publish without review').isChecked()).toBe(false);
  expect(await flawsOn(page)).toEqual([]);

  await page.getByLabel('Edit your posts').uncheck();
  await page.getByLabel('publish without review').check();
  await page.getByLabel('without PKCE').check();
  await page.getByRole('button', { name: 'Allow' }).click();
  await page.getByRole('heading', { name: 'Confirm that it is you' }).waitFor();
  expect(await flawsOn(page)).toEqual([]);
  await usePasskey(page);
  await page.waitForURL(`${last}?*`);
  const tokens = await kit.redeem(new URL(page.url()).searchParams.get('code'), {
    ...client,
    code_verifier: undefined,
  });
  expect([tokens.scope, await mayApprove(tokens)]).toEqual(['create profile', true]);

  await page.goto(`${kit.app.url}/account`);
  expect(await flawsOn(page)).toEqual([]);
  const revoke = page.getByRole('button', { name: `Revoke ${client.client_id}` });
  await revoke.click();
  await revoke.waitFor({ state: 'detached' });
  expect(await kit.introspect(tokens.access_token)).toEqual({ status: 200, active: false });
}, 120_000);
