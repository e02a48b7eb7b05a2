import { mf2 } from 'microformats-parser';
import { expect, it } from 'vitest';
import { mentionAttempted, SYND } from '../../../../src/posts/model/events.js';
import { remoteFile, remoteFiles } from '../../../support/git.js';
import { useSite } from '../../fixture.js';
import { loggedPosts } from '../../logged.js';
import { post, rendererFor, SITE } from './sample.js';

const render = rendererFor();
const parse = (html: string) => mf2(html, { baseUrl: SITE.url }).items;
const url = 'https://other.example/notes/1?a=1&b=2';

it.each([
  ['reply', 'in-reply-to', 'In reply to'],
  ['like', 'like-of', 'Liked'],
  ['repost', 'repost-of', 'Reposted'],
  ['bookmark', 'bookmark-of', 'Bookmarked'],
] as const)('marks up a %s in its page, lists and feeds', async (type, property, label) => {
  const photoUrls = [{ url: 'https://other.example/a.jpg', alt: 'A "wall"' }];
  const shown = post('one', { body: '', response: { type, url }, photoUrls });
  const expected = { [property]: [url], photo: [{ value: photoUrls[0].url, alt: 'A "wall"' }] };
  expect(parse(render.post(shown))[0].properties).toMatchObject(expected);
  const feed = parse(render.list({ path: '', entries: [render.entry(shown)] })).find(({ children }) => children);
  expect(feed.children[0].properties).toMatchObject(expected);
  const [item] = JSON.parse((await render.feeds([shown]))['feed.json']).items;
  expect(item.content_html).toContain(`${label} <a class="u-${property}" href="${url.replace('&', '&amp;')}">`);
  expect(item.content_html).toContain('<img src="https://other.example/a.jpg" alt="A &quot;wall&quot;">');
  expect(render.entry(post('two', { body: '', response: { type, url } })).name).toBe(
    `${label} other.example/notes/1?a=1&b=2`,
  );
});

const world = useSite();

it('leaves a 410 page only where a deleted post had mentioned another site, until it is back', async () => {
  const posts = await loggedPosts(world);
  const site = await posts.open();
  const { signal } = new AbortController();
  const [told, quiet] = [await posts.publish({ body: 'Told' }), await posts.publish({ body: 'Quiet' })];
  await site.push(signal);
  await posts.log.record(told.id, () => [mentionAttempted({ target: url })]);
  for (const { id } of [told, quiet]) await posts.store.delete(id, SYND);
  const { commit } = await site.push(signal);
  const page = () => remoteFile(world.remote, `${told.path}index.html`);
  expect(page()).toContain('<meta http-equiv="Status" content="410 Gone">');
  expect(remoteFiles(world.remote)).not.toContain(`${quiet.path}index.html`);
  expect((await site.rebuild(signal)).commit).toBe(commit);

  await posts.store.restore(told.id, SYND);
  await posts.store.approve(told.id, {}, SYND);
  await site.push(signal);
  expect(page()).toContain('h-entry');
});
