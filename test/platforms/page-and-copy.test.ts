import fc from 'fast-check';
import { parseFragment } from 'parse5';
import { expect, it } from 'vitest';
import { htmlOf } from '../../src/markdown/html/render.js';
import { readText } from '../../src/markdown/read.js';
import { mastodon } from '../../src/platforms/mastodon/index.js';
import { EMPTY_CONTENT } from '../../src/posts/model/content.js';

const SITE = 'https://blog.example.com';
const LINK = `${SITE}/posts/p/`;
const copy = (platform, fields, rules = {}) =>
  platform.compose({ ...EMPTY_CONTENT, ...fields }, LINK, { ...platform.defaultRules, ...rules }, SITE);
const textOf = (body) => copy(mastodon, { body }, { maxCharacters: 100_000 })[0].text;

// Each `W` becomes a word of its own. Marks and numbers are left out of the comparison, since only a copy has them.
const wrap = (inner, forms) =>
  fc.tuple(fc.constantFrom(...forms), inner).map(([form, text]) => form.replace('%', () => text));
const indent = (text, first, rest) => first + text.replaceAll('\n', `\n${rest}`);
const { document } = fc.letrec((tie) => ({
  word: fc.constantFrom(
    ...['W', 'W', '`W`', '**W**', '_W_', '~~W~~', 'W &amp; W', '[W](https://example.com/1)', '[W](/2 "secret")', '$W$'],
    ...['W <!-- secret -->', 'W <script>secret</script>', 'W <style>secret</style>', 'W <span hidden>secret</span>'],
    ...['<ruby>W<rt>W</rt></ruby>', 'W[^1]', 'W<br>W', '<a href="https://example.com/3">W</a>', '<kbd>W</kbd>'],
  ),
  inline: fc.oneof(
    { maxDepth: 3 },
    tie('word'),
    wrap(
      tie('line'),
      'b i del s ins mark sup sub q small cite u span'.split(' ').map((tag) => `<${tag}>W %</${tag}>`),
    ),
  ),
  line: fc.array(tie('inline'), { minLength: 1, maxLength: 3 }).map((pieces) => `W ${pieces.join(' ')}`),
  block: fc.oneof(
    { maxDepth: 3 },
    wrap(tie('line'), [
      '%',
      '%\nW',
      '## %',
      '- [x] %',
      '| W | W |\n|-|-|\n| % | W |',
      '```js\nW\n  W\n```',
      '<!-- secret -->',
      '***',
    ]),
    tie('document').map((text) => indent(text, '> ', '> ')),
    tie('document').map((text) => indent(`W\n\n${text}`, '- ', '  ')),
    tie('document').map((text) => indent(`W\n\n${text}`, '7. ', '   ')),
    wrap(tie('document'), [
      '<blockquote>\n\n%\n\n</blockquote>',
      '<details open><summary>W</summary>\n\n%\n\n</details>',
      '<dl><dt>W</dt><dd>\n\n%\n\n</dd></dl>',
      '<table><tr><td>W</td><td>\n\n%\n\n</td></tr></table>',
      '<figure>\n\n%\n\n<figcaption>W</figcaption></figure>',
    ]),
  ),
  document: fc.array(tie('block'), { minLength: 1, maxLength: 3 }).map((blocks) => blocks.join('\n\n')),
}));

/** A formula's letters are each an element, so its source stands for it. */
function shownText(node) {
  if (node.nodeName === '#text') return node.value;
  const text = (node.childNodes ?? []).map(shownText);
  return node.nodeName === 'semantics' ? text.at(-1) : text.join('');
}

it("has the page's visible words in order, with no markup and nothing that the page hides", () => {
  const words = (text) => text.match(/w\d+z/g) ?? [];
  const agrees = (shape) => {
    let count = 0;
    const body = `W\n\n${shape}\n\n[^1]: W`.replaceAll('W', () => `w${count++}z`);
    const page = shownText(parseFragment(htmlOf(readText(body, { breaks: true }).tree, { url: LINK })));
    const text = textOf(body);
    expect(words(text)).toEqual(words(page));
    expect(text.includes('secret')).toBe(page.includes('secret'));
    expect(text).not.toMatch(/<|[*`#$]|&\w+;|\]\(|\[\^|zw|\n\n\n| $/m);
  };
  fc.assert(fc.property(document, agrees), { seed: 15, numRuns: 400 });
});
