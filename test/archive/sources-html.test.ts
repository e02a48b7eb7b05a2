import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { expect, it } from 'vitest';
import { withParagraphs } from '../../src/archive/sources/html/text.js';
import { htmlToMarkdown } from '../../src/archive/sources/html/to-markdown.js';
import { escapeHtml } from '../../src/markdown/html/entities.js';

const render = (markdown: string) => new MarkdownIt({ html: true }).render(markdown).replace(/\n(?!\s)/g, '');

it.each([
  ['<p>snake_case, 2 * 3, Vec&lt;T&gt; &amp; co</p>', 'snake_case, 2 \\* 3, Vec\\<T> & co'],
  ['<p>1. one<br># two</p>', '1\\. one  \n\\# two'],
  ['<p><b>Bold</b>, <em>so</em> <a href="../b (1)">see</a></p>', '**Bold**, *so* [see](https://a.example/b%20\\(1\\))'],
  ['<ol start="3"><li>a<ul><li>b</li></ul></li><li>c</li></ol>', '3. a\n   - b\n4. c'],
  ['<pre class="brush: js">a<br>```\n*b*</pre>', '````js\na\n```\n*b*\n````'],
  ['<iframe src="//v.example/1"></iframe><script>x()</script><p>after</p>', '<https://v.example/1>\n\nafter'],
  ['<video><source src="/v.mp4"></video><p>after</p>', '<https://a.example/v.mp4>\n\nafter'],
  ['<p><a href="javascript:x()">click</a></p>', 'click'],
  [
    '<table><tr><th>a</th><th>b</th></tr><tr><td>1|2</td><td>3</td></tr></table>',
    '| a   | b   |\n| --- | --- |\n| 1\\|2 | 3   |',
  ],
])('writes %s as plain Markdown', (html, markdown) => {
  expect(htmlToMarkdown(html, { base: 'https://a.example/a/' })).toBe(markdown);
});

it.each([
  '<p><strong>Note:</strong>this</p>',
  '<p>Look!<a href="https://a.example/">here</a></p>',
  '<p><em>a</em><strong>b</strong> H<sub>2</sub>O <code>a*b</code></p>',
  '<p><a href="https://a.example/"><img src="https://a.example/a.png" alt="a [b]"></a></p>',
  '<table><tbody><tr><td colspan="2">*a*</td></tr></tbody></table>',
])('renders %s as it was', (html) => {
  expect(render(htmlToMarkdown(html))).toBe(html);
});

it('keeps any text as text', () => {
  const piece = fc.constantFrom(...'*_`~[]()<>#-+=|!\\&:.1aé ', '&amp;', '<b>', '---', '1. ');
  const line = fc
    .array(piece, { minLength: 1, maxLength: 8 })
    .map((all) => escapeHtml(all.join('').replace(/ +/g, ' ').trim() || 'a'));
  fc.assert(
    fc.property(line, line, line, (first, second, third) => {
      const html = `<p>${first}<br>${second} <em>${third}</em></p>`;
      expect(render(htmlToMarkdown(html))).toBe(html);
    }),
    { seed: 7, numRuns: 1000 },
  );
});

it('finds the paragraphs of classic content', () => {
  const html = withParagraphs(
    'a\nb\n\n<em>c</em>\n\n<blockquote>d\n\ne</blockquote>\n<ul>\n<li>f</li>\n<li>g</li>\n</ul>\nh',
  );
  expect(render(htmlToMarkdown(html))).toBe(
    '<p>a<br>b</p><p><em>c</em></p><blockquote><p>d</p><p>e</p></blockquote><ul><li>f</li><li>g</li></ul><p>h</p>',
  );
});
