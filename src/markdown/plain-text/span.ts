/** As read from a post, `text` is the link's label, or equals `url` when it has none. `url` is http or https. */
export interface LinkSpan {
  readonly kind: 'link';
  readonly text: string;
  readonly url: string;
  /** Written with no scheme, as `example.com`. `text` is then what was written. */
  readonly isBare?: true;
}

/** A stretch of a message. Only `text` spans are ever cut. A mention or hashtag includes its `@` or `#`. */
export type Span = LinkSpan | { readonly kind: 'text' | 'mention' | 'hashtag'; readonly text: string };

/** What differs between networks. */
export interface TextStyle {
  /** The spans that stand for a link in the message. */
  writeLink(link: LinkSpan): Span[];
  /** Whether the network's app makes `example.com` a link. If not, it is plain text and `writeLink` never sees it. */
  readonly linksBareDomains?: boolean;
  /** Whether the network accepts this as a whole message. Count a content warning in here. */
  fits(text: string): boolean;
  /** By how much this is longer than a message may be, as the network counts. */
  excess(text: string): number;
}

export function textOf(spans: readonly Span[]): string {
  return spans.map((span) => span.text).join('');
}

export function plain(text: string): Span {
  return { kind: 'text', text };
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
