import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { remoteFile } from '../../support/git.js';
import { post, signal, useSite } from '../fixture.js';

const world = useSite();
const images = [{ hash: 'abc', type: 'image/jpeg', width: 4, height: 3, alt: 'A "gull"' }] as const;

it('writes pages that work under a path, with their canonical link and copies', async () => {
  writeFileSync(join(world.home, 'gitconfig'), '[user]\nname=Owner & Co\n');
  const copies = [{ platform: 'bluesky', url: 'https://bsky.app/profile/a/post/b' }];
  world.posts = [
    post('été', { kind: 'image', images }, { copies }),
    post('essay', { kind: 'long', title: '<b>Bold</b>', body: 'one\ntwo' }, { publishedAt: '2026-04-01T00:00:00Z' }),
  ];
  await (await world.open()).push(signal);
  const page = remoteFile(world.remote, 'posts/été/index.html');
  expect(page).toContain('<link rel="canonical" href="https://example.com/blog/posts/%C3%A9t%C3%A9/">');
  expect(page).toContain('src="../../media/abc.jpg" alt="A &#34;gull&#34;" width="4" height="3">');
  expect(page).toContain('href="https://bsky.app/profile/a/post/b">Bluesky</a>');
  expect(remoteFile(world.remote, 'posts/essay/index.html')).toContain('<p>one\ntwo</p>');
  const index = remoteFile(world.remote, 'index.html');
  expect(index).toContain('<title>Owner &amp; Co</title>');
  expect(index).toMatch(/&lt;b&gt;Bold.*About été/s);
  expect(index + page).not.toMatch(/(href|src)="\/|<script/);
});

it('writes a feed with absolute links and only characters that XML allows', async () => {
  world.posts = [post('one', { title: 'a\u0008 ]]> & \uFFFF😀', body: '[x](/about)\u000b', tags: ['<&>'], images })];
  await (await world.open()).push(signal);
  const feed = remoteFile(world.remote, 'feed.xml');
  expect(feed).toContain('<title>a ]]&gt; &amp; 😀</title>');
  expect(feed).toContain('<category>&lt;&amp;&gt;</category>');
  expect(feed).toContain('https://example.com/blog/media/abc.jpg');
  expect(feed).toContain('https://example.com/about');
  expect(feed).not.toContain('\u000b');
});

it('previews a post as one document', async () => {
  const html = await (await world.open()).preview(post('one', { images }), (image) => `/review/${image.hash}`);
  expect(html).toMatch(/<style>.*--paper.*src="\/review\/abc".*About one/s);
  expect(html).not.toContain('stylesheet');
});
