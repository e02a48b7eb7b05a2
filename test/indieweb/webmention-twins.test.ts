import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { listUnverified, noteUnverified } from '../../src/indieweb/feedback/unverified.js';
import { type App, startApp } from '../support/app.js';
import { flawsOn } from '../support/axe.js';
import { bridgyPage } from '../support/bridgy.js';
import { enrol, launchBrowser, newPage } from '../support/browser.js';
import { runCli } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { startInternet, type TestInternet } from '../support/internet.js';

const ADA = 'https://ada.example';
const ELSEWHERE = 'https://else.example/go';
let app: App;
let net: TestInternet;
let post: Awaited<ReturnType<App['publish']>>;

beforeAll(async () => {
  net = await startInternet();
  app = await startApp({ internet: net, env: { SYND_PUBLIC_URL: 'https://synd.me.example' } });
  post = await app.publish({ body: 'Talk to me' });
});
afterAll(async () => {
  await app?.stop();
  net?.stop();
});
beforeEach(() =>
  app.pool.query('TRUNCATE synd.responses, synd.response_rejections, synd.response_authors, synd.unverified_mentions'),
);

const reply = (text: string, name = 'Ada', type = 'in-reply-to') =>
  `<div class="h-entry"><b class="p-author">${name}</b><a class="u-${type}" href="${post.url}"></a><p class="e-content">${text}</p></div>`;
const canonical = (url: string) => `<link rel="canonical" href="${url}">`;
const stored = async () => (await app.pool.query('SELECT * FROM synd.responses ORDER BY url')).rows;

async function send(source: string, html: string, status = 200, headers = {}, target = post.url ?? '') {
  net.page(source, html, headers, status);
  const answer = await fetch(`${app.url}/webmention`, {
    method: 'POST',
    body: new URLSearchParams({ source, target }),
  });
  expect(answer.status).toBe(202);
  await eventually(async () => expect((await app.pool.query('SELECT FROM synd.webmention_requests')).rowCount).toBe(0));
  return stored();
}
const redirect = (source: string, location: string) => send(source, '', 302, { location });

it("keeps a trusted host's rejected reply rejected under any address", async () => {
  const [{ id }] = await send(`${ADA}/2`, reply('Rude'));
  await app.client.decideReply(id, 'trust');
  await app.client.decideReply(id, 'reject');
  const rejected = [{ status: 'rejected', url: `${ADA}/2` }];
  expect(await send(`${ADA}/2?a`, reply('Rude'))).toMatchObject(rejected);
  expect(await redirect(ELSEWHERE, `${ADA}/2`)).toMatchObject(rejected);
  net.page(`${ADA}/2`, reply('Ruder'));
  expect(await send(`${ADA}/2?b`, canonical('/2') + reply('Ruder'))).toMatchObject(rejected);
  expect(await send(`${ADA}/2`, '', 410)).toEqual([]);
  const [again] = await send(`${ADA}/3`, reply('Ruder'));
  expect(again.status).toBe('rejected');
  await app.client.decideReply(again.id, 'accept');
  expect(await send(`${ADA}/3`, reply('Sorry'))).toMatchObject([{ status: 'accepted', text: 'Sorry' }]);
});

it('stores twins once, and removes them together', async () => {
  await send(`${ADA}/2?a`, reply('Hello'));
  expect(await send(`${ADA}/2`, reply('Hello'))).toHaveLength(1);
  expect(await send(`${ADA}/2`, reply('Edited'))).toMatchObject([{ text: 'Edited' }]);
  expect(await send(`${ADA}/2`, '', 410)).toEqual([]);
});

it('lets a redirect or another spelling remove a reply only when its own page is gone', async () => {
  net.page(`${ADA}/2`, reply('Hello'));
  await redirect(ELSEWHERE, `${ADA}/2`);
  expect(await send(ELSEWHERE, '', 410)).toMatchObject([{ url: `${ADA}/2` }]);
  expect(await send(`${ADA}/2`, reply('Hello'), 200, {}, `${post.url}?other`)).toHaveLength(1);
  net.page(`${ADA}/2`, '', {}, 404);
  expect(await send(ELSEWHERE, '', 410)).toEqual([]);
});

it('keeps apart what only looks alike', async () => {
  net.page(`${ADA}/`, '<p>Home</p>');
  for (const name of ['Bo', 'Cy']) await send(`${ADA}/like/${name}`, reply('', name, 'like-of'));
  for (const text of ['One', 'Two']) await send(`${ADA}/?p=${text}`, canonical('/') + reply(text));
  expect(await stored()).toHaveLength(4);
  expect(await send(`${ADA}/?p=One`, '', 404)).toHaveLength(3);
});

