import type { Span } from '../../markdown/plain-text/span.js';
import type { Syntax } from './style.js';

/** What is taken out of a tag, the least first, until the network takes it whole. */
const REMOVALS = [
  /[^\P{P}_·・]|[\s\p{Sm}\p{Sc}^`]/gu,
  /[^\p{L}\p{M}\p{N}_\u200c]|\ufe0f/gu,
  /[^\p{L}\p{M}\p{N}_]|\ufe0f/gu,
];

/** A post's tag as a hashtag on one network, if it can be one. */
export function hashtagOf(tag: string, syntax: Syntax): string | undefined {
  // Without their signs, C++, C# and C would be one tag.
  const spelt = tag
    .replace(/^#+/, '')
    .replace(/^\.(?=\p{L})/u, 'Dot')
    .replace(/(?<=[\p{L}\p{N}])(?:\++|[#♯])/gu, (signs) =>
      signs.startsWith('+') ? 'Plus'.repeat(signs.length) : 'Sharp',
    );
  return REMOVALS.map((signs) => `#${spelt.replace(signs, '')}`).find(
    (hashtag) => !/^#\p{M}/u.test(hashtag) && syntax.find(hashtag)[0]?.text === hashtag,
  );
}

/** The line of hashtags for those `tags` that are not yet among `spans`, and the tags that had to be left out. */
export function hashtagLine(
  tags: readonly string[],
  spans: readonly Span[],
  syntax: Syntax,
  fits: (line: readonly Span[]) => boolean,
): { line: Span[]; leftOut: string[] } {
  const key = (hashtag: string): string => hashtag.replace(/[#＃\p{Pd}]/gu, '').toLowerCase();
  const present = new Set(spans.filter(({ kind }) => kind === 'hashtag').map(({ text }) => key(text)));
  let line: Span[] = [];
  const leftOut: string[] = [];
  for (const tag of tags) {
    const text = hashtagOf(tag, syntax);
    if (text && present.has(key(text))) continue;
    const hashtag: Span = { kind: 'hashtag', text: text ?? '' };
    const longer: Span[] = line.length > 0 ? [...line, { kind: 'text', text: ' ' }, hashtag] : [hashtag];
    if (text && fits(longer)) {
      line = longer;
      present.add(key(text));
    } else leftOut.push(tag);
  }
  return { line, leftOut };
}
