import { afterAll, expect, it } from 'vitest';
import { parseAllowedHost } from '../../src/fetch/allowed-hosts.js';
import { decodeBody } from '../../src/fetch/charset.js';
import { createGuard } from '../../src/fetch/index.js';
import { readPageTags } from '../../src/fetch/page-tags.js';
import { fetchPage } from '../../src/fetch/resource.js';
import { readSettings } from '../../src/runtime/settings/index.js';
import { startInternet } from '../support/internet.js';

const net = await startInternet();
afterAll(() => net.stop());
const bytes = (text: string) => Buffer.from(text, 'latin1');
const tags = (html: string) => readPageTags(html, 'https://site.example/a/b');
const get = (url: string, ...hosts: string[]) =>
  fetchPage(createGuard(net), url, { allow: hosts.map(parseAllowedHost), timeMs: 10_000 });

it.each([
  ['the header', bytes('\x93\xfa\x96\x7b'), 'text/html; charset="Shift_JIS"', '日本'],
  ['the header over the page', bytes('<meta charset=utf-8>\xcc\xe8\xf0'), 'text/html;charset=cp1251', 'Мир'],
  ['a late meta', bytes(`${' '.repeat(5000)}<meta charset='koi8-r'>\xed\xc9\xd2`), 'text/html', 'Мир'],
  ['http-equiv', bytes('<meta http-equiv="Content-Type" content="text/html; charset=gb2312">\xd6\xd0'), '', '中'],
  ['the page, past an unknown name', bytes('<meta charset=euc-kr>\xc7\xd1'), 'text/html; charset=none', '한'],
  ['no comment', Buffer.from('<!-- <meta charset=big5> -->é'), '', 'é'],
  ['an XML declaration', bytes('<?xml version="1.0" encoding="ISO-8859-2"?>\xb3'), '', 'ł'],
  ['a byte-order mark', Buffer.from('\ufeffÜber', 'utf16le'), 'text/html; charset=utf-8', 'Über'],
  ['Latin-1 as browsers read it', bytes('\x93\x80\x94'), 'text/html; charset=iso-8859-1', '“€”'],
  ['the bytes, over an outdated meta', Buffer.from('<meta charset=gb2312>腾讯网'), '', '腾讯网'],
  ['the bytes alone', bytes('caf\xe9 noir'), '', 'café noir'],
  ['UTF-8 that was cut', Buffer.from('日本語').subarray(0, 8), '', '日本'],
])('takes the charset from %s', (_, body, type, ending) => {
  expect(decodeBody(body, type).slice(-ending.length)).toBe(ending);
});

it('prefers Open Graph, wherever it stands, and gives plain text', () => {
  const html = `<title>Plain</title><base href="/img/"><meta name="description" content="Old">
    <!-- <meta property="og:title" content="Hidden"> --><script>'<meta property="og:title" content="Code">'</script>
    <body><META content="Q&amp;A\n\0&#x202e;<b>" PROPERTY="og:title"><meta name="og:description" content="New">
    <meta property="og:image" content="data:,"><meta name="twitter:image" content="c.png?a=1&amp;b=2">`;
  expect(tags(html)).toEqual({
    title: 'Q&A <b>',
    description: 'New',
    imageUrl: 'https://site.example/img/c.png?a=1&b=2',
  });
});

it("falls back on the page's own title, and cuts a long one between characters", () => {
  expect(tags('<svg><title>Icon</title></svg><title> A &lt; b </title><title>Again</title>').title).toBe('A < b');
  expect(tags(`<title>${'😀'.repeat(900)}</title>`).title).toBe(`${'😀'.repeat(149)}…`);
  expect(tags('<title>It&amp;#039;s &amp;quot;R&amp;D;&amp;quot;</title>').title).toBe('It\'s "R&D;"');
  expect(tags(`<title>Deep</title>${'<div>'.repeat(400_000)}`).title).toBe('Deep');
});

it('reads a private host only when it is named, and no stranger led there', async () => {
  net.page('http://wiki.lan:8080/', '<title>Wiki</title>');
  net.names.set('wiki.lan', ['192.168.1.5']);
  net.page('http://wiki.lan:8080/old', '', { location: '/' }, 301);
  net.page('http://wiki.lan:8080/out', '', { location: 'http://stranger.example/' }, 302);
  net.page('http://stranger.example/', '', { location: 'http://wiki.lan:8080/' }, 302);
  const refused = { code: 'not_public' };
  expect(await get('http://wiki.lan:8080/old', 'WIKI.lan')).toMatchObject({ url: 'http://wiki.lan:8080/', ok: true });
  expect((await get('http://wiki.lan:8080/', 'wiki.lan:8080')).body).toContain('Wiki');
  await expect(get('http://wiki.lan:8080/')).rejects.toMatchObject(refused);
  await expect(get('http://wiki.lan:8080/', 'wiki.lan:80')).rejects.toMatchObject(refused);
  await expect(get('http://stranger.example/', 'wiki.lan')).rejects.toMatchObject(refused);
  await expect(get('http://wiki.lan:8080/out', 'wiki.lan')).rejects.toMatchObject(refused);
});

it.each(['http://wiki.lan', '*', 'wiki.lan:99999', 'a.lan,10.0.0.0/8'])('refuses SYND_FETCH_ALLOW=%s', (value) => {
  expect(() => readSettings({ SYND_FETCH_ALLOW: value }, {}, {})).toThrow('SYND_FETCH_ALLOW must be');
});
