import { mf2 } from 'microformats-parser';
import { expect, onTestFinished } from 'vitest';
import { collect } from '../../../src/indieweb/feedback/collect.js';
import type { Generator } from '../../../src/site/content/presets.js';
import { startApp } from '../app.js';
import { eventually } from '../eventually.js';
import { git } from '../git.js';
import { imageInput } from '../images.js';
import { startNetworks } from '../networks.js';
import type { Pds } from '../pds/index.js';
import { startHost } from './host.js';
import { attribute, parsePage, scriptsIn, select, textOf } from './page.js';

export const LIFE_TIMEOUT_MS = 400_000;

const ONE_EACH = { bluesky: 1, mastodon: 1 };
const TITLE = 'Herons {{ x }} and {% x %}';
const CODE = '{{< x >}} {% endraw %}';
const REPLY = '<script>ran()</script> {{ 7 | times: 6 }}';

/** A note, a photo and an article go out together, then an edit, a deletion and a reply: builds are slow. */
export async function followPosts(generator: Generator, pds: Pds) {
  const host = await startHost(generator);
  const networks = await startNetworks(pds);
  const env = {
    ...networks.env,
    SYND_SITE_GENERATOR: generator,
    SYND_SITE_REMOTE: host.remote,
    SYND_BASE_URL: host.url,
  };
  const app = await startApp({ env, timings: { reconcileMs: 500 } });
  onTestFinished(async () => {
    await app.stop();
    await Promise.all([networks.stop(), host.stop()]);
  }, 180_000);
  const { client } = app;
  const soon = <T>(check: () => Promise<T>) => eventually(check, { timeoutMs: 150_000 });
  const settled = (id: string) =>
    soon(async () => {
      const post = await client.getPost(id);
      expect(post.settled, JSON.stringify(post.steps)).toBe(true);
      return post;
    });
  const html = async ({ url }) => (await fetch(url)).text();
  const shown = async (post, name: string) => select(parsePage(await html(post)), name);
  const entry = async (post) => mf2(await html(post), { baseUrl: post.url }).items[0].properties;
  const first = git(host.remote, 'rev-parse', 'main');

  const drafts = await Promise.all([
    client.createPost({ body: 'The tide came in\nand went out' }),
    client.createPost({ body: 'On the wall', images: [await imageInput('A red {{ square }}')] }),
    client.createPost({ kind: 'long', title: TITLE, tags: ['birds'], body: `They wait.\n\n~~~\n${CODE}\n~~~` }),
  ]);
  await Promise.all(drafts.map(({ id }) => client.approve(id)));
  // A copy must never lead to a page that the host has yet to build.
  await soon(async () => expect((await networks.counts('The tide')).mastodon).toBe(1));
  expect((await fetch((await client.getPost(drafts[0].id)).url)).status).toBe(200);
  const [note, photo, article] = await Promise.all(drafts.map(({ id }) => settled(id)));

  expect(await shown(note, 'br')).toHaveLength(1);
  const [image] = await shown(photo, 'img');
  expect(attribute(image, 'alt')).toBe('A red {{ square }}');
  expect((await fetch(new URL(attribute(image, 'src'), photo.url))).headers.get('content-type')).toBe('image/jpeg');
  expect((await shown(article, 'h1')).map(textOf)).toEqual([TITLE]);
  expect(textOf((await shown(article, 'pre'))[0]).trim()).toBe(CODE);
  expect((await shown(article, '.p-category')).map(textOf)).toEqual(['birds']);
  for (const words of ['The tide', 'On the wall', TITLE]) expect(await networks.counts(words), words).toEqual(ONE_EACH);
  const copies = await networks.holding(TITLE);
  expect(copies.bluesky[0].value.embed.external.uri).toBe(article.url);
  expect(copies.mastodon[0].text).toContain(article.url);

  networks.mastodon.reply(copies.mastodon[0].id, 'ada@example.com', `<p>${REPLY.replaceAll('<', '&lt;')}</p>`);
  await app.pool.query('UPDATE synd.engagement SET next_at = now()');
  await collect(app.pool, app.context.networks, new AbortController().signal);
  const [reply] = await client.listReplies({ post: article.id });
  await client.revisePost(note.id, { body: 'The tide stayed out' });
  await Promise.all([client.approve(note.id), client.deletePost(photo.id), client.decideReply(reply.id, 'accept')]);
  await Promise.all([settled(note.id), settled(photo.id)]);
  await soon(async () => {
    expect(textOf((await shown(note, '.e-content'))[0]).trim()).toBe('The tide stayed out');
    expect((await fetch(photo.url)).status).toBe(404);
    expect(await entry(article)).toMatchObject({
      syndication: article.copies.map(({ url }) => url),
      comment: [{ properties: { content: [REPLY] } }],
    });
  });
  await host.built();
  expect((await fetch(new URL(attribute(image, 'src'), photo.url))).status).toBe(404);
  expect((await networks.counts('stayed out')).mastodon).toBe(1);
  expect(await networks.counts('On the wall')).toEqual({ bluesky: 0, mastodon: 0 });
  expect(scriptsIn(parsePage(await html(article)))).toEqual([]);

  const { rels } = mf2(await html(article), { baseUrl: article.url });
  const [, , repo, collection, rkey] = rels['site.standard.document'][0].split('/');
  const query = new URLSearchParams({ repo, collection, rkey });
  const { value } = await (await fetch(`${pds.url}/xrpc/com.atproto.repo.getRecord?${query}`)).json();
  expect(value).toMatchObject({ title: TITLE, path: new URL(article.url).pathname });
  expect((await html({ url: `${host.url}.well-known/site.standard.publication` })).trim()).toBe(value.site);

  // The owner's own files are as they were.
  expect(git(host.remote, 'diff', '--name-only', '--diff-filter=a', first, 'main')).toBe('');
}
