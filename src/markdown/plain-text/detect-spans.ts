import { isBareAddress } from './bare-domains.js';
import { plain, type Span } from './span.js';

const WORD = String.raw`\p{L}\p{M}\p{N}_`;
const NAME = String.raw`\w+(?:[.-]+\w+)*`;
const LINK = String.raw`(?<![${WORD}])(?<link>https?://[^\s<>"]+)`;
const MENTION = `(?<![${WORD}/@=])(?<mention>@${NAME}(?:@${NAME})?)(?![${WORD}])`;
const HASHTAG = String.raw`(?<![${WORD}/&#=)])[#＃](?!\p{M})[${WORD}]+(?:-[${WORD}]+)*`;
const BARE = String.raw`(?<![^\s("“‘])(?<bare>(?:[a-z\d][a-z\d-]{0,62}\.){1,8}[a-z]{2,24}(?![${WORD}@-]|\.\w)(?::\d{2,5})?(?:/[^\s<>"]*)?)`;
const LIVE = new RegExp(`${LINK}|${BARE}|${MENTION}|${HASHTAG}`, 'giu');

/** Finds the links, mentions and hashtags in plain text. */
export function detectSpans(text: string): Span[] {
  const spans: Span[] = [];
  let position = 0;
  for (const match of text.matchAll(LIVE)) {
    const span = spanOf(match);
    if (!span) continue;
    spans.push(plain(text.slice(position, match.index)), span);
    position = match.index + span.text.length;
  }
  return [...spans, plain(text.slice(position))].filter((span) => span.text);
}

export function isWebUrl(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url);
}

function spanOf({ 0: text, groups }: RegExpMatchArray): Span | undefined {
  if (groups?.mention) return { kind: 'mention', text };
  if (!groups?.link && !groups?.bare) return /\p{L}/u.test(text) ? { kind: 'hashtag', text } : undefined;
  const closing = text.includes('(') ? ".,;:!?'’”…" : ".,;:!?'’”…)";
  let end = text.length;
  while (closing.includes(text.charAt(end - 1))) end--;
  const url = text.slice(0, end);
  if (groups.bare)
    return isBareAddress(url) ? { kind: 'link', text: url, url: `https://${url}`, isBare: true } : undefined;
  return isWebUrl(url) ? { kind: 'link', text: url, url } : undefined;
}
