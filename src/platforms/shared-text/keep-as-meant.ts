import { joinPlain, literal, type Span, textOf } from '../../markdown/plain-text/span.js';
import type { Syntax } from './style.js';

/** Punctuation that servers leave out of an address, if a space follows it. */
const CLOSING = /^[.,;:!?)"'\]]*/;

/** Puts a word joiner, which takes no room, after the first sign. */
export function withJoiner(found: string): string {
  return `${found.charAt(0)}\u2060${found.slice(1)}`;
}

/**
 * Rewrites a finished message so that a server that searches it finds the links, mentions and tags among `spans`, and no
 * others. Those others come from code, labels and titles, and from cutting or joining text.
 */
export function keepAsMeant(spans: readonly Span[], { find, disarm }: Syntax): { spans: Span[]; disarmed: string[] } {
  if (!disarm) return { spans: joinPlain(spans), disarmed: [] };
  const spaced = withLinksApart(joinPlain(spans));
  const found = find(textOf(spaced));
  const disarmed: string[] = [];
  let next = 0;
  let start = 0;
  const rewritten = spaced.map((span) => {
    const end = start + span.text.length;
    let text = '';
    let position = 0;
    for (let name = found[next]; name && name.index < end; name = found[++next]) {
      const at = name.index - start;
      if (name.kind === span.kind && at === 0 && name.text === span.text) continue;
      // Mastodon looks for mentions even inside an address, but not for tags.
      if (span.kind === 'link' && name.kind === 'hashtag') continue;
      const inSpan = name.text.slice(0, end - name.index);
      text += span.text.slice(position, at) + (span.kind === 'link' ? inSpan.replaceAll('@', '%40') : disarm(inSpan));
      position = at + inSpan.length;
      if (span.kind !== 'link') disarmed.push(name.text);
    }
    start = end;
    if (position === 0) return span;
    text += span.text.slice(position);
    return span.kind === 'link' ? { ...span, text } : literal(text);
  });
  return { spans: joinPlain(rewritten), disarmed };
}

/** Adds a space wherever a server would take a neighbour for part of an address, or miss the address because of it. */
function withLinksApart(spans: readonly Span[]): Span[] {
  const apart: Span[] = [];
  for (const [index, span] of spans.entries()) {
    const last = apart.at(-1);
    if (span.kind === 'link' && /[a-z\d@＠$#＃]/i.test(last?.text.slice(-1) ?? '') && last?.kind !== 'link')
      apart.push(literal(' '));
    if (last?.kind !== 'link') {
      apart.push(span);
      continue;
    }
    const closing = CLOSING.exec(span.text)?.[0] ?? '';
    const following = span.text.charAt(closing.length) || (spans[index + 1]?.text.charAt(0) ?? '');
    // A bracket ends a path, but not a query.
    const isEnded = !following.trim() || (closing.startsWith(')') && !last.text.includes('?'));
    if (isEnded) apart.push(span);
    else if (span.kind === 'text') apart.push(literal(`${closing} ${span.text.slice(closing.length)}`));
    else apart.push(literal(' '), span);
  }
  return apart;
}
