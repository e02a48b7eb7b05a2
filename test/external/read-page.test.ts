import { expect, it } from 'vitest';
import { fieldsOf } from '../../src/external/item.js';
import { itemOnPage } from '../../src/external/read-page.js';
import { pageKey } from '../../src/posts/model/address.js';

const URL = 'https://a.example/blog/one/';
function read(html: string, url = URL) {
  const item = itemOnPage(html, url);
  return { url: item.url, ...fieldsOf(item).fields };
}
const og = (name: string, content: string) => `<meta property="${name}" content="${content}">`;

it('reads Open Graph tags, with the canonical address and alt text', () => {
  const tags = [
    og('og:title', 'Tea &amp; *cake*'),
    og('og:description', '1 &lt; 2'),
    og('og:image', '../c.png'),
    og('og:image:alt', 'A cup'),
    og('article:tag', 'food'),
  ];
  expect(read(`<html lang="en-GB"><link rel="canonical" href="/tea/">${tags.join('')}`)).toMatchObject({
    url: 'https://a.example/tea/',
    kind: 'long',
    title: 'Tea & *cake*',
    abstract: '1 < 2',
    tags: ['food'],
    language: 'en-GB',
    images: [{ url: 'https://a.example/blog/c.png', alt: 'A cup' }],
  });
});

it.each(['https://a.example/', 'http://localhost:1313/blog/one/'])('does not take %s as canonical', (href) => {
  expect(read(`<title>One</title><link rel="canonical" href="${href}">`).url).toBe(URL);
});

it('reads an entry whose name is its text as a note, whatever the page is called', () => {
  const note = '<p class="p-name e-content">Hello <img src="a.png" alt="Me"></p>';
  expect(read(`<title>My site</title>${og('og:image', '/logo.png')}<div class="h-entry">${note}</div>`)).toMatchObject({
    kind: 'short',
    title: '',
    body: 'Hello',
    images: [{ url: `${URL}a.png`, alt: 'Me' }],
  });
});

it('picks the entry of the address, and refuses a list', () => {
  const html = ['a', 'b']
    .map((id) => `<div class="h-entry"><a class="u-url" href="#${id}"></a><p class="e-content">Note ${id}</p></div>`)
    .join('');
  expect(read(html, `${URL}#b`)).toMatchObject({ url: `${URL}#b`, body: 'Note b' });
  expect(() => read(html)).toThrow(/lists 2 posts.*synd follow/);
});

it('says where a page has moved to', () => {
  expect(itemOnPage('<meta http-equiv="refresh" content="0; url=/new/">', URL)).toEqual({
    movedTo: 'https://a.example/new/',
  });
});

it('gives one key to the spellings of an address, and two to two pages', () => {
  const keys = (...urls: string[]) => new Set(urls.map(pageKey)).size;
  expect(keys('https://a.example/é~/', 'http://WWW.a.example/%c3%a9%7E/index.html?utm_source=rss')).toBe(1);
  expect(keys('https://a.example/?p=1', 'https://a.example/?p=2', 'https://a.example/x', 'https://a.example/X')).toBe(
    4,
  );
});
