/** As read from a post, `text` is the link's label, or equals `url` when it has none. `url` is http or https. */
export interface LinkSpan {
  readonly kind: 'link';
  readonly text: string;
  readonly url: string;
  /** Written with no scheme, as `example.com`. `text` is then what was written. */
  readonly isBare?: true;
}

export interface TextSpan {
  readonly kind: 'text';
  readonly text: string;
  /** Not the author's prose but code, a label or a mark, so its `@` and `#` mean nothing. */
  readonly isLiteral?: true;
  /** It starts a quoted line, or stands before or after struck words. */
  readonly mark?: 'quote' | 'strike';
}

/** A stretch of a message. Only `text` spans are ever cut. A mention or hashtag includes its first sign. */
export type Span = LinkSpan | TextSpan | { readonly kind: 'mention' | 'hashtag'; readonly text: string };

export const STRIKE: TextSpan = { kind: 'text', text: '~~', isLiteral: true, mark: 'strike' };
export const QUOTE: TextSpan = { kind: 'text', text: '> ', isLiteral: true, mark: 'quote' };

export function textOf(spans: readonly Span[]): string {
  return spans.map((span) => span.text).join('');
}

export function plain(text: string): Span {
  return { kind: 'text', text };
}

export function literal(text: string): Span {
  return { kind: 'text', text, isLiteral: true };
}

export function isWebUrl(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url);
}

export function joinPlain(spans: readonly Span[]): Span[] {
  const joined: Span[] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    if (last?.kind === 'text' && span.kind === 'text') joined[joined.length - 1] = plain(last.text + span.text);
    else if (span.text) joined.push(span);
  }
  return joined;
}
