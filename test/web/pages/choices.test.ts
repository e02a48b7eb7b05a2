import { afterAll, beforeAll, expect, it } from 'vitest';
import { type App, startApp } from '../../support/app.js';
import { imageInput } from '../../support/images.js';
import { startMastodon } from '../../support/mastodon/index.js';
import { visit } from './visitor.js';

const AT = '2099-03-01T09:00:30.000Z';
let mastodon: Awaited<ReturnType<typeof startMastodon>>;
let app: App;
let owner: Awaited<ReturnType<typeof visit>>;

beforeAll(async () => {
  mastodon = await startMastodon();
  app = await startApp({
    worker: false,
    env: { SYND_MASTODON_INSTANCE: mastodon.url, SYND_MASTODON_TOKEN: mastodon.token },
  });
  owner = await visit(app);
});
afterAll(async () => {
  await app?.stop();
  await mastodon?.stop();
});

const BOXES = { ticked: 'mastodon', 'to-mastodon': 'on' };

it('makes no revision of an untouched form, and keeps "all"', async () => {
  const draft = await owner.draft({ body: 'Hello', at: AT, thread: true, wording: { mastodon: 'Hi' } });
  const at = /name="at" value="([^"]+)"/.exec((await draft.get()).html)?.[1] as string;
  const form = { ...BOXES, revision: 1, at, timeZone: 'Asia/Tokyo', thread: 'true', 'wording-mastodon': 'Hi' };
  expect((await draft.post('/revise', { ...form, visibility: 'public', language: '' })).status).toBe(303);
  expect(await app.client.getPost(draft.id)).toMatchObject({ revision: 1, to: 'all', at: AT });
  await draft.post('/revise', { ...form, body: 'Hello again' });
  expect(await app.client.getPost(draft.id)).toMatchObject({ revision: 2, to: 'all', at: AT });
});

it('shows the choices that someone else changed, and keeps those that were typed', async () => {
  const draft = await owner.draft({ body: 'Hello' });
  await app.client.revisePost(draft.id, { contentWarning: '<b>Spoilers' });
  const { status, html } = await draft.post('/approve', { revision: 1, ticked: 'mastodon', language: 'de' });
  expect(status).toBe(409);
  expect(html).toContain('<ins>&lt;b&gt;Spoilers</ins>');
  expect(html).toContain('name="language" value="de"');
  expect(html).toContain('name="to-mastodon">');
});

it.each([
  [{ 'wording-mastodon': 'word '.repeat(200) }, 'over its limit of 500'],
  [{ at: 'yesterday 9am' }, 'has passed'],
  [{ visibility: 'secret' }, 'must be one of public'],
])('refuses a bad choice, and keeps the text (%#)', async (fields, reason) => {
  const draft = await owner.draft({ body: 'Hello' });
  const { status, html } = await draft.post('/approve', { ...BOXES, revision: 1, body: 'Typed with care', ...fields });
  expect(status).toBe(400);
  expect(html).toContain(reason);
  expect(html).toContain('Typed with care');
  expect(await app.client.getPost(draft.id)).toMatchObject({ revision: 1, status: 'draft' });
});

it('does not take an empty time for now', async () => {
  const { id } = await app.client.createPost({ body: 'Later', at: AT });
  await app.client.approve(id);
  const { status, html } = await owner.send(`/posts/${id}/schedule`, { at: ' ' });
  expect([status, html.includes('Give a time')]).toEqual([400, true]);
  expect((await app.client.getPost(id)).dueAt).toBe(AT);
});

it("shows an attachment in the site's preview", async () => {
  const { data } = await imageInput('');
  const draft = await owner.draft({ body: '![A chart](chart.png)', attachments: [{ path: 'chart.png', data }] });
  const src = /<img[^>]* src="(\/drafts[^"]+)"/.exec((await draft.get('/site')).html)?.[1] as string;
  expect((await owner.send(src)).headers.get('content-type')).toMatch(/^image\//);
  expect((await draft.get()).html).not.toContain('are not shown here');
});
