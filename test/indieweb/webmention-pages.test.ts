import { brotliCompressSync, gzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { createGuard } from '../../src/fetch/index.js';
import { linksToMention } from '../../src/indieweb/webmention/own-page.js';
import { readSource } from '../../src/indieweb/webmention/read-source.js';
import { sendWebmention } from '../../src/indieweb/webmention/send.js';
import type { Post } from '../../src/posts/model/post.js';
import { startInternet, type TestInternet } from '../support/internet.js';

const POST = 'https://me.example/posts/a/';

describe('discovery', () => {
  const target = 'https://them.example/dir/page';
  const END = 'https://them.example/end';
  const link = (href: string, rel = 'webmention') => `<link rel="${rel}" href="${href}">`;
  const a = (href: string, rel = 'webmention') => `<a rel="${rel}" href="${href}">x</a>`;
  let net: TestInternet;
  beforeEach(async () => {
    net = await startInternet();
  });
  afterEach(() => net.stop());
  const send = () =>
    sendWebmention(createGuard(net), {
      source: POST,
      target,
      signal: new AbortController().signal,
      mayGo: async () => true,
    });

  it.each([
    [1, '', { Link: '</end>; rel=webmention' }],
    [2, '', { Link: `<${END}>; rel=webmention` }],
    [3, link('/end')],
    [4, link(END)],
    [5, a('/end')],
    [6, a(END)],
    [7, '', { LinK: `<${END}>; rel=webmention` }],
    [8, '', { Link: `<${END}>; rel="webmention"` }],
    [9, link(END, 'webmention somethingelse')],
    [10, '', { Link: `<${END}>; rel="somethingelse webmention"` }],
    [11, link('/no') + a('/no'), { Link: '</end>; rel="webmention"' }],
    [12, link('/no', 'not-webmention') + a('/end')],
    [13, `<!-- ${a('/no')} -->${a('/end')}`],
    [14, `<code>&lt;a href="/no" rel="webmention"&gt;</code>${a('/end')}`],
    [15, link(''), {}, target],
    [16, `<body>${a('/end')}${link('/no')}`],
    [17, `<body>${link('/end')}${a('/no')}`],
    [18, '', { Link: ['</no>; rel="other"', '</end>; rel="webmention"'] }],
    [19, '', { Link: '</no,1>; title="a, <b>; rel=webmention"; rel="other", </end>; rel="webmention"' }],
    [20, `<link rel="webmention">${a('/end')}`],
    [21, link('/end?query=yes'), {}, `${END}?query=yes`],
    [22, link('page/end'), {}, `${target}/end`],
  ] as [number, string, Record<string, string | string[]>?, string?][])('Discovery %i', async (...row) => {
    const [, html, headers, endpoint = END] = row;
    net.page(endpoint, '', {}, 202);
    net.page(target, html, headers);
    expect(await send()).toEqual({ outcome: 'sent' });
    expect(net.requests.slice(1)).toMatchObject([
      {
        method: 'POST',
        url: endpoint.replace('https://', ''),
        body: String(new URLSearchParams({ source: POST, target })),
        headers: { 'content-type': 'application/x-www-form-urlencoded' },
      },
    ]);
  });

  it('Discovery 23', async () => {
    net.page(target, '', { location: '/moved/page' }, 302);
    net.page('https://them.example/moved/page', link('end'));
    net.page('https://them.example/moved/end', '');
    expect(await send()).toEqual({ outcome: 'sent' });
    expect(net.requests.map(({ url }) => url.replace('them.example', ''))).toEqual([
      '/dir/page',
      '/moved/page',
      '/moved/end',
    ]);
  });

  it.each([
    ['identity', Buffer.from],
    ['gzip', (html) => gzipSync(html, { level: 0 })],
    ['gzip', gzipSync],
    ['br', brotliCompressSync],
  ])('searches the first 2 MiB of a larger page (%s)', async (encoding, encode) => {
    const filler = `<p>${'word '.repeat(500_000)}</p>`;
    const serve = (html) =>
      net.on(target, (_, answer) => answer.writeHead(200, { 'content-encoding': encoding }).end(encode(html)));
    net.page(END, '');
    serve(link('/end') + filler);
    expect(await send()).toEqual({ outcome: 'sent' });
    serve(filler + link('/end'));
    expect(await send()).toEqual({ outcome: 'failed', reason: 'The page names no endpoint in its first 2 MiB.' });
  });

  it('tells a page with no endpoint from one that it may not read', async () => {
    net.page(target, '<p>Plain</p>');
    expect(await send()).toEqual({ outcome: 'no_endpoint' });
    net.page(target, '', {}, 403);
    expect(await send()).toEqual({ outcome: 'failed', reason: 'The page answered 403.' });
  });

  it('sends nothing to an endpoint on loopback', async () => {
    net.page(target, link('http://127.0.0.1/end'));
    expect(await send()).toEqual({ outcome: 'failed', reason: '127.0.0.1 is not a public address.' });
    expect(net.connections).toHaveLength(1);
  });
});

it("leaves out the site's own pages, and an import until it is edited", async () => {
  const content = { kind: 'short', body: '[mine](/posts/b/) [note](#1) https://them.example/' };
  const targets = (revision: number) => {
    const post = { path: 'posts/a/', origin: {}, page: {}, mentions: null, approved: { revision, content } };
    return linksToMention(post as unknown as Post, revision, 'https://me.example');
  };
  expect([await targets(1), await targets(2)]).toEqual([undefined, ['https://them.example/']]);
});

describe('reading a source', () => {
  const read = (body: string, type = 'text/html') =>
    readSource(POST, {
      url: 'https://them.example/1',
      status: 200,
      ok: true,
      headers: new Headers({ 'content-type': type }),
      body,
    });
  const entry = (inner: string) => read(`<div class="h-entry">${inner}</div>`);

  it.each([
    ['reply', `<a class="u-in-reply-to" href="${POST}#part">x</a>`],
    ['reply', `<div class="u-in-reply-to h-cite"><a class="u-url" href="${POST}">x</a></div>`],
    ['like', `<a class="u-like-of u-in-reply-to" href="${POST}">x</a>`],
    ['repost', `<a class="u-like-of u-repost-of" href="${POST}">x</a>`],
    ['bookmark', `<a class="u-bookmark-of" href="${POST}">x</a>`],
    ['mention', `<a class="u-like-of" href="https://else.example/">x</a><a href="${POST}">y</a>`],
  ])('finds a %s', (type, html) => expect(entry(html)?.type).toBe(type));

  it.each([`<a href="${POST}more">x</a>`, `<!-- <a href="${POST}">x</a> -->`, `<p>${POST}</p>`, ''])(
    'finds no link in %j',
    (html) => expect(read(html)).toBeNull(),
  );

  it('finds the exact address in text and JSON', () => {
    expect(read(`See ${POST}.`, 'text/plain')?.type).toBe('mention');
    expect(read(JSON.stringify({ url: POST }), 'application/json')?.type).toBe('mention');
    expect(read(`${POST}more`, 'text/plain')).toBeNull();
  });

  it("keeps plain text, and believes no author's address on another host", () => {
    const author = '<a class="p-author h-card" href="https://famous.example/">A\u202eda</a>';
    const content = `<p class="e-content"><b>Hi</b><script>x()</script> <a href="${POST}">you</a></p>`;
    expect(entry(author + content)).toMatchObject({
      text: 'Hi you',
      author: { id: 'them.example', name: 'Ada', url: 'https://them.example/' },
    });
  });

  it('gives up on a page that would keep the parser busy', () => {
    expect(() => read(`${'<div>'.repeat(400_000)}<a href="${POST}">x</a>`)).toThrow('too complex');
  });
});
