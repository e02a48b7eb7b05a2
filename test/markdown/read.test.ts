import { describe, expect, it } from 'vitest';
import { abstractText } from '../../src/markdown/abstract.js';
import { htmlOf } from '../../src/markdown/html/render.js';
import { linksIn } from '../../src/markdown/links.js';
import { localImagePaths, showsUnsentImage } from '../../src/markdown/local-images.js';
import { readMarkdownFile } from '../../src/markdown/markdown-file.js';
import { readText } from '../../src/markdown/read.js';
import { underTitle } from '../../src/markdown/title.js';
import { elementsIn, textIn } from '../../src/markdown/tree.js';
import { firstWordsOf } from '../../src/markdown/words.js';
import { draftContent } from '../../src/posts/rules/draft.js';
import { pathFor } from '../../src/posts/rules/slug.js';
import { warningsInText } from '../../src/posts/store/findings.js';

const url = 'https://example.com/posts/a/';
const read = (source) => readText(source, { breaks: false });
const render = (source) => htmlOf(read(source).tree, { url }).trim();

it.each([
  ['**注意：**明日は休みです。', '<p><strong>注意：</strong>明日は休みです。</p>'],
  ['@_ann_@social.test and #_draft_', '<p>@_ann_@social.test and #_draft_</p>'],
  ['_hi @ann_ and _@bo_@x.test_', '<p><em>hi @ann</em> and <em>@bo_@x.test</em></p>'],
  ['Vec<String>, Box<Source>, List<Object>', '<p>Vec&lt;String&gt;, Box&lt;Source&gt;, List&lt;Object&gt;</p>'],
  ['<ul><li>a<li>b</ul>', '<ul><li>a</li><li>b</li></ul>'],
  [
    '<details><summary>S</summary>\n\n*a*\n\n</details>',
    '<details><summary>S</summary>\n<p><em>a</em></p>\n</details>',
  ],
  ['```\n<script>x()\n```', '<pre tabindex="0"><code>&lt;script&gt;x()\n</code></pre>'],
])('reads %j without a warning', (source, html) => {
  expect([render(source), read(source).warnings]).toEqual([html, []]);
});

