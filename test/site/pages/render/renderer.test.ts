import sharp from 'sharp';
import { expect, it } from 'vitest';
import { tagSlug } from '../../../../src/site/pages/render/index.js';
import { about, album, essay, POSTS, photo, post, readPhoto, rendererFor, SITE } from './sample.js';

const render = rendererFor();

it.each([
  ['C', 'c'],
  ['C++', 'c-plus-plus'],
  ['C#', 'c-sharp'],
  ['.NET', 'dot-net'],
  ['Web  Dev', 'web-dev'],
  ['Cafe\u0301', 'café'],
  ['हिन्दी', 'हिन्दी'],
  ['🚲', 'u1f6b2'],
  ['../a', 'dot-dot-a'],
])('files the tag %s under %s', (tag, slug) => {
  expect(tagSlug(tag)).toBe(slug);
});

it('keeps long tags and tags without letters apart, in names that a file system takes', () => {
  const slugs = ['海'.repeat(99), '海'.repeat(100), '-', '/'].map(tagSlug);
  expect(new Set(slugs).size).toBe(4);
  for (const slug of slugs) expect(slug).toMatch(/^[\p{L}\d-]{1,30}$/u);
});

it("dates a post in the site's time zone and language", () => {
  const late = post('late', {}, { publishedAt: '2026-03-31T23:30:00Z' });
  expect(render.entry(late).month).toBe('2026-04');
  expect(render.post(late)).toContain('datetime="2026-04-01T12:30:00+13:00">1 April 2026<');
  const german = rendererFor({ language: 'de', timeZone: 'America/St_Johns' });
  expect(german.post(late)).toContain('datetime="2026-03-31T21:00:00-02:30">31. März 2026<');
  expect(render.post(about)).not.toContain('<time');
});

it('lists posts from stored entries, which a new copy leaves unchanged', () => {
  const entries = POSTS.map(render.entry);
  const stored = JSON.parse(JSON.stringify(entries));
  expect(rendererFor().list({ path: 'page/2/', entries: stored })).toBe(render.list({ path: 'page/2/', entries }));
  expect(render.entry({ ...essay, copies: [] })).toEqual(entries[0]);
  expect(entries[0]).toMatchObject({
    html: null,
    summary: expect.stringMatching(/^The tide .* says\. This .*book\.$/),
  });
  expect(entries[1].name).toBe('First swim of the year. Cold & worth it.');
});

it('describes a post for link previews, without what a warning hides', () => {
  expect(render.post(album)).toContain(`<meta property="og:image" content="${SITE.url}media/teal-1200x800.jpg">`);
  expect(render.post(album)).toContain('<meta property="og:description" content="Walls of the old town.">');
  const warned = render.post({ ...album, content: { ...album.content, contentWarning: 'Heights' } });
  expect(warned.split('<details')[0]).not.toMatch(/Walls|teal/);
});

it('makes smaller variants of an image, and none of a GIF or a small one', async () => {
  const images = [photo('teal'), photo('red', 500, 500), { ...photo('blue'), type: 'image/gif' }];
  const files = render.mediaFiles(post('a', { images }), readPhoto);
  expect(files.map(({ path }) => path.slice('media/'.length))).toEqual([
    'teal-1200x800.jpg',
    'teal-1200x800-480.webp',
    'teal-1200x800-960.webp',
    'red-500x500.jpg',
    'blue-1200x800.gif',
  ]);
  expect(await sharp(await files[1].read()).metadata()).toMatchObject({ format: 'webp', width: 480, height: 320 });
});

it('previews a post without changing its page', async () => {
  const preview = await render.preview(essay, ({ hash }) => `/review/${hash}`);
  expect(preview).toContain('<img src="/review/steelblue-1800x700"');
  expect(preview).not.toMatch(/srcset|stylesheet/);
  expect(render.post(essay)).toBe(rendererFor().post(essay));
});

it('gives crawlers absolute addresses', () => {
  const map = render.sitemap([{ path: '' }, ...POSTS.map(render.entry)]);
  expect(map).toContain(`<url><loc>${SITE.url}</loc></url>`);
  expect(map).toContain(`<loc>${SITE.url}posts/tides/</loc><lastmod>2026-03-31T12:00:00.000Z</lastmod>`);
  expect(map).toContain('posts/%C3%A9t%C3%A9/');
  expect(render.sitemapIndex(['sitemaps/1.xml'])).toContain(`<sitemap><loc>${SITE.url}sitemaps/1.xml</loc>`);
  expect(render.robots()).toContain(`Sitemap: ${SITE.url}sitemap.xml`);
});