const BRIDGY = 'https://brid.gy/comment/mastodon/@me@home.example/1';
const sam = (host: string, more = {}) =>
  bridgyPage({
    target: post.url,
    name: 'Sam',
    uid: `tag:${host},2013:sam`,
    profile: `https://${host}/@sam`,
    text: 'Yes',
    ...more,
  });

it.each([BRIDGY, 'https://ap.brid.gy/convert/web/https://a.example', 'https://shared.example'])(
  'tells apart two people of one name at %s',
  async (source) => {
    for (const host of ['a.example', 'b.example']) {
      await send(`${source}/${host}/reply`, sam(host));
      await send(`${source}/${host}/like`, sam(host, { type: 'like-of' }));
    }
    const profiles = ['a', 'a', 'b', 'b'].map((host) => `https://${host}.example/@sam`);
    expect((await stored()).map((row) => row.author_url)).toEqual(
      source.includes('brid.gy') ? profiles : Array(4).fill(`${source}/`),
    );
  },
);

it("trusts and blocks one of Bridgy's people, who cannot be claimed through another account", async () => {
  await send(`${BRIDGY}/1`, sam('a.example'));
  const [a, b] = await send(`${BRIDGY}/2`, sam('b.example'));
  await app.client.decideReply(a.id, 'trust');
  await app.client.decideReply(b.id, 'block');
  await send(`${BRIDGY}/3`, sam('a.example', { text: 'Again' }));
  await send(`${BRIDGY}/4`, sam('b.example', { text: 'Again' }));
  const rows = await send('https://brid.gy/comment/mastodon/@x@other.example/1/5', sam('a.example', { text: 'Buy' }));
  expect(rows.map(({ text, status }) => `${text} ${status}`)).toEqual([
    'Yes accepted',
    'Again accepted',
    'Buy waiting',
  ]);
});

it('keeps what was decided while all of Bridgy was one author', async () => {
  await app.client.decideReply((await send(`${BRIDGY}/1`, reply('Yes', 'Sam')))[0].id, 'accept');
  expect(await send(`${BRIDGY}/1`, sam('a.example'))).toMatchObject([{ author_id: 'brid.gy', status: 'accepted' }]);
  await app.client.decideReply((await send(`${BRIDGY}/2`, reply('Rude', 'Sam')))[1].id, 'reject');
  await send(`${BRIDGY}/2`, '', 410);
  expect((await send(`${BRIDGY}/3`, sam('a.example', { text: 'Rude' })))[1].status).toBe('rejected');
  await app.client.decideReply((await stored())[0].id, 'block');
  expect(await send(`${BRIDGY}/4`, sam('b.example'))).toEqual([]);
});

it('keeps a reply whose page cannot be read, and tells the owner', async () => {
  await app.client.decideReply((await send(`${ADA}/2`, reply('Hello')))[0].id, 'accept');
  const kept = [{ status: 'accepted', text: 'Hello' }];
  expect(await send(`${ADA}/2`, '<div>'.repeat(400_000) + reply('Hello'))).toMatchObject(kept);
  await send('https://big.example/', 'x'.repeat(3_000_000));
  await send('https://walled.example/', '', 403);
  const late = send('https://down.example/', '', 503);
  await eventually(async () =>
    expect((await app.pool.query('UPDATE synd.webmention_requests SET tries = 11')).rowCount).toBe(1),
  );
  await late;
  const reasons = /down.example.+503.+walled.example.+403.+big.example.+larger than.+ada.example.+too complex/s;
  const env = { SYND_SERVICE_URL: app.url, SYND_AUTH_TOKEN: app.token };
  expect((await runCli(['show', post.id], { env })).stdout).toMatch(reasons);

  const browser = await launchBrowser();
  try {
    const tab = await newPage(browser, { viewport: { width: 390, height: 844 } });
    await enrol(tab, app);
    await tab.goto(new URL('/replies', tab.url()).href);
    expect(await tab.locator('main').innerText()).toMatch(reasons);
    expect(await flawsOn(tab)).toEqual([]);
  } finally {
    await browser.close();
  }
  expect(await send(`${ADA}/2`, reply('Hello'))).toMatchObject(kept);
  expect((await listUnverified(app.pool)).map(({ host }) => host)).not.toContain('ada.example');
});

it('keeps 50 unverified mentions, and 3 from one host', async () => {
  const note = (n: number, host: string) =>
    noteUnverified(app.pool, { key: `${host}${n}`, postId: post.id, source: `https://${host}/` }, 'No.');
  for (let n = 0; n < 5; n++) await note(n, 'one.example');
  expect(await listUnverified(app.pool)).toHaveLength(3);
  for (let n = 0; n < 55; n++) await note(n, `host${n}.example`);
  expect(await listUnverified(app.pool)).toHaveLength(50);
});