it.each([
  ['<style>\np { color: teal }\n</style>\n\na', '<p>a</p>', '<style>'],
  ['a <script>b("<i>")</script> c', '<p>a  c</p>', '<script>'],
  ['<div>\n<script>\na\n\nb\n</script>\n</div>', '<div>\n\n</div>', '<script>'],
  ['a <span hidden>b</span>', '<p>a </p>', 'hidden'],
  ['<center>a</center>', '<div>a</div>', '<center>'],
  ['<font color="red">a</font> b', '<p>a b</p>', '<font>'],
  ['<a href="java&#9;script:x()">a</a>', '<p><a>a</a></p>', 'not allowed'],
  ['<iframe src="javascript:x()"></iframe>', '', 'no address'],
  [
    '<iframe title="A kettle" src="//www.youtube.com/embed/abc?start=5"></iframe>',
    '<p><a href="https://www.youtube.com/watch?v=abc&amp;t=5">A kettle</a></p>',
    'as a link',
  ],
  [
    '<video controls>\n<source src="https://v.test/a.mp4">\nNo player\n</video>',
    '<p><a href="https://v.test/a.mp4">https://v.test/a.mp4</a></p>',
    '<video>',
  ],
  ['a\n\n<!-- b\n\nc', '<p>a</p>', 'comment'],
  ['a <script> tag and `</script>`', '<p>a &lt;script&gt; tag and <code>&lt;/script&gt;</code></p>', undefined],
  ['a[^1]', '<p>a[^1]</p>', 'has no text'],
  ['a\n\n[^1]: b', '<p>a</p>', 'Nothing refers'],
  ['{% include a.html %}', '<p>{% include a.html %}</p>', 'template syntax'],
  ['see [this][gone]', '<p>see [this][gone]</p>', 'names no address'],
  ['$\\nope$', '<p><code>$\\nope$</code></p>', '\\nope'],
])('says what became of %j', (source, html, warning) => {
  expect(render(source)).toBe(html);
  expect(read(source).warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

describe('maths', () => {
  const formulas = (source) => elementsIn(read(source).tree, 'math').map(textIn);
  const aligned = '\\begin{align}\na &= b*c*d \\\\\n- e &= \\{f\\}\n\\end{align}';

  it.each([
    [`$$\n${aligned}\n$$`, aligned],
    ['$$a &= b*c*d \\\\$$', 'a &= b*c*d \\\\'],
    ['So $a_1 * b_1$.', 'a_1 * b_1'],
    ['> $$\n> x\n> $$', 'x'],
    ['So \\(\\pi r^2\\)', '\\pi r^2'],
    ['```math\nx\n```', 'x'],
  ])('finds it in %j', (source, tex) => {
    expect(formulas(source)).toEqual([tex]);
    expect(render(source)).toMatch(/<math.*<mi>/s);
  });

  it.each([
    '$5 and $6',
    '$5-$6',
    '5$ or 6$',
    'US$5, A$6',
    '$HOME/$USER',
    '$ACME, $FOO',
    '`$a$`',
    '\\$a$',
    '\\[1\\]',
    '($$) or ($$)',
  ])('leaves %j as text', (source) => expect(formulas(source)).toEqual([]));

  it('lets no markup or link through', () => {
    expect(render('$\\text{<img src=x>}$ $\\href{javascript:x()}{a}$')).not.toMatch(/<img|href=/);
  });
});

it('gives each block of a mixed text the direction of most of its words', () => {
  expect(render('Hello\n\niPhone هو هاتف\n\n> مرحبا\n\n- שלום').match(/<\w+ dir="\w+"/g)).toEqual([
    '<p dir="ltr"',
    ...['p', 'blockquote', 'p', 'ul', 'li'].map((tag) => `<${tag} dir="rtl"`),
  ]);
});

it.each([
  [{ body: '<!-- private remark --> Party on Friday' }, 'party-on-friday'],
  [{ body: `<!-- ${'remark\n\n'.repeat(500)} -->\n\nParty` }, 'party'],
  [{ body: '<style>p{}</style>\n\n<b title="x">Caf&eacute;</b> [open][a][^1]\n\n[a]: /b\n[^1]: c' }, 'cafe-open'],
  [{ body: 'The end <details><summary>Spoiler</summary>He dies</details>' }, 'the-end-spoiler'],
  [{ body: `Party\n\n<div hidden>${'remark '.repeat(5000)}</div>` }, 'party'],
  [{ body: `Party <!-- ${'remark '.repeat(5000)} -->` }, 'party'],
  [{ body: 'Our cat died', contentWarning: 'animal death' }, 'note'],
  [{ kind: 'long', body: '# Party <!-- private -->\n\nText' }, 'party'],
])('gives away nothing hidden in the address of %#', (post, slug) => {
  expect(pathFor(draftContent(null, post))).toBe(`posts/${slug}/`);
});

it('keeps the meaning of the first words', () => {
  expect(firstWordsOf('10<sup>3</sup> seats on ~~Monday~~ Tuesday')).toBe('10^3 seats on Tuesday');
});

it('lists only the links and images that the page has', () => {
  const body = '[a](../b/) ![c](c.png) <img src="d%20e.png"> <!-- <img src="f.png"> [g](/g) --> `![h](h.png)`';
  expect(linksIn(read(body).tree, url)).toEqual(['https://example.com/posts/b/']);
  expect(localImagePaths(body)).toEqual(['c.png', 'd e.png']);
});

it('reads a summary as plain text', () => {
  const file = Buffer.from('---\nsummary: 1. On *Moby-Dick* &amp; Vec<T>\n---\nText');
  expect(abstractText(readMarkdownFile(file, 'a.md').abstract)).toBe('1. On Moby-Dick & Vec<T>');
});

it('shows a title once', () => {
  expect(draftContent(null, { kind: 'long', title: 'Thaw', body: '# Thaw\n\nText' }).body).toBe('Text');
  for (const heading of ['# *Thaw*', '## thaw', '<h1>Thaw</h1>']) {
    const html = htmlOf(underTitle(read(`${heading}\n\n### Ice`).tree, 'Thaw'), { url });
    expect(html.trim()).toMatch(/^<h2 id="ice">[^\n]*$/);
  }
});

describe('limits', () => {
  const table = `${'|a'.repeat(250)}\n${'|-'.repeat(250)}\n${'b\n'.repeat(250)}\n`;

  it.each([
    ['over 8 MB', `${'[a] '.repeat(8000)}\n\n[a]: https://a.test/${'b'.repeat(32_000)}`],
    ['deep', `${'<b>'.repeat(20_000)}a</b>`],
    ['deep', `${'*'.repeat(20_000)}a${'*'.repeat(20_000)}`],
    ['deep', `${'>'.repeat(200)} a`],
    ['100,000 elements', table.repeat(20)],
  ])('names the excess, %s, and still renders', (cause, source) => {
    const { tree, excess } = read(source);
    expect(excess).toContain(cause);
    expect(tree.map(textIn).join('')).toContain('a');
    expect(htmlOf(tree, { url }).length).toBeLessThan(9_000_000);
  });

  it('numbers many equal headings', () => {
    expect(render('## a\n'.repeat(13_000))).toContain('id="a-12999"');
  });

  it('leaves code with a huge line plain', () => {
    expect(render(`\`\`\`js\nconst ${'a'.repeat(48_000)}\n\`\`\``)).not.toContain('hljs');
  });
});

it('warns of an image that was not sent', () => {
  const content = draftContent(null, { body: '![A gull](/img/gull.jpg)' });
  expect(warningsInText(content)).toEqual([expect.stringContaining('/img/gull.jpg was not found')]);
});

it.each([
  ['![a](a.png) ![again](./a.png) `![b](b.png)` <!-- <img src="c.png"> -->', false],
  ['![b](https://example.com/b.png)', true],
])('says whether %j shows an image that was not sent', (body, shows) => {
  expect(showsUnsentImage({ body, attachments: [{ path: 'a.png' }] })).toBe(shows);
});
