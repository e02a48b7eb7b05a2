import { expect, it } from 'vitest';
import { htmlOf } from '../../src/markdown/html/render.js';
import { readText } from '../../src/markdown/read.js';
import { ESSAY } from '../site/pages/render/sample.js';

const render = (source: string, breaks = false) =>
  htmlOf(readText(source, { breaks }).tree, { url: 'https://example.com/posts/a/' }).trim();

it.each([
  ['a < b && c > d', '<p>a &lt; b &amp;&amp; c &gt; d</p>'],
  ['Vec<String> and Option<A>', '<p>Vec&lt;String&gt; and Option&lt;A&gt;</p>'],
  ['if a<b and c>d', '<p>if a&lt;b and c&gt;d</p>'],
  ['<T>', '<p>&lt;T&gt;</p>'],
  ['one\ntwo', '<p>one<br />\ntwo</p>'],
  ['README.md https://example.org/a', '<p>README.md <a href="https://example.org/a">https://example.org/a</a></p>'],
  ['[up](../b/)', '<p><a href="https://example.com/posts/b/">up</a></p>'],
  ['[go](javascript:x())', '<p>[go](javascript:x())</p>'],
  ['<kbd onclick="x()">Esc</kbd>', '<p><kbd>Esc</kbd></p>'],
  ['<a href="javascript:x()">go</a>', '<p><a>go</a></p>'],
  ['<span class="h-card">me</span>', '<p><span>me</span></p>'],
  ['<script>x()</script>', ''],
  ['<div>open', '<p>&lt;div&gt;open</p>'],
  ['seen <!-- unseen -->', '<p>seen </p>'],
  ['- \\[x] kept', '<ul>\n<li>[x] kept</li>\n</ul>'],
  ['```nonsense\n<a>\n```', '<pre tabindex="0"><code class="language-nonsense">&lt;a&gt;\n</code></pre>'],
])('renders the note %j', (source, html) => {
  expect(render(source, true)).toBe(html);
});

it.each([
  'a[^1]\n\n[^1]: <b onclick="x()">b</b>',
  'a^[<b onclick="x()">b</b>]',
  '| a |\n|-|\n| <b onclick="x()">b</b> |',
])('sanitises raw HTML within %j', (source) => {
  expect(render(source)).toContain('<b>b</b>');
});

it('gives each heading a level under the title, and an id of its own', () => {
  const headings = render('# Été `2`!\n## Été 2\n# 海\n# ?\n# fn1').match(/<h\d id="[^"]*"/g);
  expect(headings).toEqual(['<h2 id="été-2"', '<h3 id="été-2-1"', '<h2 id="海"', '<h2 id="section"', '<h2 id="fn1-1"']);
});

it('renders code, tables, tasks and footnotes alike with and without raw HTML', () => {
  const html = render(ESSAY);
  expect(html).toContain('<span class="hljs-keyword">export</span>');
  expect(html).toContain('<td style="text-align:right">12.42</td>');
  expect(html).toContain('<input type="checkbox" disabled checked aria-label="Done" /> Read the gauge');
  expect(html).toMatch(/href="#fn1" id="fnref1".*id="fn1".*href="#fnref1"/s);
  expect(render(`<!-- raw -->\n\n${ESSAY}`)).toBe(html);
});
