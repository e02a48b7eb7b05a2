import type { Content } from '../../../src/posts/model/content.js';

export const MARKS = [
  '{{ x }}',
  '{% x %}',
  '{% endraw %}',
  '{% raw %}',
  '{{< x >}}',
  '{{% x %}}',
  '{{</* x */>}}',
  '{# x #}',
  '{: x}',
  '{::nomarkdown}',
  '{#id onclick=ran}',
  '{{ 7 | times: 6 }}',
];

export const SCRIPT = '<script>ran()</script><img src=x onerror=ran()>';

/** As an author types it to mean just these characters. */
const typed = (text: string) => text.replace(/[^\p{L}\p{N}\s]/gu, '\\$&');
const fenced = (code: string, language = '') => `~~~~${language}\n${code}\n~~~~`;

const everywhere = (mark: string): Partial<Content> => ({
  title: `Title ${mark}`,
  abstract: `Summary ${mark} here`,
  tags: [`tag ${mark}`],
  body: [
    `Text ${typed(mark)} and **${typed(mark)}** and \`${mark}\`.`,
    typed(mark),
    `## Heading ${typed(mark)}`,
    `[link ${typed(mark)}](<https://example.com/${typed(mark)}> "${typed(mark)}")`,
    `![alt ${typed(mark)}](http://127.0.0.1:HOST_PORT/missing.png)`,
    fenced(`code ${mark}\n${mark}`, 'js'),
    `| a | b |\n|---|---|\n| ${typed(mark)} | \`${mark.replaceAll('|', '\\|')}\` |`,
    `- ${typed(mark)}\n- \`${mark}\`\n\n  > ${fenced(mark).replaceAll('\n', '\n  > ')}`,
  ].join('\n\n'),
});

const PUNCTUATION = [...'!#$%&()*+,-./:;<=>?@[\\]^_`{|}~'];

/** Articles, unless they say otherwise. */
export const HARD_POSTS: Record<string, Partial<Content>> = {
  ...Object.fromEntries([...MARKS, SCRIPT].map((mark, at) => [`mark-${at}`, everywhere(mark)])),
  halves: {
    body: ['{{', '{%', '{{<', '{{%', '>}}', '{{<>}}', '{{%}}', '{{< a */>}}', '{{</* a >}}', '{{< a', '{#']
      .map((half) => `${typed(half)} \`${half}\`\n\n${fenced(half)}`)
      .join('\n\n'),
  },
  punctuation: {
    kind: 'short',
    body: PUNCTUATION.flatMap((mark) => [`${mark}a${mark} b${mark}`, `${mark} c ${mark}${mark} d`, mark])
      .map(typed)
      .join('\n'),
  },
  blocks: {
    body: [
      '1. a',
      '1) a',
      '# a',
      '- a',
      '* * *',
      '===',
      ': a',
      '^',
      '[a]: b',
      '[^1]: b',
      '*[a]: b',
      '$$a$$',
      'a | b',
      '&lt; &#65;',
    ]
      .map((line) => `${typed(line)}\n\nx\\\n${typed(line)}`)
      .join('\n\n'),
  },
  dividers: {
    body: `One ${typed('<!--more-->')} \`<!--more-->\`\n\n${fenced(`<!--more-->\n${SCRIPT}\n---\n+++`)}\n\nTwo`,
  },
  placeholders: { body: 'HAHAHUGOSHORTCODE1s0HBHB HUGOMORE42 `{{__hugo_ctx pid=1}}` `__ASTRO_IMAGE_="x"`' },
  excerpt: { body: `${fenced(`${SCRIPT}\n\nb`)}\n\nAfter` },
  definitions: { body: `Before\n\n${fenced(`[a]: b "c" ${SCRIPT}`)}\n\n[\`a]: b\`](https://example.com/)` },
  languages: {
    body: ['goat', 'no-such', 'c++', 'c#', 'js{x=', 'html', 'console?a=b', '{{x}}', '"><b>']
      .map((language) => fenced('a <b> c', language))
      .join('\n\n'),
  },
  images: {
    body: '![gone](./gone.png) ![up](../a.png) ![root](/no/such.png) ![alias](@assets/a.png)\n\n![](b.png)\\\n`<b>`',
  },
  links: {
    body: '[a](https://example.com/100%) [b](https://exa{mple.com/) [c](../x.md) [d](<#a b>) [e](mailto:a@example.com) wow\\![f](/a_(b) "it\'s \\"so\\"") https://example.com/a_b_c--d?e=1&copy=2 <https://example.com/a>',
  },
  emphasis: {
    body: 'a<em>b</em>c <b>d:</b>e <i>(f)</i>g ***h*** **i _j_** _k **l**_ <i>m</i><i>n</i> <b> o </b> ~~p~~ <b>`q`</b>r `s`<b>`t`</b> <code>u</code><code>v</code> `` `w` `` **中文。**中文 snake_case_name <kbd>*x*</kbd> **[y](/y)** z<i><b>(z)</b>.</i>z <s>z`~~`z</s>',
  },
  structure: {
    body: `Notes[^a] here[^b](not a link)\n\n3. three\n4. four\n\n- a\n  - b\n    1. c\n- [x] done\n-\n\n* other\n\n> quote\n>\n> - in\n\n---\n\n<details><summary>Fold {{ x }} *a*</summary>\n\nInside **it**\n\n</details>\n\n<table><tr><td>x</td><td>y<br>z</td></tr><tr><td colspan="2">w</td></tr></table>\n\n<a href="/x"><p>block link</p></a>\n\n<dl><dt>term</dt><dd>meaning</dd></dl>\n\n# C#\n\n${'> '.repeat(15)}deep\n\n[^a]: First \`{{ x }}\`\n\n    More\n[^b]: Second`,
  },
  lines: { kind: 'short', body: 'Roses are red\nviolets are blue\\\\\n**so**\n`on`\n\nNext<br><br>verse' },
  ...Object.fromEntries(
    [
      'null',
      'yes',
      '2026-01-01',
      '---',
      'a: b # c',
      '!ruby/object:Kernel *a &b',
      'a\u0085b\u007f\uffff 🎉 \\n',
      '" onmouseover="ran()',
      'Tom &amp; "Jerry" <3',
      '[a](javascript:ran())',
    ].map((title, at) => [`title-${at}`, { title, abstract: title }]),
  ),
  tags: {
    tags: [
      'C',
      'C++',
      'C#',
      '..',
      '../../up',
      'a/b',
      '?',
      '100%',
      '日本語',
      '中文',
      '語'.repeat(100),
      '🎉',
      '2026',
      'true',
      'all',
      '__proto__',
      'constructor',
      'index.html',
      'a b',
      'a-b',
      'a:b',
      '%2e',
    ],
  },
};
